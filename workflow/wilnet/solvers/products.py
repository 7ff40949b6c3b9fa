"""Products of a sparse matrix with a block of columns, on all cores where that pays."""

import math
from collections.abc import Callable
from itertools import count, pairwise

import numpy as np
from scipy import sparse

from wilnet.graph import Array
from wilnet.system.threads import in_threads

# A larger product is cut into pieces of about so many multiplications, whose results fit the cache.
_PIECE = 2_500_000
# The kernel pays for blocks up to this width. Loading it pays after so many products in one
# process, or at once if the block has too many rows for the cache.
_WIDEST, _PRODUCTS_BEFORE_KERNEL, _MANY_ROWS = 8, 10_000, 300_000
_products = count()


def product(
    matrix: sparse.csr_array, block: Array, adjust: Callable[[Array, slice], None] | None = None
) -> Array:
    """Return `matrix @ block`. One thread sums each row, so the thread count changes no bit.

    `adjust(piece, rows)` may change each piece of the result in place, while it is in the cache.
    """
    block, multiply = np.ascontiguousarray(block), _multiplier(matrix, block)

    def piece(part: sparse.csr_array, rows: slice) -> Array:
        found = multiply(part, block)
        if adjust:
            adjust(found, rows)
        return found

    if (pieces := matrix.nnz * math.prod(block.shape[1:]) // _PIECE) < 2:
        return piece(matrix, slice(None))
    result = np.empty((matrix.shape[0], *block.shape[1:]), np.result_type(matrix.dtype, block))
    bounds = np.linspace(0, matrix.nnz, pieces + 1, dtype=matrix.indptr.dtype)
    cuts = np.append(np.searchsorted(matrix.indptr, bounds[:-1]), matrix.shape[0])

    def fill(ends: tuple[int, int]) -> None:
        result[slice(*ends)] = piece(_rows(matrix, *ends), slice(*ends))

    in_threads(fill, pairwise(cuts))
    return result


def _multiplier(
    matrix: sparse.csr_array, block: Array
) -> Callable[[sparse.csr_array, Array], Array]:
    """Choose between the compiled kernel and SciPy, which give the same bits."""
    pays = next(_products) >= _PRODUCTS_BEFORE_KERNEL or len(block) >= _MANY_ROWS
    if pays and block.ndim == 2 and 1 < block.shape[1] <= _WIDEST and block.dtype == matrix.dtype:
        from wilnet.solvers import product_kernel

        if product_kernel.agrees_with_scipy(block.dtype, block.shape[1]):
            return product_kernel.multiply
    return lambda matrix, block: np.asarray(matrix @ block)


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
