"""Base learners that learn from all nodes, through soft pseudo-labels.

The pseudo-labels are a fixed mixture of other base learners on the same training set, so they have
seen no held-out label either.
"""

import math
from functools import cached_property, partial

import numpy as np
from scipy import sparse
from scipy.special import expit

from wilnet.graph import Array, Graph
from wilnet.known import Known, Memberships
from wilnet.methods.auto import bases, settings
from wilnet.methods.auto.learners import base, block_model, linear, propagation
from wilnet.methods.auto.learners.base import BaseLearner, TrainingSet, base_learner
from wilnet.representations import edges, features, per_graph
from wilnet.representations.scaling import centred
from wilnet.representations.settings import FEW_COLUMNS
from wilnet.solvers.diffusion import diffuse
from wilnet.solvers.probabilities import softmax
from wilnet.solvers.products import product
from wilnet.solvers.ridge import as_prediction
from wilnet.system.threads import in_batches

_BATCH, _COLUMNS_AT_ONCE = 10_000, 16
_on_features = partial(base_learner, basis=bases.SELF_TRAINING, uses_features=True)


def pseudo_labels(train: TrainingSet[Known]) -> Array:
    """Return class probabilities for all nodes: first by each node itself, then by its edges."""
    graph, known, weight = train.graph, train.known, settings.PSEUDO_RIDGE_WEIGHT

    def clamped(logits: Array) -> Array:
        probabilities = softmax(logits + np.log(known.shares).astype(np.float32))
        probabilities[known.nodes] = known.rows
        return probabilities

    nearby = propagation.label_propagation if graph.is_huge else linear.neighbourhood_ridge
    logits = weight * np.add(linear.joint_ridge(train), nearby(train), dtype=np.float32)
    models = [m for m in block_model.BY_START.values() if graph.kinds and m.applies(graph, known)]
    if models:
        total = sum(model(train) for model in models)
        logits += total * settings.PSEUDO_BLOCK_MODEL_WEIGHT / len(models)
    around = _compatibility(edges.adjacency(graph), clamped(logits))
    logits *= settings.PSEUDO_OWN_WEIGHT
    logits += np.multiply(settings.PSEUDO_NEIGHBOUR_WEIGHT, around, out=around)
    del around
    return clamped(logits)


def _compatibility(matrix: sparse.csr_array, probabilities: Array) -> Array:
    """Estimate which classes link to which, and score each class by a node's neighbours."""
    pairs = probabilities.T @ product(matrix, probabilities) + 1e-3
    lifts = pairs * pairs.sum() / np.outer(pairs.sum(axis=1), pairs.sum(axis=0))
    likelihoods = probabilities @ lifts.T
    likelihoods += 1e-3
    log_likelihoods = product(matrix, np.log(likelihoods, out=likelihoods))
    log_likelihoods /= np.sqrt(matrix.sum(axis=1) + 1)[:, None]
    return log_likelihoods


@base_learner("affinities", bases.NEIGHBOUR_CLASSES, applies=base.unless_huge_and_featureless)
def compatibility(train: TrainingSet[Known]) -> Array:
    """Use the class compatibility matrix of all edges."""
    return _compatibility(edges.adjacency(train.graph), train.cached(pseudo_labels))


def compatibility_by_kind(graph: Graph) -> list[BaseLearner[Known]]:
    """Return a base learner for each main kind of edge, with a matrix for each direction."""

    def fit_predict(kind: str, train: TrainingSet[Known]) -> Array:
        matrices = edges.layers(train.graph)[kind]
        return np.asarray(sum(_compatibility(m, train.cached(pseudo_labels)) for m in matrices))

    return [base_learner(k, k)(partial(fit_predict, k)) for k in edges.main_kinds(graph)]


def _vote(train: TrainingSet[Known], rows: sparse.csr_array, weights: Array) -> Array:
    """Sum the pseudo-labels of the other nodes, weighted by the columns of `rows` they share."""
    votes = centred(train.cached(pseudo_labels))
    scores = product(rows, weights[:, None] * (rows.T @ votes))
    return scores - (rows.power(2) @ weights)[:, None] * votes


@base_learner("two_steps", bases.TWO_HOP_CLASSES, applies=base.unless_huge)
def two_hop_vote(train: TrainingSet[Known]) -> Array:
    matrix, degree = edges.adjacency(train.graph), edges.degrees(train.graph)
    scores = _vote(train, matrix, 1 / (degree + settings.TWO_HOP_DEGREE_OFFSET))
    return _unit_variance(scores / np.sqrt(degree + 1)[:, None])


