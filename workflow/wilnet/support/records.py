"""Index and concatenate dataclasses whose fields are arrays with the same number of rows."""

from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Record = TypeVar("Record")


def take(record: Record, rows: NDArray[Any] | slice) -> Record:
    return type(record)(**{name: array[rows] for name, array in vars(record).items()})


def concatenate(parts: Sequence[Record]) -> Record:
    names = vars(parts[0])
    return type(parts[0])(**{n: np.concatenate([getattr(p, n) for p in parts]) for n in names})
