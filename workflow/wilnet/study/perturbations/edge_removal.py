"""Missing edges."""

import numpy as np
from scipy import sparse

from wilnet.study.store import Instance


def edge_removal(instance: Instance, share: float, generator: np.random.Generator) -> Instance:
    """Remove this share of the edges at random, each with both directions and all its kinds.

    The draws do not depend on the share, so an edge that is gone stays gone as the share grows.
    """
    graph = instance.graph
    edges = sparse.triu(graph.adjacency, format="coo")
    kept = generator.permutation(edges.nnz)[round(share * edges.nnz) :]
    upper = sparse.csr_array((np.ones(kept.size), (edges.row[kept], edges.col[kept])), edges.shape)
    mask = upper + upper.T

    def thinned(matrix: sparse.csr_array) -> sparse.csr_array:
        return sparse.csr_array(matrix * mask).sorted_indices()

    return instance.with_graph(
        adjacency=thinned(graph.adjacency),
        arcs=None if graph.arcs is None else thinned(graph.arcs),
        kinds=graph.kinds and {name: thinned(each) for name, each in graph.kinds.items()},
    )
