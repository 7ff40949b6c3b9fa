"""Rank nodes from a few members, with scorers weighed by how well they find left-out ones.

A left-out member is one choice among all nodes, so the pool that weighs opinions about classes
serves here too, with nodes in place of classes.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.methods.auto.likeness import Scorer, closeness, scorers
from wilnet.methods.auto.panel import split
from wilnet.methods.auto.pooling import Opinions, fit_pool
from wilnet.support.threads import one_blas_thread

CLOSEST = 3
_RIVALS, _MOST_LEFT_OUT, _BATCH = 3000, 100, 16
_SCALE = 1.5
_LOSS_WEIGHT = 0.15  # one left-out member's loss varies far more than one label's


@dataclass(frozen=True, eq=False)
class Ranking:
    scores: Array  # by node: log odds of membership, up to a constant
    basis: dict[str, float]  # the share of each kind of evidence
    # For each left-out member, the share of the other nodes that came before it.
    ahead: Array
    ahead_by_degree: Array


def rank_nodes(graph: Graph, members: Array, seed: int = 0) -> Ranking:
    with one_blas_thread():
        panel = graph.memo("scorers", lambda: list(scorers(graph)))
        return _rank(graph, members, panel, seed)


def _rank(graph: Graph, members: Array, panel: Sequence[Scorer], seed: int) -> Ranking:
    folds = split(members.size, seed, graph.is_huge) if members.size > 1 else []
    sources = np.zeros((graph.node_count, len(folds) + 1), dtype=np.float32)
    sources[members] = 1
    fold_of = np.full(members.size, -1)
    for number, fold in enumerate(folds):
        sources[members[fold], number], fold_of[fold] = 0, number
    generator = np.random.default_rng(seed)
    left_out = generator.permutation(np.flatnonzero(fold_of >= 0))[:_MOST_LEFT_OUT]
    others = np.delete(np.arange(graph.node_count), members)
    rivals = generator.permutation(others)[:_RIVALS]
    # In each row the left-out member comes first, then the rivals.
    candidates = np.column_stack([members[left_out], np.tile(rivals, (left_out.size, 1))])

    final, held = [], []
    for scorer in panel:
        opinion = _log_odds(scorer.score(sources), sources)
        final.append(opinion[:, -1].copy())
        held.append(opinion[candidates, fold_of[left_out, None]])
    zeros = np.zeros(candidates.shape)
    opinions = Opinions(
        np.dstack(held).astype(np.float64),
        zeros,
        zeros == 0,
        np.zeros(len(zeros), np.intp),
        members[left_out],
    )
    odds = np.array([scorer.prior_odds for scorer in panel])
    weigh = partial(
        fit_pool, share_weights=np.ones(odds.size), prior_odds=odds, loss_weight=_LOSS_WEIGHT
    )
    pool = weigh(opinions)

    found = zeros.copy()
    for fold in split(len(found), seed, is_costly=True):
        weights = weigh(opinions[np.delete(np.arange(len(found)), fold)]).weights
        found[fold] = opinions.log_odds[fold] @ weights
    # If no scorer finds left-out members, nearness is still the best guess.
    weights = pool.weights + 0.02 * odds / odds.sum()
    basis: dict[str, float] = {}
    for scorer, weight in zip(panel, weights / weights.sum(), strict=True):
        basis[scorer.basis] = basis.get(scorer.basis, 0) + float(weight)
    return Ranking(
        np.column_stack(final) @ weights, basis, _ahead(found), _ahead(graph.degrees[candidates])
    )


def _log_odds(scores: Array, sources: Array) -> Array:
    """Standard scores among the nodes that are no sources, with their long tail drawn in."""
    is_other = sources == 0
    spread = scores.std(axis=0, where=is_other)
    standard = (scores - scores.mean(axis=0, where=is_other)) / np.where(spread > 0, spread, 1)
    return np.asarray(_SCALE * np.arcsinh(standard))


def _ahead(scores: Array) -> Array:
    """A tie counts half."""
    own, rivals = scores[:, :1], scores[:, 1:]
    return np.asarray(((rivals > own) + 0.5 * (rivals == own)).mean(axis=1))


def closest_members(graph: Graph, members: Array) -> Array:
    """Nodes x 3: the members from which a random walk comes most often; -1 where there is none."""
    nearest = np.full((graph.node_count, CLOSEST), -1)
    best = np.zeros(nearest.shape, dtype=np.float32)
    for batch in np.array_split(members, members.size // _BATCH + 1):
        sources = np.zeros((graph.node_count, batch.size), dtype=np.float32)
        sources[batch, np.arange(batch.size)] = 1
        scores = np.hstack([best, closeness(graph, sources, 0.7, 12)])
        names = np.hstack([nearest, np.broadcast_to(batch, sources.shape)])
        order = np.argsort(-scores, axis=1, kind="stable")[:, :CLOSEST]
        best, nearest = (np.take_along_axis(part, order, axis=1) for part in (scores, names))
    return nearest
