"""Products of a sparse matrix with a block of columns, on all cores where that pays."""

from itertools import pairwise

import numpy as np
from scipy import sparse

from wilnet.graph import Array
from wilnet.support.threads import in_threads, thread_count

_THREADED_STEPS = 5_000_000


def product(matrix: sparse.csr_array, block: Array) -> Array:
    """Each row is summed by one thread in one order, so the thread count changes no bit."""
    threads = thread_count()
    if threads == 1 or matrix.nnz * (block.size // len(block)) < _THREADED_STEPS:
        return np.asarray(matrix @ block)
    block = np.ascontiguousarray(block)
    result = np.empty((matrix.shape[0], *block.shape[1:]), np.result_type(matrix.dtype, block))
    cuts = np.searchsorted(matrix.indptr, np.linspace(0, matrix.nnz, 2 * threads + 1).astype(int))
    cuts[-1] = matrix.shape[0]

    def multiply(ends: tuple[int, int]) -> None:
        result[slice(*ends)] = _rows(matrix, *ends) @ block

    in_threads(multiply, pairwise(cuts))
    return result


def _rows(matrix: sparse.csr_array, start: int, stop: int) -> sparse.csr_array:
    """Without the copy that slicing makes."""
    rows = sparse.csr_array((stop - start, matrix.shape[1]), dtype=matrix.dtype)
    entries = slice(matrix.indptr[start], matrix.indptr[stop])
    rows.data, rows.indices = matrix.data[entries], matrix.indices[entries]
    rows.indptr = matrix.indptr[start : stop + 1] - matrix.indptr[start]
    return rows


def rescaled(
    matrix: sparse.csr_array, rows: Array | None = None, columns: Array | None = None
) -> sparse.csr_array:
    """diag(rows) M diag(columns), in float32."""
    data = matrix.data
    if rows is not None:
        data = data * np.repeat(rows.astype(data.dtype), np.diff(matrix.indptr))
    if columns is not None:
        data = data * columns.astype(data.dtype)[matrix.indices]
    return sparse.csr_array(
        (data.astype(np.float32, copy=False), matrix.indices, matrix.indptr), matrix.shape
    )
