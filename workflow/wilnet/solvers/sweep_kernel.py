"""The compiled inner loop of belief propagation.

It allocates nothing and uses no array expressions, which more than halves the time to compile it.
"""

import math
from typing import Any

import numpy as np

from wilnet.graph import Array
from wilnet.numerics.kernels import add_row, kernel, prefetch

_SMALLEST_MESSAGE = 1e-10  # keeps float32 clear of slow subnormal numbers
# Among many classes, most of a message is near 0, and skipping that part saves most of the work.
_FEW_CLASSES, _NEGLIGIBLE = 8, 1e-5


@kernel
def update_nodes(
    width: tuple[int, ...],
    nodes: Array,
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
    incoming: Array,
    beliefs: Array,
    cavity: Array,
    totals: Array,
    group_counts: Array,
    pair_counts: Array,
    factors: Array,
    recent_pairs: Array,
    outgoing: Array,
    belief: Array,
    logs: Array,
) -> float:
    """Update these nodes in turn, and return their summed change. The last five are scratch."""
    classes = len(width) if len(width) else beliefs.shape[1]
    change = 0.0
    for turn in range(nodes.size):
        node = np.uint64(nodes[turn])
        first: Any = np.int64(indptr[node])
        degree = indptr[np.uint64(nodes[turn] + 1)] - first
        if turn + 2 < nodes.size:
            ahead = nodes[turn + 2]
            for coming in range(indptr[ahead], indptr[ahead + 1]):
                prefetch(incoming, coming)
                prefetch(incoming, reverse[coming])

        # Absent edges act through a mean field, kept current so that dense graphs do not swing.
        for k in range(classes):
            totals[k] -= activity[node] * beliefs[node, k]
        for k in range(classes):
            expected_edges = 0.0
            for other in range(classes):
                expected_edges += affinity[k, other] * totals[other]
            logs[k] = log_priors[groups[node], k] - activity[node] * expected_edges
            belief[k] = 1.0

        for offset in range(degree):
            entry = np.uint64(first + offset)
            kind = 0 if edge_kinds is None else edge_kinds[entry]
            for k in range(classes):
                factors[offset, k] = 0
            for k in range(classes):  # edge factors are symmetric, so rows serve as columns
                if classes <= _FEW_CLASSES or incoming[entry, k] > _NEGLIGIBLE:
                    row = kind * classes + k
                    add_row(factors, offset, edge_factors, row, incoming[entry, k], width)
        for offset in range(degree):
            for k in range(classes):
                belief[k] *= factors[offset, k]
            if offset % 24 == 23:  # products are cheaper than logs, but must not overflow
                for k in range(classes):
                    logs[k] += math.log(belief[k])
                    belief[k] = 1.0

        top = logs[0]
        for k in range(classes):
            top = logs[k] if logs[k] > top else top
        total = 0.0
        for k in range(classes):
            belief[k] *= math.exp(logs[k] - top if logs[k] - top > -300 else -300.0)
            total += belief[k]
        slot = label_slots[node]
        if slot >= 0:
            labelled_total = 0.0
            for k in range(classes):
                cavity[slot, k] = belief[k] / total
                chance = reliability if k == shown[slot] else (1 - reliability) / (classes - 1)
                belief[k] = chance * (cavity[slot, k] if cavity[slot, k] > 1e-100 else 1e-100)
                labelled_total += belief[k]
            total = labelled_total
        for k in range(classes):
            share = belief[k] / total
            updated = np.float32(share if share > _SMALLEST_MESSAGE else _SMALLEST_MESSAGE)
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
                if classes <= _FEW_CLASSES or outgoing[k] > _NEGLIGIBLE * outgoing_total:
                    add_row(recent_pairs, kind * classes + k, incoming, entry, outgoing[k], width)
            target = np.uint64(reverse[entry])
            for k in range(classes):
                incoming[target, k] = outgoing[k] * (np.float32(1) / outgoing_total)
        if turn % 64 == 63 or turn == nodes.size - 1:  # before float32 sums lose digits
            for row in range(recent_pairs.shape[0]):
                for k in range(classes):
                    pair_counts[row, k] += recent_pairs[row, k]
                    recent_pairs[row, k] = 0
    return change


@kernel
def colour_nodes(indptr: Array, indices: Array, colours: Array, taken_by: Array) -> None:
    """Give each node the lowest colour that no earlier neighbour has."""
    for node in range(colours.size):
        for entry in range(indptr[node], indptr[node + 1]):
            if indices[entry] < node:
                taken_by[colours[indices[entry]]] = node
        colour = 0
        while taken_by[colour] == node:
            colour += 1
        colours[node] = colour
