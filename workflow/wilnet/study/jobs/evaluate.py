"""Score one method on one replicate of an experiment, at every point of its grid."""

import json
import sys
import time
from collections.abc import Sequence
from typing import Any

import numpy as np

from wilnet.evaluation.classify import Prediction
from wilnet.evaluation.validation import classify_tuned
from wilnet.methods import ORACLE
from wilnet.simulation.truth import Truth
from wilnet.study.experiment import Entry
from wilnet.study.grid import Setting, perturbations_of, points, split_of
from wilnet.study.scores import Row, as_tsv, describe, score, score_if_balanced
from wilnet.study.trials import Replicate, Trial
from wilnet.support.files import write_text


def run(
    *,
    graph: str,
    network: str,
    experiment: str,
    replicate: int,
    seed: int,
    split: Setting,
    perturbations: Setting,
    grid: Entry,
    method: str,
    definition: Entry,
    further_metrics: Sequence[str],
    scores: str,
    timings: str,
) -> None:
    """Write a row of scores, and one of timings, for each point.

    `network` is the name of the stored network, and is empty if the graphs were generated.
    `definition` is the method's entry in the config.
    """
    trials = Replicate(replicate, seed, network, definition.get("perturbations"))
    score_rows, timing_rows = [], []
    done: dict[str, tuple[Row, Row]] = {}  # sweeps cross at their centre
    for point, instance in trials.instances(graph, points(split | perturbations, grid)):
        setting = point.setting
        made_from = instance.facts.get("setting"), split_of(setting), perturbations_of(setting)
        key = json.dumps([instance.facts.get("identity"), *made_from], sort_keys=True)
        if key not in done:
            try:
                trial = trials.trial(instance, setting)
                done[key] = _evaluate(trial, setting, definition, further_metrics)
            except BaseException:
                place = f" at {point.sweep} = {point.value}" if "sweeps" in grid else ""
                print(
                    f"The method {method} ({definition['method']}) failed on {experiment}{place}:",
                    file=sys.stderr,
                )
                raise
        row = {"experiment": experiment, "method": method, "replicate": replicate}
        row |= {"sweep": point.sweep, "value": point.value, "group": point.group}
        score_rows.append(row | done[key][0])
        timing_rows.append(row | done[key][1])
    write_text(timings, as_tsv(timing_rows))
    write_text(scores, as_tsv(score_rows))


def _evaluate(
    trial: Trial, setting: Setting, definition: Entry, further_metrics: Sequence[str]
) -> tuple[Row, Row]:
    """Return the scores and the timings of one trial."""
    started = time.perf_counter()
    prediction = _predict(trial, definition)
    seconds = time.perf_counter() - started
    scores = describe(trial, setting) | score(trial, prediction, further_metrics)
    if definition.get("also_balanced"):
        scores |= score_if_balanced(trial, prediction)
    return scores, {"seconds": seconds}


def _predict(trial: Trial, definition: Entry) -> Prediction:
    method, params = definition["method"], definition.get("params", {})
    if method == ORACLE:
        params = _told_to_the_oracle(trial)
    tune = definition.get("tune", {})
    return classify_tuned(trial.instance.graph, trial.known, method, params, tune, trial.seed)


def _told_to_the_oracle(trial: Trial) -> dict[str, Any]:
    facts, popularity = trial.instance.facts, trial.instance.popularity
    truth = Truth(
        np.array(facts["class_shares"]),
        np.array(facts["block_matrix"]),
        np.ones(trial.known.node_count) if popularity is None else popularity,
        facts["setting"]["label_reliability"],
    )
    return {"truth": truth}
