"""Score one method on one replicate of an experiment, at every point of its grid."""

import csv
import io
import json
import os
import sys
import time
from collections.abc import Iterable, Mapping
from dataclasses import fields, replace
from functools import lru_cache
from itertools import repeat
from typing import Any

import numpy as np

from wilnet.errors import WilnetError
from wilnet.evaluation.classify import Prediction
from wilnet.evaluation.metrics import (
    calibration_bins,
    calibration_error,
    classification_scores,
    ranking_scores,
)
from wilnet.evaluation.validation import classify_tuned
from wilnet.known import Known
from wilnet.methods import ORACLE
from wilnet.simulation.controls import controlled
from wilnet.simulation.setting import Setting
from wilnet.simulation.truth import Truth
from wilnet.study import store
from wilnet.support.files import write_text
from wilnet.support.seeds import derive_generator, derive_seed

Row = dict[str, Any]
_IF_BALANCED = ("accuracy", "balanced_accuracy")
_SMALL_FILE = 200_000
_SETTING_COLUMNS = [field.name for field in fields(Setting)]


def run(
    inputs: list[str],
    outputs: list[str],
    *,
    seed: int,
    replicate: int,
    experiment: str,
    dataset: str | None,
    name: str,
    points: list[list[Any]],
    fewest_labels: int = 1,
    features: str | None = None,
    direction: str | None = None,
    also_balanced: bool = False,
    metric: str = "accuracy",
    **method: Any,
) -> None:
    instances: Iterable[store.Instance] = store.load(inputs[0])
    if dataset:
        instance = _network(inputs[0])
        generator = derive_generator(seed, "control", dataset, replicate)
        graph = controlled(instance.graph, features, direction, generator)
        instances = repeat(replace(instance, graph=graph), len(points))
    scores, timings = [], []
    done: dict[str, tuple[Row, float]] = {}  # sweeps cross at their centre
    for (sweep, value, group), instance in zip(points, instances, strict=True):
        setting = instance.facts.get("setting", {"unknown_rate": float(value)})
        key = json.dumps(setting)
        if key not in done:
            identity = (dataset or instance.facts["identity"], setting["unknown_rate"], replicate)
            if instance.splits is None:
                generator = derive_generator(seed, "split", *identity)
                known = split(instance, setting["unknown_rate"], generator, fewest_labels)
            else:
                instance, known = published_split(instance, replicate)
            started = time.perf_counter()
            try:
                prediction = _predict(
                    instance, known, derive_seed(seed, "method", *identity), **method
                )
            except BaseException:
                print(
                    f"The method {name} ({method['method']}) failed on {experiment} at {sweep} "
                    f"= {value}:",
                    file=sys.stderr,
                )
                raise
            seconds = time.perf_counter() - started
            done[key] = score(instance, known, prediction), seconds
            if metric == "roc_auc":
                done[key][0][metric] = _roc_auc(instance, known, prediction)
            if also_balanced:
                balanced = score(instance, known, prediction.balanced(known))
                done[key][0].update({f"{m}_if_balanced": balanced[m] for m in _IF_BALANCED})
        row = {"experiment": experiment, "method": name, "replicate": replicate}
        row |= {"sweep": sweep, "value": value, "group": group}
        scores.append(
            row | {column: setting.get(column) for column in _SETTING_COLUMNS} | done[key][0]
        )
        timings.append(row | {"seconds": done[key][1]})
    write_text(outputs[1], _tsv(timings))
    write_text(outputs[0], _tsv(scores))


def _network(path: str) -> store.Instance:
    """A warm worker keeps small networks, with all the work on them that needs no labels."""
    status = os.stat(path)
    load = _remembered if status.st_size < _SMALL_FILE else _remembered.__wrapped__
    return load(os.path.abspath(path), status.st_mtime_ns, status.st_size)


@lru_cache(maxsize=4)
def _remembered(path: str, *version: int) -> store.Instance:
    (instance,) = store.load(path)
    return instance


def split(
    instance: store.Instance, unknown_rate: float, generator: np.random.Generator, fewest: int = 1
) -> Known:
    """Reveal a uniform sample of exact size, leaving at least one node on each side."""
    labelled = np.flatnonzero(instance.classes >= 0)
    size = min(max(round((1 - unknown_rate) * labelled.size), fewest), labelled.size - 1)
    nodes = np.sort(generator.choice(labelled, size, replace=False))
    shown = instance.classes if instance.shown is None else instance.shown
    class_count = len(instance.facts["class_names"])
    return Known(instance.graph.node_count, class_count, nodes, shown[nodes].astype(np.intp))


def published_split(instance: store.Instance, number: int) -> tuple[store.Instance, Known]:
    """Only the training labels are known, and only the test nodes are left to be scored."""
    splits: Any = instance.splits
    if number >= splits.shape[1]:
        raise WilnetError(
            f"The file holds only {splits.shape[1]} splits. Lower the task's `splits`."
        )
    training, test = splits[:, number]
    known = Known.from_vector(
        np.where(training, instance.classes, -1), len(instance.facts["class_names"])
    )
    return replace(instance, classes=np.where(test, instance.classes, -1)), known


def _roc_auc(instance: store.Instance, known: Known, prediction: Prediction) -> float:
    if known.class_count != 2:
        raise WilnetError(f"ROC AUC takes two classes, not {known.class_count}. Choose accuracy.")
    nodes = np.setdiff1d(np.flatnonzero(instance.classes >= 0), known.nodes)
    # Where probabilities round to 1, their ratio still orders the nodes.
    odds = np.diff(np.log(prediction.probabilities[nodes] + 1e-300))[:, 0]
    return ranking_scores(instance.classes[nodes] == 1, odds)["roc_auc"]


def _predict(
    instance: store.Instance, known: Known, seed: int, method: str, params: Row, tune: Row
) -> Prediction:
    if method == ORACLE:
        facts = instance.facts
        popularity = (
            np.ones(known.node_count) if instance.popularity is None else instance.popularity
        )
        shares, blocks = np.array(facts["class_shares"]), np.array(facts["block_matrix"])
        params = {"truth": Truth(shares, blocks, popularity, facts["setting"]["label_reliability"])}
    # Many libraries accept only 32-bit seeds.
    return classify_tuned(instance.graph, known, method, params, tune, seed % 2**32)


def score(instance: store.Instance, known: Known, prediction: Prediction) -> Row:
    """Only nodes whose label was hidden count."""
    hidden = instance.classes >= 0
    sizes = np.bincount(instance.classes[hidden], minlength=known.class_count)
    hidden[known.nodes] = False
    truth, predicted = instance.classes[hidden], prediction.classes[hidden]
    bins = calibration_bins(prediction.probabilities[hidden].max(axis=1), truth == predicted)
    return {
        "hidden": truth.size,
        **classification_scores(truth, predicted, sizes),
        "commonest_accuracy": float(np.mean(truth == known.by_frequency()[1][0])),
        "calibration_error": calibration_error(bins),
        "rho": rho if isinstance(rho := prediction.params.get("rho"), float) else None,
        "params": json.dumps(prediction.params, sort_keys=True, default=str),
        "calibration": " ".join(f"{value:.7g}" for value in bins.round(2).ravel()),
    }


def _tsv(rows: Iterable[Mapping[str, Any]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    for number, row in enumerate(rows):
        if not number:
            writer.writerow(row)
        writer.writerow(
            f"{value:.6g}" if isinstance(value, float) else value for value in row.values()
        )
    return text.getvalue()
