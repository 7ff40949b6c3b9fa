"""How thickly labels lie around each node: along the edges, and among the nodes most like it.

Under a random sample both are about 1 everywhere. A class that has no label leaves a hole in both.
"""

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.representations import features
from wilnet.representations.edges import centred, degrees, mean_over, once, ties, unit_rows
from wilnet.representations.spectral import leading_vectors
from wilnet.solvers.products import product
from wilnet.support.threads import in_threads, one_blas_thread

_DISCOUNT, _STEPS, _STEPS_IF_HUGE = 0.9, 12, 4
_SHARPNESS = 5  # of the kernel on cosines
_MOST_LABELS, _REFERENCES, _BATCH = 2000, 500, 2000
_FLOOR = 0.02  # below this, a density is as good as none
_WEIGHT_OF_LIKENESS = 0.7
_PLACE_AXES = 16
_SAMPLE = 20_000
_SHARED, _WEIGHTS_OF_FEATURES = (0.05, 0.3), (0.3, 0.9)  # by the mean cosine between neighbours


def novelty(graph: Graph, labelled: Array, rows: Array, nodes: Array) -> Array:
    """From 0 to 1: a half where no class's labels lie even a quarter as thickly as is usual.

    `rows` has a column for each class, so a node between classes is more novel than one inside.
    """
    with one_blas_thread():
        near, alike = densities(graph, labelled, rows / len(rows), nodes)
    return np.asarray(1 / (1 + (4 * combined(near, alike).max(axis=1).astype(np.float64)) ** 2))


def typical(graph: Graph, nodes: Array, novelties: Array, share: float, count: int) -> Array:
    """A few of the most novel `share` that lie in the midst of it, and are not neighbours."""
    group = nodes[
        np.argsort(-novelties, kind="stable")[: max(round(share / 2 * nodes.size), count)]
    ]
    chosen: list[int] = []
    for node in group[np.argsort(-graph.neighbour_counts[group], kind="stable")].tolist():
        if not np.isin(graph.adjacency[[node]].indices, chosen).any():
            chosen.append(node)
        if len(chosen) == count:
            break
    return np.array(chosen)


def densities(graph: Graph, labelled: Array, shares: Array, nodes: Array) -> tuple[Array, Array]:
    """Both nodes x columns. A column of `shares` that adds up to 1 gives densities around 1."""
    near = _along_edges(graph, labelled, shares)[nodes]
    if (points := likeness(graph)) is None:
        return near, near
    if graph.features is None:
        return near, _among_alike(points, labelled, shares, nodes)
    weight = _weight_of_features(graph)
    if (place := places(graph)) is None:
        alike = _among_alike(points, labelled, shares, nodes)
        return near, weight * alike + (1 - weight) * near
    points = np.hstack([weight**0.5 * points, (1 - weight) ** 0.5 * unit_rows(centred(place))])
    return near, _among_alike(points, labelled, shares, nodes)


def combined(near: Array, alike: Array) -> Array:
    return (alike + _FLOOR) ** _WEIGHT_OF_LIKENESS * (near + _FLOOR) ** (1 - _WEIGHT_OF_LIKENESS)


@once
def places(graph: Graph) -> Array | None:
    return None if graph.is_huge else unit_rows(leading_vectors(graph, _PLACE_AXES))


@once
def likeness(graph: Graph) -> Array | None:
    """Rows of unit length: the features around a node, or without features its place."""
    if graph.features is None:
        found = places(graph)
        return None if found is None else unit_rows(centred(found))
    spread = features.can_spread(graph)
    return _directions(features.diffused(graph) if spread else features.prepared(graph).parts)


def _directions(parts: list[Array]) -> Array:
    return unit_rows(np.hstack([unit_rows(part[:, : features.FEW]) for part in parts]))


@once
def _weight_of_features(graph: Graph) -> float:
    """Beside the place. Features that neighbours do not share may be noise, and hide a hole."""
    own = _directions(features.prepared(graph).parts)
    nodes = np.flatnonzero(graph.neighbour_counts)
    nodes = nodes[:: nodes.size // _SAMPLE + 1]
    shared = np.vdot(own[nodes], mean_over(ties(graph)[nodes], own)) / max(nodes.size, 1)
    return float(np.interp(shared, _SHARED, _WEIGHTS_OF_FEATURES))


def _along_edges(graph: Graph, labelled: Array, shares: Array) -> Array:
    """How often a random walk from each node is at a label."""
    sources = (shares * graph.node_count).astype(np.float32)
    onward = (_DISCOUNT / np.maximum(degrees(graph), 1e-20))[:, None]
    steps = _STEPS_IF_HUGE if graph.is_huge else _STEPS
    found = np.zeros((graph.node_count, shares.shape[1]), dtype=np.float32)
    found[labelled] = sources
    for _ in range(steps):
        found = product(ties(graph), found)
        found *= onward
        found[labelled] += (1 - _DISCOUNT) * sources
    return found


def _among_alike(points: Array, labelled: Array, shares: Array, nodes: Array) -> Array:
    generator = np.random.default_rng(0)
    chosen = generator.permutation(labelled.size)[:_MOST_LABELS]
    ours, weights = points[labelled[chosen]], shares[chosen] * labelled.size / chosen.size
    anyone = points[generator.permutation(len(points))[:_REFERENCES]]

    def density(batch: Array) -> Array:
        to_labels, to_any = (np.exp(_SHARPNESS * (points[batch] @ p.T - 1)) for p in (ours, anyone))
        return to_labels @ weights.astype(np.float32) / to_any.mean(axis=1, keepdims=True)

    return np.vstack(in_threads(density, np.array_split(nodes, nodes.size // _BATCH + 1)))
