"""Cross-validate a method on the known labels, and tune its parameters that way."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

import numpy as np

from wilnet.errors import ConvergenceWarning, warn
from wilnet.evaluation.classify import Prediction, classify
from wilnet.evaluation.decision import ACCURACY, BALANCED
from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.methods import HeldOut, MethodLike, is_builtin, load
from wilnet.numerics.sampling import k_fold, shuffled
from wilnet.representations.time_order import forward_fold

ENOUGH_HELD_OUT = 5000  # a limit on cost: further folds are skipped once so many are tested


@dataclass(frozen=True, eq=False)
class Validation:
    """The out-of-fold predictions of a method, beside the true classes."""

    truth: Array
    predicted: Array
    nodes: Array
    probabilities: Array


def cross_validate(
    graph: Graph,
    known: Known,
    method: MethodLike,
    params: Mapping[str, Any],
    folds: Sequence[Array],
    seed: int = 0,
    objective: str = ACCURACY,
) -> Validation:
    """Hold out each fold in turn. A method that tunes itself does so afresh without that fold."""
    predicted, probabilities = [], []
    for fold in folds:
        training = known.without(fold)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ConvergenceWarning)  # it shows in the accuracy
            prediction = classify(graph, training, method, params, seed)
        if objective == BALANCED:
            prediction = prediction.balanced(training)
        probabilities.append(prediction.probabilities[known.nodes[fold]])
        predicted.append(prediction.classes[known.nodes[fold]])
    positions = np.concatenate(folds)
    return Validation(
        known.classes[positions],
        np.concatenate(predicted),
        known.nodes[positions],
        np.concatenate(probabilities),
    )


@dataclass(eq=False, kw_only=True)
class LazyHeldOut:
    """Held-out predictions, computed on first use: the method's own, or else by cross-validation.

    Call it with `True` for all known nodes, or with `False` for those that are held out anyway. It
    survives being copied or pickled.
    """

    graph: Graph
    known: Known
    method: MethodLike
    params: Mapping[str, Any]
    seed: int
    folds: int
    own: Callable[[bool], HeldOut] | None
    _found: dict[bool, HeldOut] = field(default_factory=dict)
    _has_lost_own: bool = False

    def __call__(self, everyone: bool) -> HeldOut:
        if everyone not in self._found:
            if self._has_lost_own and not self.own:
                again = classify(self.graph, self.known, self.method, self.params, self.seed)
                self.own = again.held_out
            self._found[everyone] = (self.own or self._cross_validated)(everyone)
        return self._found[everyone]

    def _cross_validated(self, everyone: bool) -> HeldOut:
        """The folds are not stratified, or a node's label would decide what is hidden with it."""
        count = len(self.known)
        if everyone and self(False).nodes.size == count:
            return self(False)
        enough = None if everyone else ENOUGH_HELD_OUT
        folds = k_fold(shuffled(count, self.seed), self.folds, contiguous=True, enough=enough)
        if not everyone and (latest := forward_fold(self.graph, self.known.nodes)).size:
            folds = [latest]
        found = cross_validate(self.graph, self.known, self.method, self.params, folds, self.seed)
        return HeldOut(found.nodes, found.probabilities)

    def __getstate__(self) -> dict[str, Any]:
        """A user's method may not be at hand where the copy goes, so it is run now."""
        if self.method != "" and not is_builtin(load(self.method)):
            for everyone in (False, True):
                self(everyone)
            return vars(self) | {"method": "", "params": {}, "own": None}
        return vars(self) | {"own": None, "_has_lost_own": self._has_lost_own or bool(self.own)}


def classify_tuned(
    graph: Graph,
    known: Known,
    method: MethodLike,
    params: Mapping[str, Any],
    grid: Mapping[str, Sequence[Any]],
    seed: int = 0,
) -> Prediction:
    """Classify with the grid's most accurate values in cross-validation; the first wins a tie."""
    choices = _choices(grid)
    best = choices[0]
    if len(choices) > 1 and known.counts.max() < 2:
        first = ", ".join(f"{name} = {value}" for name, value in best.items())
        warn(
            "`tune` cannot choose, as no class has a second label to test on, so it took the first "
            f"values ({first}). Give more labels, or set the values under `params`."
        )
    elif len(choices) > 1:
        folds = _tuning_folds(graph, known, seed)
        runs = (cross_validate(graph, known, method, {**params, **c}, folds, seed) for c in choices)
        best = choices[np.argmax([np.sum(run.truth == run.predicted) for run in runs])]
    prediction = classify(graph, known, method, {**params, **best}, seed)
    return replace(prediction, params=prediction.params | best)


def classify_validated(
    graph: Graph,
    known: Known,
    method: MethodLike,
    params: Mapping[str, Any],
    grid: Mapping[str, Sequence[Any]],
    seed: int,
    validation: Known,
    merit: Callable[[Prediction], float],
) -> Prediction:
    """Classify with the grid's values that have most `merit` on the validation nodes.

    The first wins a tie. Those nodes' labels serve only this choice, and the method's own.
    """

    def predict(choice: dict[str, Any]) -> Prediction:
        prediction = classify(graph, known, method, {**params, **choice}, seed, validation)
        return replace(prediction, params=prediction.params | choice)

    choices = _choices(grid)
    return max(map(predict, choices), key=merit) if choices[1:] else predict(choices[0])


def _choices(grid: Mapping[str, Sequence[Any]]) -> list[dict[str, Any]]:
    return [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]


def _tuning_folds(graph: Graph, known: Known, seed: int) -> list[Array]:
    latest = forward_fold(graph, known.nodes)
    return [latest] if latest.size else list(known.folds(seed, enough=ENOUGH_HELD_OUT))
