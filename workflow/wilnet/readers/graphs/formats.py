"""Hand a graph to the reader of its format, and check what comes back."""

import os
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from wilnet.data.spellings import as_texts, is_text
from wilnet.errors import WilnetError, warn
from wilnet.graph import both_ways
from wilnet.notices import Notice, Option
from wilnet.options import FORMATS, Input, InputOptions, is_h5ad
from wilnet.readers.detect import WORKBOOKS, detect
from wilnet.readers.graphs.adjacency_list import read_adjacency_list, read_sif
from wilnet.readers.graphs.arrays import read_npz
from wilnet.readers.graphs.cells import read_h5ad
from wilnet.readers.graphs.edge_features import wants_edge_features
from wilnet.readers.graphs.edges import read_edge_table, read_typed_edges
from wilnet.readers.graphs.gml import read_gml
from wilnet.readers.graphs.json_graphs import read_json
from wilnet.readers.graphs.matrix_market import read_matrix_market
from wilnet.readers.graphs.objects import from_object
from wilnet.readers.graphs.pajek import read_pajek
from wilnet.readers.graphs.xml import read_xml
from wilnet.readers.missing import WRITTEN, is_among
from wilnet.readers.network import Network
from wilnet.readers.source import Source, opened
from wilnet.readers.tables.typed import as_frame
from wilnet.system.files import PathLike

_READERS: dict[str, Callable[[Source, InputOptions], Network]] = {
    **dict.fromkeys(("table", "matrix", *WORKBOOKS), read_edge_table),
    **dict.fromkeys(("parquet", "feather"), read_typed_edges),
    **dict.fromkeys(("graphml", "gexf"), read_xml),
    **dict.fromkeys(("mat", "npz"), read_npz),
    "json": read_json,
    "adjlist": read_adjacency_list,
    "sif": read_sif,
    "gml": read_gml,
    "pajek": read_pajek,
    "mtx": read_matrix_market,
}


def read_network(graph: Any, options: InputOptions, *, need_edges: bool) -> Network:
    """Read a graph from a file or from an object."""
    if isinstance(graph, str | os.PathLike):
        network = _read_file(graph, options).with_inputs(Input.GRAPH_FILE)
    else:
        network = from_object(graph, options)
    if is_text(network.nodes) and options.missing_ids is None:  # as a name that a format declares
        for name in network.nodes[is_among(as_texts(network.nodes), WRITTEN)]:
            warn(Notice("graph.marker_as_declared_node", name=name))
    if not network.graph.edge_count:
        # Features alone can still tell the classes, if no edge was ever meant.
        _check_no_edges(graph, network, is_needed=need_edges and options.features is None)
        network = network.with_notes(Notice("graph.no_edges"))
    if wants_edge_features(options) and network.edge_rows is None:
        raise WilnetError(Notice("features.no_edge_columns"))
    return _with_direction(network, options)


def _read_file(path: PathLike, options: InputOptions) -> Network:
    if options.format not in (None, *FORMATS):
        raise WilnetError(
            Notice("options.bad_format", choices=", ".join(FORMATS), given=options.format)
        )
    if is_h5ad(path, options.format):
        return read_h5ad(path, options)
    with opened(path, options.part, Option("part")) as source:
        return _READERS[options.format or detect(source)](source, options)


def _check_no_edges(graph: Any, network: Network, *, is_needed: bool) -> None:
    """Refuse a file or a table that may have been misread. A graph object is what it is."""
    is_path = isinstance(graph, str | os.PathLike)
    skipped = network.cleaning_notes() + [n for n in network.notes if ".skipped_" in n.code]
    if (skipped or is_needed) and (is_path or as_frame(graph) is not None):
        name = graph if is_path else "The table"
        raise WilnetError(
            Notice("graph.edges_lost", name=name, count=len(network.nodes), skipped=skipped)
        )


def _with_direction(network: Network, options: InputOptions) -> Network:
    """Drop a direction that the edges do not have, or point out one that is not used."""
    graph = network.graph
    if options.directed and (graph.arcs is None or network.is_directed is False or network.sides):
        kinds = graph.kinds and {name: both_ways(edges) for name, edges in graph.kinds.items()}
        network = replace(network, graph=replace(graph, arcs=None, kinds=kinds))
        return network.with_notes(Notice("graph.no_direction"))
    is_mixed = 0 < network.cleaning.reciprocal < graph.edge_count
    if not options.directed and (is_mixed if network.is_directed is None else network.is_directed):
        return network.with_notes(Notice("graph.direction_offered"))
    return network
