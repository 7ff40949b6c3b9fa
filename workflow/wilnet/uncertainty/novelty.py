"""Novelty detection by the density of labels around a node, along edges and among similar nodes.

Under a random sample both densities are about 1 everywhere. A class without any label leaves a gap
in both.
"""

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.representations import features, per_graph
from wilnet.representations.edges import adjacency, degrees, neighbour_mean
from wilnet.representations.scaling import centred, unit_rows
from wilnet.representations.settings import FEW_COLUMNS, SAMPLE_ROWS
from wilnet.representations.spectral import spectral_embedding
from wilnet.solvers.diffusion import diffuse
from wilnet.system.threads import in_threads, one_blas_thread
from wilnet.uncertainty import settings

_BATCH = 2000


def novelty(graph: Graph, labelled: Array, rows: Array, nodes: Array) -> Array:
    """Return a score from 0 to 1 for each of `nodes`, which is high if no class is dense there.

    `rows` has a column for each class, so a node between classes is more novel than one inside.
    """
    with one_blas_thread():
        densest = combined(*label_densities(graph, labelled, rows / len(rows), nodes)).max(axis=1)
    return 1 / (1 + (densest.astype(np.float64) / settings.HALF_NOVEL_DENSITY) ** 2)


def most_typical(graph: Graph, nodes: Array, novelties: Array, share: float) -> Array:
    """Pick a few hubs from the more novel half of the most novel `share`, no two adjacent."""
    size = max(round(share / 2 * nodes.size), settings.TYPICAL_NODES)
    group = nodes[np.argsort(-novelties, kind="stable")[:size]]
    chosen: list[int] = []
    for node in group[np.argsort(-graph.neighbour_counts[group], kind="stable")].tolist():
        if not np.isin(graph.adjacency[[node]].indices, chosen).any():
            chosen.append(node)
        if len(chosen) == settings.TYPICAL_NODES:
            break
    return np.array(chosen)


def label_densities(
    graph: Graph, labelled: Array, shares: Array, nodes: Array
) -> tuple[Array, Array]:
    """Return the densities at `nodes` by a random walk and by a kernel, each as nodes x columns.

    `shares` weights the labelled nodes. A column of it that adds up to 1 gives densities around 1.
    """
    by_walk = _walk_density(graph, labelled, shares)[nodes]
    if graph.is_huge and graph.features is None:
        return by_walk, by_walk
    if graph.is_huge:  # the walk stands in for the embedding
        by_kernel = _kernel_density(feature_directions(graph), labelled, shares, nodes)
        return by_walk, _feature_weight(graph) * by_kernel + (1 - _feature_weight(graph)) * by_walk
    points = unit_rows(centred(embedding(graph)))
    if graph.features is not None:
        weight = _feature_weight(graph)
        points = np.hstack([weight**0.5 * feature_directions(graph), (1 - weight) ** 0.5 * points])
    return by_walk, _kernel_density(points, labelled, shares, nodes)


def combined(by_walk: Array, by_kernel: Array) -> Array:
    """Return a weighted geometric mean of the two densities."""
    floor, weight = settings.DENSITY_FLOOR, settings.KERNEL_DENSITY_WEIGHT
    return (by_kernel + floor) ** weight * (by_walk + floor) ** (1 - weight)


@per_graph
def embedding(graph: Graph) -> Array:
    return unit_rows(spectral_embedding(graph, settings.DENSITY_DIMENSIONS))


@per_graph
def feature_directions(graph: Graph) -> Array:
    """Return the leading components of the diffused features, in rows of unit length."""
    can_diffuse = features.can_diffuse(graph)
    return _directions(features.diffused(graph) if can_diffuse else features.own(graph))


def _directions(parts: list[Array]) -> Array:
    return unit_rows(np.hstack([unit_rows(part[:, :FEW_COLUMNS]) for part in parts]))


@per_graph
def _feature_weight(graph: Graph) -> float:
    """Features that neighbours do not share may be noise that hides a gap, so they weigh less."""
    own, nodes = _directions(features.own(graph)), np.flatnonzero(graph.neighbour_counts)
    nodes = nodes[:: nodes.size // SAMPLE_ROWS + 1]
    cosine = np.vdot(own[nodes], neighbour_mean(adjacency(graph)[nodes], own)) / max(nodes.size, 1)
    return float(np.interp(cosine, settings.NEIGHBOUR_COSINES, settings.FEATURE_WEIGHTS))


def _walk_density(graph: Graph, labelled: Array, shares: Array) -> Array:
    """Return how often a random walk from each node ends at a label, relative to chance."""
    damping, steps = settings.HUGE_DENSITY_WALK if graph.is_huge else settings.DENSITY_WALK
    sources = np.zeros((graph.node_count, shares.shape[1]), dtype=np.float32)
    sources[labelled] = shares * graph.node_count
    onward = (damping / np.maximum(degrees(graph), 1e-20))[:, None]
    return diffuse(adjacency(graph), sources, onward, steps, restart=1 - damping)


def _kernel_density(points: Array, labelled: Array, shares: Array, nodes: Array) -> Array:
    """Return the ratio of two kernel density estimates: of the labelled nodes, and of all nodes."""
    generator, gamma = np.random.default_rng(0), settings.DENSITY_GAMMA
    sample = generator.permutation(labelled.size)[: settings.DENSITY_LABELS]
    weights = (shares[sample] * labelled.size / sample.size).astype(np.float32)
    references = generator.permutation(len(points))[: settings.DENSITY_REFERENCES]
    centres = points[labelled[sample]], points[references]

    def density(batch: Array) -> Array:
        to_labels, to_any = (np.exp(gamma * (points[batch] @ each.T - 1)) for each in centres)
        return to_labels @ weights / to_any.mean(axis=1, keepdims=True)

    return np.vstack(in_threads(density, np.array_split(nodes, nodes.size // _BATCH + 1)))
