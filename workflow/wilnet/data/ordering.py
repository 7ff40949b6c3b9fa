"""A dataset as methods see it: sorted by id, so that no result depends on the input's order."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from wilnet.data.dataset import Dataset
from wilnet.data.spellings import id_order
from wilnet.data.targets import Classes
from wilnet.graph import Array, Graph
from wilnet.known import Known


class Sorted(NamedTuple):
    """The sorted graph, and how its nodes map to the dataset's. A slice means that they are one."""

    graph: Graph
    order: Array | slice  # the dataset's node for each of the sorted graph's
    places: Array | slice  # the sorted graph's node for each listed one of the dataset


def in_id_order(dataset: Dataset) -> Sorted:
    """Return the graph with its nodes sorted by id. With two modes, the listed side stays first.

    Unlabelled nodes that nobody asks about lose their times, so that they do not decide whether
    the task is a forecast.
    """
    graph, order, places = dataset.graph.memo("in id order", lambda: _sorted(dataset))
    if graph.times is not None and (dataset.only is not None or dataset.sides):
        is_asked = is_listed(dataset) if dataset.only is None else dataset.only
        is_kept = (is_asked | dataset.target.is_known)[order]
        graph = replace(graph, times=np.where(is_kept, graph.times, np.nan))
    return Sorted(graph, order, places)


def _sorted(dataset: Dataset) -> Sorted:
    graph = dataset.graph
    if dataset.sides:
        own, other = (id_order(side.ids) for side in dataset.sides)
        order = np.append(own, own.size + other)
        return Sorted(graph.subgraph(order), order, np.argsort(own))
    # On a huge graph it takes seconds, and where the added, isolated nodes stand changes nothing.
    if dataset.sorted_count < len(dataset.nodes) and not (dataset.sorted_count and graph.is_huge):
        order = id_order(dataset.nodes)
        if (np.diff(order) < 0).any():
            return Sorted(graph.subgraph(order), order, np.argsort(order))
    return Sorted(graph, slice(None), slice(None))


def sorted_known(dataset: Dataset) -> Known:
    """Return the known nodes of the sorted graph. Without classes, all of them count as one."""
    target, order = dataset.target, in_id_order(dataset).order
    codes = target.codes if isinstance(target, Classes) else np.where(target.is_known, 0, -1)
    return Known.from_vector(codes[order], len(target.names) if isinstance(target, Classes) else 1)


def sorted_only(dataset: Dataset) -> Array | None:
    """Return the mask `only` over the sorted graph."""
    return None if dataset.only is None else dataset.only[in_id_order(dataset).order]


def sorted_active(dataset: Dataset) -> Array | None:
    """Return the mask `is_active` over the sorted graph."""
    return None if dataset.is_active is None else dataset.is_active[in_id_order(dataset).order]


def sorted_ids(dataset: Dataset) -> pd.Index:
    """Return the ids of the listed nodes, which are the first of the sorted graph, in its order."""
    listed, order = dataset.listed, in_id_order(dataset).order
    return listed if isinstance(order, slice) else listed[order[: len(listed)]]


def is_listed(dataset: Dataset) -> Array:
    """Return a mask of the listed nodes, which holds for the sorted graph too."""
    return np.arange(len(dataset.nodes)) < len(dataset.listed)
