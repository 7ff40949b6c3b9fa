"""Products of a sparse matrix with a block of columns, on all cores where that pays."""

from itertools import count, pairwise

import numpy as np
from scipy import sparse

from wilnet.graph import Array
from wilnet.support.threads import in_threads, thread_count

_THREADED_STEPS = 5_000_000
# After this many products in one process, loading a kernel would have paid.
_PRODUCTS_BEFORE_KERNEL = 10_000
_products = count()


def product(matrix: sparse.csr_array, block: Array) -> Array:
    """Each row is summed by one thread in one order, so the thread count changes no bit."""
    is_small = matrix.nnz * (block.size // len(block)) < _THREADED_STEPS
    if is_small or (threads := thread_count()) == 1:
        return _on_one_core(matrix, block)
    block = np.ascontiguousarray(block)
    result = np.empty((matrix.shape[0], *block.shape[1:]), np.result_type(matrix.dtype, block))
    cuts = np.searchsorted(matrix.indptr, np.linspace(0, matrix.nnz, 2 * threads + 1).astype(int))
    cuts[-1] = matrix.shape[0]

    def multiply(ends: tuple[int, int]) -> None:
        result[slice(*ends)] = _rows(matrix, *ends) @ block

    in_threads(multiply, pairwise(cuts))
    return result


def _on_one_core(matrix: sparse.csr_array, block: Array) -> Array:
    if (
        next(_products) >= _PRODUCTS_BEFORE_KERNEL
        and block.ndim == 2
        and block.dtype == matrix.dtype
    ):
        from wilnet.solvers import product_kernel as compiled

        if 1 < block.shape[1] <= compiled.WIDEST and compiled.agrees_with_scipy():
            return compiled.multiply(matrix, np.ascontiguousarray(block))
    return np.asarray(matrix @ block)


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
