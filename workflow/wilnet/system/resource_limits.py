"""The processors and memory that this process may use, which in a container or a cluster's job
are fewer than the machine has.

joblib reads only the root control group, and not its memory; a job's limits are further down.
"""

import ctypes
import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

MEMBERSHIP, HIERARCHY = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")


def usable_cores() -> int:
    """Return the fewest cores that affinity, a processor quota or a SLURM job allows."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    # Not every cluster confines a job to the processors that it was given.
    given = os.environ.get("SLURM_CPUS_ON_NODE", "")
    limits = [cores or 1, *_quotas(), *([int(given)] if given.isdecimal() else [])]
    return max(1, min(limits))


def usable_memory() -> int:
    """Return the bytes that the machine and this process's control groups allow."""
    import psutil

    files = _read("memory", "memory.max"), _read("memory", "memory.limit_in_bytes")
    limits = [int(text) for texts in files for text in texts if text.isdecimal()]
    return min([int(psutil.virtual_memory().total), *limits])


def release_freed_memory() -> None:
    """Hand freed memory back to the system. Only glibc needs this, and only it offers it.

    It keeps freed arrays of up to 32 MB for the thread that made them, which adds up.
    """
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


@cache
def _quotas() -> list[int]:
    pairs = [text.split() for text in _read("cpu", "cpu.max")]
    older = _read("cpu", "cpu.cfs_quota_us"), _read("cpu", "cpu.cfs_period_us")
    pairs += map(list, zip(*older, strict=False))
    return [
        math.ceil(int(pair[0]) / int(pair[1]))
        for pair in pairs
        if len(pair) == 2 and all(map(str.isdecimal, pair))
    ]


def _read(controller: str, name: str) -> Iterator[str]:
    """Yield that file of this process's control group, and of each group above it."""
    try:
        lines = MEMBERSHIP.read_text().splitlines()
    except OSError:  # not Linux
        return
    for line in lines:
        _, controllers, group = line.split(":", 2)
        # Version 2 has one hierarchy, and names no controller.
        if not controllers or controller in controllers.split(","):
            mount, own = _mount(controllers), Path(group.lstrip("/"))
            for folder in (own, *own.parents):
                with suppress(OSError):
                    yield (mount / folder / name).read_text().strip()


def _mount(controllers: str) -> Path:
    """The folder of controllers that share a hierarchy is named after some, in any order."""
    names = set(controllers.split(","))
    found = (each for each in HIERARCHY.glob("*") if set(each.name.split(",")) <= names)
    return next(found, HIERARCHY / controllers)
