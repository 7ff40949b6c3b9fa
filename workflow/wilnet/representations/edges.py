"""Adjacency matrices in float32 with a mean weight of 1, and averages over neighbours."""

import numpy as np
from scipy import sparse

from wilnet.graph import Array, Graph
from wilnet.representations import per_graph, settings
from wilnet.solvers.diffusion import Walk, diffuse
from wilnet.solvers.products import product, rescaled

DIRECTION = "the direction of a node's edges"


@per_graph
def adjacency(graph: Graph) -> sparse.csr_array:
    """Return the edges that suggest likeness. Negative ones are only in their own layers."""
    return with_mean_one(graph.positive.adjacency)


@per_graph
def degrees(graph: Graph) -> Array:
    return adjacency(graph).sum(axis=1)


@per_graph
def layers(graph: Graph) -> dict[str, list[sparse.csr_array]]:
    """Return the graph as a multiplex network, with a named layer for each main kind of edge.

    A layer is one matrix, or in a directed graph two: the edges out of each node and those into
    it. A sign is a kind too. The layer `DIRECTION` holds all edges of a directed graph. The names
    are keys of `params`, so they must not change.
    """
    found = {} if graph.arcs is None else {DIRECTION: graph.arcs}
    kinds = [(name, abs(edges)) for name, edges in (graph.kinds or {}).items()]
    # Each layer costs time and dilutes the others. The block model still tells all kinds apart.
    kept = len(kinds) if len(kinds) <= settings.MAX_EDGE_KINDS + 1 else settings.MAX_EDGE_KINDS
    found |= {f"the edges of kind {name[:40]!r}": edges for name, edges in kinds[:kept]}
    if rest := [edges for _, edges in kinds[kept:]]:
        found["the edges of other kinds"] = sum(rest[1:], rest[0])
    return {
        name: [with_mean_one(m) for m in ([edges] if graph.arcs is None else [edges, edges.T])]
        for name, edges in found.items()
    }


def main_kinds(graph: Graph) -> list[str]:
    """Return the names of the layers that are kinds of edge."""
    return [name for name in layers(graph) if name != DIRECTION]


def adjacency_and_layers(graph: Graph) -> list[sparse.csr_array]:
    """Return the adjacency matrix, followed by the matrices of all layers."""
    return [adjacency(graph), *(edges for each in layers(graph).values() for edges in each)]


@per_graph
def adjacency_rows(graph: Graph) -> sparse.csr_array:
    """Describe each node by its neighbours in each layer, in a row of unit length."""
    return _side_by_side(adjacency_and_layers(graph))


@per_graph
def closed_neighbourhoods(graph: Graph) -> sparse.csr_array:
    """Return `adjacency_rows` with each node as its own neighbour, and hubs weighted down.

    That takes a node to be like its neighbours, so of signed edges only the positive ones count.
    """
    matrices = [adjacency(graph)] if graph.is_signed else adjacency_and_layers(graph)
    looped = [_with_loops(edges) for edges in matrices]
    weights = [(m.sum(axis=0) + settings.HUB_OFFSET) ** -settings.HUB_POWER for m in looped]
    return _side_by_side([rescaled(m, columns=w) for m, w in zip(looped, weights, strict=True)])


def neighbour_mean(edges: sparse.csr_array, values: Array) -> Array:
    """Return each node's weighted mean over its neighbours, or 0 if it has none."""
    return (product(edges, values).T / np.maximum(edges.sum(axis=1), 1e-20)).T


def smoothed(graph: Graph, values: Array, steps: int) -> Array:
    """Smooth each column by personalised PageRank on the symmetrically normalised adjacency."""
    damping = settings.FEATURE_WALK.damping
    return diffuse(_normalised_adjacency(graph), values, damping, steps, restart=1 - damping)


def pagerank(graph: Graph, sources: Array, walk: Walk) -> Array:
    """Return personalised PageRank divided by degree, so that a hub is not close to everything."""
    sources = sources / np.maximum(degrees(graph), 1e-6)[:, None]
    return diffuse(adjacency(graph), sources, *walk, degrees=degrees(graph))


@per_graph
def _normalised_adjacency(graph: Graph) -> sparse.csr_array:
    scale = (degrees(graph) + 1) ** -0.5
    return rescaled(_with_loops(adjacency(graph)), scale, scale)


def _side_by_side(matrices: list[sparse.csr_array]) -> sparse.csr_array:
    """Join matrices into rows of unit length. The first keeps at least a third of its square."""
    count = len(matrices)
    divisors = [min(count, 3)] + [max(count, 1.5 * (count - 1))] * (count - 1)
    units = [
        rescaled(matrix, 1 / np.sqrt(divisor * matrix.power(2).sum(axis=1) + 1e-20))
        for matrix, divisor in zip(matrices, divisors, strict=True)
    ]
    return units[0] if count == 1 else sparse.hstack(units, format="csr")


def _with_loops(edges: sparse.csr_array) -> sparse.csr_array:
    return edges + sparse.eye_array(edges.shape[0], dtype=np.float32, format="csr")


def with_mean_one(matrix: sparse.csr_array) -> sparse.csr_array:
    matrix = matrix.tocsr()
    unit = matrix.data.mean() if matrix.nnz else 1
    data = (matrix.data if unit == 1 else matrix.data / unit).astype(np.float32)
    return sparse.csr_array((data, matrix.indices, matrix.indptr), matrix.shape)
