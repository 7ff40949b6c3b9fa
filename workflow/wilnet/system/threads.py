"""One budget of threads for the whole process, however calls nest or overlap."""

import os
import warnings
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, ExitStack, contextmanager
from functools import cache, partial
from threading import Lock
from typing import Any

from wilnet.system.resource_limits import usable_cores


class _Shared:
    """What all calls have in use."""

    def __init__(self) -> None:
        self.lock = Lock()
        self.helpers = 0
        self.users: Counter[str] = Counter()
        self.settings: dict[str, ExitStack] = {}


_SHARED = _Shared()
_EMPTY_FILTERS_NOTICE = "`sklearn.utils.parallel.delayed` should be used with"
if hasattr(os, "register_at_fork"):  # the child has none of the other threads
    os.register_at_fork(after_in_child=lambda: vars(_SHARED).update(lock=Lock(), helpers=0))


def thread_count() -> int:
    """Return `OMP_NUM_THREADS`, as Snakemake sets it for a job, or else the usable cores."""
    asked = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0]
    return max(1, min(int(asked), usable_cores())) if asked.isdecimal() else usable_cores()


@contextmanager
def _process_wide(name: str, setting: Callable[[], AbstractContextManager[Any]]) -> Iterator[None]:
    """The first call to come applies the setting, and the last to leave undoes it."""
    with _SHARED.lock:
        if not _SHARED.users[name]:
            _SHARED.settings[name] = ExitStack()
            _SHARED.settings[name].enter_context(setting())
        _SHARED.users[name] += 1
    try:
        yield
    finally:
        with _SHARED.lock:
            _SHARED.users[name] -= 1
            if not _SHARED.users[name]:
                _SHARED.settings.pop(name).close()


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """BLAS rounds differently on more threads, and gains little on small matrices."""
    per_thread, shared = _blas_controllers()
    with per_thread.limit(limits=1), _process_wide("blas", partial(_shared_limit, shared)):
        yield


@contextmanager
def _shared_limit(controller: Any) -> Iterator[None]:
    """Limit libraries to one thread, in a context that another thread than this may leave."""
    before = controller.info()
    if all(library["num_threads"] == 1 for library in before):
        yield
        return
    limiter = controller.limit(limits=1)
    is_applied = controller.info() != before  # not if another thread is under the user's own limit
    try:
        yield
    finally:
        if is_applied:
            # OpenBLAS would otherwise obey only the thread that set the limit.
            for library in controller.select(internal_api="openblas").lib_controllers:
                library.clear_controlling_thread(force=True)
            with limiter:  # leaving it restores the limits, and lets any thread set them again
                pass


@contextmanager
def kept_warning_filters() -> Iterator[None]:
    """Let scikit-learn run in several threads, and then restore the warning filters.

    It empties and refills them for each task, though they belong to the process. Another thread may
    find them empty, and warn of that. No filter can stop that warning, so it is just not shown.
    """
    with _process_wide("warnings", _without_empty_filters_notice):
        yield


@contextmanager
def _without_empty_filters_notice() -> Iterator[None]:
    def show(message: Warning | str, *details: Any, **more: Any) -> None:
        if not str(message).startswith(_EMPTY_FILTERS_NOTICE):
            show_as_usual(message, *details, **more)

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", _EMPTY_FILTERS_NOTICE)
        show_as_usual, warnings.showwarning = warnings.showwarning, show
        yield


def one_openmp_thread() -> Any:
    """Limit scikit-learn's OpenMP, whose sums round differently on more threads.

    Its setting belongs to the calling thread, so each thread must enter this context itself.
    """
    return _openmp_controller().limit(limits=1)


@cache
def _openmp_controller() -> Any:
    import sklearn  # noqa: F401  (it loads the library)
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="openmp")


@cache
def _blas_controllers() -> tuple[Any, Any]:
    """Return the libraries whose limit belongs to a thread, and those with one for the process."""
    import scipy.linalg  # noqa: F401  (it brings a BLAS of its own, which must be found too)
    from threadpoolctl import ThreadpoolController

    blas = ThreadpoolController().select(user_api="blas")
    on_openmp = blas.select(internal_api="openblas").select(threading_layer="openmp")
    libraries = on_openmp.info() + blas.select(internal_api="mkl").info()
    per_thread = [library["filepath"] for library in libraries]
    shared = [each["filepath"] for each in blas.info() if each["filepath"] not in per_thread]
    return blas.select(filepath=per_thread), blas.select(filepath=shared)


def in_threads(function: Callable[..., Any], *arguments: Iterable[Any]) -> list[Any]:
    """Map work that releases the GIL, in the caller and in as many helpers as are spare."""
    waiting = deque(enumerate(zip(*arguments, strict=True)))
    results: list[Any] = [None] * len(waiting)

    def work() -> None:
        try:
            while item := _next(waiting):
                results[item[0]] = function(*item[1])
        finally:
            waiting.clear()  # after an error or an interrupt, nobody starts more

    def help_out() -> None:
        try:
            work()
        finally:
            with _SHARED.lock:
                _SHARED.helpers -= 1

    with _SHARED.lock:
        spare = max(0, min(thread_count() - _SHARED.helpers, len(waiting)) - 1)
        _SHARED.helpers += spare
    if not spare:
        work()
        return results
    with ThreadPoolExecutor(spare, "wilnet") as pool:
        helpers = [pool.submit(help_out) for _ in range(spare)]
        work()
    for helper in helpers:
        helper.result()
    return results


def in_batches(function: Callable[[slice], Any], count: int, size: int) -> list[Any]:
    """Map in threads over slices of `count` rows. They do not depend on the thread count."""
    batches = [slice(start, start + size) for start in range(0, max(count, 1), size)]
    return in_threads(function, batches) if batches[1:] else [function(batches[0])]


def _next(waiting: deque[Any]) -> Any:
    try:
        return waiting.popleft()
    except IndexError:
        return None
