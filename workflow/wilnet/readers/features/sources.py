"""Find a network's features where the user says they are: as a table by node id, or a matrix."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from wilnet.data.spellings import as_index
from wilnet.data.targets import TargetSource
from wilnet.errors import WilnetError
from wilnet.notices import Notice, Option
from wilnet.options import Input, InputOptions
from wilnet.readers.arrays import as_matrix, load_arrays
from wilnet.readers.columns.lists import is_collection
from wilnet.readers.detect import TYPED_TABLES, WORKBOOKS, detect
from wilnet.readers.features.tables import Described, by_id, read_feature_table
from wilnet.readers.graphs.matrix_market import read_rectangular
from wilnet.readers.nodes.id_column import with_index
from wilnet.readers.nodes.matching import NodeRegistry
from wilnet.readers.source import Source, opened
from wilnet.readers.tables import names
from wilnet.readers.tables.typed import as_file_text, as_frame, load_json, read_typed

_USUAL_NAMES = ("x", "xpca", "attr", "attrmatrix", "attributes", "feat", "features", "nodefeatures")
_NOT_FEATURES = ("id", "label", "name", "sharedname", "nodenames", "nxname", "selected", "suid")


@dataclass(frozen=True, eq=False)
class Matrix:
    """Numbers with a row for each node, in the order of their numbers."""

    name: str
    values: Any
    is_the_graphs: bool = False  # so that its order is beyond doubt


def listed(features: Any, registry: NodeRegistry) -> list[Any]:
    """Return each source of features. A list may name several, or hold a value for each node."""
    if not isinstance(features, list | tuple):
        return [] if features is None or features is False else [features]

    def is_source(item: Any) -> bool:
        is_table = getattr(item, "ndim", 0) == 2 or hasattr(item, "schema")
        return is_table or isinstance(item, str | os.PathLike | bool | pd.Series | Mapping)

    def is_file(item: Any) -> bool:
        return isinstance(item, str | os.PathLike) and os.path.isfile(item)

    is_several = all(map(is_source, features)) and (
        len(features) < len(registry.nodes) or any(map(is_file, features))
    )
    return list(features) if is_several else [features]


def offered(
    registry: NodeRegistry, labels: TargetSource, *, by_name: bool = False
) -> list[Described | Matrix]:
    """Return what the graph file and the label table hold beside ids and classes."""
    if registry.network.matrices and not by_name:
        usual = [key for key in registry.network.matrices if names.plain(key) in _USUAL_NAMES]
        key = (usual or list(registry.network.matrices))[0]
        return [Matrix(key, registry.network.matrices[key], is_the_graphs=True)]
    attributes = registry.attributes
    attributes = attributes.set_axis(registry.nodes[: len(attributes)])
    tables = [table for table in (labels.other_columns, attributes) if table is not None]
    if not by_name:
        tables = [table.loc[:, [_may_be_feature(n, labels) for n in table]] for table in tables]
    tables = [table[~table.index.duplicated()] for table in tables if table.shape[1]]
    return [Described(table, labels.delimiter) for table in tables]


def _may_be_feature(name: object, labels: TargetSource) -> bool:
    plain = names.plain(name)
    return name not in labels.headings and plain not in _NOT_FEATURES and "mask" not in plain


def given(features: Any, registry: NodeRegistry, options: InputOptions) -> Described | Matrix:
    if isinstance(features, str | os.PathLike):
        registry.inputs |= Input.FEATURE_PARTS
        with opened(features, options.feature_part, Option("feature_part")) as source:
            source.notes = registry.notes
            found = _read(source, registry, options)
        if isinstance(found, Described) and found.frame.index.dtype.kind in "iuf":
            found.frame.index = found.frame.index.map(as_file_text)  # as are all ids from a file
        return found
    if isinstance(features, Mapping):
        features = pd.Series(list(features.values()), as_index(list(features)), dtype=object)
        if all(isinstance(value, Mapping) for value in features):
            return Described(pd.DataFrame(features.tolist(), features.index))
    if isinstance(features, pd.Series):
        return Described(features.to_frame("values" if features.name is None else features.name))
    if (frame := as_frame(features)) is not None:
        if frame.shape[1] > 1 or names.plain(frame.columns[0]) in names.ID_NAMES:
            return Described(by_id(with_index(frame), registry, options))
        return Described(frame)
    try:
        matrix = as_matrix(features)
    except ValueError:  # lists of unequal length
        matrix = np.empty(len(features), dtype=object)
        matrix[:] = features
    if matrix.ndim not in (1, 2):
        raise WilnetError(Notice("features.wrong_type", type=type(features).__name__))
    return Matrix("matrix", matrix.reshape(matrix.shape[0], -1))


def _read(source: Source, registry: NodeRegistry, options: InputOptions) -> Described | Matrix:
    kind = detect(source)
    if kind in ("npz", "mat"):
        arrays = load_arrays(source, is_matlab=kind == "mat")
        keys = [k for k, a in arrays.items() if a.ndim == 2 and a.shape[0] >= len(registry.nodes)]
        keys = keys or [key for key, array in arrays.items() if array.ndim == 2]
        usual = [key for key in keys if names.plain(key) in _USUAL_NAMES]
        return Matrix(source.name, arrays[source.choose("matrix", keys, usual)])
    if kind == "mtx":
        return Matrix(source.name, read_rectangular(source))
    if kind == "json":
        document = load_json(source, options.encoding)
        if isinstance(document, dict) and _is_by_node(document, registry):
            return given(document, registry, options)
    if kind in TYPED_TABLES:
        frame = read_typed(source, kind, options.encoding)
        return Described(by_id(with_index(frame), registry, options))
    if kind not in ("table", *WORKBOOKS):
        raise WilnetError(Notice("features.graph_file", format=kind))
    return read_feature_table(source, registry, options)


def _is_by_node(document: dict[str, Any], registry: NodeRegistry) -> bool:
    """Return whether it maps ids to lists or to rows, and is no table by column."""
    is_nested = all(value is None or is_collection(value) for value in document.values())
    has_columns = any(names.plain(key) in (*names.ID_NAMES, "data") for key in document)
    is_lists = not has_columns and all(isinstance(value, list) for value in document.values())
    return is_nested and (registry.ids().share(as_index([*document])) > 0 or is_lists)
