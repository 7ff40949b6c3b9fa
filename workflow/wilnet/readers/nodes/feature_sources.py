"""Find a network's features where the user says they are: as a table by node id, or a matrix."""

import io
import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from wilnet.errors import WilnetError
from wilnet.options import InputOptions
from wilnet.readers.array_files import load_arrays, matlab_as_npz
from wilnet.readers.detect import TYPED_TABLES, WORKBOOKS, detect
from wilnet.readers.graphs.weights import parse_numbers
from wilnet.readers.network import Network
from wilnet.readers.nodes.id_column import ids_of, split_columns, with_index
from wilnet.readers.nodes.label_table import open_node_table
from wilnet.readers.nodes.matching import NodeIds
from wilnet.readers.source import Source, opened
from wilnet.readers.spellings import as_index
from wilnet.readers.tables import names
from wilnet.readers.tables.typed import as_frame, json_frame, load_json, read_typed
from wilnet.readers.tensors import as_matrix
from wilnet.support import limits

_USUAL_NAMES = ("x", "attr", "attrmatrix", "attributes", "feat", "features", "nodefeatures")
_NOT_FEATURES = ("id", "label", "name", "sharedname", "nodenames", "nxname", "selected", "suid")


def offered(network: Network, *, by_name: bool = False) -> Any:
    """What the graph file and the label table hold beside ids and classes; None if nothing."""
    if network.matrices and not by_name:
        return _likeliest(network.matrices)
    attributes = network.attributes.set_axis(network.nodes[: len(network.attributes)])
    tables = [table for table in (network.label_table, attributes) if table is not None]
    if not by_name:
        tables = [table.loc[:, [_may_be_feature(n, network) for n in table]] for table in tables]
    return [table[~table.index.duplicated()] for table in tables if table.shape[1]] or None


def _may_be_feature(name: object, network: Network) -> bool:
    plain = names.plain(name)
    return name != network.class_source and plain not in _NOT_FEATURES and "mask" not in plain


def _likeliest(matrices: Mapping[str, Any]) -> Any:
    usual = [key for key in matrices if names.plain(key) in _USUAL_NAMES]
    return matrices[(usual or list(matrices))[0]]


def given(features: Any, network: Network, options: InputOptions) -> Any:
    """A matrix, or a list of tables by node id."""
    if isinstance(features, str | os.PathLike):
        with opened(features, options.feature_part, "--feature-part") as source:
            source.notes = network.notes
            return _read(source, network, options)
    if isinstance(features, Mapping):
        features = pd.Series(list(features.values()), as_index(list(features)), dtype=object)
        if all(isinstance(value, Mapping) for value in features):
            return [pd.DataFrame(features.tolist(), features.index)]
    if isinstance(features, pd.Series):
        return [features.to_frame("values" if features.name is None else features.name)]
    if (frame := as_frame(features)) is not None:
        if frame.shape[1] > 1 or names.plain(frame.columns[0]) in names.ID_NAMES:
            return [_by_id(with_index(frame), network, options)]
        return [frame]
    try:
        matrix = as_matrix(features)
    except ValueError:  # lists of unequal length
        matrix = np.empty(len(features), dtype=object)
        matrix[:] = features
    if matrix.ndim not in (1, 2):
        raise WilnetError(
            f"Cannot read features from a {type(features).__name__}. Pass a matrix with a row for "
            "each node, a table or dict by node id, or a path."
        )
    return matrix.reshape(matrix.shape[0], -1)


def _read(source: Source, network: Network, options: InputOptions) -> Any:
    kind = detect(source)
    if kind in ("npz", "mat"):
        arrays = load_arrays(matlab_as_npz(source) if kind == "mat" else source)
        keys = [k for k, a in arrays.items() if a.ndim == 2 and a.shape[0] >= len(network.nodes)]
        keys = keys or [key for key, array in arrays.items() if array.ndim == 2]
        usual = [key for key in keys if names.plain(key) in _USUAL_NAMES]
        return arrays[source.choose("matrix", keys, usual)]
    if kind == "mtx":
        from scipy.io import mminfo, mmread

        rows, _, entries, *_ = mminfo(io.BytesIO(source.content))
        limits.check_node_count(rows)
        limits.check_unpacked_size(8 * entries)
        return mmread(io.BytesIO(source.content), spmatrix=False)
    if kind == "json":
        document = load_json(source, options.encoding)
        if isinstance(document, dict) and all(isinstance(v, list) for v in document.values()):
            return given(document, network, options)
        return [_by_id(with_index(json_frame(document)), network, options)]
    if kind in TYPED_TABLES:
        return [_by_id(with_index(read_typed(source, kind)), network, options)]
    if kind not in ("table", *WORKBOOKS):
        raise WilnetError(
            f"It is a {kind} file. To use the graph's node attributes, give --features alone."
        )
    return _read_table(source, network, options)


def _read_table(source: Source, network: Network, options: InputOptions) -> Any:
    own = replace(options, label_header=None, id_column=options.feature_id_column)
    table = open_node_table(source, NodeIds(network), own)
    first_row, below = table.sample[0], table.sample[1:]
    table.has_header |= any(
        cell and not names.is_number(cell) and below and all(map(names.is_number, table.cells(i)))
        for i, cell in enumerate(first_row[:50])
    )
    frame = table.load().set_axis(table.columns, axis=1)
    first = frame.iloc[:, 0]
    has_ids = first.is_unique and NodeIds(network).share(ids_of(first)) >= 0.5
    is_numeric = all(map(names.is_number, table.sample[-1]))
    is_named = any(names.plain(name) in names.ID_NAMES for name in frame.columns)
    if is_numeric and not (has_ids or is_named or options.feature_id_column):
        if options.feature_columns:
            raise WilnetError("It has no column of node ids. Add one, or give --feature-id-column.")
        source.notes.append("The features have no ids, so they are taken by line order.")
        return np.column_stack([parse_numbers(frame.iloc[:, i]) for i in range(frame.shape[1])])
    if not table.has_header and has_ids and options.feature_id_column is None:
        return [frame.iloc[:, 1:].set_axis(ids_of(first))]
    return [_by_id(frame, network, options)]


def _by_id(frame: pd.DataFrame, network: Network, options: InputOptions) -> pd.DataFrame:
    chosen = options.feature_id_column
    if (
        chosen is None
        and options.id_column in frame.columns
        and not str(options.id_column).isdecimal()
    ):
        chosen = options.id_column
    position, rest = split_columns(frame, NodeIds(network), chosen, option="--feature-id-column")
    return frame.iloc[:, rest].set_axis(ids_of(frame.iloc[:, position]))
