"""How many threads wilnet's own kernels may use."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager
from functools import cache
from typing import Any


def thread_count() -> int:
    """`OMP_NUM_THREADS`, which Snakemake sets to a job's threads, or else the usable cores."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    asked = os.environ.get("OMP_NUM_THREADS", "")
    return max(1, min(int(asked), cores or 1) if asked.isdecimal() else cores or 1)


def one_blas_thread() -> AbstractContextManager[Any]:
    """BLAS rounds differently on more threads, and gains little on small matrices."""
    return _controller().limit(limits=1, user_api="blas")


@cache
def _controller() -> Any:
    import scipy.linalg  # noqa: F401  (it brings a BLAS of its own, which must be found too)
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def in_threads(function: Callable[..., Any], *arguments: Iterable[Any]) -> list[Any]:
    """`map` over threads, for kernels that release the GIL."""
    if thread_count() == 1:
        return list(map(function, *arguments))
    with ThreadPoolExecutor(thread_count()) as pool:
        return list(pool.map(function, *arguments))
