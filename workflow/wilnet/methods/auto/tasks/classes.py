"""One class for each node: the experts' log odds are weighed, added and calibrated."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.methods import SHARES, Evidence, Fit, HeldOut
from wilnet.methods.auto.folds import fold_by_fold, split
from wilnet.methods.auto.learners.base import Case, Expert
from wilnet.methods.auto.meta_learners import Opinions, Pool, fit_pool
from wilnet.methods.auto.stacking import (
    Panel,
    account,
    ask,
    describe,
    useful,
    uses_features,
    weighed,
)
from wilnet.solvers.prior_shift import is_per_class, share_ratios
from wilnet.solvers.probabilities import log_likelihood_gain, normalise, softmax
from wilnet.solvers.reach import level_absent_classes
from wilnet.support.threads import one_blas_thread

_EXTRA_LABELS = 2  # of each class, in the class shares
_FEWEST_LABELS_TO_JUDGE, _CLEAR_LEAD = 10, 0.15
_FEWEST_TO_COUNT = 200  # nodes, to tell the classes' sizes by
_AS_IT_STANDS = Pool(np.ones(1), 0.0, np.ones(1), 0.0)


def consult(graph: Graph, known: Known, experts: Sequence[Expert], seed: int) -> Fit:
    """The pooled and calibrated opinion of these experts."""
    panel = Classes(graph, known, seed)

    def predict(fold: Array, others: list[Array]) -> HeldOut:
        return panel.held_out(experts, fold, others)

    return replace(panel.fit(experts), held_out=fold_by_fold(graph, known, seed, predict))


class Classes(Panel):
    """A case numbers the classes that are left in it by their frequency."""

    known: Known

    def case(self, hidden: Array, nodes: Array | slice) -> Case:
        return Case(self.graph, self.known.without(hidden).by_frequency()[0], nodes, self.seed)

    def heard(self, case: Case, experts: Sequence[Expert], nodes: Array) -> list[Array]:
        if case.known.class_count < 2:
            return [np.zeros((nodes.size, case.known.class_count))] * len(experts)
        return super().heard(case, experts, nodes)

    def lay_out(self, said: list[Array], fold: Array, is_reached: Array) -> Opinions:
        """Nodes that would be left unreachable have no say in the weights."""
        known = self.known
        training, present = known.without(fold).by_frequency()
        log_odds = np.zeros((fold.size, known.class_count, len(said)))
        log_odds[:, present] = np.dstack(said)
        shares, allowed = np.zeros(log_odds.shape[:2]), np.zeros(log_odds.shape[:2], dtype=bool)
        shares[:, present], allowed[:, present] = log_shares(training), True
        opinions = Opinions(log_odds, shares, allowed, known.classes[fold], known.nodes[fold])
        return opinions[is_reached]

    def weigh(self, experts: Sequence[Expert], opinions: Opinions) -> Pool:
        share_weights = np.array([expert.share_weight for expert in experts])
        return fit_pool(opinions, share_weights, np.array([each.prior_odds for each in experts]))

    def can_spare(self, fold: Array) -> bool:
        left = self.known.without(fold).counts
        return super().can_spare(fold) and bool((left >= 0.8 * self.known.counts).all())

    def fit(self, experts: Sequence[Expert]) -> Fit:
        graph, known = self.graph, self.known
        if np.count_nonzero(known.counts) < 2:
            return Fit(np.tile(known.shares, (graph.node_count, 1)))
        with one_blas_thread():
            case, pool, hidden = self.convene(experts)
            scores = _pooled(case, experts, pool)
        present = known.without(hidden).by_frequency()[1]
        if not np.array_equal(present, np.arange(known.class_count)):
            ranked, scores = scores, np.zeros((graph.node_count, known.class_count))
            scores[:, present] = ranked
        ratios, others = None, np.delete(np.arange(graph.node_count), known.nodes)
        if is_per_class(known) and others.size >= max(len(known), _FEWEST_TO_COUNT):
            ratios = share_ratios(known, scores, others, steps=2)  # more would drift on weak signal
            scores = normalise(scores * ratios, known.shares)
        if not uses_features(graph, experts):
            _settle_ties(graph, known, scores)
        params = describe(experts, pool)
        for expert, _ in sorted(useful(experts, pool).items(), key=lambda item: item[1]):
            params |= case.shared.get((expert.opine, "findings"), {})
        evidence = partial(self._evidence, experts, pool, hidden, ratios)
        return Fit(scores, params, uses_features(graph, experts), None, evidence, ratios)

    def _evidence(
        self, experts: Sequence[Expert], pool: Pool, hidden: Array, ratios: Array | None
    ) -> Evidence:
        """The experts are asked again: on a large graph, their opinions are too big to keep."""
        case = self.case(hidden, slice(None))
        columns = np.argsort(self.known.without(hidden).by_frequency()[1])
        shares = {SHARES: pool.share_weight * log_shares(case.known)[columns]}
        shares[SHARES] += 0 if ratios is None else np.log(ratios)
        return account(
            case, shares, [(e, part[:, columns]) for e, part in weighed(case, experts, pool)]
        )

    def label_gain(self, expert: Expert, *, calibrate: bool = True) -> float:
        """How much better than their shares one expert predicts held-out labels, in nats."""
        known = self.known
        with one_blas_thread():
            opinions = self.opinions([expert], split(len(known), self.seed, self.graph.is_huge))
            pool = fit_pool(opinions, np.ones(1), np.ones(1)) if calibrate else _AS_IT_STANDS
        own = pool.answers(opinions)[np.arange(opinions.classes.size), opinions.classes]
        return (
            log_likelihood_gain(own / known.shares[opinions.classes])
            / max(own.size, 1)
            * len(known)
        )


def _pooled(case: Case, experts: Sequence[Expert], pool: Pool) -> Array:
    prior = (pool.share_weight * log_shares(case.known)).astype(np.float32)
    logits = np.tile(prior, (case.graph.node_count, 1))
    weights = useful(experts, pool)
    for weight, opinion in zip(weights.values(), ask(case, list(weights)), strict=True):
        logits += np.float32(weight) * opinion
    return pool.tempered(softmax(logits))


def log_shares(known: Known) -> Array:
    counts = known.counts + _EXTRA_LABELS
    return np.asarray(np.log(counts / counts.sum()))


def _settle_ties(graph: Graph, known: Known, probabilities: Array) -> None:
    """A class with no label in a node's component needs evidence, such as the node's role."""
    is_unclear = (probabilities - known.shares).max(axis=1) < _CLEAR_LEAD
    level_absent_classes(
        graph, known, probabilities, is_unclear | (len(known) < _FEWEST_LABELS_TO_JUDGE)
    )
