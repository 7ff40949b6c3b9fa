"""Ask a panel of experts: first about held-out labels, to weigh them, and then about every node."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.methods import Fit, HeldOut
from wilnet.methods.auto.case import Case, Expert
from wilnet.methods.auto.pooling import Opinions, Pool, fit_pool
from wilnet.solvers.probabilities import softmax
from wilnet.solvers.reach import level_absent_classes
from wilnet.support.stages import step
from wilnet.support.threads import in_threads, one_blas_thread

_FOLDS, _FOLDS_IF_FEW, _FEW_LABELS = 5, 10, 60
_FEWEST_HELD_OUT, _ENOUGH_HELD_OUT = 200, 2000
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
    folds = split(len(known), case.seed, graph.is_huge)
    if _is_negligible(folds, known):
        final = replace(case, known=known.without(folds[0]))
        opinions = _opinions(final, experts, folds[0], known, np.arange(known.class_count))
    else:
        final, opinions = case, held_out_opinions(case, experts, folds)
    weigh = partial(
        fit_pool,
        share_weights=np.array([expert.share_weight for expert in experts]),
        prior_odds=np.array([expert.prior_odds for expert in experts]),
    )
    pool = weigh(opinions)
    probabilities = _pooled(final, experts, pool)
    if not uses_features(graph, experts):
        _settle_ties(graph, known, probabilities)
    seed = case.seed  # the result must not keep the case's opinions alive

    def held_out(everyone: bool) -> HeldOut:
        """By weights that were fitted without each node, as fitted ones would flatter."""
        nodes, found = opinions.nodes, np.empty(opinions.log_shares.shape)
        with one_blas_thread():
            for fold in split(len(found), seed + 1):
                rest = np.delete(np.arange(len(found)), fold)
                found[fold] = weigh(opinions[rest]).probabilities(opinions[fold])
            if everyone and (left := np.delete(np.arange(len(known)), np.concatenate(folds))).size:
                shuffled = np.random.default_rng(seed).permutation(left)
                more = [np.sort(fold) for fold in np.array_split(shuffled, min(_FOLDS, left.size))]
                further = held_out_opinions(Case(graph, known, slice(None), seed), experts, more)
                found = np.vstack([found, pool.probabilities(further)])
                nodes = np.concatenate([nodes, further.nodes])
        return HeldOut(nodes, found)

    return Fit(probabilities, describe(experts, pool), uses_features(graph, experts), held_out)


def _pooled(case: Case, experts: Sequence[Expert], pool: Pool) -> Array:
    """Experts that the pool has no use for are not asked."""
    prior = (pool.share_weight * _log_shares(case.known)).astype(np.float32)
    logits = np.tile(prior, (case.graph.node_count, 1))
    useful = np.flatnonzero(pool.influence >= _LEAST_INFLUENCE).tolist()
    opinions = _ask(case, [experts[number] for number in useful])
    for weight, opinion in zip(pool.weights[useful], opinions, strict=True):
        logits += np.float32(weight) * opinion
    return pool.tempered(softmax(logits))


def label_gain(graph: Graph, known: Known, expert: Expert, seed: int) -> float:
    """How much better than their shares one expert predicts held-out labels, in nats."""
    known = known.by_frequency()[0]
    with one_blas_thread():
        opinions = held_out_opinions(
            Case(graph, known, slice(None), seed), [expert], split(len(known), seed, graph.is_huge)
        )
    pooled = fit_pool(opinions, np.ones(1), np.ones(1)).probabilities(opinions)
    lifts = pooled[np.arange(len(pooled)), opinions.classes] / known.shares[opinions.classes]
    return float(np.log(0.98 * lifts + 0.02).sum() / max(lifts.size, 1) * len(known))


def split(count: int, seed: int, is_costly: bool = False) -> list[Array]:
    """Folds of positions. They are not stratified, so that no label decides its own fold."""
    shuffled = np.random.default_rng(seed).permutation(count)
    if count > _FOLDS * _ENOUGH_HELD_OUT:
        return [np.sort(shuffled[:_ENOUGH_HELD_OUT])]
    number = min(count, _FOLDS_IF_FEW if count <= _FEW_LABELS and not is_costly else _FOLDS)
    folds = [np.sort(shuffled[fold::number]) for fold in range(number)]
    return folds[: math.ceil(_FEWEST_HELD_OUT / folds[0].size)] if is_costly and folds else folds


def _is_negligible(folds: list[Array], known: Known) -> bool:
    """Whether the prediction can do without the held-out labels, which saves a pass."""
    is_small = len(folds) == 1 and folds[0].size <= len(known) / 20
    return is_small and bool((known.without(folds[0]).counts >= 0.8 * known.counts).all())


def held_out_opinions(case: Case, experts: Sequence[Expert], folds: list[Array]) -> Opinions:
    graph, known = case.graph, case.known

    def ask(fold: Array) -> Opinions:
        training, present = known.without(fold).by_frequency()
        part = Case(graph, training, known.nodes[fold], case.seed)
        return _opinions(part, experts, fold, known, present)

    return Opinions.joined(_each(graph, ask, folds))


def _ask(case: Case, experts: Sequence[Expert]) -> list[Array]:
    def opinion(expert: Expert) -> Array:
        step(f"asking about {expert.basis}")
        return case.recall(expert.opine)

    return _each(case.graph, opinion, experts)


def _each(graph: Graph, work: Callable[[Any], Any], items: Sequence[Any]) -> list[Any]:
    """Side by side. On a huge graph that would take memory, and each uses all cores itself."""
    return list(map(work, items)) if graph.is_huge else in_threads(work, items)


def _opinions(
    case: Case, experts: Sequence[Expert], fold: Array, known: Known, present: Array
) -> Opinions:
    """Of the labels at the positions `fold`. The case's classes are `present` among all.

    Nodes that would be left unreachable have no say in the weights.
    """
    log_odds = np.zeros((fold.size, known.class_count, len(experts)))
    log_shares, allowed = np.zeros(log_odds.shape[:2]), np.zeros(log_odds.shape[:2], dtype=bool)
    log_shares[:, present], allowed[:, present] = _log_shares(case.known), True
    for number, opinion in enumerate(_ask(case, experts if present.size > 1 else ())):
        log_odds[:, present, number] = opinion[known.nodes[fold]]
    is_asked = case.reached[known.nodes[fold]] | uses_features(case.graph, experts)
    return Opinions(log_odds, log_shares, allowed, known.classes[fold], known.nodes[fold])[is_asked]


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
