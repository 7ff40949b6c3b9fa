"""MATLAB and NumPy files: an adjacency matrix, beside arrays that describe its nodes."""

import re
from collections import Counter
from dataclasses import replace
from typing import Any

import pandas as pd
from scipy import sparse

from wilnet.data.spellings import as_index, numbered_ids
from wilnet.errors import WilnetError
from wilnet.graph import Array
from wilnet.notices import Notice
from wilnet.options import InputOptions, as_list
from wilnet.readers.arrays import load_arrays
from wilnet.readers.detect import detect
from wilnet.readers.graphs import matrices
from wilnet.readers.graphs.edge_arrays import from_edge_array, record_inputs
from wilnet.readers.graphs.edge_features import as_cells, choose_edge_columns
from wilnet.readers.graphs.kinds import kind_column
from wilnet.readers.network import EdgeColumns, Network
from wilnet.readers.source import Source
from wilnet.readers.tables import names
from wilnet.readers.tables.typed import as_file_text

FACEBOOK_COLUMNS = ("status", "gender", "major", "minor", "dorm", "year", "high_school")
_EDGE_NAMES = ("edges", "edge_index", "edge_list", "edgelist")
_GRAPH_NAMES = ("a", "adj", "adjacency", "network", "graph", "w", *_EDGE_NAMES)
_DESCRIBES_NODES = re.compile(r"(?i)node_?\w+|labels?|groups?|class(es)?|targets?|features?|x|y")
_MEMBERSHIP_NAMES = ("group", "groups", "label", "labels", "y")


def read_npz(source: Source, options: InputOptions) -> Network:
    arrays = load_arrays(source, is_matlab=(options.format or detect(source)) == "mat")
    keys = [key for key, array in arrays.items() if array.ndim == 2 and min(array.shape) > 1]
    if options.two_mode:
        return _two_mode(source, arrays, keys, options)
    graphs = [key for key, array in arrays.items() if _is_square(array) or _is_edges(key, array)]
    likely = [key for key in graphs if _field(key).lower().removesuffix("_matrix") in _GRAPH_NAMES]
    if not graphs and keys:
        raise WilnetError(Notice("files.no_square_matrix"))
    chosen = source.choose("square matrix or array of edges", graphs, likely)
    graph = arrays.pop(chosen)
    # What another struct holds belongs to another graph.
    others = {_struct(key) for key in graphs} - {"", _struct(chosen)}
    arrays = {key: array for key, array in arrays.items() if _struct(key) not in others}
    fields = Counter(map(_field, arrays))
    arrays = {_field(key) if fields[_field(key)] == 1 else key: a for key, a in arrays.items()}
    if _is_edges(chosen, graph):
        network = _from_edges(_field(chosen), graph, arrays, options)
    else:
        network = matrices.from_adjacency(graph, options)
    return _with_arrays(matrices.with_row_numbers(network), arrays).with_notes(earlier=source.notes)


def _with_arrays(network: Network, arrays: dict[str, Any]) -> Network:
    """Return the network with those arrays that describe its nodes."""
    size, wide = len(network.nodes), {}
    columns: dict[str, Any] = {}
    for key, array in arrays.items():
        if key == "local_info" and array.shape == (size, len(FACEBOOK_COLUMNS)):
            columns |= dict(zip(FACEBOOK_COLUMNS, map(_texts, array.T), strict=True))
            network = replace(network, unknown_markers=("0",))
        elif not sparse.issparse(array) and array.shape in ((size,), (size, 1), (1, size)):
            columns[key] = _texts(array.ravel())
        elif key.lower() in _MEMBERSHIP_NAMES and array.ndim == 2 and array.shape[0] == size:
            columns[key] = [as_file_text(row) for row in matrices.memberships(array)]
        elif array.ndim == 2 and array.shape[0] == size and "mask" not in key:
            wide[key] = array
    other_ids = dict(network.other_ids)
    if "node_names" in columns:
        other_ids["node_names"] = as_index(columns["node_names"])
    attributes = pd.DataFrame(columns, dtype=object)
    return replace(network, attributes=attributes, matrices=wide, other_ids=other_ids)


def _two_mode(
    source: Source, arrays: dict[str, Any], keys: list[str], options: InputOptions
) -> Network:
    likely = [key for key in keys if _field(key).lower() in (*_GRAPH_NAMES, "biadjacency", "b")]
    chosen = source.choose("matrix", keys, likely)
    if _is_edges(chosen, array := arrays.pop(chosen)) and options.format != "matrix":
        columns = _edge_columns(
            arrays, max(array.shape), None, options, source.notes, is_sure=False
        )
        network = matrices.from_pairs(array, options, as_text=True, columns=columns)
    else:
        network = matrices.from_incidence(array, options, *map(numbered_ids, array.shape))
    return network.with_notes(earlier=source.notes)


def _struct(key: str) -> str:
    return key.rpartition(".")[0]


def _field(key: str) -> str:
    return key.rpartition(".")[2]


def _is_square(array: Any) -> bool:
    return bool(array.ndim == 2 and 1 < array.shape[0] == array.shape[1])


def _is_edges(key: str, array: Any) -> bool:
    is_named = _field(key).lower() in _EDGE_NAMES and array.ndim == 2 and 2 in array.shape
    return is_named or (key == "array" and matrices.is_pairs(array))  # an .npy file names nothing


def _from_edges(key: str, ends: Array, arrays: dict[str, Any], options: InputOptions) -> Network:
    ends = ends if ends.shape[0] == 2 and (ends.shape[1] != 2 or key == "edge_index") else ends.T
    keys, given = list(arrays), dict(arrays)
    kind = kind_column(keys, options)
    kinds = None if kind is None else arrays.pop(keys[kind])
    column = names.weight_column(keys, options.weight_column, as_list(kind))
    weights = None if column is None else arrays.pop(keys[column])
    # Nodes that no edge names show only in the length of the arrays that describe nodes.
    lengths = [
        max(array.shape) if min(array.shape) == 1 else array.shape[0]
        for name, array in arrays.items()
        if array.ndim and _DESCRIBES_NODES.fullmatch(name)
    ]
    node_count = max([*lengths, int(arrays.get("num_nodes", 0))])
    weights = None if options.unweighted else weights
    notes: list[Notice] = []
    weight = None if weights is None or column is None else keys[column]
    is_sure = ends.shape[1] != (node_count or ends.max(initial=-1) + 1)
    columns = _edge_columns(given, ends.shape[1], weight, options, notes, is_sure=is_sure)
    network = from_edge_array(ends, weights, node_count, options, kinds, columns)
    return network.with_notes(*notes).with_inputs(record_inputs(weights))


def _edge_columns(
    arrays: dict[str, Any],
    count: int,
    weight: str | None,
    options: InputOptions,
    notes: list[Notice],
    *,
    is_sure: bool,
) -> EdgeColumns | None:
    """Unless the length `is_sure` to mean edges and not nodes, an array's name must say so."""
    named = [weight, options.edge_type_column, *as_list(options.edge_features)]
    columns = [
        (key, as_cells(array))
        for key, array in arrays.items()
        if not sparse.issparse(array) and "mask" not in key
        if array.shape[:1] == (count,) or array.shape == (1, count)
        if is_sure or key in named or key.startswith("edge")
    ]
    position = names.position_of([key for key, _ in columns], weight)
    return choose_edge_columns(columns, position, options, notes)


def _texts(values: Array) -> list[str | None]:
    return [as_file_text(value) for value in values.tolist()]
