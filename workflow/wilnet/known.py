"""The known labels that a method sees, and how to hold some of them out."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wilnet.graph import Array
from wilnet.numerics.sampling import k_fold, shuffled


@dataclass(frozen=True, eq=False)
class Known:
    """Labelled nodes in ascending order, and their classes in 0..class_count-1."""

    node_count: int
    class_count: int
    nodes: Array
    classes: Array

    @classmethod
    def from_vector(cls, classes: Array, class_count: int) -> "Known":
        """Make it from one class for each node, where -1 is unknown."""
        nodes = np.flatnonzero(classes >= 0)
        return cls(classes.size, class_count, nodes, classes[nodes].astype(np.intp))

    def __len__(self) -> int:
        return self.nodes.size

    @cached_property
    def counts(self) -> Array:
        """The number of known nodes in each class."""
        return np.bincount(self.classes, minlength=self.class_count)

    @property
    def shares(self) -> Array:
        """Each class's share of the known nodes."""
        return self.counts / len(self)

    @property
    def indicator(self) -> Array:
        """The paper's Y, which is nodes x classes, and 1 where a node is known to be of a class."""
        indicator = np.zeros((self.node_count, self.class_count))
        indicator[self.nodes, self.classes] = 1
        return indicator

    @property
    def rows(self) -> Array:
        """The labelled rows of `indicator`."""
        return np.eye(self.class_count)[self.classes]

    def without(self, positions: Array) -> "Known":
        """Forget the labels at these positions of `nodes`."""
        nodes, classes = np.delete(self.nodes, positions), np.delete(self.classes, positions)
        return Known(self.node_count, self.class_count, nodes, classes)

    def by_frequency(self) -> tuple["Known", Array]:
        """Renumber the classes present from the commonest down; also give their old numbers.

        Equal counts go by first node, so nothing downstream depends on what classes are called.
        """
        present, first = np.unique(self.classes, return_index=True)
        order = present[np.lexsort((first, -self.counts[present]))]
        new_number = np.zeros(self.class_count, dtype=np.intp)
        new_number[order] = np.arange(order.size)
        return Known(self.node_count, order.size, self.nodes, new_number[self.classes]), order

    def folds(self, seed: int, count: int = 5, enough: int | None = None) -> Iterator[Array]:
        """Yield stratified sets of positions to hold out, until `enough` have been held out.

        They serve to compare and tune methods. Stacking uses folds that are not stratified.
        """
        if len(self) < 2:
            return
        order, classes, held_out = shuffled(len(self), seed), self.by_frequency()[0].classes, 0
        for positions in k_fold(order[np.argsort(classes[order], kind="stable")], count):
            yield positions
            held_out += positions.size
            if enough is not None and held_out >= enough:
                return


@dataclass(frozen=True, eq=False)
class Memberships:
    """Like `Known`, for nodes that may have several labels or none: `rows` is 1 where they do."""

    node_count: int
    nodes: Array
    rows: Array

    def __len__(self) -> int:
        return self.nodes.size

    @property
    def class_count(self) -> int:
        return int(self.rows.shape[1])

    @cached_property
    def counts(self) -> Array:
        """The number of known nodes in each class."""
        return np.asarray(self.rows.sum(axis=0))

    @property
    def shares(self) -> Array:
        """The share of the known nodes that have each label, smoothed so as not to be 0 or 1."""
        return (self.counts + 0.5) / (len(self) + 1)

    def without(self, positions: Array) -> "Memberships":
        nodes, rows = np.delete(self.nodes, positions), np.delete(self.rows, positions, axis=0)
        return Memberships(self.node_count, nodes, rows)


@dataclass(frozen=True, eq=False)
class Values:
    """The known nodes and a number for each, as `Known` has a class."""

    node_count: int
    nodes: Array
    values: Array

    def __len__(self) -> int:
        return self.nodes.size

    @property
    def rows(self) -> Array:
        return self.values[:, None]

    def without(self, positions: Array) -> "Values":
        nodes, values = np.delete(self.nodes, positions), np.delete(self.values, positions)
        return Values(self.node_count, nodes, values)


@dataclass(frozen=True, eq=False)
class SeedSets:
    """Like `Known`, for a ranking, which knows some members of a class and no non-member.

    `nodes` are the members. `indicator` is nodes x sets, and each column marks some of them.
    """

    nodes: Array
    indicator: Array

    @classmethod
    def of(cls, node_count: int, members: Array) -> "SeedSets":
        indicator = np.zeros((node_count, 1), dtype=np.float32)
        indicator[members] = 1
        return cls(members, indicator)

    def without(self, *folds: Array) -> "SeedSets":
        """Return a set for each fold, which lacks the members at those positions of `nodes`."""
        indicator = np.repeat(self.indicator[:, :1], len(folds), axis=1)
        for column, fold in enumerate(folds):
            indicator[self.nodes[fold], column] = 0
        return SeedSets(self.nodes, indicator)
