"""Cross-validate a method on the known labels, and tune its parameters that way."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np

from wilnet.errors import ConvergenceWarning
from wilnet.evaluation.classify import Prediction, classify
from wilnet.evaluation.decision import ACCURACY, BALANCED
from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.methods import Method

ENOUGH_HELD_OUT = 5000


@dataclass(frozen=True, eq=False)
class Validation:
    """For each held-out node: its class, and what was predicted for it."""

    truth: Array
    predicted: Array
    nodes: Array
    probabilities: Array

    @property
    def hits(self) -> int:
        return int(np.sum(self.truth == self.predicted))


def cross_validate(
    graph: Graph,
    known: Known,
    method: str | Method,
    params: Mapping[str, Any],
    folds: Sequence[Array],
    seed: int = 0,
    objective: str = ACCURACY,
) -> Validation:
    """Hide each fold in turn. A method that tunes itself does so afresh without that fold."""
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


def classify_tuned(
    graph: Graph,
    known: Known,
    method: str | Method,
    params: Mapping[str, Any],
    grid: Mapping[str, Sequence[Any]],
    seed: int = 0,
) -> Prediction:
    """Classify with the grid's most accurate values in cross-validation; the first wins a tie."""
    choices = [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]
    best = choices[0]
    if len(choices) > 1 and (folds := list(known.folds(seed, enough=ENOUGH_HELD_OUT))):
        best = max(
            choices,
            key=lambda choice: (
                cross_validate(graph, known, method, {**params, **choice}, folds, seed).hits
            ),
        )
    prediction = classify(graph, known, method, {**params, **best}, seed)
    return replace(prediction, params=prediction.params | best)
