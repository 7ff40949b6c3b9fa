"""The fused, threaded Chebyshev step that `walk` uses on large graphs."""

from typing import Any

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.numerics.kernels import add_row, fixed_width, kernel, prefetch
from wilnet.system.threads import in_threads, thread_count

_LOOK_AHEAD = 32
_CACHE_LINE = 64
# Scores fade with distance. Near the end of float32's range they are slow and never settle.
_TINY, _NEGLIGIBLE = np.float32(1e-32), np.float32(1e-30)


def aligned_zeros(rows: int, columns: int) -> Array:
    """A float32 block that starts on a cache line, so that a row straddles as few as possible."""
    buffer = np.zeros(rows * columns + _CACHE_LINE // 4, dtype=np.float32)
    start = -buffer.ctypes.data % _CACHE_LINE // 4
    return buffer[start : start + rows * columns].reshape(rows, columns)


def step(
    graph: Graph,
    alpha: float,
    sources: Array,
    current: Array,
    previous: Array,
    momentum: float,
    tolerance: float,
) -> int:
    """Overwrite `previous` with the next iterate; count the rows that have not settled.

    Each row is summed by one thread in one order, so the thread count changes no bit.
    """
    adjacency = graph.adjacency
    shares = graph.memo("walk shares", lambda: _shares(graph))
    threads = thread_count()
    cuts = np.searchsorted(
        adjacency.indptr,
        np.linspace(0, adjacency.nnz, 4 * threads + 1, dtype=adjacency.indptr.dtype),
    )
    cuts[-1] = graph.node_count

    def run(start: int, stop: int) -> int:
        unsettled: int = _step_rows(
            fixed_width(current.shape[1], 32),
            start,
            stop,
            adjacency.indptr,
            adjacency.indices,
            shares,
            np.float32(alpha),
            sources,
            current,
            previous,
            np.float32(momentum),
            np.float32(tolerance),
        )
        return unsettled

    return sum(in_threads(run, cuts[:-1], cuts[1:]))


def _shares(graph: Graph) -> Array | None:
    """The entries of D^-1 A, which an unweighted graph need not store."""
    if not graph.is_weighted:
        return None
    totals = np.repeat(graph.degrees, graph.neighbour_counts)
    return np.asarray(graph.adjacency.data / totals, dtype=np.float32)


@kernel
def _step_rows(
    width: tuple[int, ...],
    start: int,
    stop: int,
    indptr: Array,
    indices: Array,
    shares: Array | None,
    alpha: Any,
    sources: Array,
    current: Array,
    previous: Array,
    momentum: Any,
    tolerance: Any,
) -> int:
    columns = len(width) if len(width) else current.shape[1]
    total = np.empty((1, columns), dtype=np.float32)
    last = indices.size - 1
    unsettled = 0
    for row in range(start, stop):
        first, end = indptr[row], indptr[row + 1]
        for column in range(columns):
            total[0, column] = 0
        for entry in range(first, end):
            prefetch(current, indices[np.uint64(min(entry + _LOOK_AHEAD, last))])
            neighbour = np.uint64(indices[np.uint64(entry)])
            share = np.float32(1) if shares is None else shares[np.uint64(entry)]
            add_row(total, 0, current, neighbour, share, width)
        gain = alpha / np.float32(max(end - first, 1)) if shares is None else alpha
        change = size = np.float32(0)
        for column in range(columns):
            swept = gain * total[0, column] + sources[row, column]
            change += abs(swept - current[row, column])
            size += abs(swept)
            value = previous[row, column] + momentum * (swept - previous[row, column])
            previous[row, column] = value if abs(value) > _TINY else np.float32(0)
        unsettled += int(change > tolerance * size + _NEGLIGIBLE)
    return unsettled
