"""Measure the processor time and the peak memory of a prediction."""

import resource
import sys
import time
import tracemalloc
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from wilnet.evaluation.classify import Prediction
from wilnet.graph import Graph
from wilnet.system.resource_limits import release_freed_memory

Predict = Callable[[Graph], Prediction]
_LONGEST_REPEAT = 20.0  # seconds; beside a longer run, imports and compiling count for little


def timed(predict: Predict, graph: Graph, *, from_scratch: bool) -> tuple[Prediction, float]:
    """Return a prediction and its processor seconds, with those of any program that it starts.

    A run that imported or compiled anything is timed again. Unless it is `from_scratch`, it may
    use the work that needs no labels, which earlier predictions on this graph have left.
    """
    before = {} if from_scratch else dict(graph._memo)
    with _loading() as has_loaded:
        prediction, seconds = _timed(predict, replace(graph, _memo={}) if from_scratch else graph)
        if from_scratch or (has_loaded() and seconds < _LONGEST_REPEAT):
            seconds = _timed(predict, replace(graph, _memo=before))[1]
    return prediction, seconds


def peak_megabytes(predict: Predict, graph: Graph) -> float:
    """Return the most memory that a further run takes, beyond what was in use before it.

    That is the largest of three measures. Python traces its own and NumPy's memory exactly. Linux
    also knows the peak of the whole process, which has that of compiled libraries too. And the
    system knows the peak of any program that the method starts.
    """
    graph = replace(graph, _memo={})
    programs = resource.getrusage(resource.RUSAGE_CHILDREN)
    release_freed_memory()
    start = _resident_peak(reset=True)
    tracemalloc.start()
    try:
        predict(graph)
        traced, overhead = tracemalloc.get_traced_memory()[1], tracemalloc.get_tracemalloc_memory()
    finally:
        tracemalloc.stop()
    peaks = [traced, _resident_peak() - start - overhead]
    if (after := resource.getrusage(resource.RUSAGE_CHILDREN)) != programs:
        peaks.append(after.ru_maxrss * (1 if sys.platform == "darwin" else 1024))
    return max(peaks) / 1e6


def _timed(predict: Predict, graph: Graph) -> tuple[Prediction, float]:
    started = _processor_time()
    prediction = predict(graph)
    return prediction, _processor_time() - started


def _processor_time() -> float:
    programs = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + programs.ru_utime + programs.ru_stime


@contextmanager
def _loading() -> Iterator[Callable[[], bool]]:
    """Yield a function that says whether a module or a compiled kernel has been loaded since."""
    modules = len(sys.modules)
    events: Any = sys.modules.get("numba.core.event")
    if events is None:
        yield lambda: len(sys.modules) > modules
        return
    with events.install_recorder("numba:compiler_lock") as recorder:
        yield lambda: len(sys.modules) > modules or bool(recorder.buffer)


def _resident_peak(*, reset: bool = False) -> int:
    """Return the process's peak in bytes since the last reset, or 0 where that cannot be reset."""
    with suppress(OSError):
        if reset:
            Path("/proc/self/clear_refs").write_text("5")
        return 1024 * int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
    return 0
