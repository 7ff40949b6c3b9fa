"""Read a network, and attach its labels, from whatever the user has."""

import os
import warnings
from copy import copy
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from wilnet.errors import WilnetWarning
from wilnet.options import UNUSED_IN_RANKING, InputOptions
from wilnet.readers.graphs.formats import read_graph_file
from wilnet.readers.graphs.objects import from_object
from wilnet.readers.network import Network
from wilnet.readers.nodes.features import attach_features
from wilnet.readers.nodes.labels import attach_labels
from wilnet.readers.nodes.line_order import ids_by_line
from wilnet.readers.nodes.members import Members, read_members
from wilnet.readers.nodes.memberships import attach_memberships


def read_network(
    graph: Any, labels: Any = None, options: InputOptions | None = None, *, need_labels: bool = True
) -> Network:
    """Without `need_labels`, a graph whose attributes hold no evident class is read unlabelled."""
    options = options or InputOptions()
    network = _read_graph(graph, options)
    as_read = copy(network)  # the labels may rename nodes, or add some
    if options.multilabel:
        attach_memberships(network, labels, options)
    else:
        attach_labels(network, labels, options, need_labels)
    attach_features(network, options, partial(_row_ids, as_read, network))
    return network


def read_members_and_network(
    graph: Any, members: Any, options: InputOptions
) -> tuple[Network, dict[Any, Members]]:
    for name in filter(vars(options).get, UNUSED_IN_RANKING):
        warnings.warn(f"A ranking has no use for --{name}.", WilnetWarning, stacklevel=3)
    network = _read_graph(graph, options)
    network.classes = np.full(len(network.nodes), -1, dtype=np.intp)
    attach_features(network, options, partial(_row_ids, copy(network), network))
    return network, read_members(members, network, options)


def _read_graph(graph: Any, options: InputOptions) -> Network:
    is_path = isinstance(graph, str | os.PathLike)
    network = read_graph_file(graph, options) if is_path else from_object(graph, options)
    _settle_direction(network, options)
    return network


def _row_ids(as_read: Network, network: Network, count: int) -> pd.Index | None:
    """The node that each row of a matrix stands for."""
    has_own_order = not as_read.in_id_order or as_read.other_ids
    return network.nodes[: len(as_read.nodes)] if has_own_order else ids_by_line(as_read, count)


def _settle_direction(network: Network, options: InputOptions) -> None:
    graph = network.graph
    if options.directed and (graph.arcs is None or network.is_directed is False):
        network.graph = replace(graph, arcs=None)
        network.notes.append("The edges have no direction to use: each runs both ways.")
    is_mixed = 0 < network.cleaning.reciprocal < graph.edge_count
    if not options.directed and (is_mixed if network.is_directed is None else network.is_directed):
        network.notes.append("The edges have a direction, which --directed would use.")
