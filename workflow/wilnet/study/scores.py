"""The rows of the stored scores. Their columns, and the order of those, are a released format."""

import csv
import io
import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from wilnet.evaluation.classify import Prediction
from wilnet.study.grid import Setting, split_of
from wilnet.study.metrics import METRICS, STANDARD_METRICS, Outcome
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


def score(trial: Trial, prediction: Prediction, further_metrics: Sequence[str] = ()) -> Row:
    """Return the metrics on the test nodes, and what the method chose."""
    outcome = outcome_of(trial, prediction)
    rho = prediction.params.get("rho")
    return {
        **{name: METRICS[name].compute(outcome) for name in STANDARD_METRICS},
        "rho": rho if isinstance(rho, float) else None,
        "params": json.dumps(prediction.params, sort_keys=True, default=str),
        "calibration": " ".join(f"{x:.7g}" for x in outcome.calibration_bins.round(2).ravel()),
        **{name: float(METRICS[name].compute(outcome)) for name in further_metrics},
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


def as_tsv(rows: Iterable[Mapping[str, Any]]) -> str:
    """Return the text of a table. It does without pandas, which is slow to import."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    for number, row in enumerate(rows):
        if not number:
            writer.writerow(row)
        writer.writerow(
            f"{value:.6g}" if isinstance(value, float) else value for value in row.values()
        )
    return text.getvalue()
