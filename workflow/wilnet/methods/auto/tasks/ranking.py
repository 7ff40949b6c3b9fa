"""Rank nodes from a few members, with scorers weighed by how well they find left-out ones.

A left-out member is one choice among all nodes, so the pool that weighs opinions about classes
serves here too, with nodes in place of classes. As the scorers are linear, one case holds all
folds.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.methods.auto.folds import FOLDS, fold_count
from wilnet.methods.auto.learners.base import Case, Expert
from wilnet.methods.auto.learners.similarity import Groups, closeness, scorers
from wilnet.methods.auto.meta_learners import Opinions, fit_pool
from wilnet.methods.auto.stacking import by_basis
from wilnet.support.threads import one_blas_thread

CLOSEST = 3
_RIVALS, _MOST_LEFT_OUT, _BATCH = 3000, 100, 16
_LOSS_WEIGHT = 0.15  # one left-out member's loss varies far more than one label's


@dataclass(frozen=True, eq=False)
class RankingFit:
    scores: Array  # by node: log odds of membership, up to a constant
    basis: dict[str, float]  # the share of each kind of evidence
    # For each left-out member, the share of the other nodes that came before it.
    ahead: Array
    ahead_by_degree: Array


def rank_nodes(
    graph: Graph,
    members: Array,
    seed: int = 0,
    others: Array | None = None,
    peers: int | None = None,
) -> RankingFit:
    """Left-out members are tested against `others`, by default all other nodes.

    With two modes, only the first `peers` nodes can be members.
    """
    if others is None:
        others = np.delete(np.arange(graph.node_count), members)
    with one_blas_thread():
        panel = graph.memo("scorers", lambda: list(scorers(graph)))
        return _rank(graph, members, others, peers or graph.node_count, panel, seed)


def _rank(
    graph: Graph, members: Array, others: Array, peers: int, panel: Sequence[Expert], seed: int
) -> RankingFit:
    generator = np.random.default_rng(seed)
    left_out = generator.permutation(members)[: _MOST_LEFT_OUT if members.size > 1 else 0]
    count = fold_count(members.size, graph.is_huge) if left_out.size else 0
    fold_of = np.arange(left_out.size) % max(count, 1)
    rivals = generator.permutation(np.delete(np.arange(peers), members))[:_RIVALS]
    # In each row the left-out member comes first, then the rivals.
    candidates = np.column_stack([left_out, np.tile(rivals, (left_out.size, 1))])

    by_group = _weights_without(graph, members, candidates, fold_of % FOLDS, panel)
    hidden = [left_out[fold_of == fold] for fold in range(count)]
    case = _case(graph, members, [*hidden, left_out[:0]])
    final, held, tested = [], [], np.zeros((graph.node_count, count), dtype=np.float32)
    for number, scorer in enumerate(panel):
        opinion = scorer.opine(case)
        final.append(opinion[:, -1].copy())
        held.append(opinion[candidates, fold_of[:, None]])
        tested += opinion[:, :-1] * by_group[np.arange(count) % FOLDS, number].astype(np.float32)

    weights = _weights(np.dstack(held), panel)
    basis = by_basis(panel, weights / weights.sum())
    ahead = np.empty(left_out.size)
    for fold, nodes in enumerate(hidden):
        ahead[fold_of == fold] = _ahead(tested[nodes, fold], tested[others, fold])
    by_degree = _ahead(graph.degrees[left_out], graph.degrees[others])
    return RankingFit(np.column_stack(final) @ weights, basis, ahead, by_degree)


def _weights_without(
    graph: Graph, members: Array, candidates: Array, group_of: Array, panel: Sequence[Expert]
) -> Array:
    """Groups x scorers: weights that owe nothing to a group's members, to test the ranking by.

    They come from how well each other group is found while both are left out.
    """
    left_out, groups = candidates[:, 0], np.unique(group_of).tolist()
    pairs = list(combinations(groups, 2))
    if not pairs:
        return np.zeros((0, len(panel)))
    case = _case(graph, members, [left_out[np.isin(group_of, pair)] for pair in pairs])
    column = np.zeros((FOLDS, FOLDS), dtype=np.intp)
    for number, (first, second) in enumerate(pairs):
        column[first, second] = column[second, first] = number
    # Each is groups x left-out members x candidates.
    held = [scorer.opine(case)[candidates, column[groups][:, group_of, None]] for scorer in panel]
    return np.array(
        [_weights(np.dstack([each[g, group_of != g] for each in held]), panel) for g in groups]
    )


def _case(graph: Graph, members: Array, hidden: list[Array]) -> Case:
    """A column for each set of hidden members, which is 1 at the other members."""
    sources = np.zeros((graph.node_count, len(hidden)), dtype=np.float32)
    sources[members] = 1
    for number, nodes in enumerate(hidden):
        sources[nodes, number] = 0
    groups: Any = Groups(sources)
    return Case(graph, groups, slice(None))


def _weights(log_odds: Array, panel: Sequence[Expert]) -> Array:
    """From left-out members x candidates x scorers."""
    odds = np.array([scorer.prior_odds for scorer in panel])
    zeros, rows = np.zeros(log_odds.shape[:2]), np.zeros(len(log_odds), np.intp)
    opinions = Opinions(log_odds.astype(np.float64), zeros, zeros == 0, rows, rows)
    pool = fit_pool(opinions, np.ones(odds.size), odds, _LOSS_WEIGHT)
    # If no scorer finds left-out members, nearness is still the best guess.
    return np.asarray(pool.weights + 0.02 * odds / odds.sum())


def _ahead(own: Array, others: Array) -> Array:
    """For each of `own`, the share of `others` that is higher. A tie counts half."""
    ordered = np.sort(others)
    below = sum(np.searchsorted(ordered, own, side) for side in ("left", "right")) / 2
    return np.asarray(1 - below / others.size)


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
