"""Edges that say nothing."""

import numpy as np
from scipy import sparse

from wilnet.errors import WilnetError
from wilnet.graph import Array, Graph
from wilnet.study.store import Instance


def edge_addition(instance: Instance, share: float, generator: np.random.Generator) -> Instance:
    """Join further pairs of nodes at random, as many as this share of the edges.

    A new edge has the median weight, a random direction, and the commonest kind.
    """
    graph = instance.graph
    count = round(share * graph.edge_count)
    if not count:
        return instance
    weights = np.full(count, np.median(graph.adjacency.data))
    ends = _new_pairs(graph, count, generator).astype(graph.adjacency.indices.dtype)
    arcs = sparse.csr_array((weights, tuple(ends)), graph.adjacency.shape)
    edges = arcs + arcs.T
    kinds = dict(graph.kinds or {})
    if kinds:
        commonest = next(iter(kinds))
        kinds[commonest] = kinds[commonest] + (edges if graph.arcs is None else arcs)
    return instance.with_graph(
        adjacency=(graph.adjacency + edges).sorted_indices(),
        arcs=None if graph.arcs is None else (graph.arcs + arcs).sorted_indices(),
        kinds=kinds or None,
    )


def _new_pairs(graph: Graph, count: int, generator: np.random.Generator) -> Array:
    """Return the two ends of so many pairs that are distinct, and not yet joined."""
    size = graph.node_count
    if count > size * (size - 1) // 2 - graph.edge_count:
        raise WilnetError(f"The graph has no room for {count:,} more edges. Lower `edge_addition`.")
    pairs = np.empty((2, 0), dtype=np.int64)
    while pairs.shape[1] < count:
        drawn = generator.integers(size, size=(2, 2 * count))
        is_free = (drawn[0] != drawn[1]) & (graph.adjacency[drawn[0], drawn[1]] == 0)
        pairs = np.hstack([pairs, drawn[:, is_free]])
        _, first = np.unique(pairs.min(axis=0) * size + pairs.max(axis=0), return_index=True)
        pairs = pairs[:, np.sort(first)]
    return pairs[:, :count]
