"""The relations that may tie nodes into groups, such as households or duplicates.

Each gives every node some weighted peers, other than itself. None depends on a label.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import sparse

from wilnet.graph import Array, Graph
from wilnet.numerics.sampling import shuffled
from wilnet.representations import edges, features, tables
from wilnet.representations.settings import FEW_COLUMNS, MAX_TABLE_KINDS
from wilnet.uncertainty import settings

# Peers are linked, share a neighbour or a category, or are the nearest in one of three senses.
EDGE, NEIGHBOUR, CATEGORY = "edge", "neighbour", "category"
NEIGHBOURHOOD, NUMBER, FEATURES = "neighbourhood", "number", "features"

# From all nodes x columns and some nodes, to each column's weighted sum over each one's peers.
Sums = Callable[[Array, Array], Array]


@dataclass(frozen=True, eq=False)
class Relation:
    kind: str
    sums: Sums
    column: int | None = None  # the feature that defines it, if one does
    squared_sums: Sums | None = None  # with squared weights, for a relation along edges
    is_sampled: bool = False  # whether only the sampled nodes have their peers


def relations(graph: Graph, sample: Array) -> Iterator[Relation]:
    """Yield the relations, those of the features first. Costly ones cover only `sample`."""
    if graph.features is not None:
        yield from _of_columns(graph)
        if not features.tag_columns(graph).all():
            yield _nearest(FEATURES, features.own(graph)[0][:, :FEW_COLUMNS], sample)
        if features.has_tags(graph):
            yield _nearest(FEATURES, features.tfidf(graph), sample)
    kinds = [abs(matrix) for matrix in (graph.kinds or {}).values()][:MAX_TABLE_KINDS]
    for matrix in (edges.adjacency(graph), *(edges.with_mean_one(m + m.T) for m in kinds)):
        for kind, sums in ((EDGE, _one_step), (NEIGHBOUR, _two_steps)):
            yield Relation(kind, partial(sums, matrix, 1), squared_sums=partial(sums, matrix, 2))
    yield _nearest(NEIGHBOURHOOD, edges.adjacency_rows(graph), sample, settings.TWIN_COSINE)


def _of_columns(graph: Graph) -> Iterator[Relation]:
    matrix, (numbers, categories, _) = features.raw(graph), tables.layout(graph)
    for levels in categories:
        members = sparse.csr_array(matrix[:, levels], dtype=np.float32)
        yield Relation(CATEGORY, partial(_same_level, members), int(levels.start))
    numbers = numbers[: settings.MAX_SORTED_VALUES // graph.node_count]
    for number, values in zip(numbers.tolist(), _dense_columns(graph, numbers).T, strict=True):
        yield Relation(NUMBER, partial(_one_step, _sorted_chain(values), 1), number)


def nearest_in(graph: Graph, numbers: list[int], sample: Array) -> Relation:
    """Return the relation to the nearest node in these columns together, such as coordinates."""
    ranks = [np.searchsorted(np.sort(each), each) for each in _dense_columns(graph, numbers).T]
    return _nearest(FEATURES, np.column_stack(ranks) / graph.node_count, sample)


def _dense_columns(graph: Graph, numbers: Array | list[int]) -> Array:
    columns = features.raw(graph)[:, numbers]
    return columns if isinstance(columns, np.ndarray) else np.asarray(columns.toarray())


def _one_step(links: sparse.csr_array, power: int, columns: Array, nodes: Array) -> Array:
    return np.asarray(links[nodes].power(power) @ columns)


def _two_steps(links: sparse.csr_array, power: int, columns: Array, nodes: Array) -> Array:
    """Sum over those who share a neighbour with a node, which counts less if it is a hub."""
    first = links[nodes].astype(np.float64)
    between = np.flatnonzero(np.bincount(first.indices))
    first, second = first[:, between].power(power), links[between].astype(np.float64)
    weights = np.maximum(second.sum(axis=1), 1e-20) ** -power
    own = (first.power(2) @ weights)[:, None]
    sums = first @ (weights[:, None] * (second.power(power) @ columns)) - own * columns[nodes]
    return np.where(np.abs(sums) > 1e-5 * own, sums, 0)  # the rest is rounding error


def _same_level(members: sparse.csr_array, columns: Array, nodes: Array) -> Array:
    """Sum over the others who have a node's value of a category."""
    own = members[nodes]
    return np.asarray(own @ (members.T @ columns) - own.sum(axis=1)[:, None] * columns[nodes])


def _sorted_chain(values: Array) -> sparse.csr_array:
    """Link each node to the next lower and the next higher. Ties are broken at random."""
    order = shuffled(values.size, 0)
    order = order[np.argsort(values[order], kind="stable")]
    ends = np.append(order[:-1], order[1:]), np.append(order[1:], order[:-1])
    return sparse.csr_array((np.ones(ends[0].size), ends), (values.size, values.size))


def _nearest(
    kind: str, points: Array | sparse.csr_array, sample: Array, least: float = 0.0
) -> Relation:
    """Give each sampled node its nearest as a peer. Sparse rows need a cosine above `least`."""
    count = points.shape[0]
    batches = np.array_split(
        sample, min(sample.size * count // settings.MAX_DISTANCES + 1, sample.size)
    )
    if isinstance(points, np.ndarray):
        peers = np.concatenate([_closest_points(points, batch) for batch in batches])
    else:
        peers = np.concatenate([_most_similar_rows(points, batch, least) for batch in batches])
    pairs = sample[peers >= 0], peers[peers >= 0]
    links = sparse.csr_array((np.ones(pairs[0].size), pairs), (count, count))
    return Relation(kind, partial(_one_step, links, 1), is_sampled=True)


def _closest_points(points: Array, nodes: Array) -> Array:
    closeness = points[nodes] @ points.T - np.einsum("ij,ij->i", points, points) / 2
    closeness[np.arange(nodes.size), nodes] = -np.inf
    return np.asarray(closeness.argmax(axis=1))


def _most_similar_rows(rows: sparse.csr_array, nodes: Array, least: float) -> Array:
    """Return the other row with the largest product, or -1 if none is above `least`."""
    products = sparse.csr_array((rows @ rows[nodes].T).T)
    products.data[products.indices == nodes.repeat(np.diff(products.indptr))] = 0
    has_any = np.ravel(products.max(axis=1).toarray()) > least
    return np.where(has_any, np.ravel(products.argmax(axis=1)), -1)
