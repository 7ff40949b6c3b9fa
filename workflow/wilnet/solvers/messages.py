"""Belief propagation on a block model whose parameters are given."""

from dataclasses import dataclass
from functools import partial
from operator import call

import numpy as np
from scipy import sparse

from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.numerics.kernels import fixed_width
from wilnet.solvers.sweep_kernel import colour_nodes, update_nodes
from wilnet.system.threads import in_batches, in_threads

_ROUNDS, _PIECES = 16, 16  # the mean field is brought up to date after each round
_BATCH = 200_000


@dataclass(frozen=True, eq=False)
class Parameters:
    """What a sweep needs. Nodes i and j expect activity_i activity_j affinity[c_i, c_j] edges."""

    log_priors: Array  # node groups x classes
    affinity: Array  # classes x classes
    edge_factors: Array  # edge kinds x classes x classes: the affinity, given an edge's weight
    label_reliability: float


@dataclass(frozen=True, eq=False)
class Statistics:
    """Expected counts under the current beliefs, and the mean change that the sweep made."""

    group_counts: Array  # node groups x classes
    pair_counts: Array  # edge kinds x classes x classes, each edge counted from both ends
    change: float


class Messages:
    """The state of belief propagation on one graph with one set of labels.

    `beliefs` are the marginals. `cavity` holds each labelled node's marginal without its own
    label. It is not a held-out prediction: that label reaches it through loops and parameters.
    """

    def __init__(
        self,
        graph: Graph,
        known: Known,
        beliefs: Array,
        groups: Array,
        activity: Array,
        edge_kinds: Array | None = None,
    ) -> None:
        self._graph, self._known = graph, known
        self._groups, self._activity, self._edge_kinds = groups, activity, edge_kinds
        self._widest = int(graph.neighbour_counts.max())
        self._label_slots = np.full(graph.node_count, -1, dtype=np.int32)
        self._label_slots[known.nodes] = np.arange(len(known))
        self.beliefs = np.array(beliefs, dtype=np.float32, order="C")
        self.cavity = np.zeros((len(known), known.class_count))
        self._incoming, self._reverse = _first_messages(graph, self.beliefs)
        self._totals = np.einsum("i,ik->k", activity, self.beliefs)

    def agreement(self) -> Array:
        """Return classes x blocks: where the nodes with each label would be put without it."""
        sums = np.zeros((self._known.class_count, self._known.class_count))
        np.add.at(sums, self._known.classes, self.cavity)
        return sums

    def both_ways(self, entries: Array | slice) -> tuple[Array, Array]:
        """Return for these stored entries each end's belief, without the message over that edge."""
        return self._incoming[entries], self._incoming[self._reverse[entries]]

    def overlaps(self, entries: Array | slice, shares: Array) -> Array:
        """Return the probability that an edge's ends agree, relative to chance, less 1."""
        return np.asarray(np.multiply(*self.both_ways(entries)) @ (1 / shares) - 1)

    def better_naming(self) -> Array | None:
        """Return the block that fits each class's labels, or None if renaming gains too little.

        With unreliable labels, beliefs can settle on the right blocks under the wrong names.
        """
        agreement = self.agreement()
        if np.trace(agreement) >= agreement.max(axis=1).sum():
            return None
        from scipy.optimize import linear_sum_assignment

        classes, blocks = linear_sum_assignment(agreement, maximize=True)
        gain = agreement[classes, blocks].sum() - np.trace(agreement)
        return blocks if gain > np.sqrt(len(self._known)) else None

    def sweep(self, parameters: Parameters) -> Statistics:
        """Update every node once, each seeing the newest messages."""
        group_counts = np.zeros_like(parameters.log_priors)
        pair_counts, change = np.zeros_like(parameters.edge_factors), 0.0
        update = partial(self._update, parameters)
        for pieces in self._graph.memo("rounds", lambda: _rounds(self._graph)):
            results = in_threads(update, pieces) if pieces[1:] else [update(pieces[0])]
            self._totals = results[0][0] + sum(totals - self._totals for totals, _ in results[1:])
            for _, part in results:
                group_counts += part.group_counts
                pair_counts += part.pair_counts
                change += part.change
        pair_counts *= parameters.edge_factors
        pair_counts = (pair_counts + pair_counts.transpose(0, 2, 1)) / 2
        return Statistics(group_counts, pair_counts, change / self._graph.node_count)

    def _update(self, parameters: Parameters, nodes: Array) -> tuple[Array, Statistics]:
        classes, graph = self._known.class_count, self._graph
        edge_factors = parameters.edge_factors.reshape(-1, classes).astype(np.float32)
        totals, group_counts = self._totals.copy(), np.zeros_like(parameters.log_priors)
        pair_counts = np.zeros_like(parameters.edge_factors)
        change = update_nodes(
            # Code for one number of classes is faster, but has to be compiled for each.
            fixed_width(classes, 8 if graph.is_large or graph.is_one_of_many else 0),
            nodes,
            graph.adjacency.indptr.astype(self._reverse.dtype, copy=False),
            self._reverse,
            self._edge_kinds,
            self._groups,
            self._activity,
            self._label_slots,
            self._known.classes,
            parameters.log_priors,
            parameters.affinity,
            edge_factors,
            float(parameters.label_reliability),
            self._incoming,
            self.beliefs,
            self.cavity,
            totals,
            group_counts,
            pair_counts.reshape(-1, classes),
            np.empty((self._widest, classes), dtype=np.float32),
            np.zeros_like(edge_factors),
            np.empty(classes, dtype=np.float32),
            np.empty(classes),
            np.empty(classes),
        )
        return totals, Statistics(group_counts, pair_counts, change)


