"""Several labels for each node: the linear experts answer for all labels in one pass."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import expit

from wilnet.graph import Array, Graph
from wilnet.known import Memberships
from wilnet.methods import Fit, HeldOut
from wilnet.methods.auto.case import Case, Expert
from wilnet.methods.auto.experts import features, links, places, roles
from wilnet.methods.auto.folds import split
from wilnet.methods.auto.panel import describe
from wilnet.methods.auto.pooling import Opinions, Pool, cross_fitted, fit_pool
from wilnet.methods.auto.views.edges import degrees, mean_over, ties
from wilnet.solvers.ridge import label_log_odds
from wilnet.support.threads import in_threads, one_blas_thread

_MOST_PAIRS = 100_000  # of a node and a label, to fit the pool to


def _nearby(name: str, discount: float, steps: int) -> Expert:
    def opine(case: Case) -> Array:
        """The labels' mean over where a random walk meets labelled nodes."""
        graph = case.graph
        known: Any = case.known
        sources = np.zeros((graph.node_count, known.class_count + 1), dtype=np.float32)
        sources[known.nodes] = np.column_stack([known.rows - known.shares, np.ones(len(known))])
        sources /= (degrees(graph)[:, None] + 1) ** 0.5
        met = np.zeros_like(sources)
        for _ in range(steps):
            met = mean_over(ties(graph), sources + discount * met)
        return label_log_odds(met[:, :-1] / (met[:, -1:] + 0.02 * met[:, -1].mean() + 1e-30), known)

    return Expert(name, "labels nearby", opine)


def _neighbours(case: Case) -> Array:
    """The mean of the neighbours' labels, guessed where they are not known."""
    known: Any = case.known
    lift = 0.6 * case.recall(places.SPECTRAL.opine if not case.graph.is_huge else links.LINK.opine)
    guesses = expit(lift + np.log(known.shares / (1 - known.shares))).astype(np.float32)
    guesses[known.nodes] = known.rows
    return label_log_odds(mean_over(ties(case.graph), guesses - guesses.mean(axis=0)), known)


EXPERTS = (
    _nearby("near_walk", 0.4, 4),
    _nearby("walk", 0.85, 12),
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


def predict_labels(graph: Graph, memberships: Memberships, seed: int = 0) -> Fit:
    """Each label's probability. All share one set of weights, which helps the rare ones."""
    known: Any = memberships  # the experts above ask no more of their labels than these offer
    experts = [expert for expert in EXPERTS if expert.applies(graph, known)]

    def ask(fold: Array) -> Opinions:
        case = Case(graph, known.without(fold), known.nodes[fold], seed)
        log_odds = np.dstack([case.recall(expert.opine)[case.nodes] for expert in experts])
        return _yes_or_no(log_odds, case.known.shares, known.rows[fold], case.nodes)

    def weigh(opinions: Opinions) -> Pool:
        rows = np.random.default_rng(seed).permutation(opinions.classes.size)[:_MOST_PAIRS]
        return fit_pool(opinions[rows], np.ones(len(experts)), np.ones(len(experts)))

    def held_out(everyone: bool) -> HeldOut:
        """Each node gives a pair for every label, so half a fold is enough to weigh by."""
        with one_blas_thread():
            found = np.concatenate([cross_fitted(each, weigh, 2)[:, 1] for each in held])
        return HeldOut(known.nodes[np.concatenate(folds)], found.reshape(-1, known.class_count))

    with one_blas_thread():
        folds = split(len(known), seed, graph.is_huge)
        held = [ask(folds[0]), *in_threads(ask, folds[1:])]
        pool = weigh(Opinions.joined(held))
        logits = pool.share_weight * np.log(known.shares / (1 - known.shares))
        case = Case(graph, known, slice(None), seed)
        for expert, weight in zip(experts, pool.weights, strict=True):
            logits = logits + weight * case.recall(expert.opine) if weight else logits
    probabilities = expit(np.broadcast_to(logits, (graph.node_count, known.class_count)))
    return Fit(probabilities, describe(experts, pool), graph.features is not None, held_out)


def _yes_or_no(log_odds: Array, shares: Array, rows: Array, nodes: Any) -> Opinions:
    """Each pair of a node and a label, as a choice between two classes."""
    yes = log_odds.reshape(rows.size, -1)
    log_shares = np.tile(np.log(np.column_stack([1 - shares, shares])), (len(rows), 1))
    both = np.stack([np.zeros_like(yes), yes], axis=1)
    return Opinions(
        both,
        log_shares,
        np.ones(log_shares.shape, dtype=bool),
        rows.ravel().astype(np.intp),
        nodes.repeat(rows.shape[1]),
    )
