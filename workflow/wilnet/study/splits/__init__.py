"""Splits, one in each file. A split chooses the nodes whose labels a method is shown:

    def split(instance: Instance, value, draw: Draw) -> Split

The config gives the value under the split's name, as in `split: {known: 0.1}`, and can sweep it.
The value's type is under `$defs.splits` in the schema. Node i has the class `instance.classes[i]`,
which is -1 if it has none.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from wilnet.study.registry import Registry

if TYPE_CHECKING:
    from numpy.random import Generator

    from wilnet.graph import Array
    from wilnet.study.store import Instance

# The keys that may stand beside a split's own.
SPLIT_OPTIONS = ("fewest_labels", "bias", "validation")


@dataclass(frozen=True, eq=False)
class Draw:
    """What one choice of nodes depends on, apart from the network and the split's own value."""

    generator: "Generator"
    replicate: int
    fewest_labels: int = 1
    priorities: "Array | None" = None  # with a `bias`, one for each node; the highest go first

    def sample(self, nodes: "Array", size: int) -> "Array":
        """Return so many of these nodes: at random, or as the experiment's `bias` has it."""
        if self.priorities is None:
            return self.generator.choice(nodes, size, replace=False)
        return nodes[(-self.priorities[nodes]).argsort(kind="stable")[:size]]


@dataclass(frozen=True, eq=False)
class Split:
    """Node numbers, in any order. Without `test`, all other nodes that have a class are tested."""

    training: "Array"
    test: "Array | None" = None
    validation: "Array | None" = None  # of a split that brings its own


def complement(share: float) -> float:
    """Return 1 - share, as the number that a person would type."""
    return round(1.0 - share, 12)


SPLITS: "Registry[Callable[[Instance, Any, Draw], Split]]" = Registry(__name__, __path__)
