"""Ask a panel of experts: first about held-out labels, to weigh them, and then about every node."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.methods import Fit, HeldOut
from wilnet.methods.auto.case import Case, Expert
from wilnet.methods.auto.pooling import Opinions, Pool, fit_pool
from wilnet.solvers.probabilities import softmax
from wilnet.solvers.reach import level_absent_classes
from wilnet.support.threads import in_threads, one_blas_thread

_FOLDS, _FOLDS_IF_FEW, _FEW_LABELS = 5, 10, 60
_EXTRA_LABELS = 2  # of each class, in the class shares
_LEAST_INFLUENCE = 0.002
_FEWEST_LABELS_TO_JUDGE, _CLEAR_LEAD = 10, 0.15


def consult(graph: Graph, known: Known, experts: Sequence[Expert], seed: int) -> Fit:
    """The pooled and calibrated opinion of these experts."""
    ranked, old_numbers = known.by_frequency()
    if ranked.class_count < 2:
        return Fit(np.tile(known.shares, (graph.node_count, 1)))
    with one_blas_thread():
        fit = _consult(Case(graph, ranked, slice(None), seed), experts)
    if np.array_equal(old_numbers, np.arange(known.class_count)):
        return fit
    scores = np.zeros((graph.node_count, known.class_count))
    scores[:, old_numbers] = fit.scores
    return Fit(scores, fit.params, fit.uses_features)


def _consult(case: Case, experts: Sequence[Expert]) -> Fit:
    graph, known = case.graph, case.known
    folds = split(len(known), case.seed)
    opinions = held_out_opinions(case, experts, folds)
    weigh = partial(
        fit_pool,
        share_weights=np.array([expert.share_weight for expert in experts]),
        prior_odds=np.array([expert.prior_odds for expert in experts]),
    )
    pool = weigh(opinions)
    logits = np.tile(
        (pool.share_weight * _log_shares(known)).astype(np.float32), (graph.node_count, 1)
    )
    for expert, weight, influence in zip(experts, pool.weights, pool.influence, strict=True):
        if influence >= _LEAST_INFLUENCE:
            logits += np.float32(weight) * case.recall(expert.opine)
    probabilities = pool.tempered(softmax(logits))
    uses_features = graph.features is not None and any(each.reads_features for each in experts)
    if not uses_features:
        _settle_ties(graph, known, probabilities)

    def held_out() -> HeldOut:
        """By weights that were fitted without each node, as fitted ones would flatter."""
        found = np.empty(opinions.log_shares.shape)
        with one_blas_thread():
            for fold in split(len(found), case.seed + 1):
                rest = np.delete(np.arange(len(found)), fold)
                found[fold] = weigh(opinions[rest]).probabilities(opinions[fold])
        return HeldOut(known.nodes[np.concatenate(folds)], found)

    return Fit(probabilities, _describe(experts, pool), uses_features, held_out)


def label_gain(graph: Graph, known: Known, expert: Expert, seed: int) -> float:
    """How much better than their shares one expert predicts held-out labels, in nats."""
    known = known.by_frequency()[0]
    with one_blas_thread():
        opinions = held_out_opinions(
            Case(graph, known, slice(None), seed), [expert], split(len(known), seed)
        )
    pooled = fit_pool(opinions, np.ones(1), np.ones(1)).probabilities(opinions)
    lifts = pooled[np.arange(len(pooled)), opinions.classes] / known.shares[opinions.classes]
    return float(np.log(0.98 * lifts + 0.02).mean() * len(known))


def split(count: int, seed: int) -> list[Array]:
    """Folds of positions. They are not stratified, so that no label decides its own fold."""
    shuffled = np.random.default_rng(seed).permutation(count)
    folds = min(count, _FOLDS_IF_FEW if count <= _FEW_LABELS else _FOLDS)
    return [np.sort(shuffled[fold::folds]) for fold in range(folds)]


def held_out_opinions(case: Case, experts: Sequence[Expert], folds: list[Array]) -> Opinions:
    graph, known = case.graph, case.known

    def ask(fold: Array) -> tuple[Array, Array, Array]:
        training, present = known.without(fold).by_frequency()
        part = Case(graph, training, known.nodes[fold], case.seed)
        log_odds = np.zeros((fold.size, known.class_count, len(experts)))
        log_shares = np.zeros(log_odds.shape[:2])
        allowed = np.zeros(log_odds.shape[:2], dtype=bool)
        log_shares[:, present], allowed[:, present] = _log_shares(training), True
        for number, expert in enumerate(experts if present.size > 1 else ()):
            log_odds[:, present, number] = part.recall(expert.opine)[part.nodes]
        return log_odds, log_shares, allowed

    # The first fold also makes the views of the graph, which the others then share.
    answers = [ask(folds[0]), *in_threads(ask, folds[1:])]
    log_odds, log_shares, allowed = map(np.concatenate, zip(*answers, strict=True))
    return Opinions(log_odds, log_shares, allowed, known.classes[np.concatenate(folds)])


def _log_shares(known: Known) -> Array:
    counts = known.counts + _EXTRA_LABELS
    return np.asarray(np.log(counts / counts.sum()))


def _settle_ties(graph: Graph, known: Known, probabilities: Array) -> None:
    """A class with no label in a node's component needs evidence, such as the node's role."""
    is_unclear = (probabilities - known.shares).max(axis=1) < _CLEAR_LEAD
    level_absent_classes(
        graph, known, probabilities, is_unclear | (len(known) < _FEWEST_LABELS_TO_JUDGE)
    )


def _describe(experts: Sequence[Expert], pool: Pool) -> dict[str, object]:
    recipes: dict[str, float] = {}
    for expert, influence in zip(experts, pool.influence.tolist(), strict=True):
        recipes[expert.basis] = recipes.get(expert.basis, 0) + influence
    weights = zip(experts, pool.weights.round(3).tolist(), strict=True)
    return {
        "chosen": "blend",
        "recipes": {basis: round(share, 4) for basis, share in recipes.items()},
        "weights": {expert.name: weight for expert, weight in weights},
    }
