"""Take away or spoil part of a real network, to see what that costs a method."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from wilnet.graph import Graph

NOISE_COLUMNS = 50


def controlled(
    graph: Graph, features: str | None, direction: str | None, generator: np.random.Generator
) -> Graph:
    """`features` may be "withheld" or "noise", and `direction` "random"."""
    if features == "withheld":
        graph = replace(graph, features=None, _memo={})
    elif features == "noise":
        noise = generator.normal(size=(graph.node_count, NOISE_COLUMNS))
        graph = replace(graph, features=noise, _memo={})
    if direction == "random":
        edges = sparse.triu(graph.adjacency, format="coo")
        is_turned = generator.random(edges.nnz) < 0.5
        ends = np.where(is_turned, edges.coords[::-1], edges.coords)
        graph = replace(
            graph, arcs=sparse.csr_array((edges.data, tuple(ends)), edges.shape), _memo={}
        )
    return graph
