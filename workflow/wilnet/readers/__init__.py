"""Read a network, and attach its labels, from whatever the user has."""

import os
from contextlib import suppress
from copy import copy
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from wilnet.errors import WilnetError, count_of
from wilnet.options import InputOptions
from wilnet.readers.graphs.formats import read_graph_file
from wilnet.readers.graphs.objects import from_object
from wilnet.readers.network import Network
from wilnet.readers.nodes.chosen import attach_chosen
from wilnet.readers.nodes.features import attach_features
from wilnet.readers.nodes.labels import attach_labels
from wilnet.readers.nodes.line_order import has_own_order, ids_by_line
from wilnet.readers.nodes.members import Members, read_members
from wilnet.readers.nodes.memberships import attach_memberships
from wilnet.readers.nodes.values import attach_values
from wilnet.readers.spellings import id_order
from wilnet.readers.tables.typed import as_frame
from wilnet.readers.unused import watched


def read_network(
    graph: Any,
    labels: Any = None,
    options: InputOptions | None = None,
    *,
    need_labels: bool = True,
    as_numbers: bool = False,
) -> Network:
    """Without `need_labels`, a graph whose attributes hold no evident class is read unlabelled."""
    with watched(options or InputOptions()) as options:
        network = _read_graph(graph, options, need_edges=need_labels)
        as_read = copy(network)  # the labels may rename nodes, or add some
        if as_numbers:
            attach_values(network, labels, options)
        elif options.multilabel:
            attach_memberships(network, labels, options)
        else:
            attach_labels(network, labels, options, need_labels)
        attach_features(network, options, partial(_row_ids, as_read, network))
        attach_chosen(network, options)
    return network


def read_members_and_network(
    graph: Any, members: Any, options: InputOptions
) -> tuple[Network, dict[Any, Members]]:
    with watched(options) as options:
        network = _read_graph(graph, options, need_edges=True)
        network.classes = np.full(len(network.nodes), -1, dtype=np.intp)
        attach_features(network, options, partial(_row_ids, copy(network), network))
        lists = read_members(members, network, options)
        attach_chosen(network, options)
    return network, lists


def _read_graph(graph: Any, options: InputOptions, *, need_edges: bool) -> Network:
    is_path = isinstance(graph, str | os.PathLike)
    network = read_graph_file(graph, options) if is_path else from_object(graph, options)
    if not network.graph.edge_count:
        # Features alone can still tell the classes, if no edge was ever meant.
        _doubt_no_edges(graph, network, is_needed=need_edges and options.features is None)
    _settle_direction(network, options)
    return network


def _doubt_no_edges(graph: Any, network: Network, *, is_needed: bool) -> None:
    """A file or a table may have been misread. A graph object is what it is."""
    is_path = isinstance(graph, str | os.PathLike)
    skipped = network.cleaning_notes() + [n for n in network.notes if n.startswith("Skipped")]
    if (skipped or is_needed) and (is_path or as_frame(graph) is not None):
        raise WilnetError(
            f"{graph if is_path else 'The table'} has {count_of(len(network.nodes), 'node')} but "
            f"no edge. {' '.join([*skipped, 'Check that it is complete, and how it is read.'])}"
        )
    network.notes.append("The graph has no edges.")


def _row_ids(as_read: Network, network: Network, count: int, is_numbered: bool) -> pd.Index:
    """The node that each row stands for. The labels may have named nodes without edges."""
    if has_own_order(as_read):
        return network.nodes[: len(ids_by_line(as_read, count))]
    if len(network.nodes) > len(as_read.nodes):
        ordered = replace(as_read, nodes=network.nodes[id_order(network.nodes)])
        with suppress(WilnetError):
            return ids_by_line(ordered, count, is_numbered)
    return ids_by_line(as_read, count, is_numbered)


def _settle_direction(network: Network, options: InputOptions) -> None:
    graph = network.graph
    if options.directed and (graph.arcs is None or network.is_directed is False):
        network.graph = replace(graph, arcs=None)
        network.notes.append("The edges have no direction to use: each runs both ways.")
    is_mixed = 0 < network.cleaning.reciprocal < graph.edge_count
    if not options.directed and (is_mixed if network.is_directed is None else network.is_directed):
        network.notes.append("The edges have a direction, which --directed would use.")
