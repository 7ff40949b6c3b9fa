"""What a base learner is, and what it is trained on."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from threading import Lock
from typing import Any, Generic, Protocol, Self, TypeVar

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.numerics.sampling import shuffled


class Labels(Protocol):
    """What is known in any task: `Known`, `Memberships`, `Values` or `SeedSets`."""

    @property
    def nodes(self) -> Array: ...

    def without(self, positions: Array, /) -> Self: ...


# Both stand for the type of the labels. A training set gives them, and a base learner takes them.
Given = TypeVar("Given", bound=Labels, covariant=True)
Accepted = TypeVar("Accepted", bound=Labels, contravariant=True)
Value = TypeVar("Value")


@dataclass(frozen=True, eq=False, kw_only=True)
class TrainingSet(Generic[Given]):
    """The whole graph, with the labels outside one fold, or in the final fit with all labels.

    Only the predictions for `test_nodes` will be read. In the final fit that is `slice(None)`.
    """

    graph: Graph
    known: Given
    test_nodes: Array | slice
    seed: int
    times: Array | None = None  # by node, if the test nodes are later than the labels
    # Whether the base learners have their weights already, so that none may abstain any more.
    is_weighted: bool = False
    # By the name of a base learner: what it wants to add to the `params` of predicted classes.
    params: dict[str, dict[str, object]] = field(default_factory=dict)
    _cache: dict[object, Any] = field(default_factory=dict)
    _locks: dict[object, Lock] = field(default_factory=dict)

    @property
    def is_final(self) -> bool:
        return isinstance(self.test_nodes, slice)

    @property
    def reachable(self) -> Array:
        """A mask of the nodes that have a path to a training label."""
        return self.cached(_reachable)

    def ranks(self) -> Array:
        """Give each label a place from 0 to 1: by its time in a forecast, and else at random."""
        ranks = shuffled(self.known.nodes.size, self.seed)
        if self.times is not None:
            times = np.nan_to_num(self.times[self.known.nodes], nan=-np.inf)
            ranks = np.argsort(np.lexsort((ranks, times)))
        return ranks / ranks.size

    def only_reachable(self, logits: Array) -> Array:
        """Set the logits of nodes without a path to a training label to 0, in place."""
        logits[~self.reachable] = 0
        return logits

    def cached(self, compute: Callable[[Self], Value]) -> Value:
        """Return `compute(self)`, computed only once however many learners and threads ask."""
        with self._locks.setdefault(compute, Lock()):
            if compute not in self._cache:
                self._cache[compute] = compute(self)
        return self._cache[compute]


def _reachable(train: TrainingSet[Labels]) -> Array:
    return train.graph.reachable_from(train.known.nodes)


@dataclass(frozen=True, eq=False, kw_only=True)
class BaseLearner(Generic[Accepted]):
    """One model in the stack. Calling it with a training set gives its cached prediction.

    Attributes
    ----------
    fit_predict : trains on a `TrainingSet`, and returns an array with a row for every node. For
        classes and for several labels, it holds logits relative to the prior, so 0 means no
        evidence. For numbers, its one column is the distance from the training mean. For ranking,
        it holds logits with a column for each seed set. The meta-learner corrects their scale.
    name : its key in `params["weights"]`, unique in its task. It is fixed once it is released.
    basis : the kind of evidence that it uses, in words for users (see `bases`).
    applies : says whether it is worth training on this graph with these labels.
    uses_features : whether it reads the features, and so predicts nodes without a path to a label.
    prior_odds : how much the meta-learner favours it before seeing any prediction.
    class_prior_weight : the prior mean weight of the log class prior that is added to its logits.
    builds_on : another base learner whose prediction is a term of this one's.
    is_quick : whether it is among those that are tried first when there are very many labels.
    may_suffice : whether the others are skipped if it then dominates the quick ones.
    """

    fit_predict: Callable[[TrainingSet[Accepted]], Array]
    name: str
    basis: str
    applies: Callable[[Graph, Accepted], bool] = lambda graph, known: True
    uses_features: bool = False
    prior_odds: float = 1.0
    class_prior_weight: float = 1.0
    builds_on: "BaseLearner[Accepted] | None" = None
    is_quick: bool = False
    may_suffice: bool = False

    def __call__(self, train: TrainingSet[Accepted]) -> Array:
        found, count = train.cached(self.fit_predict), train.graph.node_count
        if found.ndim != 2 or len(found) != count or not np.isfinite(found[train.test_nodes].sum()):
            raise ValueError(
                f"The base learner {self.name!r} must return finite numbers, in {count} rows and "
                f"at least one column. Its array has the shape {found.shape}."
            )
        return found


Learners = Sequence[BaseLearner[Accepted]]


def base_learner(
    name: str, basis: str, **options: Any
) -> Callable[[Callable[[TrainingSet[Accepted]], Array]], BaseLearner[Accepted]]:
    """Turn the decorated function into the `fit_predict` of a `BaseLearner` with these fields."""
    return lambda function: BaseLearner(fit_predict=function, name=name, basis=basis, **options)


def unless_huge(graph: Graph, known: Labels) -> bool:
    """Rule out a base learner that on a huge graph would take longer than all others together."""
    return not graph.is_huge


def unless_huge_and_featureless(graph: Graph, known: Labels) -> bool:
    return not graph.is_huge or graph.features is not None
