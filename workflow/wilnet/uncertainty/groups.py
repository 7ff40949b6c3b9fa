"""Detect labels that come in whole groups, such as households or duplicates (cluster sampling).

A held-out label is then predicted from the rest of its group, which a predicted node cannot be. So
every held-out figure flatters, and the labels are fewer independent cases than they seem.

Nobody names the groups, so each of the `relations` is tried in turn. Under random sampling, a
labelled node's peers are labelled as often as a predicted node's. The labels are grouped if their
peers are labelled far more often, and also share their class or value.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.support.threads import one_blas_thread
from wilnet.uncertainty import settings
from wilnet.uncertainty.domain_classifier import shortfall_p_value
from wilnet.uncertainty.relations import CATEGORY, Relation, relations


@dataclass(frozen=True)
class Groups:
    """The kind of relation that ties the labels together, and the feature that defines it."""

    kind: str
    column: int | None


def find_groups(
    graph: Graph, labelled: Array, rows: Array, source: Array, target: Array, hidden: Array
) -> Groups | None:
    """Compare the labelled nodes `source` with the predicted nodes `target`, both in random order.

    `rows` are the labels, with a column for each class or one for a number. In a forecast, the
    `hidden` labels are held out together, so they cannot help each other.
    """
    if min(source.size, target.size) < settings.MIN_DOMAIN_SIZE:
        return None
    size = int(np.clip(settings.MAX_DISTANCES / graph.node_count, *settings.NEAREST_SAMPLE))
    with one_blas_thread():
        for relation in relations(graph, np.append(source[:size], target[:size])):
            part = slice(size if relation.is_sampled else None)
            comparison = _Comparison(
                relation, graph.node_count, labelled, rows, source[part], target[part], hidden
            )
            if comparison.shows_groups():
                return Groups(relation.kind, relation.column)
    return None


@dataclass(eq=False)
class _Comparison:
    """The labelled and the predicted nodes, by their peers in one relation."""

    relation: Relation
    node_count: int
    labelled: Array
    rows: Array
    source: Array
    target: Array
    hidden: Array

    @cached_property
    def _masks(self) -> Array:
        """Nodes x 3: all nodes, the labelled ones, and those that a held-out node may use."""
        masks = np.zeros((self.node_count, 3))
        masks[:, 0] = masks[self.labelled, 1:] = 1
        masks[self.hidden, 2] = 0
        return masks

    @cached_property
    def _peers(self) -> Array:
        """The weight of each node's peers in each of the masks."""
        return self.relation.sums(self._masks)

    def shows_groups(self) -> bool:
        own, others = self._rates(self.source, 2), self._rates(self.target, 1)
        rate, usual = own.mean(), others.mean()
        if rate * (1 - settings.MIN_GROUP_EXCESS) <= usual:
            return False
        if shortfall_p_value(others, own) >= settings.GROUP_ALPHA:
            return False
        nearby = max(self._rate_beside_labels(), usual)
        excess, agreement = 1 - nearby / rate, self._agreement()
        if excess > 0 and excess * agreement >= settings.MIN_GROUP_EFFECT:
            return True
        # A group's edges may be few among a node's others. They still show, as an excess that ends
        # at the labels, whereas one that comes from labelling a region extends to its other nodes.
        is_local = rate - nearby >= settings.MIN_LOCAL_SHARE * (rate - usual)
        is_along_edges = self.relation.squared_sums is not None and not self.hidden.size
        is_clear = min(excess, agreement) >= settings.MIN_GROUP_EXCESS
        return bool(is_along_edges and is_local and is_clear)

    def _rates(self, nodes: Array, mask: int) -> Array:
        """Return the share of each node's peers that is labelled."""
        peers = self._peers[nodes]
        if self.relation.kind == CATEGORY:
            peers = peers.clip(max=settings.ENOUGH_PEERS)
        return np.asarray(peers[:, mask] / np.maximum(peers[:, 0], 1e-30))

    def _rate_beside_labels(self) -> float:
        """Return how often two steps from a label, through an unlabelled node, end at another."""
        if self.relation.squared_sums is None:
            return 0.0
        everyone, _, labelled = self._peers.T
        back = self.relation.squared_sums(self._masks[:, 2:])[:, 0]
        weights = (1 - self._masks[:, 1]) / np.maximum(everyone, 1e-30)
        paths = weights @ (labelled * everyone - back)
        return float(weights @ (labelled**2 - back) / (paths + 1))

    def _agreement(self) -> float:
        """Return Moran's I between the source's labels and the mean label of their peers."""
        labels = np.zeros((self.node_count, self.rows.shape[1]), dtype=np.float32)
        labels[self.labelled] = self.rows - self.rows.mean(axis=0)
        own = labels[self.source]
        labels[self.hidden] = 0
        sums = self.relation.sums(labels)[self.source]
        means = sums / np.maximum(self._peers[self.source, 2:], 1e-30)
        return float(np.vdot(own, means) / max(np.vdot(own, own), 1e-30))
