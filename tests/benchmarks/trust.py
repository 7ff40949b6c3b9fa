"""Expected accuracy, sets and doubt on the benchmark's tasks, with 5% known (at least 20)."""

import numpy as np
import pandas as pd
from sklearn.metrics import roc_auc_score

from tests.benchmarks.common import process_per_core, show
from tests.real_data import TASKS, load_task
from wilnet.evaluation.classify import classify
from wilnet.evaluation.metrics import calibration_bins, calibration_error, wilson_interval
from wilnet.known import Known
from wilnet.uncertainty.classes import ClassUncertainty

DRAWS = {"uniform": 4, "a tenth wrong": 1}


def draw(instance, how, seed):
    generator, classes = np.random.default_rng(seed), instance.classes.copy()
    nodes, count = np.flatnonzero(classes >= 0), classes.max() + 1
    size = max(round(0.05 * nodes.size), 20)
    nodes = np.sort(generator.choice(nodes, size, replace=False))
    if how == "a tenth wrong":
        wrong = generator.choice(nodes, size // 10, replace=False)
        classes[wrong] = (classes[wrong] + generator.integers(1, count, wrong.size)) % count
    return Known(classes.size, count, nodes, classes[nodes])


def assess(instance, known):
    """Where the truth is only partly known, it speaks of the nodes that can be scored."""
    prediction = classify(instance.graph, known, "auto")
    only = None if (is_scored := instance.classes >= 0).all() else is_scored
    return ClassUncertainty(
        graph=instance.graph,
        known=known,
        prediction=prediction,
        objective="accuracy",
        predict_held_out=prediction.held_out,
        is_calibrated=True,
        only=only,
    )


def measure(uncertainty, truth):
    prediction = uncertainty.prediction
    scored = prediction.predicted(uncertainty.known) & (truth >= 0)
    correct = (prediction.classes == truth)[scored]
    estimate, low, high = uncertainty.expected_accuracy or [np.nan] * 3
    outcomes, sets = uncertainty.outcomes, uncertainty.sets(0.9)[scored]
    plain = wilson_interval(outcomes.is_correct.sum(), outcomes.nodes.size)
    nodes, doubt = uncertainty.doubt(everyone=True)
    is_wrong = uncertainty.classes_of(nodes) != truth[nodes]

    bins = calibration_bins(uncertainty.probabilities[scored].max(axis=1), correct)
    return {
        "accuracy": correct.mean(),
        "error": abs(estimate - correct.mean()),
        "interval covers": np.nan if np.isnan(low) else float(low <= correct.mean() <= high),
        "width over Wilson's": (high - low) / (plain[1] - plain[0]),
        "withheld": float(np.isnan(low)),
        "alarm": float(uncertainty.shift.is_biased),
        "ECE": calibration_error(bins),
        "sets cover": sets[np.arange(len(sets)), truth[scored]].mean(),
        "set size": sets.sum(axis=1).mean(),
        "doubt AUC": roc_auc_score(is_wrong, doubt) if is_wrong.any() else np.nan,
    }


def report(rows):
    table = pd.DataFrame(rows)
    means = table.drop(columns="task").groupby("labels", sort=False).mean().round(3)
    show(means.T.reset_index(names="").to_dict("records"))
    accuracy = table[table["labels"] == "uniform"].groupby("task")["accuracy"].mean()
    doubt = table[table["labels"] == "a tenth wrong"].groupby("task")["doubt AUC"].mean()
    print("Doubt's AUC where accuracy is above 80%:", doubt[accuracy > 0.8].round(3).to_dict())


def run(name):
    instance = load_task(name)
    return [
        {"task": name, "labels": how}
        | measure(assess(instance, draw(instance, how, seed)), instance.classes)
        for how, count in DRAWS.items()
        for seed in range(count)
    ]


def main(arguments):
    with process_per_core() as pool:
        report([row for rows in pool.map(run, TASKS) for row in rows])
