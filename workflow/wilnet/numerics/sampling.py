"""Seeds that depend only on what is drawn, and every fold for cross-validation."""

import hashlib
import json
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray


def shuffled(count: int, seed: int) -> NDArray[Any]:
    """Return the positions 0..count-1 in a random order."""
    return np.random.default_rng(seed).permutation(count)


def k_fold(
    order: NDArray[Any], count: int, *, contiguous: bool = False, enough: int | None = None
) -> list[NDArray[Any]]:
    """Split `order` into at most `count` folds of nearly equal size, each of them sorted.

    Items are dealt to the folds in turn, so an order that is sorted by class gives stratified
    folds. With `contiguous`, the order is cut into runs instead, as scikit-learn's `KFold` does.
    With `enough`, only the first folds are returned, which hold about that many items.
    """
    count = max(min(count, order.size), 1)
    folds = np.array_split(order, count) if contiguous else [order[i::count] for i in range(count)]
    return [np.sort(fold) for fold in folds[: enough and math.ceil(enough / folds[0].size)]]


def fold_numbers(size: int, count: int, seed: int) -> NDArray[Any]:
    """Assign each of `size` items to one of `count` folds at random, and return its fold."""
    return shuffled(size, seed) % count


def derive_seed(master_seed: int, *identity: object) -> int:
    text = json.dumps([master_seed, *identity], sort_keys=True)
    return int.from_bytes(hashlib.sha256(text.encode()).digest()[:8])


def derive_generator(master_seed: int, *identity: object) -> np.random.Generator:
    return np.random.default_rng(derive_seed(master_seed, *identity))
