"""Cross-validate methods on the known labels, and rank them."""

import time
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from wilnet import methods as registry
from wilnet.api.problem import classification, sorted_only
from wilnet.errors import WilnetError, count_of
from wilnet.evaluation.decision import ACCURACY, BALANCED, check_objective
from wilnet.evaluation.metrics import classification_scores, ranking_scores, wilson_interval
from wilnet.evaluation.validation import ENOUGH_HELD_OUT, Validation, cross_validate
from wilnet.graph import Array
from wilnet.known import Known
from wilnet.options import as_list, split_options
from wilnet.readers import read_network
from wilnet.readers.network import Network
from wilnet.support.parameters import check_count
from wilnet.support.stages import stage

BASELINE = "commonest class"
RANKED_BY = {ACCURACY: "accuracy", BALANCED: "balanced_accuracy"}


def compare(
    graph: Any,
    labels: Any = None,
    methods: str | Sequence[str] | None = None,
    *,
    folds: int = 5,
    seed: int = 0,
    objective: str = ACCURACY,
    **options: Any,
) -> pd.DataFrame:
    """Cross-validate methods (by default all) on the known labels, and rank them.

    All see the same stratified folds. `low` and `high` bound the accuracy (Wilson, 95%).
    With two classes, `roc_auc` and `average_precision` are those of the rarer one. With
    `objective="balanced"`, each class counts alike in the decisions and in the ranking.
    """
    input_options, unknown = split_options(options)
    if unknown:
        raise WilnetError(
            f"compare has no option {next(iter(unknown))!r}. See help(wilnet.compare)."
        )
    chosen: dict[str, Any] = {name: {} for name in as_list(methods) or registry.builtin_names()}
    return compare_network(
        read_network(graph, labels, input_options), chosen, folds, seed, objective=objective
    )


def compare_network(
    network: Network,
    methods: Mapping[str, Mapping[str, Any]],
    folds: int = 5,
    seed: int = 0,
    *,
    objective: str = ACCURACY,
) -> pd.DataFrame:
    """`methods` maps names to parameters."""
    check_count("folds", folds, 2)
    check_count("seed", seed, 0)
    for method in methods:
        registry.load(method)
    check_objective(objective)
    if network.memberships is not None:
        raise WilnetError(
            "Only auto handles --multilabel, so there is nothing to compare. Use predict."
        )
    graph, known, _ = classification(network)
    if known.counts.max() < 2:
        raise WilnetError("Cross-validation needs a class with two known nodes. Label more nodes.")
    held_out, tested = _folds(known, sorted_only(network), folds, seed)
    rows = []
    for number, (method, params) in enumerate(methods.items(), 1):
        stage(f"Testing {method}, {number} of {len(methods)}")
        started = time.perf_counter()
        result = cross_validate(graph, known, method, params, held_out, seed, objective)
        seconds = (time.perf_counter() - started) / len(held_out)
        rows.append(_row(method, result, known, seconds))
    # Of all labels: the commonest outside a stratified fold tends to be the rarer one inside it.
    guesses = np.full(result.truth.size, tested.counts.argmax())
    shares = np.tile(tested.shares, (guesses.size, 1))
    rows.append(_row(BASELINE, Validation(result.truth, guesses, result.nodes, shares), known, 0.0))
    ranked = pd.DataFrame(rows).sort_values(RANKED_BY[objective], ascending=False, kind="stable")
    return network.origin.marked(ranked.reset_index(drop=True))


def _folds(known: Known, only: Array | None, count: int, seed: int) -> tuple[list[Array], Known]:
    """Positions among all labels, and the labels that may be tested."""
    is_tested = np.ones(len(known), dtype=bool) if only is None else only[known.nodes]
    tested = known.without(np.flatnonzero(~is_tested))
    if len(tested) < 2:
        raise WilnetError(
            f"--only names {count_of(len(tested), 'known node')}, and compare can test only known "
            "ones. Name more of them, or leave it out."
        )
    positions = np.flatnonzero(is_tested)
    return [positions[fold] for fold in tested.folds(seed, count, ENOUGH_HELD_OUT)], tested


def _row(method: str, result: Validation, known: Known, seconds: float) -> dict[str, Any]:
    truth, predicted = result.truth, result.predicted
    scores = classification_scores(truth, predicted, known.counts)
    low, high = wilson_interval(int(np.sum(truth == predicted)), truth.size)
    row = {"method": method, "accuracy": scores.pop("accuracy"), "low": low, "high": high}
    row |= scores | {"tested": truth.size, "seconds": seconds}
    if known.class_count == 2:
        rarer = known.counts.argmin()
        row |= ranking_scores(truth == rarer, result.probabilities[:, rarer])
    return row
