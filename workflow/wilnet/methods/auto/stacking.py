"""Ask a panel of experts: first about held-out labels, to weigh them, and then about every node.

Classes, several labels, numbers and ranking are tasks over this one panel. Each says what its
experts are shown, how their opinions are laid out, and how those are weighed.
"""

import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.methods import Evidence, HeldOut
from wilnet.methods.auto.folds import FOLDS, split
from wilnet.methods.auto.learners.base import Case, Expert
from wilnet.methods.auto.learners.roles import ROLE_BASIS
from wilnet.methods.auto.meta_learners import cross_fitted
from wilnet.support.stages import step
from wilnet.support.threads import in_threads, one_blas_thread

NOTHING = np.empty(0, np.intp)
_LEAST_INFLUENCE = 0.002
_ENOUGH_TO_WEIGH = 200


class Panel:
    """A graph with its labels. It remembers what each expert said of the labels hidden from it."""

    def __init__(self, graph: Graph, known: Any, seed: int) -> None:
        self.graph, self.known, self.seed = graph, known, seed
        self._said: dict[tuple[bytes, str], Array] = {}
        self._reached: dict[bytes, Array] = {}

    def case(self, hidden: Array, nodes: Array | slice) -> Case:
        """What the experts are shown while the labels at these positions are hidden."""
        return Case(self.graph, self.known.without(hidden), nodes, self.seed)

    def heard(self, case: Case, experts: Sequence[Expert], nodes: Array) -> list[Array]:
        """What is kept of each expert's opinion."""
        return [opinion[nodes] for opinion in ask(case, experts)]

    def lay_out(self, said: list[Array], fold: Array, is_reached: Array) -> Any:
        """The experts' opinions of a fold, as `Rows`."""
        raise NotImplementedError

    def weigh(self, experts: Sequence[Expert], opinions: Any) -> Any:
        """A pool, which has `weights` and `influence`, and turns opinions into answers."""
        raise NotImplementedError

    def can_spare(self, fold: Array) -> bool:
        """Whether the answer can do without these labels, which saves a pass."""
        return bool(fold.size <= len(self.known) / 20)

    def convene(self, experts: Sequence[Expert]) -> tuple[Case, Any, Array]:
        """The case about every node, the pool, and the positions of labels that the case lacks."""
        folds = split(len(self.known), self.seed, self.graph.is_huge)
        hidden = folds[0] if len(folds) == 1 and self.can_spare(folds[0]) else NOTHING
        case = self.case(hidden, slice(None))
        if hidden.size:
            self._remember(experts, hidden, case)
        return case, self.weigh(experts, self.opinions(experts, folds)), hidden

    def held_out(self, experts: Sequence[Expert], fold: Array, others: list[Array]) -> HeldOut:
        """The pool's opinion of a fold, by weights that owe nothing to a node's own label.

        What the experts said of the other folds will not do, as they had seen this one's labels.
        A large fold is enough to weigh them by. Otherwise they are asked about each other fold
        again, with both hidden; that serves the other fold in its turn.
        """
        own = self.opinions(experts, [fold])
        if fold.size >= _ENOUGH_TO_WEIGH or self.graph.is_huge or not others:
            found = cross_fitted(own, lambda rest: self.weigh(experts, rest), FOLDS)
            return HeldOut(own.nodes, found)
        both = self.opinions(experts, [np.union1d(fold, other) for other in others])
        pool = self.weigh(experts, both[~np.isin(both.nodes, self.known.nodes[fold])])
        return HeldOut(own.nodes, pool.answers(own))

    def opinions(self, experts: Sequence[Expert], folds: list[Array]) -> Any:
        """Of each fold's labels, with that fold hidden."""

        def of(fold: Array) -> Any:
            self._remember(experts, fold)
            key = fold.tobytes()
            is_reached = self._reached[key] | uses_features(self.graph, experts)
            return self.lay_out([self._said[key, each.name] for each in experts], fold, is_reached)

        parts = _each(self.graph, of, folds)
        return type(parts[0]).joined(parts)

    def _remember(self, experts: Sequence[Expert], fold: Array, case: Case | None = None) -> None:
        key, nodes = fold.tobytes(), self.known.nodes[fold]
        if new := [expert for expert in experts if (key, expert.name) not in self._said]:
            case = case or self.case(fold, nodes)
            self._reached[key] = case.reached[nodes]
            for expert, opinion in zip(new, self.heard(case, new, nodes), strict=True):
                self._said[key, expert.name] = opinion


def ask(case: Case, experts: Sequence[Expert]) -> list[Array]:
    def opinion(expert: Expert) -> Array:
        step(f"asking about {expert.basis}")
        return case.recall(expert.opine)

    return _each(case.graph, opinion, experts)


def useful(experts: Sequence[Expert], pool: Any) -> dict[Expert, float]:
    """With their weights. Experts that the pool has no use for need not be asked."""
    pairs = zip(experts, pool.weights.tolist(), pool.influence, strict=True)
    return {expert: weight for expert, weight, share in pairs if share >= _LEAST_INFLUENCE}


def applicable(experts: Sequence[Expert], graph: Graph, known: Any) -> list[Expert]:
    return [expert for expert in experts if expert.applies(graph, known)]


def _each(graph: Graph, work: Callable[[Any], Any], items: Sequence[Any]) -> list[Any]:
    """Side by side. On a huge graph that would take memory, and each uses all cores itself."""
    if graph.is_huge:
        return list(map(work, items))
    with warnings.catch_warnings():  # scikit-learn's changes to the filters can cross in threads
        return in_threads(work, items)


def uses_features(graph: Graph, experts: Sequence[Expert]) -> bool:
    return graph.features is not None and any(each.reads_features for each in experts)


def by_basis(experts: Sequence[Expert], shares: Array) -> dict[str, float]:
    found: dict[str, float] = {}
    for expert, share in zip(experts, shares.tolist(), strict=True):
        found[expert.basis] = found.get(expert.basis, 0) + share
    return found


def describe(experts: Sequence[Expert], pool: Any) -> dict[str, object]:
    recipes = by_basis(experts, pool.influence)
    weights = zip(experts, pool.weights.round(3).tolist(), strict=True)
    return {
        "chosen": "blend",
        "recipes": {basis: round(share, 4) for basis, share in recipes.items()},
        "weights": {expert.name: weight for expert, weight in weights},
    }


def account(case: Case, baseline: dict[str, Array], parts: list[tuple[Expert, Array]]) -> Evidence:
    """From the first term, as one row, and each expert's weighed opinion."""
    terms = {name: np.broadcast_to(row, parts[0][1].shape) for name, row in baseline.items()}
    for expert, part in parts:
        terms[expert.basis] = terms.get(expert.basis, 0) + part
    has_features = case.graph.features is not None
    return Evidence(
        terms,
        frozenset(each.basis for each, _ in parts if each.reads_features and has_features),
        frozenset({ROLE_BASIS}),
    )


def weighed(case: Case, experts: Sequence[Expert], pool: Any) -> list[tuple[Expert, Array]]:
    weights = useful(experts, pool)
    with one_blas_thread():
        opinions = zip(weights.items(), ask(case, list(weights)), strict=True)
    return [(expert, np.float32(weight) * opinion) for (expert, weight), opinion in opinions]
