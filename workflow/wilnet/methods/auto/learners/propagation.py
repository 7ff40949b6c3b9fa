"""Base learners that propagate the known labels or values along the edges."""

from dataclasses import replace
from functools import partial

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.known import Known, Memberships, Values
from wilnet.methods.auto import bases, settings
from wilnet.methods.auto.learners.base import TrainingSet, base_learner
from wilnet.methods.auto.learners.block_model import is_affordable, propagated_labels
from wilnet.methods.poisson import standardised_potentials
from wilnet.representations.edges import adjacency, degrees, neighbour_mean
from wilnet.solvers.diffusion import Walk, diffuse
from wilnet.solvers.probabilities import smoothed_log
from wilnet.solvers.ridge import Targets, as_prediction

_propagation = partial(
    base_learner, basis=bases.NEARBY_LABELS, class_prior_weight=settings.PROPAGATION_PRIOR_WEIGHT
)


def _is_poisson_worthwhile(graph: Graph, known: Known) -> bool:
    """On a huge graph it pays only if labels are far apart, or if there is no block model."""
    is_sparse = len(known) < graph.node_count / settings.POISSON_NODES_PER_LABEL
    return not graph.is_huge or is_sparse or not is_affordable(graph, known)


@_propagation("poisson", applies=_is_poisson_worthwhile, prior_odds=settings.POISSON_ODDS)
def poisson(train: TrainingSet[Known]) -> Array:
    """Run Poisson learning, and scale each row so that its size is bounded."""
    graph, tolerance = train.graph.positive, settings.POISSON_TOLERANCE
    steps = settings.LARGE_POISSON_STEPS if graph.is_large else settings.POISSON_STEPS
    potentials = standardised_potentials(graph, train.known, tolerance, steps, is_rough=True)
    spread = potentials.std(axis=1, keepdims=True) + settings.POISSON_OFFSET
    return train.only_reachable(potentials / spread)


@_propagation("walk", is_quick=True)
def label_propagation(train: TrainingSet[Known]) -> Array:
    """Run a random walk with restarts, in which every class spreads the same total mass."""
    logits = smoothed_log(train.cached(propagated_labels), settings.WALK_SMOOTHING)
    return train.only_reachable(logits)


def centred_targets(known: Targets) -> Array:
    """Return the centred targets and a column of ones at the known nodes, and 0 at all others.

    After any linear aggregation, the ratio of the two is a weighted mean of known targets.
    """
    columns = np.zeros((known.node_count, known.rows.shape[1] + 1), dtype=np.float32)
    columns[known.nodes, :-1], columns[known.nodes, -1] = known.rows - known.rows.mean(axis=0), 1
    return columns


def _walk_average(train: TrainingSet[Memberships | Values], walk: Walk) -> Array:
    """Average the targets of the known nodes that a random walk from each node visits."""
    edges, degree = adjacency(train.graph), degrees(train.graph)
    sources = centred_targets(train.known) / (degree[:, None] + 1) ** 0.5
    # The last step has no restart, so that a known node's own target is not counted directly.
    visited = diffuse(edges, sources, walk.damping, walk.steps - 1, degrees=degree)
    visited = neighbour_mean(edges, visited)
    visits = visited[:, -1:] + settings.WALK_SHRINKAGE * visited[:, -1].mean() + 1e-30
    return as_prediction(visited[:, :-1] / visits, train.known)


@base_learner("near_walk", bases.NEARBY_LABELS)
def short_walk(train: TrainingSet[Memberships | Values]) -> Array:
    return _walk_average(train, settings.SHORT_WALK)


@base_learner("walk", bases.NEARBY_LABELS)
def long_walk(train: TrainingSet[Memberships | Values]) -> Array:
    return _walk_average(train, settings.LONG_WALK)


long_walk_of_values = replace(long_walk, basis=bases.NEARBY_VALUES, is_quick=True)
