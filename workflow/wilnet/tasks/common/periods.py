"""Answer each node by the fit that suits its own time, whichever others are predicted with it.

A node after the labels' period is forecast: the fit is validated forwards, and goes without the
features that run with time. Any other node gets the usual fit. The main fit, which the stated
figures describe, is of the kind that `is_forecast` chooses for the task as a whole. The nodes of
the other kind, if there are any, get a second one.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from wilnet.data.dataset import Dataset
from wilnet.data.ordering import in_id_order, is_listed
from wilnet.graph import Array, Graph
from wilnet.methods import Evidence
from wilnet.representations.time_order import end_of_labels, is_forecast, time_columns
from wilnet.wording import quote_some


class Periods(NamedTuple):
    """Masks over the sorted graph, of the unlabelled nodes in the labels' period and after it."""

    within: Array
    later: Array


def periods(dataset: Dataset) -> Periods:
    """Split the unlabelled nodes. Those without a time are later only if all others are."""
    graph, order, _ = in_id_order(dataset)
    assert dataset.graph.times is not None
    is_labelled = dataset.target.is_known[order]
    times, end = dataset.graph.times[order], end_of_labels(graph, np.flatnonzero(is_labelled))
    is_open = is_listed(dataset) & ~is_labelled
    later = is_open & (times > end)
    if later.any() and not (is_open & (times <= end)).any():
        later = is_open  # shops or cards, say, are not worth a fit of their own
    return Periods(is_open & ~later, later)


def time_features(dataset: Dataset) -> list[str]:
    """Return the names of the user's columns that run with time."""
    graph, order, _ = in_id_order(dataset)
    columns = time_columns(graph, np.flatnonzero(dataset.target.is_known[order]))
    return list(dict.fromkeys(dataset.feature_names[each].column for each in columns))


def unused_features(dataset: Dataset) -> list[str]:
    """Return a sentence that names the features which later nodes go without, if there are any."""
    if not ((names := time_features(dataset)) and periods(dataset).later.any()):
        return []
    return [
        "Features not used for later nodes, as they run with time and those nodes would lie "
        f"outside their range: {quote_some(names, 30)}. So a trend in time is not carried on."
    ]


def fit_by_period(dataset: Dataset, fit: Callable[[Graph], Any], *fields: str) -> Any:
    """Return the main fit, with the other period's rows in its evidence and in these `fields`."""
    graph, order, _ = in_id_order(dataset)
    main = fit(graph)
    if dataset.graph.times is None:
        return main
    within, later = periods(dataset)
    is_labelled = dataset.target.is_known[order]
    nodes = within if is_forecast(graph, np.flatnonzero(is_labelled)) else later
    # A method without folds of its own fits both alike, unless some features run with time.
    if not nodes.any() or not (main.held_out or time_features(dataset)):
        return main
    # With no other unlabelled node in time, these alone decide whether it is a forecast.
    times = np.where(nodes | is_labelled, dataset.graph.times[order], np.nan)
    other = fit(replace(graph, times=times))
    merged = {name: _rows(getattr(main, name), getattr(other, name), nodes) for name in fields}
    evidence = None
    if main.evidence and other.evidence:
        evidence = partial(_merged_evidence, main.evidence, other.evidence, nodes)
    return replace(main, evidence=evidence, **merged)


def _rows(main: Array, other: Array, nodes: Array) -> Array:
    """Return `main`, with the rows of `other` where the mask `nodes` is set."""
    return np.where(nodes, other.T, main.T).T


def _merged_evidence(
    of_main: Callable[[], Evidence], of_other: Callable[[], Evidence], nodes: Array
) -> Evidence:
    main, other = of_main(), of_other()
    absent = np.zeros_like(next(iter(main.terms.values())))
    terms = {
        name: _rows(main.terms.get(name, absent), other.terms.get(name, absent), nodes)
        for name in main.terms | other.terms
    }
    return Evidence(terms, main.of_features | other.of_features, main.of_roles | other.of_roles)
