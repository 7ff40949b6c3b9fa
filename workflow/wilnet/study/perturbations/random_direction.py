"""A direction that says nothing."""

import numpy as np
from scipy import sparse

from wilnet.study.store import Instance


def random_direction(instance: Instance, value: bool, generator: np.random.Generator) -> Instance:
    """Point each edge one way or the other, with the same chance."""
    edges = sparse.triu(instance.graph.adjacency, format="coo")
    is_turned = generator.random(edges.nnz) < 0.5
    ends = np.where(is_turned, edges.coords[::-1], edges.coords)
    return instance.with_graph(arcs=sparse.csr_array((edges.data, tuple(ends)), edges.shape))
