"""Estimate a number for each node."""

from functools import partial

import numpy as np
import pandas as pd

from wilnet.data.dataset import Dataset
from wilnet.data.ordering import in_id_order, is_listed, sorted_active, sorted_only
from wilnet.data.targets import Numbers
from wilnet.errors import WilnetError
from wilnet.explain.values import ValueExplainer
from wilnet.known import Values
from wilnet.methods.auto.tasks.values import estimate_values, predict_all_held_out
from wilnet.notices import Notice
from wilnet.progress.stages import stage
from wilnet.tasks.common.periods import fit_by_period, unused_features
from wilnet.tasks.common.result import statuses
from wilnet.tasks.request import DEFAULT_COVERAGE, Request
from wilnet.tasks.values.result import Estimation
from wilnet.uncertainty.values import ValueUncertainty

FEWEST_VALUES = 10
LARGEST_VALUE = 1e100  # the cubes of larger ones overflow, and those of its inverse vanish


def estimate_numbers(dataset: Dataset, request: Request) -> Estimation:
    """Run `auto` on the known values, and return the estimates with their intervals."""
    stage("Estimating")
    coverage, seed = request.coverage or DEFAULT_COVERAGE, request.seed
    graph, order, places = in_id_order(dataset)
    nodes = np.flatnonzero(dataset.target.is_known[order])
    known = Values(graph.node_count, nodes, dataset.target.narrowed(Numbers).values[order][nodes])
    _check_values(known)
    run = partial(estimate_values, known=known, seed=seed)
    fit = partial(fit_by_period, dataset, run, "estimates", "spread")
    found = fit()
    held_out = found.held_out(False)
    if held_out.nodes.size < FEWEST_VALUES // 2:
        raise WilnetError(
            Notice("tasks.values_apart", count=len(known), reached=held_out.nodes.size)
        )
    reachable = graph.reachable_from(nodes) | (graph.features is not None)
    is_predicted = reachable & is_listed(dataset)
    is_predicted[nodes] = False
    uncertainty = ValueUncertainty(
        graph=graph,
        known=known,
        estimates=found.estimates,
        spread=found.spread,
        scale=found.scale,
        held_out=held_out,
        hold_out_all=partial(predict_all_held_out, graph, known, seed),
        is_predicted=is_predicted,
        only=sorted_only(dataset),
        is_active=sorted_active(dataset),
    )
    table = np.column_stack([found.estimates, uncertainty.intervals(coverage)])
    table[~reachable] = np.nan
    table[nodes] = known.rows
    frame = pd.DataFrame(table[places], dataset.listed, ["value", "low", "high"])
    status = statuses(dataset, reachable[places])
    explainer = ValueExplainer(
        dataset=dataset,
        status=status,
        evidence=found.evidence,
        refit=fit,
        values=table[:, 0].copy(),
        scale=found.scale,
    )
    return Estimation(
        values=frame["value"],
        intervals=frame[["low", "high"]],
        status=status,
        coverage=coverage,
        params=found.params,
        notes=[*map(str, dataset.notes), *unused_features(dataset)],
        dataset=dataset,
        uncertainty=uncertainty,
        explainer=explainer,
        settings=request.settings,
        shows_progress=request.progress,
    )


def _check_values(known: Values) -> None:
    if len(known) < FEWEST_VALUES:
        raise WilnetError(Notice("tasks.too_few_values", fewest=FEWEST_VALUES, count=len(known)))
    if not np.ptp(known.values):
        raise WilnetError(Notice("tasks.constant_values", count=len(known), value=known.values[0]))
    largest = np.abs(known.values).max()
    if not 1 / LARGEST_VALUE <= largest <= LARGEST_VALUE:
        raise WilnetError(
            Notice(
                "tasks.extreme_values", largest=largest, size="large" if largest > 1 else "small"
            )
        )