@_on_features("learned_tags", applies=features.has_tags)
def shared_tag_vote(train: TrainingSet[Known]) -> Array:
    tags = features.tfidf(train.graph)
    return _unit_variance(_vote(train, tags, 1 / (abs(tags).sum(axis=0) + 1)))


class _Whitened:
    """Columns that are made orthonormal as they are used, which saves a copy of them.

    Components below `floor` times the largest are left small.
    """

    def __init__(self, parts: list[Array], floor: float) -> None:
        self._columns = columns = parts[0] if len(parts) == 1 else np.hstack(parts)
        values, vectors = np.linalg.eigh((columns.T @ columns).astype(np.float64))
        scales = np.sqrt(values.clip(0) + floor * values[-1] + 1e-9)
        self._rotation = (vectors / scales).astype(np.float32)

    def fitted(self, targets: Array) -> Array:
        """Return the least-squares fit to these targets."""
        return self._columns @ (self._rotation @ (self._rotation.T @ (self._columns.T @ targets)))

    @cached_property
    def leverages(self) -> Array:
        """Each row's weight in its own fit, as a column."""

        def of(rows: slice) -> Array:
            return np.sum((self._columns[rows] @ self._rotation) ** 2, axis=1, keepdims=True)

        return np.vstack(in_batches(of, len(self._columns), _BATCH))


@per_graph
def _whitened_own(graph: Graph) -> _Whitened:
    return _Whitened(features.own(graph), settings.OWN_WHITENING_FLOOR)


@per_graph
def _whitened_diffused(graph: Graph) -> _Whitened:
    return _Whitened(features.diffused(graph), settings.DIFFUSED_WHITENING_FLOOR)


@_on_features("learned_features", applies=features.can_diffuse)
def pseudo_label_regression(train: TrainingSet[Known]) -> Array:
    """Regress the pseudo-labels on the features, without each node's own, and smooth the fit."""
    graph, (damping, steps) = train.graph, settings.PSEUDO_LABEL_WALK
    inputs, targets = _whitened_own(graph), centred(train.cached(pseudo_labels))
    fitted = inputs.fitted(targets)
    fitted -= np.multiply(inputs.leverages, targets, out=targets)
    del targets
    matrix, degree = edges.adjacency(graph), edges.degrees(graph)
    # A diffusion holds two more copies of its columns, so many classes take turns.
    for part in np.array_split(fitted, math.ceil(fitted.shape[1] / _COLUMNS_AT_ONCE), axis=1):
        part[:] = diffuse(matrix, part, damping, steps, degrees=degree, restart=1 - damping)
    return _unit_variance(fitted)


def _has_many_features(graph: Graph, known: Known) -> bool:
    """A few labels are not enough to fit many features, but all the pseudo-labels are."""
    is_wide = features.column_count(graph) > FEW_COLUMNS
    return is_wide and features.can_diffuse(graph) and not graph.is_huge


@_on_features("self_taught", applies=_has_many_features)
def iterated_regression(train: TrainingSet[Known]) -> Array:
    """Regress the pseudo-labels on the diffused features, sharpen the fit, and repeat."""
    inputs, targets = _whitened_diffused(train.graph), train.cached(pseudo_labels)
    for _ in range(settings.SELF_TRAINING_ITERATIONS):
        logits = _unit_variance(inputs.fitted(centred(targets)))
        targets = softmax(settings.SELF_TRAINING_SHARPNESS * logits)
        targets[train.known.nodes] = train.known.rows
    return logits


@base_learner("neighbours", bases.NEIGHBOUR_LABELS)
def neighbour_labels(train: TrainingSet[Memberships]) -> Array:
    """Average the neighbours' labels, with pseudo-labels where they are not known."""
    graph, known = train.graph, train.known
    ridge = linear.adjacency_ridge if graph.is_huge else linear.spectral_ridge
    logits = settings.PSEUDO_RIDGE_WEIGHT * ridge(train) + np.log(known.shares / (1 - known.shares))
    labels = expit(logits).astype(np.float32)
    labels[known.nodes] = known.rows
    means = edges.neighbour_mean(edges.adjacency(graph), labels - labels.mean(axis=0))
    return as_prediction(means, known)


def _unit_variance(scores: Array) -> Array:
    """Scale the scores in place."""
    scores /= scores.std() + 1e-9
    return scores
