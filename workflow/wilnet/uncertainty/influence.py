"""Find the known nodes that influence a node's prediction most.

Unlike the terms of the evidence, these are approximations. The `reasons` benchmark tests them by
taking away what they name.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from wilnet.graph import Array, Graph
from wilnet.representations import per_graph
from wilnet.representations.edges import adjacency, degrees
from wilnet.representations.scaling import unit_rows
from wilnet.representations.structural import structural_rbf
from wilnet.solvers.products import rescaled
from wilnet.uncertainty import novelty, settings

Agreement = Callable[[int, Array], tuple[Array, Array]]
_MAX_COMPARED = 2000  # a limit on cost


@dataclass(frozen=True)
class InfluentialNode:
    position: int  # among the known nodes
    steps: int  # 0 if it counts by similarity, and not by proximity


def influential_nodes(
    graph: Graph, known: Array, nodes: Array, agreement: Agreement, supports: Array, count: int
) -> list[list[InfluentialNode]]:
    """Return for each of `nodes` the `count` known nodes with the most influence.

    A known node scores by how often a random walk meets it, and by its similarity. For the node in
    `row`, `agreement(row, positions)` says how far those known nodes support its prediction by each
    route. `supports` is nodes x 2, and says how much of the prediction came by each route.
    """
    walks = [each[:, known].tocsr() for each in _walks(graph, nodes)]
    points = _points(graph)
    some = np.arange(known.size)[:: known.size // _MAX_COMPARED + 1]
    similar = None if points is None else points[nodes] @ points[known[some]].T
    found = []
    for row, (by_proximity, by_similarity) in enumerate(supports.clip(0)):
        spans = [slice(*each.indptr[row : row + 2]) for each in walks]
        met = np.concatenate([each.indices[s] for each, s in zip(walks, spans, strict=True)])
        visits = np.concatenate([each.data[s] for each, s in zip(walks, spans, strict=True)])
        steps = np.repeat(np.arange(len(walks)) + 1, [s.stop - s.start for s in spans])
        near, first, inverse = np.unique(met, return_index=True, return_inverse=True)
        weights = by_proximity * _shares(np.bincount(inverse, visits) * agreement(row, near)[0])
        scores = dict(zip(near.tolist(), weights.tolist(), strict=True))
        distance = dict(zip(near.tolist(), steps[first].tolist(), strict=True))
        if similar is not None and by_similarity:
            weights = similar[row].clip(0) ** settings.SIMILARITY_POWER * agreement(row, some)[1]
            alike = by_similarity * _shares(weights)
            for best in np.argsort(-alike, kind="stable")[:count].tolist():
                if alike[best] > (own := scores.get(position := int(some[best]), 0)):
                    distance[position] = 0
                scores[position] = own + alike[best]
        ranked = sorted(scores, key=lambda each: -scores[each])[:count]
        least = settings.MIN_RELATIVE_INFLUENCE * scores[ranked[0]] if ranked else 0
        found.append([InfluentialNode(p, distance[p]) for p in ranked if scores[p] > least])
    return found


def _shares(weights: Array) -> Array:
    return np.asarray(weights.clip(0) / (weights.clip(0).sum() + 1e-30))


def _walks(graph: Graph, nodes: Array) -> list[sparse.csr_array]:
    """Return where a walk from each node is after each step. Pruning keeps the rows sparse."""
    damping, steps = settings.INFLUENCE_WALK
    onward, counts = damping / np.maximum(degrees(graph), 1e-20), graph.neighbour_counts
    shape = nodes.size, graph.node_count
    here = sparse.csr_array((np.ones(nodes.size), (np.arange(nodes.size), nodes)), shape)
    found: list[sparse.csr_array] = []
    for _ in range(steps):
        if found:
            here = here.copy()
            here.data[here.data < settings.MIN_WALK_PROBABILITY * np.sqrt(counts[here.indices])] = 0
            here.eliminate_zeros()
        found.append(here := rescaled(here, columns=onward) @ adjacency(graph))
    return found


@per_graph
def _points(graph: Graph) -> Array | None:
    if graph.features is not None:
        return novelty.feature_directions(graph)
    return None if graph.is_huge else unit_rows(structural_rbf(graph))
