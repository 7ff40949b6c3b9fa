"""Detect labels that come in whole groups, such as households or duplicates (cluster sampling).

A held-out label is then predicted from the rest of its group, which a predicted node cannot be. So
every held-out figure flatters, and the labels are fewer independent cases than they seem.

Nobody names the groups, so each of the `relations` is tried in turn. Under random sampling, a
labelled node's peers are labelled as often as a predicted node's. The labels are grouped if their
peers are labelled far more often, and also share their class or value.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.system.threads import one_blas_thread
from wilnet.uncertainty import settings
from wilnet.uncertainty.domain_classifier import shortfall_p_value
from wilnet.uncertainty.relations import CATEGORY, NUMBER, Relation, nearest_in, relations

# The columns of a mask: all nodes, the labelled ones, and those that a held-out node learns from.
_ALL, _LABELLED, _USABLE = range(3)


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
    masks = np.zeros((graph.node_count, 3))
    masks[:, _ALL] = masks[labelled, _LABELLED] = masks[np.setdiff1d(labelled, hidden), _USABLE] = 1
    sample = np.append(source[:size], target[:size])
    suspects: list[int] = []  # numbers that show an excess, but too weakly by themselves

    def candidates() -> Iterator[Relation]:
        yield from relations(graph, sample)
        if len(suspects) > 1:
            yield nearest_in(graph, suspects, sample)

    with one_blas_thread():
        for relation in candidates():
            part = slice(size if relation.is_sampled else None)
            comparison = _Comparison(relation, masks, labelled, rows, source[part], target[part])
            if not comparison.has_excess():
                continue
            if comparison.flatters(is_forecast=bool(hidden.size)):
                return Groups(relation.kind, relation.column)
            if relation.kind == NUMBER and relation.column is not None:
                suspects.append(relation.column)
    return None


@dataclass(frozen=True, eq=False)
class _Comparison:
    """The labelled and the predicted nodes, by their peers in one relation."""

    relation: Relation
    masks: Array
    labelled: Array
    rows: Array
    source: Array
    target: Array

    def has_excess(self) -> bool:
        """Return whether the labels have more labelled peers than chance would give them."""
        own, others = self._labelled_shares
        is_large = others.mean() < (1 - settings.MIN_GROUP_EXCESS) * own.mean()
        return bool(is_large and shortfall_p_value(others, own) < settings.GROUP_ALPHA)

    def flatters(self, *, is_forecast: bool) -> bool:
        """Return whether that excess tells a held-out node enough of its label to matter."""
        rate, usual = (shares.mean() for shares in self._labelled_shares)
        nearby = max(self._share_beside_labels(), usual)
        excess, agreement = 1 - nearby / rate, self._agreement()
        if excess > 0 and excess * agreement >= settings.MIN_GROUP_EFFECT:
            return True
        if self.relation.squared_sums is None or is_forecast:
            return False
        # A group may hold few of a node's many edges. It still shows, as an excess that ends at
        # the labels, whereas one that comes from labelling a region extends to its other nodes.
        is_local = rate - nearby >= settings.MIN_LOCAL_SHARE * (rate - usual)
        # Agreement far beyond the excess is the whole network's, which predicted nodes enjoy too.
        is_from_excess = settings.MIN_GROUP_EXCESS <= agreement <= settings.MAX_AGREEMENT * excess
        return bool(is_local and is_from_excess and excess >= settings.MIN_GROUP_EXCESS)

    @cached_property
    def _labelled_shares(self) -> tuple[Array, Array]:
        """The share of a node's peers whose label helps it, for the source and the target."""
        peers = self.relation.sums(self.masks, np.append(self.source, self.target))
        if self.relation.kind == CATEGORY:
            peers = peers.clip(max=settings.ENOUGH_PEERS)
        shares = peers / np.maximum(peers[:, [_ALL]], 1e-30)
        return shares[: self.source.size, _USABLE], shares[self.source.size :, _LABELLED]

    def _share_beside_labels(self) -> float:
        """Return how often two steps from a label, through an unlabelled node, end at another."""
        if self.relation.squared_sums is None:
            return 0.0
        unlabelled = np.flatnonzero(self.masks[:, _LABELLED] == 0)
        everyone, labelled = self.relation.sums(self.masks[:, [_ALL, _USABLE]], unlabelled).T
        back = self.relation.squared_sums(self.masks[:, [_USABLE]], unlabelled)[:, 0]
        weights = 1 / np.maximum(everyone, 1e-30)
        paths = weights @ (labelled * everyone - back)
        return float(weights @ (labelled**2 - back) / (paths + 1))

    def _agreement(self) -> float:
        """Return Moran's I between the source's labels and the mean label of their peers."""
        labels = np.zeros((len(self.masks), self.rows.shape[1]), dtype=np.float32)
        labels[self.labelled] = self.rows - self.rows.mean(axis=0)
        own, is_usable = labels[self.source], self.masks[:, [_USABLE]]
        labels *= is_usable
        sums, weights = (self.relation.sums(each, self.source) for each in (labels, is_usable))
        return float(np.vdot(own, sums / np.maximum(weights, 1e-30)) / (np.vdot(own, own) or 1))
