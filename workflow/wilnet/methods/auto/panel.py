"""Ask a panel of experts: first about held-out labels, to weigh them, and then about every node."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.methods import Fit, HeldOut
from wilnet.methods.auto.case import Case, Expert
from wilnet.methods.auto.folds import FOLDS, fold_by_fold, split
from wilnet.methods.auto.pooling import Opinions, Pool, cross_fitted, fit_pool
from wilnet.solvers.probabilities import gain, softmax
from wilnet.solvers.reach import level_absent_classes
from wilnet.support.stages import step
from wilnet.support.threads import in_threads, one_blas_thread

_EXTRA_LABELS = 2  # of each class, in the class shares
_LEAST_INFLUENCE = 0.002
_FEWEST_LABELS_TO_JUDGE, _CLEAR_LEAD = 10, 0.15
_ENOUGH_TO_WEIGH = 200
_AS_IT_STANDS = Pool(np.ones(1), 0.0, np.ones(1), 0.0)


def consult(graph: Graph, known: Known, experts: Sequence[Expert], seed: int) -> Fit:
    """The pooled and calibrated opinion of these experts."""
    panel = Panel(graph, known, seed)

    def predict(fold: Array, others: list[Array]) -> HeldOut:
        return panel.held_out(experts, fold, others)

    return replace(panel.fit(experts), held_out=fold_by_fold(graph, known, seed, predict))


class Panel:
    """A graph with its labels. It remembers what each expert said of the labels hidden from it."""

    def __init__(self, graph: Graph, known: Known, seed: int) -> None:
        self.graph, self.known, self.seed = graph, known, seed
        self._said: dict[tuple[bytes, str], Array] = {}
        self._reached: dict[bytes, Array] = {}

    def fit(self, experts: Sequence[Expert]) -> Fit:
        graph, known = self.graph, self.known
        if np.count_nonzero(known.counts) < 2:
            return Fit(np.tile(known.shares, (graph.node_count, 1)))
        folds = split(len(known), self.seed, graph.is_huge)
        with one_blas_thread():
            if _is_negligible(folds, known):
                case, present = self._case(folds[0], slice(None))
                self._remember(case, experts, folds[0])
            else:
                case, present = self._case(np.empty(0, np.intp), slice(None))
            pool = _weigh(experts, self.opinions(experts, folds))
            scores = _pooled(case, experts, pool)
        if not np.array_equal(present, np.arange(known.class_count)):
            ranked, scores = scores, np.zeros((graph.node_count, known.class_count))
            scores[:, present] = ranked
        if not uses_features(graph, experts):
            _settle_ties(graph, known, scores)
        return Fit(scores, describe(experts, pool), uses_features(graph, experts))

    def held_out(self, experts: Sequence[Expert], fold: Array, others: list[Array]) -> HeldOut:
        """The pool's opinion of a fold, by weights that owe nothing to a node's own label.

        What the experts said of the other folds will not do, as they had seen this one's labels.
        A large fold is enough to weigh them by. Otherwise they are asked about each other fold
        again, with both hidden; that serves the other fold in its turn.
        """
        own = self.opinions(experts, [fold])
        if fold.size >= _ENOUGH_TO_WEIGH or self.graph.is_huge or not others:
            found = cross_fitted(own, lambda rest: _weigh(experts, rest), FOLDS)
            return HeldOut(own.nodes, found)
        both = self.opinions(experts, [np.union1d(fold, other) for other in others])
        pool = _weigh(experts, both[~np.isin(both.nodes, self.known.nodes[fold])])
        return HeldOut(own.nodes, pool.probabilities(own))

    def label_gain(self, expert: Expert, *, calibrate: bool = True) -> float:
        """How much better than their shares one expert predicts held-out labels, in nats."""
        known = self.known
        with one_blas_thread():
            opinions = self.opinions([expert], split(len(known), self.seed, self.graph.is_huge))
            pool = fit_pool(opinions, np.ones(1), np.ones(1)) if calibrate else _AS_IT_STANDS
        own = pool.probabilities(opinions)[np.arange(opinions.classes.size), opinions.classes]
        return gain(own / known.shares[opinions.classes]) / max(own.size, 1) * len(known)

    def opinions(self, experts: Sequence[Expert], folds: list[Array]) -> Opinions:
        """Of each fold's labels, with that fold hidden."""
        return Opinions.joined(_each(self.graph, lambda fold: self._of(experts, fold), folds))

    def _of(self, experts: Sequence[Expert], fold: Array) -> Opinions:
        """Nodes that would be left unreachable have no say in the weights."""
        known, key = self.known, fold.tobytes()
        case, present = self._case(fold, known.nodes[fold])
        self._remember(case, experts, fold)
        log_odds = np.zeros((fold.size, known.class_count, len(experts)))
        for number, expert in enumerate(experts if present.size > 1 else ()):
            log_odds[:, present, number] = self._said[key, expert.name]
        log_shares, allowed = np.zeros(log_odds.shape[:2]), np.zeros(log_odds.shape[:2], dtype=bool)
        log_shares[:, present], allowed[:, present] = _log_shares(case.known), True
        opinions = Opinions(log_odds, log_shares, allowed, known.classes[fold], known.nodes[fold])
        return opinions[self._reached[key] | uses_features(self.graph, experts)]

    def _case(self, hidden: Array, nodes: Array | slice) -> tuple[Case, Array]:
        """Also the classes that are left, in the order in which the case numbers them."""
        training, present = self.known.without(hidden).by_frequency()
        return Case(self.graph, training, nodes, self.seed), present

    def _remember(self, case: Case, experts: Sequence[Expert], fold: Array) -> None:
        key, nodes = fold.tobytes(), self.known.nodes[fold]
        if key not in self._reached:
            self._reached[key] = case.reached[nodes]
        if case.known.class_count > 1:
            new = [expert for expert in experts if (key, expert.name) not in self._said]
            for expert, opinion in zip(new, _ask(case, new), strict=True):
                self._said[key, expert.name] = opinion[nodes]


