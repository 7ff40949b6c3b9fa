"""Which known nodes, and which features, count most for a node.

Unlike the terms of the evidence, these are approximations. The `reasons` benchmark tests them by
taking away what they name.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from wilnet.graph import Array, Graph
from wilnet.representations import features
from wilnet.representations.edges import degrees, mean_over, once, ties, unit_rows
from wilnet.representations.structural import similar_roles
from wilnet.solvers.products import rescaled
from wilnet.uncertainty.novelty import likeness

_DISCOUNT, _STEPS, _FAINTEST = 0.6, 6, 3e-4
_MOST_ALIKE, _MOST_TAUGHT, _MOST_BINNED, _BINS = 2000, 20_000, 32, 5
_BESIDE_THE_FIRST, _PENALTY = 0.15, 0.3


@dataclass(frozen=True)
class InfluentialNode:
    position: int  # among the known nodes
    steps: int  # 0 if it counts by being alike, and not by being near


def influential_nodes(
    graph: Graph, known: Array, nodes: Array, pulls: Any, supports: Array, count: int
) -> list[list[InfluentialNode]]:
    """For each of `nodes`, the known ones that count most.

    `pulls(row, positions)` says how far those known nodes speak for that node's answer, if they
    are near it and if they are like it. `supports` is how far nearness and likeness did.
    """
    walks = [each[:, known].tocsr() for each in _walks(graph, nodes)]
    points = _points(graph)
    some = np.arange(known.size)[:: known.size // _MOST_ALIKE + 1]
    similar = None if points is None else points[nodes] @ points[known[some]].T
    found = []
    for row, (by_nearness, by_likeness) in enumerate(supports.clip(0)):
        spans = [slice(*each.indptr[row : row + 2]) for each in walks]
        met = np.concatenate([each.indices[s] for each, s in zip(walks, spans, strict=True)])
        visits = np.concatenate([each.data[s] for each, s in zip(walks, spans, strict=True)])
        steps = np.repeat(np.arange(_STEPS) + 1, [s.stop - s.start for s in spans])
        near, first, inverse = np.unique(met, return_index=True, return_inverse=True)
        weights = by_nearness * _shares(np.bincount(inverse, visits) * pulls(row, near)[0])
        scores = dict(zip(near.tolist(), weights.tolist(), strict=True))
        distance = dict(zip(near.tolist(), steps[first].tolist(), strict=True))
        if similar is not None and by_likeness:
            alike = by_likeness * _shares(similar[row].clip(0) ** 3 * pulls(row, some)[1])
            for best in np.argsort(-alike, kind="stable")[:count].tolist():
                if alike[best] > (own := scores.get(position := int(some[best]), 0)):
                    distance[position] = 0
                scores[position] = own + alike[best]
        ranked = sorted(scores, key=lambda each: -scores[each])[:count]
        least = _BESIDE_THE_FIRST * scores[ranked[0]] if ranked else 0
        found.append([InfluentialNode(p, distance[p]) for p in ranked if scores[p] > least])
    return found


def _shares(weights: Array) -> Array:
    return np.asarray(weights.clip(0) / (weights.clip(0).sum() + 1e-30))


def _walks(graph: Graph, nodes: Array) -> list[sparse.csr_array]:
    """Where a walk from each node is after each step. It is not followed where it is faint."""
    onward, counts = _DISCOUNT / np.maximum(degrees(graph), 1e-20), graph.neighbour_counts
    shape = nodes.size, graph.node_count
    here = sparse.csr_array((np.ones(nodes.size), (np.arange(nodes.size), nodes)), shape)
    found: list[sparse.csr_array] = []
    for _ in range(_STEPS):
        if found:
            here = here.copy()
            here.data[here.data < _FAINTEST * np.sqrt(counts[here.indices])] = 0
            here.eliminate_zeros()
        found.append(here := rescaled(here, columns=onward) @ ties(graph))
    return found


@once
def _points(graph: Graph) -> Array | None:
    if graph.features is not None:
        return likeness(graph)
    return None if graph.is_huge else unit_rows(similar_roles(graph))


class FeatureEffects:
    """An additive model of the part of the evidence that the features gave, over all nodes.

    A tag has one term, and a measurement a slope and, if there are few, a step for each fifth.
    """

    def __init__(self, graph: Graph, evidence: Array, peers: int) -> None:
        """Only the first `peers` nodes are of the kind that is predicted."""
        from sklearn.linear_model import Ridge

        self._graph, self._is_tag = graph, features.tag_columns(graph)
        self._taught = np.arange(peers)[:: peers // _MOST_TAUGHT + 1]
        measures = self._measures(self._taught)
        self._cuts = np.quantile(measures, np.arange(1, _BINS) / _BINS, axis=0)
        self._middle, self._spread = np.median(measures, axis=0), measures.std(axis=0) + 1e-30
        inputs, self._owners = self._inputs(self._taught)
        self._means = np.where(self._is_tag[self._owners], 0, inputs.mean(axis=0))
        # Else a feature would get the credit for being common in the node's part of the network.
        around = mean_over(ties(graph)[self._taught], evidence)
        inputs = sparse.hstack([inputs, around / (around.std() + 1e-30)], format="csr")
        model = Ridge(_PENALTY, solver="sparse_cg", tol=1e-3).fit(inputs, evidence[self._taught])
        self._slopes = model.coef_.reshape(evidence.shape[1], -1).T

    def _measures(self, nodes: Array) -> Array:
        matrix: Any = self._graph.features
        rows = matrix[nodes][:, np.flatnonzero(~self._is_tag)]
        return np.asarray(rows.toarray() if sparse.issparse(rows) else rows, dtype=np.float64)

    def _inputs(self, nodes: Array) -> tuple[sparse.csr_array, Array]:
        """And for each of their columns, the feature that it comes from."""
        measures, measured = self._measures(nodes), np.flatnonzero(~self._is_tag)
        parts = [np.arcsinh((measures - self._middle) / self._spread) / np.sqrt(measured.size + 1)]
        if measured.size <= _MOST_BINNED:
            parts += [0.3 * (measures > cut) for cut in self._cuts]
        owners = [measured] * len(parts)
        if (tags := features.prepared(self._graph).tags) is not None:
            parts.append(tags[nodes])
            owners.append(np.flatnonzero(self._is_tag))
        return sparse.hstack([*map(sparse.csr_array, parts)], format="csr"), np.hstack(owners)

    def of(self, nodes: Array, directions: Array) -> sparse.csr_array:
        """Nodes x features: what each adds along a node's direction, against a usual value."""
        inputs, _ = self._inputs(nodes)
        usual = sparse.csr_array(self._means[None])[np.zeros(nodes.size, int)]
        entries = (inputs - usual).tocoo()
        slopes = np.einsum("ij,ij->i", self._slopes[entries.col], directions[entries.row])
        places = entries.row, self._owners[entries.col]
        return sparse.csr_array((entries.data * slopes, places), (nodes.size, self._is_tag.size))
