"""The compiled, threaded route by which `graph.from_edges` merges millions of edges."""

from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wilnet.numerics.kernels import kernel, prefetch
from wilnet.system.threads import in_threads, thread_count

Array = NDArray[Any]
_SHORT_ROW = 48
_LOOK_AHEAD = 24


def merge_edges(
    node_count: int, sources: Array, targets: Array, weights: Array | None
) -> tuple[Array | None, Array, Array, int, int]:
    """Return CSR data, indices and row starts, and the counts of used edges and distinct arcs.

    Each thread owns a range of rows. An entry is 2 x neighbour, plus 1 if its edge was
    listed from the neighbour, so that sorting a row brings repeats together.
    """
    counts = in_threads(
        lambda ends: _count(node_count, *ends, weights), [(sources, targets), (targets, sources)]
    )
    starts = np.cumsum(counts[0] + counts[1], dtype=np.int32)
    entries = np.empty(starts[-1], dtype=np.int32)
    values = None if weights is None else np.empty(entries.size)
    cuts = np.searchsorted(starts, np.linspace(0, entries.size, thread_count() + 1, dtype=np.int32))
    cuts[-1] = node_count
    lengths = np.zeros(node_count + 1, dtype=np.int32)

    def build(first: int, stop: int) -> int:
        _scatter(first, stop, sources, targets, weights, starts.copy(), entries, values)
        return _merge_rows(first, stop, starts, entries, values, lengths)

    arcs = sum(in_threads(build, cuts[:-1], cuts[1:]))
    indptr = np.cumsum(lengths, dtype=np.int32)
    for array in [entries] if values is None else [entries, values]:
        for first, stop in pairwise(cuts[1:]):  # close the gaps between ranges
            size = indptr[stop] - indptr[first]
            array[indptr[first] : indptr[stop]] = array[starts[first] : starts[first] + size]
    size = indptr[-1]
    return (
        None if values is None else values[:size],
        entries[:size],
        indptr,
        entries.size // 2,
        arcs,
    )


@kernel
def _count(node_count: int, rows: Array, columns: Array, weights: Array | None) -> Array:
    counts = np.zeros(node_count + 1, dtype=np.int32)
    for edge in range(rows.size):
        is_used = rows[edge] != columns[edge] and (weights is None or weights[edge] != 0)
        counts[np.uint64(rows[edge] + 1)] += is_used
    return counts


@kernel
def _scatter(
    first: int,
    stop: int,
    sources: Array,
    targets: Array,
    weights: Array | None,
    following: Array,
    entries: Array,
    values: Array | None,
) -> None:
    # Picking this thread's share without branches, a batch at a time, avoids mispredictions.
    batch = 2048
    rows, picked = np.empty(2 * batch + 1, np.int32), np.empty(2 * batch + 1, np.int32)
    edges = np.empty(2 * batch + 1, np.int32)
    column = entries.reshape(-1, 1)
    value_column = np.empty((1, 1)) if values is None else values.reshape(-1, 1)
    for start in range(0, sources.size, batch):
        count = 0
        for edge in range(start, min(start + batch, sources.size)):
            source, target = sources[np.uint64(edge)], targets[np.uint64(edge)]
            is_used = source != target and (weights is None or weights[np.uint64(edge)] != 0)
            slot = np.uint64(count)
            rows[slot], picked[slot], edges[slot] = source, 2 * target, edge
            count += is_used & (first <= source) & (source < stop)
            slot = np.uint64(count)
            rows[slot], picked[slot], edges[slot] = target, 2 * source + 1, edge
            count += is_used & (first <= target) & (target < stop)
        for item in range(count):
            row = np.uint64(rows[item])
            rows[item] = following[row]
            following[row] += 1
        for item in range(count):
            ahead = rows[min(item + _LOOK_AHEAD, count - 1)]
            prefetch(column, ahead)
            entries[np.uint64(rows[item])] = picked[item]
            if values is not None and weights is not None:
                prefetch(value_column, ahead)
                values[np.uint64(rows[item])] = weights[np.uint64(edges[item])]


@kernel
def _merge_rows(
    first: int, stop: int, starts: Array, entries: Array, values: Array | None, lengths: Array
) -> int:
    """Sort and merge these rows in place, packed from the first one's start; count their arcs."""
    longest = _SHORT_ROW
    for row in range(first, stop):
        longest = max(longest, starts[row + 1] - starts[row])
    keys, sorted_values = np.empty(longest, np.int64), np.empty(longest)
    unsorted = np.empty(_SHORT_ROW, np.int64)
    written, arcs = starts[first], 0
    for row in range(first, stop):
        start, size = starts[row], starts[row + 1] - starts[row]
        if size <= _SHORT_ROW:  # ranking by counting has no branches
            for item in range(size):
                unsorted[item] = np.int64(entries[np.uint64(start + item)]) << 32 | item
            for item in range(size):
                rank = 0
                for other in range(size):
                    rank += unsorted[other] < unsorted[item]
                keys[np.uint64(rank)] = unsorted[item]
        else:
            for item in range(size):
                keys[item] = np.int64(entries[start + item]) << 32 | item
            keys[:size].sort()
        if values is not None:
            for item in range(size):
                sorted_values[item] = values[start + (keys[item] & 0xFFFFFFFF)]
        row_start, last, total = written, -2, 0.0
        for item in range(size):
            entry = keys[item] >> 32
            is_new = entry >> 1 != last >> 1
            written += is_new
            arcs += (entry != last) & (entry & 1 == 0)
            entries[np.uint64(written - 1)] = entry >> 1
            if values is not None:
                total = sorted_values[item] + (total if entry == last else 0.0)
                values[written - 1] = total if is_new else max(total, values[written - 1])
            last = entry
        lengths[row + 1] = written - row_start
    return arcs
