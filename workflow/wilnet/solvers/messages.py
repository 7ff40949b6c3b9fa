"""Belief propagation on a block model whose parameters are given."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.support.kernels import add_row, fixed_width, kernel, prefetch

_LOOK_AHEAD = 16
_SMALLEST_MESSAGE = 1e-10  # keeps float32 clear of slow subnormal numbers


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
    label, which on a tree is its leave-one-out prediction.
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
        adjacency = graph.adjacency
        self._graph, self._known = graph, known
        self._groups, self._activity, self._edge_kinds = groups, activity, edge_kinds
        self._reverse = graph.memo(
            "reverse entries", lambda: _reverse_entries(adjacency.indptr, adjacency.indices)
        )
        self._label_slots = np.full(graph.node_count, -1, dtype=np.int32)
        self._label_slots[known.nodes] = np.arange(len(known))
        self.beliefs = np.array(beliefs, dtype=np.float32, order="C")
        self.cavity = np.zeros((len(known), known.class_count))
        self._incoming = self.beliefs.take(adjacency.indices, axis=0)
        self._totals = np.einsum("i,ik->k", activity, self.beliefs)

    def agreement(self) -> Array:
        """Classes x blocks: where the nodes with each label would be put without it."""
        sums = np.zeros((self._known.class_count, self._known.class_count))
        np.add.at(sums, self._known.classes, self.cavity)
        return sums

    def better_naming(self) -> Array | None:
        """For each class, the block that fits its labels; None if that is clearly no gain.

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
        """Update every node once, in order, each seeing the newest messages."""
        class_count = self._known.class_count
        group_counts = np.zeros_like(parameters.log_priors)
        pair_counts = np.zeros_like(parameters.edge_factors)
        change = _sweep(
            fixed_width(class_count, 8),
            self._graph.adjacency.indptr,
            self._reverse,
            self._edge_kinds,
            self._groups,
            self._activity,
            self._label_slots,
            self._known.classes,
            parameters.log_priors,
            parameters.affinity,
            parameters.edge_factors.reshape(-1, class_count).astype(np.float32),
            float(parameters.label_reliability),
            self._totals,
            self._incoming,
            self.beliefs,
            self.cavity,
            group_counts,
            pair_counts,
        )
        pair_counts *= parameters.edge_factors
        pair_counts = (pair_counts + pair_counts.transpose(0, 2, 1)) / 2
        return Statistics(group_counts, pair_counts, change / self._graph.node_count)


@kernel
def _reverse_entries(indptr: Array, indices: Array) -> Array:
    """For the stored entry (i, j), the position of (j, i)."""
    following = indptr[:-1].copy()
    reverse = np.empty_like(indices)
    for entry in range(indices.size):
        reverse[entry] = following[indices[entry]]
        following[indices[entry]] += 1
    return reverse


@kernel
def _sweep(
    width: tuple[int, ...],
    indptr: Array,
    reverse: Array,
    edge_kinds: Array | None,
    groups: Array,
    activity: Array,
    label_slots: Array,
    shown: Array,
    log_priors: Array,
    affinity: Array,
    edge_factors: Array,
    reliability: float,
    totals: Array,
    incoming: Array,
    beliefs: Array,
    cavity: Array,
    group_counts: Array,
    pair_counts: Array,
) -> float:
    classes = len(width) if len(width) else beliefs.shape[1]
    widest = 0
    for node in range(beliefs.shape[0]):
        widest = max(widest, indptr[node + 1] - indptr[node])
    factors = np.empty((widest, classes), dtype=np.float32)
    belief = np.empty(classes)
    logs = np.empty(classes)
    outgoing = np.empty(classes, dtype=np.float32)
    recent_pairs = np.zeros_like(edge_factors)
    change = 0.0
    for node in range(beliefs.shape[0]):
        first: Any = np.int64(indptr[node])
        degree = indptr[node + 1] - first

        # Absent edges act through a mean field, kept current so that dense graphs do not swing.
        for k in range(classes):
            totals[k] -= activity[node] * beliefs[node, k]
        for k in range(classes):
            expected_edges = 0.0
            for other in range(classes):
                expected_edges += affinity[k, other] * totals[other]
            logs[k] = log_priors[groups[node], k] - activity[node] * expected_edges
            belief[k] = 1.0

        factors[:degree] = 0
        for offset in range(degree):
            entry = np.uint64(first + offset)
            prefetch(incoming, reverse[min(first + offset + _LOOK_AHEAD, reverse.size - 1)])
            kind = 0 if edge_kinds is None else edge_kinds[entry]
            for k in range(classes):  # edge factors are symmetric, so rows serve as columns
                add_row(
                    factors, offset, edge_factors, kind * classes + k, incoming[entry, k], width
                )
        for offset in range(degree):
            for k in range(classes):
                belief[k] *= factors[offset, k]
            if offset % 24 == 23:  # products are cheaper than logs, but must not overflow
                for k in range(classes):
                    logs[k] += np.log(belief[k])
                    belief[k] = 1.0

        top = logs[0]
        for k in range(classes):
            top = max(top, logs[k])
        total = 0.0
        for k in range(classes):
            belief[k] *= np.exp(max(logs[k] - top, -300.0))
            total += belief[k]
        slot = label_slots[node]
        if slot >= 0:
            labelled_total = 0.0
            for k in range(classes):
                cavity[slot, k] = belief[k] / total
                right = k == shown[slot]
                belief[k] = max(cavity[slot, k], 1e-100) * (
                    reliability if right else (1 - reliability) / (classes - 1)
                )
                labelled_total += belief[k]
            total = labelled_total
        for k in range(classes):
            updated = np.float32(max(belief[k] / total, _SMALLEST_MESSAGE))
            change += abs(updated - beliefs[node, k]) / 2
            beliefs[node, k] = updated
            totals[k] += activity[node] * updated
            group_counts[groups[node], k] += updated

        for offset in range(degree):
            entry = np.uint64(first + offset)
            kind = 0 if edge_kinds is None else edge_kinds[entry]
            outgoing_total = np.float32(0)
            for k in range(classes):
                outgoing[k] = beliefs[node, k] / factors[offset, k]
                outgoing_total += outgoing[k]
            # Times the edge factor, which the caller applies, this is the edge's joint marginal.
            for k in range(classes):
                add_row(recent_pairs, kind * classes + k, incoming, entry, outgoing[k], width)
            target = np.uint64(reverse[entry])
            for k in range(classes):
                incoming[target, k] = outgoing[k] * (np.float32(1) / outgoing_total)
        if node % 64 == 63 or node == beliefs.shape[0] - 1:  # before float32 sums lose digits
            pair_counts += recent_pairs.reshape(pair_counts.shape)
            recent_pairs[:] = 0
    return change
