"""Which labels are hidden together. No label decides its own fold, so none is stratified."""

import math
from collections.abc import Callable, Sized
from functools import cache

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.methods import HeldOut
from wilnet.support.threads import one_blas_thread

FOLDS, _FOLDS_IF_FEW, _FEW_LABELS = 5, 10, 60
_FEWEST_HELD_OUT, _ENOUGH_HELD_OUT = 200, 2000


def fold_count(count: int, is_costly: bool) -> int:
    return min(count, _FOLDS_IF_FEW if count <= _FEW_LABELS and not is_costly else FOLDS)


def split(count: int, seed: int, is_costly: bool = False, number: int | None = None) -> list[Array]:
    """Folds of positions. Of many labels, or where each fold is costly, only some are held out."""
    shuffled = np.random.default_rng(seed).permutation(count)
    if count > FOLDS * _ENOUGH_HELD_OUT:
        return [np.sort(shuffled[:_ENOUGH_HELD_OUT])]
    number = min(count, number or fold_count(count, is_costly))
    folds = [np.sort(shuffled[fold::number]) for fold in range(number)]
    return folds[: math.ceil(_FEWEST_HELD_OUT / folds[0].size)] if is_costly and folds else folds


def fold_by_fold(
    graph: Graph,
    known: Sized,
    seed: int,
    predict: Callable[[Array, list[Array]], HeldOut],
    count: int | None = FOLDS,
) -> Callable[[bool], HeldOut]:
    """A method's `held_out`, which costs nothing until it is called.

    `predict(fold, other folds)` must make every choice afresh, without the labels of `fold`.
    """

    def joined(parts: list[HeldOut]) -> HeldOut:
        nodes = np.concatenate([part.nodes for part in parts])
        return HeldOut(nodes, np.vstack([part.probabilities for part in parts]))

    @cache
    def usual() -> tuple[list[Array], HeldOut]:
        folds = split(len(known), seed, graph.is_huge, count)
        return folds, joined([predict(f, [o for o in folds if o is not f]) for f in folds])

    def held_out(everyone: bool) -> HeldOut:
        with one_blas_thread():
            folds, found = usual()
            left = np.delete(np.arange(len(known)), np.concatenate(folds))
            pieces = np.array_split(np.random.default_rng(seed).permutation(left), FOLDS)
            more = [predict(np.sort(piece), []) for piece in pieces if everyone and piece.size]
        return joined([found, *more])

    return held_out
