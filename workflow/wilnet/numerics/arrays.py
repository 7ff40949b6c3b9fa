"""Keep numbers within the range of floating point, and take rows of dataclasses of arrays."""

from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Record = TypeVar("Record")  # a dataclass whose fields are arrays with the same number of rows
# Numbers of these sizes, and sums of many of them, fit in float32.
SMALLEST, LARGEST = 1e-30, 1e30


def column_sizes(matrix: Any) -> NDArray[Any]:
    """Return the largest absolute value in each column of a dense or sparse matrix."""
    sizes = abs(matrix).max(axis=0)
    return np.ravel(sizes if isinstance(sizes, np.ndarray) else sizes.toarray())


def unit_of(sizes: NDArray[Any]) -> NDArray[Any]:
    """Return the power of two at or below each size. Dividing by it changes no digit."""
    return np.asarray(np.ldexp(np.ones_like(sizes), np.frexp(sizes)[1] - 1))


def standard_deviation(values: NDArray[Any], axis: int | None = None) -> NDArray[Any]:
    """Return what `values.std(axis)` does, also where the squares would overflow or vanish."""
    unit = unit_of(np.abs(values).max(axis=axis, initial=0))
    return np.asarray((values / unit).std(axis=axis) * unit)


def narrowed(values: NDArray[Any]) -> NDArray[Any]:
    """Return the values as float32, or as they are if any is too large or too small for that."""
    if values.dtype.kind == "f" and values.dtype.itemsize > 4:
        sizes = np.abs(values)
        if ((sizes > LARGEST) | ((sizes > 0) & (sizes < SMALLEST))).any():
            return values
    return values.astype(np.float32)


def take(record: Record, rows: NDArray[Any] | slice) -> Record:
    return type(record)(**{name: array[rows] for name, array in vars(record).items()})


def concatenate(parts: Sequence[Record]) -> Record:
    names = vars(parts[0])
    return type(parts[0])(**{n: np.concatenate([getattr(p, n) for p in parts]) for n in names})