def _first_messages(graph: Graph, beliefs: Array) -> tuple[Array, Array]:
    """Return for each stored entry the neighbour's belief, and the position of its reverse."""
    indices = graph.adjacency.indices
    messages = np.empty((indices.size, beliefs.shape[1]), dtype=np.float32)
    reverse = partial(graph.memo, "reverse entries", lambda: _reverse_entries(graph))

    def gather(entries: slice) -> None:
        beliefs.take(indices[entries], axis=0, out=messages[entries], mode="clip")

    fill = partial(in_batches, gather, indices.size, _BATCH)
    # The reversal cannot be split among threads, so it runs beside the other work.
    return messages, in_threads(call, [reverse, fill])[0]


def _reverse_entries(graph: Graph) -> Array:
    """Return for each stored entry (i, j) the position of (j, i)."""
    adjacency = graph.adjacency
    positions = np.arange(adjacency.nnz, dtype=np.int32 if adjacency.nnz < 2**31 else np.int64)
    numbered = sparse.csr_array((positions, adjacency.indices, adjacency.indptr), adjacency.shape)
    return np.asarray(numbered.tocsc().data)


def _rounds(graph: Graph) -> list[list[Array]]:
    """The order of a sweep. The pieces of a round share no edge, so threads may take them at once.

    They depend on the graph alone, so the thread count changes no bit.
    """
    if not graph.is_huge:
        return [[np.arange(graph.node_count)]]
    colours = np.zeros(graph.node_count, dtype=np.int32)
    taken_by = np.full(graph.neighbour_counts.max() + 2, -1)
    colour_nodes(graph.adjacency.indptr, graph.adjacency.indices, colours, taken_by)
    order = np.argsort(colours.astype(np.min_scalar_type(colours.max())), kind="stable")
    return [
        np.array_split(nodes, min(_PIECES, nodes.size // 500 + 1))
        for alike in np.split(order, np.cumsum(np.bincount(colours))[:-1])
        for nodes in np.array_split(alike, alike.size * _ROUNDS // graph.node_count + 1)
    ]
