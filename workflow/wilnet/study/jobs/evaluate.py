"""Score one method on one replicate of an experiment, at every point of its grid."""

import gzip
import json
import math
import re
import sys
from dataclasses import dataclass, replace
from functools import partial

from wilnet.errors import warn
from wilnet.evaluation.classify import Prediction
from wilnet.study import costs, running
from wilnet.study.breakdowns import break_down
from wilnet.study.experiment import Entry, defined_at
from wilnet.study.grid import Setting, as_cell, perturbations_of, points, split_of
from wilnet.study.metrics import find_metric
from wilnet.study.scores import (
    Row,
    as_tsv,
    describe,
    node_rows,
    outcome_of,
    score,
    score_if_balanced,
)
from wilnet.study.trials import Replicate, Trial
from wilnet.system.files import write_bytes, write_text


@dataclass(frozen=True)
class _Result:
    scores: Row
    timings: Row
    nodes: list[Row]


def run(
    *,
    graph: str,
    data_name: str,
    experiment: str,
    replicate: int,
    seed: int,
    split: Setting,
    perturbations: Setting,
    grid: Entry,
    method: str,
    definition: Entry,
    measures: Entry,
    scores: str,
    timings: str,
    predictions: list[str],
) -> None:
    """Write a row of scores and one of timings for each point, and if asked, each node's answer.

    `data_name` is that of a stored network, and is empty if the graphs were generated.
    `definition` is the method's entry in the config. `measures` has what to record beside the
    standard metrics: further `metrics` with their definitions, a `breakdown`, and the `cost`.
    """
    _warn_of_numbers_as_text(method, definition, grid)
    trials = Replicate(replicate, seed, data_name, definition.get("perturbations"))
    score_rows, timing_rows, nodes = [], [], []
    done: dict[str, _Result] = {}  # sweeps cross at their centre
    for point, instance in trials.instances(graph, points(split | perturbations, grid)):
        setting, own = point.setting, defined_at(definition, method, point.setting)
        made_from = instance.facts, split_of(setting), perturbations_of(setting), own
        key = json.dumps(made_from, sort_keys=True)
        if key not in done:
            trial = trials.trial(instance, setting)
            try:
                done[key] = _evaluate(trial, setting, own, measures, bool(predictions))
            except BaseException:
                place = f" at {point.sweep} = {point.value}" if "sweeps" in grid else ""
                print(f"While scoring the method {method} on {experiment}{place}:", file=sys.stderr)
                raise
        value = as_cell(point.value)
        where = {"sweep": point.sweep, "value": value, "group": point.group}
        row = {"experiment": experiment, "method": method, "replicate": replicate} | where
        score_rows.append(row | done[key].scores)
        timing_rows.append(row | done[key].timings)
        nodes += [where | each for each in done[key].nodes]
    for path in predictions:
        write_bytes(path, gzip.compress(as_tsv(nodes).encode(), mtime=0))
    write_text(timings, as_tsv(timing_rows))
    write_text(scores, as_tsv(score_rows))


def _warn_of_numbers_as_text(method: str, definition: Entry, grid: Entry) -> None:
    """YAML takes 1e-2 for text. A built-in method refuses that, but a user's might want text."""
    if ":" in definition["method"] and "command" not in definition:
        given = json.dumps([definition.get("params"), definition.get("tune"), grid])
        if found := re.search(r'"(-?[\d.]+[eE][-+]?\d+)"', given):
            warn(f"{method} gets {found[1]} as text. Write a number as 0.01, or as 1.0e-2.")


def _evaluate(
    trial: Trial, setting: Setting, definition: Entry, measures: Entry, keeps_nodes: bool
) -> _Result:
    prediction, timings = _predict(trial, definition, measures.get("cost", False))
    outcome = outcome_of(trial, prediction)
    if "memory" in timings:
        outcome = replace(outcome, seconds=timings["seconds"], megabytes=timings["memory"])
    further = {name: find_metric(name, own) for name, own in measures.get("metrics", {}).items()}
    scores = describe(trial, setting) | score(outcome, prediction, further)
    for name in (name for name in further if math.isnan(scores[name])):
        warn(f"The metric {name} is not defined for some test sets, and its means leave those out.")
    if definition.get("also_balanced"):
        scores |= score_if_balanced(trial, prediction)
    if trial.validation is not None:
        scores["validation"] = len(trial.validation) if running.uses_validation(definition) else 0
    if breakdown := measures.get("breakdown"):
        metric = find_metric(breakdown["metric"])
        groups = break_down(breakdown["by"], trial.instance, trial.test, outcome, metric)
        scores["breakdown"] = json.dumps(list(groups))
    return _Result(scores, timings, list(node_rows(trial, prediction)) if keeps_nodes else [])


def _predict(trial: Trial, definition: Entry, measures_cost: bool) -> tuple[Prediction, Row]:
    predict, graph = partial(running.predict, trial, definition), trial.instance.graph
    prediction, seconds = costs.timed(predict, graph, from_scratch=measures_cost)
    timings: Row = {"seconds": seconds}
    if measures_cost:
        timings["memory"] = costs.peak_megabytes(predict, graph)
        timings |= {"nodes": graph.node_count, "edges": graph.edge_count}
    return prediction, timings
