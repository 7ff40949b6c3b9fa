"""Run a method, as the config defines it, on one trial."""

from functools import partial
from typing import Any

import numpy as np

from wilnet import methods
from wilnet.evaluation.classify import Prediction
from wilnet.evaluation.validation import classify_tuned, classify_validated
from wilnet.graph import Graph
from wilnet.simulation.truth import Truth
from wilnet.study.experiment import Entry
from wilnet.study.metrics import DEFAULT_METRIC, Metric, Outcome, find_metric
from wilnet.study.trials import Trial


def predict(trial: Trial, definition: Entry, graph: Graph) -> Prediction:
    """Predict on the trial's graph, or on a copy of it.

    `tune` chooses on the validation nodes if there are any, by the metric under `tune_by`.
    """
    method, params = definition["method"], definition.get("params", {})
    if method == methods.ORACLE:
        params = _told_to_the_oracle(trial)
    if "command" in definition:
        params = params | {"command": definition["command"], "timeout": definition.get("timeout")}
    arguments = graph, trial.known, method, params, definition.get("tune", {}), trial.seed
    if trial.validation is None:
        return classify_tuned(*arguments)
    metric = find_metric(*definition.get("tune_by", [DEFAULT_METRIC]))
    return classify_validated(*arguments, trial.validation, partial(_merit, trial, metric))


def uses_validation(definition: Entry) -> bool:
    """Return whether the labels of validation nodes reach a method, or the choice of its values."""
    if any(len(values) > 1 for values in definition.get("tune", {}).values()):
        return True
    if "command" in definition:
        return "{validation}" in definition["command"]
    return methods.takes_validation(methods.load(definition["method"]))


def _merit(trial: Trial, metric: Metric, prediction: Prediction) -> float:
    """Return the score on the validation nodes, signed so that more is better."""
    labels = trial.validation
    assert labels is not None
    outcome = Outcome(
        truth=labels.classes,
        predicted=prediction.classes[labels.nodes],
        probabilities=prediction.probabilities[labels.nodes],
        known=trial.known,
        class_sizes=labels.counts,
    )
    return float(np.nan_to_num(metric.sign * metric.compute(outcome), nan=-np.inf))


def _told_to_the_oracle(trial: Trial) -> dict[str, Any]:
    facts, popularity = trial.instance.facts, trial.instance.popularity
    truth = Truth(
        np.array(facts["class_shares"]),
        np.array(facts["block_matrix"]),
        np.ones(trial.known.node_count) if popularity is None else popularity,
        facts["setting"]["label_reliability"],
    )
    return {"truth": truth}
