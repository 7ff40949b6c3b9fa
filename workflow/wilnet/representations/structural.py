"""Structural features, such as degree and clustering, which do not depend on where a node is."""

import numpy as np
from scipy import sparse

from wilnet.graph import Array, Graph
from wilnet.representations import edges, per_graph, settings
from wilnet.representations.edges import adjacency, degrees, layers, main_kinds, neighbour_mean
from wilnet.representations.scaling import centred, standardised
from wilnet.solvers.products import product


@per_graph
def structural_features(graph: Graph) -> Array:
    """Return standardised columns, of which the first is log degree.

    The others are statistics of the neighbours' degrees, the clustering coefficient, and in a
    directed graph the numbers of outgoing, incoming and mutual edges. The small constants keep
    logarithms and ratios finite at nodes with few edges.
    """
    matrix, degree = adjacency(graph), degrees(graph)
    size = np.log1p(degree)
    inverse = 1 / np.maximum(degree, 1e-6)
    sums = product(matrix, np.column_stack([size, size**2, degree, inverse]))
    mean = sums[:, 0] * inverse
    spread = np.sqrt((sums[:, 1] * inverse - mean**2 - 1e-4).clip(0))
    columns = [size, mean, spread, neighbour_mean(matrix, mean), *np.log(sums[:, 2:] + [1, 0.05]).T]
    counts = graph.positive.neighbour_counts.astype(np.float64)
    if graph.is_weighted:
        columns.append(np.log1p(counts))
    if counts @ counts <= settings.MAX_WEDGES:
        columns.append((_triangles(matrix) + 0.1) / (counts * (counts - 1) / 2 + 1))
    if arcs := layers(graph).get(edges.DIRECTION):
        out, into, mutual = (np.log1p(m.sum(axis=1)) for m in (*arcs, arcs[0].minimum(arcs[1])))
        columns += [out, into, mutual, neighbour_mean(arcs[0], into), neighbour_mean(arcs[1], out)]
    return standardised(np.column_stack(columns))


def _triangles(matrix: sparse.csr_array) -> Array:
    """Count the triangles at each node. Edges point to the higher degree, to save paths."""
    edges, rank = matrix.tocoo(), np.diff(matrix.indptr).argsort(kind="stable").argsort()
    is_upward = (rank[edges.row] < rank[edges.col]) & (edges.data != 0)
    ends = edges.row[is_upward], edges.col[is_upward]
    up = sparse.csr_array((np.ones(ends[0].size, np.float32), ends), matrix.shape)
    # These count each triangle on its edge from the lowest corner to the highest, and on that from
    # the middle corner to the highest.
    long_side, upper_side = (up @ up).multiply(up), (up.T.tocsr() @ up).multiply(up)
    return np.asarray(long_side.sum(axis=1) + upper_side.sum(axis=1) + upper_side.sum(axis=0))


@per_graph
def edge_kind_features(graph: Graph) -> list[Array]:
    """Return each node's degree in each kind of edge, and its neighbours' shares of the kinds.

    The list is empty if the edges have no kinds.
    """
    parts = [matrix for name in main_kinds(graph) for matrix in layers(graph)[name]]
    if not parts:
        return []
    sums = np.column_stack([matrix.sum(axis=1) for matrix in parts])
    own = standardised(np.hstack([np.log1p(sums), sums / (sums.sum(axis=1, keepdims=True) + 1)]))
    around = [neighbour_mean(matrix, own[:, len(parts) :]) for matrix in (adjacency(graph), *parts)]
    return [own, standardised(np.hstack(around))]


@per_graph
def structural_rbf(graph: Graph) -> Array:
    return rbf_features(structural_features(graph), *settings.STRUCTURAL_RBF)


@per_graph
def degree_rbf(graph: Graph) -> Array:
    return rbf_features(structural_features(graph)[:, :1], *settings.DEGREE_RBF)


def rbf_features(points: Array, count: int, variance: float, among: int | None = None) -> Array:
    """Return Gaussian radial basis functions, centred on `count` of the first `among` points."""
    among = among or len(points)
    centres = points[np.random.default_rng(0).choice(among, min(count, among), replace=False)]
    distances = (points**2).sum(axis=1)[:, None] + (centres**2).sum(axis=1) - 2 * points @ centres.T
    return centred(np.exp(-distances / (2 * variance * points.shape[1])))
