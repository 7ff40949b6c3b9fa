"""Each node's role: how many neighbours it has, and of what kind, wherever it is."""

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.representations.edges import (
    ANY_KIND,
    centred,
    degrees,
    layers,
    main_kinds,
    mean_over,
    once,
    row_sums,
    standardised,
    ties,
)
from wilnet.solvers.products import product

_MOST_WEDGES = 50_000_000


@once
def roles(graph: Graph) -> Array:
    """Standardised columns, of which the first is log degree."""
    edges, degree = ties(graph), degrees(graph)
    size = np.log1p(degree)
    inverse = 1 / np.maximum(degree, 1e-6)
    sums = product(edges, np.column_stack([size, size**2, degree, inverse]))
    mean = sums[:, 0] * inverse
    spread = np.sqrt((sums[:, 1] * inverse - mean**2 - 1e-4).clip(0))
    columns = [size, mean, spread, mean_over(edges, mean), *np.log(sums[:, 2:] + [1, 0.05]).T]
    counts = graph.neighbour_counts.astype(np.float64)
    if graph.is_weighted:
        columns.append(np.log1p(counts))
    if counts @ counts <= _MOST_WEDGES:
        linked = (edges != 0).astype(np.float32)
        triangles = row_sums((linked @ linked).multiply(linked)) / 2
        columns.append((triangles + 0.1) / (counts * (counts - 1) / 2 + 1))
    if sides := layers(graph).get(ANY_KIND):
        out, into, mutual = (np.log1p(row_sums(m)) for m in (*sides, sides[0].minimum(sides[1])))
        columns += [out, into, mutual, mean_over(sides[0], into), mean_over(sides[1], out)]
    return standardised(np.column_stack(columns))


@once
def kinds_of_edges(graph: Graph) -> list[Array]:
    """If edges have kinds: how much of each a node has, and the same of its neighbours in each."""
    parts = [edges for name in main_kinds(graph) for edges in layers(graph)[name]]
    if not parts:
        return []
    sums = np.column_stack([row_sums(edges) for edges in parts])
    own = standardised(np.hstack([np.log1p(sums), sums / (sums.sum(axis=1, keepdims=True) + 1)]))
    around = [mean_over(edges, own[:, len(parts) :]) for edges in (ties(graph), *parts)]
    return [own, standardised(np.hstack(around))]


@once
def similar_roles(graph: Graph) -> Array:
    return bumps(roles(graph), 100, 0.5)


@once
def similar_degrees(graph: Graph) -> Array:
    return bumps(roles(graph)[:, :1], 30, 0.3)


def bumps(points: Array, count: int, width: float, among: int | None = None) -> Array:
    """Gaussian bumps around some of the (first) points, through which a linear model can bend."""
    among = among or len(points)
    centres = points[np.random.default_rng(0).choice(among, min(count, among), replace=False)]
    distances = (points**2).sum(axis=1)[:, None] + (centres**2).sum(axis=1) - 2 * points @ centres.T
    return centred(np.exp(-distances / (2 * width * points.shape[1])))
