"""The sets of nodes that a fact can count: neighbours by kind and direction, and others."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from scipy import sparse

from wilnet.explain.reasons.statistics import ANSWERS, FEATURES, quoted
from wilnet.graph import Array, Graph, both_ways

INCOMING, OUTGOING = "incoming", "outgoing"
SIGNS = "positive", "negative"  # the names of the kinds in a network that has only signs
NEAREST = 5
MOST_KINDS = 6  # the commonest are counted one by one, which limits the cost

Matrix: TypeAlias = Array | sparse.csr_array


def dense(matrix: Any) -> Array:
    return np.asarray(matrix.toarray() if sparse.issparse(matrix) else matrix)


def for_products(matrix: Any) -> Matrix:
    """Return it dense unless it is mostly 0, as products are then several times as fast."""
    is_sparse = sparse.issparse(matrix) and matrix.nnz < 0.1 * np.prod(matrix.shape)
    return matrix if is_sparse else dense(matrix)


class Relation(ABC):
    """For each node, a set of other nodes."""

    source, distance = ANSWERS, 1
    family: str

    @abstractmethod
    def totals(self, nodes: Array, columns: Matrix) -> Array:
        """Return for each of `nodes` the sum of the rows of `columns` over its set."""

    @abstractmethod
    def noun(self, count: int, adjective: str) -> tuple[str, str]:
        """Return the determiner and the noun for a set of that size."""


@dataclass(eq=False)
class Edges(Relation):
    """The neighbours by edges of one kind and direction, or of any if those are empty."""

    weights: sparse.csr_array
    direction: str = ""
    kind: str = ""  # as an adjective
    family = "neighbours"

    @cached_property
    def links(self) -> sparse.csr_array:
        matrix = self.weights
        ones = np.broadcast_to(np.float32(1), matrix.nnz)
        return sparse.csr_array((ones, matrix.indices, matrix.indptr), matrix.shape)

    @cached_property
    def counts(self) -> Array:
        return np.diff(self.weights.indptr)

    def totals(self, nodes: Array, columns: Matrix) -> Array:
        return dense(self.links[nodes] @ columns)

    def noun(self, count: int, adjective: str) -> tuple[str, str]:
        s = "" if count == 1 else "s"
        by = f" by {self.kind} edges" if self.kind else ""
        if self.direction == INCOMING:
            return "the", f"{adjective}node{s} that {'links' if count == 1 else 'link'} to it{by}"
        if self.direction == OUTGOING:
            return "the", f"{adjective}node{s} that it links to{by}"
        return "its", f"{adjective}neighbour{s}{by}"


@dataclass(eq=False)
class TwoSteps(Relation):
    """The neighbours of a node's neighbours, once for each path, and without the node itself."""

    edges: Edges
    other_side: str  # its name, if there are two modes
    family, distance = "two steps", 2
    _halfway: dict[int, tuple[Matrix, Matrix]] = field(default_factory=dict)

    def totals(self, nodes: Array, columns: Matrix) -> Array:
        if id(columns) not in self._halfway:  # holding `columns` keeps its id from being reused
            self._halfway[id(columns)] = columns, for_products(self.edges.links @ columns)
        returning = self.edges.counts[nodes, None] * dense(columns[nodes])
        return np.asarray(self.edges.totals(nodes, self._halfway[id(columns)][1]) - returning)

    def noun(self, count: int, adjective: str) -> tuple[str, str]:
        by = f" by {self.edges.kind} edges" if self.edges.kind else ""
        s, by = ("", by) if count == 1 else ("s", f"{by} (with repeats)")
        if self.other_side:
            shares = "share" if s else "shares"
            return "the", f"{adjective}node{s} that {shares} some {self.other_side} with it{by}"
        return "its neighbours'", f"{adjective}neighbour{s}{by}"


@dataclass(eq=False)
class Nearest(Relation):
    """The known nodes that are nearest in a vector of features, by Euclidean distance."""

    title: str
    features: Any
    columns: Array  # of the features, that make up the vector
    known: Array  # that have a vector
    is_missing: Array
    source, family = FEATURES, "nearest"

    def _vectors(self, nodes: Array) -> Array:
        return dense(self.features[nodes][:, self.columns])

    @cached_property
    def _index(self) -> Any:
        from sklearn.neighbors import NearestNeighbors

        return NearestNeighbors(n_neighbors=NEAREST + 1).fit(self._vectors(self.known))

    def totals(self, nodes: Array, columns: Matrix) -> Array:
        # For a ranking, all nodes are searched, and a node is not its own neighbour.
        nearest = self.known[self._index.kneighbors(self._vectors(nodes), return_distance=False)]
        order = np.argsort(nearest == nodes[:, None], axis=1, kind="stable")[:, :NEAREST]
        totals = sum(dense(columns[each]) for each in np.take_along_axis(nearest, order, 1).T)
        return np.asarray(totals * ~self.is_missing[nodes, None])

    def noun(self, count: int, adjective: str) -> tuple[str, str]:
        return "the", f"{adjective}nodes nearest to it in {self.title}"


class EdgeSets:
    """A graph's edges, whole and split.

    Attributes
    ----------
    whole : all edges, without their direction.
    by_direction : the incoming and the outgoing edges, or `whole` if there is no direction.
    by_kind : each kind's edges in each direction, the commonest kind first.
    """

    def __init__(self, graph: Graph) -> None:
        self._graph, self.whole = graph, Edges(graph.adjacency)
        self.by_direction = [self.whole] if graph.arcs is None else self._split(graph.arcs, "")
        self._kinds = {
            name if graph.is_signed and name in SIGNS else quoted(name): matrix
            for name, matrix in (graph.kinds or {}).items()
        }
        self.by_kind = [
            e for name, matrix in self._kinds.items() for e in self._split(matrix, name)
        ]

    def _split(self, matrix: sparse.csr_array, kind: str) -> list[Edges]:
        if self._graph.arcs is None:
            return [Edges(matrix, kind=kind)]
        return [Edges(matrix.T.tocsr(), INCOMING, kind), Edges(matrix, OUTGOING, kind)]

    @property
    def main_kinds(self) -> list[Edges]:
        return self.by_kind[: MOST_KINDS * len(self.by_direction)]

    def relations(self, other_side: str) -> list[Relation]:
        """Return the sets whose answers are worth counting. Friends and foes are never mixed."""
        graph, is_two_mode = self._graph, bool(other_side)
        mixed = [] if graph.is_signed else list(dict.fromkeys([self.whole, *self.by_direction]))
        far = mixed[:1]
        if graph.is_signed or is_two_mode:
            kinds = list(self._kinds.items())[:MOST_KINDS]
            far += [Edges(m if graph.arcs is None else both_ways(m), kind=k) for k, m in kinds]
        near = [] if is_two_mode else mixed + self.main_kinds
        return [*near, *(TwoSteps(edges, other_side) for edges in far)]
