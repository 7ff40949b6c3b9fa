"""What an expert is, and what it is asked."""

from collections.abc import Callable
from dataclasses import dataclass, field
from threading import Lock
from typing import Any, TypeVar

from wilnet.graph import Array, Graph
from wilnet.known import Known

Value = TypeVar("Value")


@dataclass(frozen=True, eq=False)
class Expert:
    """One way to tell classes apart.

    `opine` gives nodes x classes log odds: how much likelier each class is than its share. It
    sees only the labels of its case, so its opinion of any other node is a held-out one.
    """

    name: str
    basis: str  # what it rests on, in plain words
    opine: Callable[["Case"], Array]
    applies: Callable[[Graph, Known], bool] = lambda graph, known: True
    # The prior weight of the class shares beside it; low if it already allows for class sizes.
    share_weight: float = 1.0
    prior_odds: float = 1.0
    reads_features: bool = False
    builds_on: "Expert | None" = None  # whose opinion is a part of its own


@dataclass(eq=False)
class Case:
    """A graph with some labels, of every class. Only the opinions of `nodes` will be read."""

    graph: Graph
    known: Known
    nodes: Array | slice
    seed: int = 0
    shared: dict[object, Any] = field(default_factory=dict)
    _locks: dict[object, Lock] = field(default_factory=dict)

    def recall(self, compute: Callable[["Case"], Value]) -> Value:
        """Work that several experts build on, done once, whichever threads ask."""
        with self._locks.setdefault(compute, Lock()):
            if compute not in self.shared:
                self.shared[compute] = compute(self)
        return self.shared[compute]

    @property
    def reached(self) -> Array:
        return self.recall(_reached)

    def where_reached(self, opinion: Array) -> Array:
        """No opinion of a node that has no path to a label."""
        opinion[~self.reached] = 0
        return opinion


def _reached(case: Case) -> Array:
    return case.graph.reachable_from(case.known.nodes)


def is_moderate(graph: Graph, known: Known) -> bool:
    """For experts that on a huge graph would take longer than all others together."""
    return not graph.is_huge


def has_features(graph: Graph, known: Known) -> bool:
    return graph.features is not None
