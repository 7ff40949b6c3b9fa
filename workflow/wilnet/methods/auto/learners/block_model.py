"""The marginals of a degree-corrected stochastic block model, as `bp` fits it."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.methods import bp
from wilnet.methods.auto import bases, settings
from wilnet.methods.auto.learners.base import BaseLearner, TrainingSet
from wilnet.solvers.blockmodel import WARM_UP_SWEEPS
from wilnet.solvers.loops import is_tree_like
from wilnet.solvers.probabilities import smoothed_log


def is_affordable(graph: Graph, known: Known) -> bool:
    values = graph.adjacency.nnz * known.class_count
    operations = values * known.class_count
    return values <= settings.MAX_MESSAGE_VALUES and operations <= settings.MAX_SWEEP_OPERATIONS


def propagated_labels(train: TrainingSet[Known]) -> Array:
    """Return class probabilities by label propagation, which the block model starts from.

    On a huge graph this stands in for Poisson learning, so it runs as far as labels lie apart.
    """
    graph, known = train.graph.positive, train.known
    damping = 1 - len(known) / graph.node_count if graph.is_huge else 0
    damping = min(max(damping, settings.DAMPING), settings.MAX_DAMPING)
    found = bp.balanced_diffusion(graph, known, damping)
    return found.astype(np.float32) if graph.is_large else found


def _sweeps(graph: Graph, known: Known, start: str) -> tuple[int, int]:
    """Return the most sweeps, and those of warm-up. One base learner of many need not converge."""
    if is_tree_like(graph):
        return settings.TREE_LIKE_SWEEPS, WARM_UP_SWEEPS
    if start != bp.ASSORTATIVE:
        return bp.LOOPY_SWEEPS, WARM_UP_SWEEPS
    if graph.kinds:
        return settings.SWEEPS_FOR_KINDS, WARM_UP_SWEEPS
    if graph.affordable_share == 1:
        return settings.LOOPY_SWEEPS, WARM_UP_SWEEPS
    # Beliefs need only cross the gaps between labels, and so many edges give good counts at once.
    steps = math.ceil(math.log(graph.node_count / len(known), settings.REACH_PER_SWEEP))
    return min(max(steps, settings.LARGE_LOOPY_SWEEPS[0]), settings.LARGE_LOOPY_SWEEPS[1]), 1


def _from_start(start: str, name: str, basis: str) -> BaseLearner[Known]:
    def fit_predict(train: TrainingSet[Known]) -> Array:
        graph, diffusion = train.graph, partial(train.cached, propagated_labels)
        sweeps, warm_up = _sweeps(graph, train.known, start)
        model, _ = bp.fit_block_model(
            graph, train.known, start, sweeps, diffusion=diffusion, warm_up=warm_up
        )
        if train.is_final:
            train.params[name] = {**bp.kinds_of(graph, model)}
        logits = smoothed_log(model.messages.beliefs, settings.BLOCK_MODEL_SMOOTHING)
        return train.only_reachable(logits)

    def applies(graph: Graph, known: Known) -> bool:
        """The edges between labelled nodes may rule this start out."""
        is_possible = bp.evident_start(graph, known, strict=False) in (None, start)
        return is_possible and is_affordable(graph, known)

    return BaseLearner(
        fit_predict=fit_predict,
        name=name,
        basis=basis,
        applies=applies,
        prior_odds=settings.BLOCK_MODEL_ODDS,
        class_prior_weight=settings.PROPAGATION_PRIOR_WEIGHT,
    )


BY_START = {
    bp.ASSORTATIVE: _from_start(bp.ASSORTATIVE, "block_model", bases.COMMUNITIES),
    bp.AVOIDING: _from_start(bp.AVOIDING, "avoiding_blocks", bases.DISASSORTATIVE),
}


def both_starts(graph: Graph) -> list[BaseLearner[Known]]:
    """Return a model that starts from assortative classes and one from disassortative ones.

    If the edges have kinds, either of them learns which classes each kind connects.
    """
    return [replace(m, basis=bases.EDGE_KINDS) if graph.kinds else m for m in BY_START.values()]
