"""Edges as pairs of row numbers, as NumPy archives, igraph and PyTorch Geometric hold them."""

from typing import Any

import numpy as np
import pandas as pd

from wilnet.errors import WilnetError
from wilnet.graph import Array
from wilnet.notices import Notice
from wilnet.options import Input, InputOptions
from wilnet.readers.graphs.edge_features import edge_rows
from wilnet.readers.graphs.kinds import build_graph
from wilnet.readers.graphs.weights import parse_weights
from wilnet.readers.network import EdgeColumns, Network


def from_edge_array(
    ends: Array,
    weights: Array | None,
    node_count: int,
    options: InputOptions,
    kinds: Any = None,
    columns: EdgeColumns | None = None,
) -> Network:
    """Read `ends` of 2 x edges. A `node_count` of 0 means as many as the edges name."""
    is_whole = ends.dtype.kind in "iuf" and bool(np.all((ends >= 0) & (ends == np.floor(ends))))
    if ends.ndim != 2 or len(ends) != 2 or not is_whole:
        raise WilnetError(Notice("graph.not_row_numbers"))
    named = int(ends.max()) + 1 if ends.size else 0
    if named > node_count > 0:
        raise WilnetError(Notice("graph.row_beyond_nodes", row=named - 1, node_count=node_count))
    if not (node_count or named):
        raise WilnetError(Notice("graph.no_nodes"))
    if weights is not None:
        if weights.size != ends.shape[1]:
            raise WilnetError(Notice("graph.weight_count"))
        weights = parse_weights(pd.Series(weights.ravel()), "Edge {}".format, options, gaps=True)
    if kinds is not None:
        if np.size(kinds) != ends.shape[1]:
            raise WilnetError(Notice("graph.kind_count"))
        kinds = pd.Series(np.ravel(kinds))
    notes: list[Notice] = []
    sources, targets = ends.astype(int)
    built = build_graph(node_count or named, sources, targets, weights, kinds, options, notes)
    rows = edge_rows(sources, targets, weights, kinds, columns, options)
    nodes = pd.RangeIndex(node_count or named)
    return Network(*built, nodes, notes=notes, in_id_order=True, edge_rows=rows)


def record_inputs(weights: Array | None) -> Input:
    """Return what a reader met in edges whose attributes have names."""
    return Input.EDGE_RECORDS if weights is None else Input.EDGE_RECORDS | Input.WEIGHTS
