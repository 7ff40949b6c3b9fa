"""Read a network, and attach its labels, from whatever the user has."""

import os
from copy import copy
from dataclasses import replace
from typing import Any

import pandas as pd

from wilnet.options import InputOptions
from wilnet.readers.graphs.formats import read_graph_file
from wilnet.readers.graphs.objects import from_object
from wilnet.readers.network import Network
from wilnet.readers.nodes.features import attach_features
from wilnet.readers.nodes.labels import attach_labels
from wilnet.readers.nodes.line_order import ids_by_line


def read_network(
    graph: Any, labels: Any = None, options: InputOptions | None = None, *, need_labels: bool = True
) -> Network:
    """Without `need_labels`, a graph whose attributes hold no evident class is read unlabelled."""
    options = options or InputOptions()
    is_path = isinstance(graph, str | os.PathLike)
    network = read_graph_file(graph, options) if is_path else from_object(graph, options)
    _settle_direction(network, options)
    as_read = copy(network)  # the labels may rename nodes, or add some
    attach_labels(network, labels, options, need_labels)

    def row_ids(count: int) -> pd.Index | None:
        is_ordered = not as_read.in_id_order or as_read.other_ids
        return network.nodes[: len(as_read.nodes)] if is_ordered else ids_by_line(as_read, count)

    attach_features(network, options, row_ids)
    return network


def _settle_direction(network: Network, options: InputOptions) -> None:
    graph = network.graph
    if options.directed and (graph.arcs is None or network.is_directed is False):
        network.graph = replace(graph, arcs=None)
        network.notes.append("The edges have no direction to use: each runs both ways.")
    is_mixed = 0 < network.cleaning.reciprocal < graph.edge_count
    if not options.directed and (is_mixed if network.is_directed is None else network.is_directed):
        network.notes.append("The edges have a direction, which --directed would use.")
