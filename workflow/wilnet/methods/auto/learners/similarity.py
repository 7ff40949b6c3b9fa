"""Ways to say how much each node is like a group of members, when no non-member is known.

They are the experts' linear forms: each takes nodes x groups sources to nodes x groups scores.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from wilnet.graph import Array, Graph
from wilnet.methods.auto.learners.base import Case, Expert
from wilnet.methods.auto.learners.links import circle_rows
from wilnet.methods.auto.learners.places import scales
from wilnet.representations import features
from wilnet.representations.edges import degrees, layers, main_kinds, mean_over, row_sums, ties
from wilnet.solvers.products import product

_SCALE = 1.5
_PENALTY = 0.3  # relative to the mean variance of a column


@dataclass(frozen=True, eq=False)
class Groups:
    """What a ranking knows: nodes x groups, 1 where a node is a member."""

    sources: Array


def _scorer(name: str, basis: str, score: Callable[[Array], Array], odds: float = 1.0) -> Expert:
    def opine(case: Case) -> Array:
        """Standard scores among the nodes that are no sources, with their long tail drawn in."""
        groups: Any = case.known
        scores, is_other = score(groups.sources), groups.sources == 0
        spread = scores.std(axis=0, where=is_other)
        standard = (scores - scores.mean(axis=0, where=is_other)) / np.where(spread > 0, spread, 1)
        return np.asarray(_SCALE * np.arcsinh(standard))

    return Expert(name, basis, opine, prior_odds=odds)


def scorers(graph: Graph) -> Iterator[Expert]:
    yield _scorer("near_walk", "members nearby", partial(closeness, graph, discount=0.6, steps=8))
    yield _scorer("walk", "members nearby", partial(closeness, graph, discount=0.9, steps=25), 2)
    yield _scorer("reach", "members nearby", partial(_reach, graph), 2)
    yield _scorer("circle", "whom a node links to", partial(_overlap, circle_rows(graph)))
    yield _scorer("wider_circle", "whom a node links to", partial(_wider_circle, graph))
    for name in main_kinds(graph):
        edges = sum(layers(graph)[name])
        walk = partial(closeness, graph, discount=0.8, steps=12, edges=edges)
        yield _scorer(f"walk over {name}", name, walk)
        yield _scorer(f"walk against {name}", name, partial(_against, graph, name))
    if not graph.is_huge:
        for name, columns in zip(("coarse", "middle", "fine"), scales(graph), strict=True):
            yield _scorer(f"{name}_place", "a node's place in the network", _regression(columns))
    if graph.features is not None:
        prepared = features.prepared(graph)
        yield _scorer("features", "a node's own features", _regression(np.hstack(prepared.parts)))
        if prepared.tags is not None:
            yield _scorer("tags", "a node's own features", partial(_overlap, prepared.tags))
        if features.can_spread(graph):
            columns = np.hstack(features.diffused(graph))
            yield _scorer("diffused_features", "features nearby", _regression(columns), 2)


def closeness(
    graph: Graph, sources: Array, discount: float, steps: int, edges: Any = None
) -> Array:
    """Personalised PageRank over degree, so that a hub is not close to everything."""
    edges, sizes = (ties(graph), degrees(graph)) if edges is None else (edges, row_sums(edges) + 1)
    sources = sources / np.maximum(sizes, 1e-6)[:, None]
    scores = sources
    for _ in range(steps):
        scores = sources + discount * mean_over(edges, scores)
    return scores


def _against(graph: Graph, kind: str, sources: Array) -> Array:
    """A walk whose sign turns at each edge of one kind: an enemy's enemy is a friend."""
    parts = {name: sum(layers(graph)[name]) for name in main_kinds(graph)}
    sizes: Any = sum(map(row_sums, parts.values()))
    onward = 0.95 / (sizes + 1)[:, None]
    edges = sum(-each if name == kind else each for name, each in parts.items())
    scores = sources = sources - sources.mean(axis=0)
    for _ in range(12):
        scores = sources + onward * product(edges, scores)
    return scores


def _reach(graph: Graph, sources: Array) -> Array:
    """In logarithms, which tell distant nodes apart too: most of a large class is distant."""
    scores = closeness(graph, sources, 0.9, 25)
    return np.log(scores + 0.03 * scores.mean(axis=0) + 1e-30)


def _overlap(rows: sparse.csr_array, sources: Array) -> Array:
    """Less what as many nodes drawn at random would share."""
    return product(rows, rows.T @ (sources - sources.mean(axis=0)))


def _wider_circle(graph: Graph, sources: Array) -> Array:
    """The overlap with the members and with those most like them."""
    rows = circle_rows(graph)
    alike = _overlap(rows, sources).clip(0) ** 2
    return _overlap(rows, sources + alike * 2 * sources.sum(axis=0) / (alike.sum(axis=0) + 1e-20))


def _regression(columns: Array) -> Callable[[Array], Any]:
    """Ridge regression of members against all nodes."""
    gram = (columns.T @ columns).astype(np.float64)
    penalty = _PENALTY * gram.trace() / len(gram) + 1e-9
    inverse = np.linalg.inv(gram + penalty * np.eye(len(gram))).astype(np.float32)
    return lambda sources: columns @ (inverse @ (columns.T @ sources))
