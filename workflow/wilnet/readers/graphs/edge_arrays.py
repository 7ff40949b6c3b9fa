"""Edges as pairs of row numbers, as NumPy archives, igraph and PyTorch Geometric hold them."""

import numpy as np
import pandas as pd

from wilnet.errors import WilnetError
from wilnet.graph import Array, from_edges
from wilnet.options import InputOptions
from wilnet.readers.graphs.weights import parse_weights
from wilnet.readers.network import Network


def from_edge_array(
    ends: Array, weights: Array | None, node_count: int, options: InputOptions
) -> Network:
    """`ends` is 2 x edges. A `node_count` of 0 means as many as the edges name."""
    is_whole = ends.dtype.kind in "iuf" and bool(np.all((ends >= 0) & (ends == np.floor(ends))))
    if ends.ndim != 2 or len(ends) != 2 or not is_whole:
        raise WilnetError(
            "The edges must be pairs of row numbers from 0. Pass other ids as a table."
        )
    named = int(ends.max()) + 1 if ends.size else 0
    if named > node_count > 0:
        raise WilnetError(
            f"An edge names row {named - 1:,}, but there are {node_count:,} nodes. Count from 0."
        )
    if not (node_count or named):
        raise WilnetError("The graph has no nodes. Check that it is complete.")
    if weights is not None:
        if weights.size != ends.shape[1]:
            raise WilnetError("There must be one weight for each edge. Or give --unweighted.")
        weights = parse_weights(pd.Series(weights.ravel()), lambda edge: f"Edge {edge}")
    graph, cleaning = from_edges(
        node_count or named,
        ends[0].astype(int),
        ends[1].astype(int),
        weights,
        directed=options.directed,
    )
    return Network(graph, cleaning, pd.RangeIndex(graph.node_count), in_id_order=True)