def _weigh(experts: Sequence[Expert], opinions: Opinions) -> Pool:
    share_weights = np.array([expert.share_weight for expert in experts])
    return fit_pool(opinions, share_weights, np.array([expert.prior_odds for expert in experts]))


def _pooled(case: Case, experts: Sequence[Expert], pool: Pool) -> Array:
    """Experts that the pool has no use for are not asked."""
    prior = (pool.share_weight * _log_shares(case.known)).astype(np.float32)
    logits = np.tile(prior, (case.graph.node_count, 1))
    useful = np.flatnonzero(pool.influence >= _LEAST_INFLUENCE).tolist()
    opinions = _ask(case, [experts[number] for number in useful])
    for weight, opinion in zip(pool.weights[useful], opinions, strict=True):
        logits += np.float32(weight) * opinion
    return pool.tempered(softmax(logits))


def _is_negligible(folds: list[Array], known: Known) -> bool:
    """Whether the prediction can do without the held-out labels, which saves a pass."""
    is_small = len(folds) == 1 and folds[0].size <= len(known) / 20
    return is_small and bool((known.without(folds[0]).counts >= 0.8 * known.counts).all())


def _ask(case: Case, experts: Sequence[Expert]) -> list[Array]:
    def opinion(expert: Expert) -> Array:
        step(f"asking about {expert.basis}")
        return case.recall(expert.opine)

    return _each(case.graph, opinion, experts)


def _each(graph: Graph, work: Callable[[Any], Any], items: Sequence[Any]) -> list[Any]:
    """Side by side. On a huge graph that would take memory, and each uses all cores itself."""
    return list(map(work, items)) if graph.is_huge else in_threads(work, items)


def uses_features(graph: Graph, experts: Sequence[Expert]) -> bool:
    return graph.features is not None and any(each.reads_features for each in experts)


def _log_shares(known: Known) -> Array:
    counts = known.counts + _EXTRA_LABELS
    return np.asarray(np.log(counts / counts.sum()))


def _settle_ties(graph: Graph, known: Known, probabilities: Array) -> None:
    """A class with no label in a node's component needs evidence, such as the node's role."""
    is_unclear = (probabilities - known.shares).max(axis=1) < _CLEAR_LEAD
    level_absent_classes(
        graph, known, probabilities, is_unclear | (len(known) < _FEWEST_LABELS_TO_JUDGE)
    )


def describe(experts: Sequence[Expert], pool: Pool) -> dict[str, object]:
    recipes: dict[str, float] = {}
    for expert, influence in zip(experts, pool.influence.tolist(), strict=True):
        recipes[expert.basis] = recipes.get(expert.basis, 0) + influence
    weights = zip(experts, pool.weights.round(3).tolist(), strict=True)
    return {
        "chosen": "blend",
        "recipes": {basis: round(share, 4) for basis, share in recipes.items()},
        "weights": {expert.name: weight for expert, weight in weights},
    }
