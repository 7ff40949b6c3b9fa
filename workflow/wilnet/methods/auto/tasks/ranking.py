"""Ranking: order all nodes by their similarity to a few members, when no non-member is known.

Members are left out fold by fold, and the base learners are weighted by how well they find them
again. To the meta-learner, that is a choice among candidates (a sampled softmax): the left-out
member is class 0, and randomly drawn nodes are the other classes.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.known import SeedSets
from wilnet.methods.auto import settings
from wilnet.methods.auto.learners import applicable
from wilnet.methods.auto.learners.base import Learners
from wilnet.methods.auto.meta_learners import LogisticMetaLearner, fit_logistic
from wilnet.methods.auto.stacking import NO_FOLD, Ensemble, OutOfFold, Stacker, Task
from wilnet.numerics.sampling import k_fold
from wilnet.representations.edges import pagerank
from wilnet.system.threads import one_blas_thread

CLOSEST = 3  # members are named for each node
_BATCH = 16
RankingStacker = Stacker[SeedSets, LogisticMetaLearner]


@dataclass(frozen=True, eq=False, kw_only=True)
class RankingFit:
    scores: Array  # by node: the logit of membership, up to a constant
    basis: dict[str, float]  # the share of each kind of evidence
    # For each left-out member, the share of the other nodes that were ranked before it.
    ahead: Array
    ahead_by_degree: Array


@dataclass(frozen=True, eq=False)
class Ranking(Task[SeedSets, LogisticMetaLearner]):
    negatives: Array  # the nodes that each left-out member is compared with

    def at_fold(self, prediction: Array, training: SeedSets, fold: Array) -> Array:
        """Return left-out members x candidates, with the member itself first in each row."""
        negatives = np.tile(prediction[self.negatives, 0], (fold.size, 1))
        return np.column_stack([prediction[self.known.nodes[fold], 0], negatives])

    def meta_features(self, predictions: list[Array], fold: Array) -> OutOfFold:
        nodes, logits = self.known.nodes[fold], np.dstack(predictions).astype(np.float64)
        first, uniform = np.zeros_like(fold), np.zeros(logits.shape[:2])
        return OutOfFold(nodes=nodes, targets=first, predictions=logits, baseline=uniform)

    def fit_meta_learner(
        self, learners: Learners[SeedSets], rows: OutOfFold
    ) -> LogisticMetaLearner:
        meta = fit_logistic(learners, rows, settings.RANKING_LOSS_SCALE)
        odds = np.array([learner.prior_odds for learner in learners])
        weights = meta.weights + settings.RANKING_FALLBACK_WEIGHT * odds / odds.sum()
        return replace(meta, weights=weights, importances=weights / weights.sum())


def rank_nodes(
    graph: Graph,
    members: Array,
    seed: int = 0,
    others: Array | None = None,
    peers: int | None = None,
) -> RankingFit:
    """Score all nodes, and test the ranking of left-out members against `others`.

    By default `others` are all other nodes. With two modes, only the first `peers` nodes can be
    members.
    """
    if others is None:
        others = np.delete(np.arange(graph.node_count), members)
    generator, known = np.random.default_rng(seed), SeedSets.of(graph.node_count, members)
    order = generator.permutation(members.size)[: settings.MAX_LEFT_OUT * (members.size > 1)]
    negatives = generator.permutation(np.delete(np.arange(peers or graph.node_count), members))
    task = Ranking(graph, known, seed, negatives[: settings.NEGATIVE_SAMPLES])
    has_few = members.size <= settings.FEW_MEMBERS and not graph.is_huge
    stacker, folds = (
        Stacker(task),
        k_fold(order, settings.FOLDS_IF_FEW if has_few else settings.FOLDS),
    )
    with one_blas_thread():
        learners = applicable(graph, known)
        # Fold i lies within outer fold i % FOLDS, whose weights have not seen its members.
        nested = nested_weights(stacker, learners, k_fold(order, settings.FOLDS))
        nested = nested[np.arange(len(folds)) % settings.FOLDS].astype(np.float32)
        final, tested = [], np.zeros((graph.node_count, len(folds)), dtype=np.float32)
        for number, scores in enumerate(_score_folds(stacker, learners, [*folds, NO_FOLD])):
            final.append(scores[:, -1].copy())
            tested += scores[:, :-1] * nested[:, number]
        meta = task.fit_meta_learner(learners, stacker.out_of_fold(learners, folds))
        scores = np.column_stack(final) @ meta.weights
    ahead = [_ahead(tested[members[fold], i], tested[others, i]) for i, fold in enumerate(folds)]
    left_out = members[np.concatenate(folds)]
    return RankingFit(
        scores=scores,
        basis=Ensemble(learners=learners, meta=meta, omitted=NO_FOLD).importances_by_basis(),
        ahead=np.concatenate(ahead),
        ahead_by_degree=_ahead(graph.degrees[left_out], graph.degrees[others]),
    )


def nested_weights(
    stacker: RankingStacker, learners: Learners[SeedSets], folds: list[Array]
) -> Array:
    """Return folds x base learners: weights that do not depend on the members of that fold."""
    if len(folds) < 2:
        return np.zeros((1, len(learners)))
    for _ in _score_folds(stacker, learners, [np.union1d(*p) for p in combinations(folds, 2)]):
        pass  # this fills the stacker's cache
    fits = [stacker.fit_without(learners, f, [o for o in folds if o is not f]) for f in folds]
    return np.array([meta.weights for meta in fits])


def _score_folds(
    stacker: RankingStacker, learners: Learners[SeedSets], folds: list[Array]
) -> Iterator[Array]:
    """Yield each base learner's scores, as nodes x folds, and store them in the stacker.

    This is faster than letting the stacker train fold by fold, as one pass serves all columns.
    """
    task = stacker.task
    train = replace(task.training_set(NO_FOLD, is_final=True), known=task.known.without(*folds))
    for learner in learners:
        scores = learner.fit_predict(train)
        for column, fold in enumerate(folds):
            stacker.store(learner.name, fold, scores[:, column, None], train.known)
        yield scores


def _ahead(own: Array, others: Array) -> Array:
    """Return for each of `own` the share of `others` that is higher. A tie counts half."""
    ordered = np.sort(others)
    below = sum(np.searchsorted(ordered, own, side) for side in ("left", "right")) / 2
    return np.asarray(1 - below / others.size)


def closest_members(graph: Graph, members: Array) -> Array:
    """Return nodes x 3: the members with the highest personalised PageRank, or -1 for none."""
    nearest = np.full((graph.node_count, CLOSEST), -1)
    best = np.zeros(nearest.shape, dtype=np.float32)
    for batch in np.array_split(members, members.size // _BATCH + 1):
        sources = np.zeros((graph.node_count, batch.size), dtype=np.float32)
        sources[batch, np.arange(batch.size)] = 1
        scores = np.hstack([best, pagerank(graph, sources, settings.CLOSEST_MEMBER_WALK)])
        names = np.hstack([nearest, np.broadcast_to(batch, sources.shape)])
        order = np.argsort(-scores, axis=1, kind="stable")[:, :CLOSEST]
        best, nearest = (np.take_along_axis(part, order, axis=1) for part in (scores, names))
    return nearest
