"""The rows of the stored scores. Their columns, and the order of those, are a released format."""

import csv
import io
import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from wilnet.evaluation.classify import Prediction
from wilnet.study.grid import Setting, split_of
from wilnet.study.metrics import METRICS, STANDARD_METRICS, Metric, Outcome
from wilnet.study.seeds import split_identity
from wilnet.study.trials import Trial

Row = dict[str, Any]
_MODEL_COLUMNS = (
    "nodes",
    "classes",
    "mean_degree",
    "out_in_ratio",
    "imbalance",
    "unpopular_share",
    "label_reliability",
)
_IF_BALANCED = ("accuracy", "balanced_accuracy")


def describe(trial: Trial, setting: Setting) -> Row:
    """Return the columns that say what was tried. Those that do not apply are blank."""
    model = trial.instance.facts.get("setting", {})
    rate = split_identity(split_of(setting))
    return {
        **{column: model.get(column) for column in _MODEL_COLUMNS},
        "unknown_rate": rate if isinstance(rate, float) else None,
        "hidden": trial.test.size,
    }


def score(outcome: Outcome, prediction: Prediction, further: Mapping[str, Metric]) -> Row:
    """Return the metrics on the test nodes, and what the method chose."""
    rho = prediction.params.get("rho")
    return {
        **{name: METRICS[name].compute(outcome) for name in STANDARD_METRICS},
        "rho": rho if isinstance(rho, float) else None,
        "params": json.dumps(prediction.params, sort_keys=True, default=str),
        "calibration": " ".join(f"{x:.7g}" for x in outcome.calibration_bins.round(2).ravel()),
        **{name: float(metric.compute(outcome)) for name, metric in further.items()},
    }


def score_if_balanced(trial: Trial, prediction: Prediction) -> Row:
    """Return the scores of the decision in which all classes count alike."""
    outcome = outcome_of(trial, prediction.balanced(trial.known))
    return {f"{name}_if_balanced": METRICS[name].compute(outcome) for name in _IF_BALANCED}


def outcome_of(trial: Trial, prediction: Prediction) -> Outcome:
    """Return the predictions for the test nodes, beside the truth."""
    return Outcome(
        truth=trial.instance.classes[trial.test],
        predicted=prediction.classes[trial.test],
        probabilities=prediction.probabilities[trial.test],
        known=trial.known,
        class_sizes=trial.class_sizes,
    )


def node_rows(trial: Trial, prediction: Prediction) -> Iterator[Row]:
    """Yield each test node's true class, its predicted class, and the confidence in that."""
    instance, names = trial.instance, trial.instance.facts["class_names"]
    for node in trial.test.tolist():
        predicted = prediction.classes[node]
        yield {
            "node": node if instance.ids is None else instance.ids[node],
            "truth": names[instance.classes[node]],
            "predicted": names[predicted],
            "confidence": float(prediction.probabilities[node, predicted]),
        }


def as_tsv(rows: Sequence[Row]) -> str:
    """Return the text of a table. It does without pandas, which is slow to import."""
    text, columns = io.StringIO(), list(dict.fromkeys(column for row in rows for column in row))
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerow(columns)
    for row in rows:
        values = map(row.get, columns)
        writer.writerow(f"{value:.6g}" if isinstance(value, float) else value for value in values)
    return text.getvalue()
