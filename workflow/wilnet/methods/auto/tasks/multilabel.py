"""Several labels for each node: the linear experts answer for all labels in one pass."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from scipy.special import expit

from wilnet.graph import Array, Graph
from wilnet.known import Memberships
from wilnet.methods import SHARES, Evidence, Fit, HeldOut
from wilnet.methods.auto.folds import fold_by_fold
from wilnet.methods.auto.learners import linear as features
from wilnet.methods.auto.learners import links, places, roles, spreading
from wilnet.methods.auto.learners.base import Case, Expert
from wilnet.methods.auto.meta_learners import Opinions, Pool, cross_fitted, fit_pool
from wilnet.methods.auto.stacking import NOTHING, Panel, account, applicable, describe, weighed
from wilnet.representations.edges import mean_over, ties
from wilnet.solvers.ridge import as_prediction
from wilnet.support.threads import one_blas_thread

_MOST_PAIRS = 100_000  # of a node and a label, to fit the pool to


def _neighbours(case: Case) -> Array:
    """The mean of the neighbours' labels, guessed where they are not known."""
    known: Any = case.known
    lift = 0.6 * case.recall(places.SPECTRAL.opine if not case.graph.is_huge else links.LINK.opine)
    guesses = expit(lift + np.log(known.shares / (1 - known.shares))).astype(np.float32)
    guesses[known.nodes] = known.rows
    return as_prediction(mean_over(ties(case.graph), guesses - guesses.mean(axis=0)), known)


EXPERTS = (
    spreading.NEAR_WALK,
    spreading.WALK,
    Expert("neighbours", "the likely labels of a node's neighbours", _neighbours),
    places.SPECTRAL,
    places.JOINT,
    links.LINK,
    links.CIRCLE,
    replace(roles.ROLES, applies=lambda graph, known: True),
    features.OWN,
    features.TAGS,
    features.DIFFUSED,
)


class Labels(Panel):
    """Each pair of a node and a label is a choice between two classes.

    All labels share one set of weights, which helps the rare ones.
    """

    known: Memberships

    def lay_out(self, said: list[Array], fold: Array, is_reached: Array) -> Opinions:
        rows, shares = self.known.rows[fold], self.known.without(fold).shares
        yes = np.dstack(said).reshape(rows.size, -1)
        log_shares = np.tile(np.log(np.column_stack([1 - shares, shares])), (len(rows), 1))
        return Opinions(
            np.stack([np.zeros_like(yes), yes], axis=1),
            log_shares,
            np.ones(log_shares.shape, dtype=bool),
            rows.ravel().astype(np.intp),
            self.known.nodes[fold].repeat(rows.shape[1]),
        )

    def weigh(self, experts: Sequence[Expert], opinions: Opinions) -> Pool:
        rows = np.random.default_rng(self.seed).permutation(opinions.classes.size)[:_MOST_PAIRS]
        return fit_pool(opinions[rows], np.ones(len(experts)), np.ones(len(experts)))

    def can_spare(self, fold: Array) -> bool:
        return False  # a rare label may have few nodes, however many are known

    def held_out(self, experts: Sequence[Expert], fold: Array, others: list[Array]) -> HeldOut:
        """Each node gives a pair for every label, so half a fold is enough to weigh by."""
        found = cross_fitted(self.opinions(experts, [fold]), partial(self.weigh, experts), 2)
        return HeldOut(self.known.nodes[fold], found[:, 1].reshape(fold.size, -1))


def predict_labels(graph: Graph, known: Memberships, seed: int = 0) -> Fit:
    """Each label's probability."""
    panel, experts = Labels(graph, known, seed), applicable(EXPERTS, graph, known)
    with one_blas_thread():
        case, pool, _ = panel.convene(experts)
    shares = {SHARES: pool.share_weight * np.log(known.shares / (1 - known.shares))}

    def evidence(case: Case | None = None) -> Evidence:
        case = case or panel.case(NOTHING, slice(None))
        return account(case, shares, weighed(case, experts, pool))

    scores = expit(sum(evidence(case).terms.values()))
    held_out = fold_by_fold(graph, known, seed, partial(panel.held_out, experts), None)
    return Fit(scores, describe(experts, pool), graph.features is not None, held_out, evidence)
