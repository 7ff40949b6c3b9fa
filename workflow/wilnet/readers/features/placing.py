"""Find the node that each row of features describes."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from wilnet.data.targets import TargetSource
from wilnet.errors import WilnetError
from wilnet.graph import Array
from wilnet.notices import Notice
from wilnet.options import Input, InputOptions, as_list
from wilnet.readers.features import sources
from wilnet.readers.features.sources import Matrix
from wilnet.readers.features.tables import Described, flattened, one_row_each
from wilnet.readers.nodes.line_order import note_order
from wilnet.readers.nodes.matching import (
    NodeRegistry,
    describes_node,
    find_nodes,
    find_or_add_nodes,
)

# From a number of rows, and whether they are a matrix's, to the node that each stands for.
RowIds = Callable[[int, bool], pd.Index]
Placed = tuple[Described | Matrix, Array]  # with one row for each node, and those nodes


def asked_features(registry: NodeRegistry, options: InputOptions) -> list[Any]:
    """Return each source of features. True stands for those of the graph and the labels."""
    asked = sources.listed(options.features, registry)
    return [True] if not asked and as_list(options.feature_columns) else asked


def place_features(
    asked: Any, registry: NodeRegistry, labels: TargetSource, options: InputOptions, row_ids: RowIds
) -> list[Placed]:
    """Read one of `asked_features`. Nodes that only it names are added."""
    registry.inputs |= Input.FEATURES
    found = (
        _own(registry, labels, options)
        if asked is True
        else [sources.given(asked, registry, options)]
    )
    return [_placed(source, registry, row_ids) for source in found]


def _own(
    registry: NodeRegistry, labels: TargetSource, options: InputOptions
) -> list[Described | Matrix]:
    """Return the features that come with the graph or the labels."""
    wanted, matrices, part = as_list(options.feature_columns), registry.network.matrices, None
    if len(wanted) == 1:
        part = wanted[0]
    elif matrices:
        registry.inputs |= Input.FEATURE_PARTS
        part = options.feature_part
    if part and part in matrices:
        return [Matrix(str(part), matrices[part], is_the_graphs=True)]
    if part and not wanted:
        raise WilnetError(Notice("features.no_such_part", choices=matrices, given=part))
    if own := sources.offered(registry, labels, by_name=bool(wanted)):
        return own
    raise WilnetError(Notice("features.none_offered"))


def _placed(source: Described | Matrix, registry: NodeRegistry, row_ids: RowIds) -> Placed:
    """Return the source with one row for each node, and those nodes."""
    if isinstance(source, Described) and not source.is_by_line:
        frame = source.frame.set_axis(source.frame.index.to_flat_index())
        frame = frame[describes_node(frame.index, registry, "feature")]
        if not len(frame):
            raise WilnetError(Notice("features.no_row"))
        if not frame.index.is_unique:  # ids that name no node are the greater fault
            find_nodes(registry, frame.index, "feature")
        frame = flattened(one_row_each(frame, registry.notes))
        rows = find_or_add_nodes(registry, frame.index, "feature")
        if pd.Index(rows).has_duplicates:  # two spellings of one id
            frame = one_row_each(frame.set_axis(registry.nodes[rows]), registry.notes)
            rows = find_or_add_nodes(registry, frame.index, "feature")
        return replace(source, frame=frame), rows
    values = source.values if isinstance(source, Matrix) else source.frame
    try:
        ids = row_ids(values.shape[0], isinstance(source, Matrix))
    except WilnetError as error:
        raise WilnetError(Notice("features.no_ids", cause=error.notice)) from None
    if isinstance(source, Matrix) and source.is_the_graphs:
        registry.notes.append(Notice("features.from_graph", name=source.name))
    else:
        note_order(registry, ids, "rows of features")
    is_in_order = ids.equals(registry.nodes)
    rows = np.arange(len(ids)) if is_in_order else find_or_add_nodes(registry, ids, "feature")
    if isinstance(source, Matrix) and values.dtype.kind not in "biuf":
        return Described(flattened(pd.DataFrame(values).infer_objects())), rows
    return source, rows
