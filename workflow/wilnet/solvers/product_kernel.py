"""A sparse matrix times a few columns, two to five times faster than SciPy's, to the same bits."""

from functools import cache
from typing import Any

import numpy as np
from scipy import sparse

from wilnet.graph import Array
from wilnet.numerics.kernels import Kernel, prefetch

_LOOK_AHEAD, _CACHED_VALUES = 32, 250_000


def multiply(matrix: sparse.csr_array, block: Array) -> Array:
    arguments = _arguments(matrix, block)
    _kernel(*arguments)
    return arguments[-1]


def _arguments(matrix: sparse.csr_array, block: Array) -> tuple[Any, ...]:
    result = np.zeros((matrix.shape[0], block.shape[1]), block.dtype)
    return (0,) * block.shape[1], matrix.indptr, matrix.indices, matrix.data, block, result


@cache
def agrees_with_scipy(dtype: np.dtype[Any], width: int) -> bool:
    """Where SciPy was built to fuse multiplication and addition, it rounds differently."""
    values = np.random.default_rng(0).random((20, 20)).astype(dtype)
    matrix, block = sparse.csr_array(values), values[:, :width].copy()
    is_compiled = _kernel.compiled(_arguments(matrix, block)) is not None
    return is_compiled and np.array_equal(multiply(matrix, block), matrix @ block)


def _add_products(
    width: tuple[int, ...], indptr: Array, indices: Array, data: Array, block: Array, result: Array
) -> None:
    last, is_cached = indices.size - 1, block.size < _CACHED_VALUES
    for row in range(result.shape[0]):
        first: Any = np.uint64(indptr[row])
        for entry in range(first, np.uint64(indptr[row + 1])):
            if not is_cached:
                ahead: Any = min(np.int64(entry) + _LOOK_AHEAD, last)
                prefetch(block, indices[np.uint64(ahead)])
            neighbour, weight = np.uint64(indices[entry]), data[entry]
            for column in range(len(width)):
                result[row, column] += weight * block[neighbour, column]


_kernel = Kernel(_add_products, is_exact=True)
