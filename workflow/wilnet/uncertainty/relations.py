"""The relations that may tie nodes into groups, such as households or duplicates.

Each gives every node some weighted peers, other than itself. None depends on a label.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import sparse

from wilnet.graph import Array, Graph
from wilnet.representations import edges, features, tables
from wilnet.representations.settings import FEW_COLUMNS, MAX_TABLE_KINDS
from wilnet.support.folds import shuffled
from wilnet.uncertainty import settings

# Peers are linked, share a neighbour or a category, or are the nearest in one of three senses.
EDGE, NEIGHBOUR, CATEGORY = "edge", "neighbour", "category"
NEIGHBOURHOOD, NUMBER, FEATURES = "neighbourhood", "number", "features"

# From nodes x columns, to each column's weighted sum over each node's peers.
Sums = Callable[[Array], Array]


@dataclass(frozen=True, eq=False)
class Relation:
    kind: str
    sums: Sums
    column: int | None = None  # the feature that defines it, if one does
    squared_sums: Sums | None = None  # with squared weights, for relations along edges
    is_sampled: bool = False  # whether only the sampled nodes have their peers


def relations(graph: Graph, sample: Array) -> Iterator[Relation]:
    """Yield the relations, those that name a feature first. Costly ones cover only `sample`."""
    if graph.features is not None:
        yield from _of_columns(graph)
        if not features.tag_columns(graph).all():
            yield _nearest(FEATURES, features.own(graph)[0][:, :FEW_COLUMNS], sample)
        if features.has_tags(graph):
            yield _nearest(FEATURES, features.tfidf(graph), sample)
    kinds = [abs(matrix) for matrix in (graph.kinds or {}).values()][:MAX_TABLE_KINDS]
    for matrix in (edges.adjacency(graph), *(edges.with_mean_one(m + m.T) for m in kinds)):
        for kind, sums in ((EDGE, _over_peers), (NEIGHBOUR, _over_members)):
            yield Relation(kind, partial(sums, matrix, 1), squared_sums=partial(sums, matrix, 2))
    yield _nearest(NEIGHBOURHOOD, edges.adjacency_rows(graph), sample)


def _of_columns(graph: Graph) -> Iterator[Relation]:
    matrix, (numbers, categories, _) = features.raw(graph), tables.layout(graph)
    for levels in categories:
        members = sparse.csr_array(matrix[:, levels], dtype=np.float32)
        yield Relation(CATEGORY, partial(_over_levels, members), levels.start)
    numbers = numbers[: settings.MAX_SORTED_VALUES // graph.node_count]
    columns = matrix[:, numbers] if isinstance(matrix, np.ndarray) else matrix[:, numbers].toarray()
    for number, values in zip(numbers.tolist(), columns.T, strict=True):
        yield Relation(NUMBER, partial(np.take, indices=_closest_value(values), axis=0), number)


def _over_peers(weights: sparse.csr_array, power: int, columns: Array) -> Array:
    return np.asarray((weights if power == 1 else weights.power(power)) @ columns)


def _over_levels(members: sparse.csr_array, columns: Array) -> Array:
    """Sum over the others who have a node's value of a category."""
    return np.asarray(members @ (members.T @ columns) - members.sum(axis=1)[:, None] * columns)


def _over_members(members: sparse.csr_array, power: int, columns: Array) -> Array:
    """Sum over those who share a column of `members` with a node. A large column counts less."""
    weights = np.maximum(members.sum(axis=0, dtype=np.float64), 1e-20) ** -power
    members = members if power == 1 else members.power(power)
    own = (members.power(2) @ weights)[:, None]
    sums = members @ (weights[:, None] * (members.T @ columns)) - own * columns
    return np.where(np.abs(sums) > 1e-5 * own, sums, 0)  # the rest is rounding error


def _closest_value(values: Array) -> Array:
    """Return for each node another with the closest value. Ties are broken at random."""
    order = shuffled(values.size, 0)
    order = order[np.argsort(values[order], kind="stable")]
    gaps = np.concatenate([[np.inf], np.diff(values[order]), [np.inf]])
    places = np.arange(values.size) + np.where(gaps[:-1] <= gaps[1:], -1, 1)
    closest = np.empty_like(order)
    closest[order] = order.take(places, mode="clip")
    return closest


def _nearest(kind: str, points: Array | sparse.csr_array, sample: Array) -> Relation:
    """Give each sampled node its nearest as a peer. Sparse rows must have unit length."""
    count = points.shape[0]
    if isinstance(points, np.ndarray):
        halves = np.einsum("ij,ij->i", points, points) / 2
    peers, is_alike = [], []
    for batch in np.array_split(sample, sample.size * count // settings.MAX_DISTANCES + 1):
        if isinstance(points, np.ndarray):
            scores, least = points[batch] @ points.T - halves, -np.inf
        else:
            scores, least = (points @ points[batch].T).T.toarray(order="C"), 0
        scores[np.arange(batch.size), batch] = least
        peers.append(scores.argmax(axis=1))
        is_alike.append(scores.max(axis=1) > least)
    pairs = sample, np.concatenate(peers)
    weights = sparse.csr_array((np.concatenate(is_alike).astype(np.float32), pairs), (count, count))
    return Relation(kind, partial(_over_peers, weights, 1), is_sampled=True)
