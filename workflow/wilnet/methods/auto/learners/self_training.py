"""Experts that learn from every node, through a first guess at its class.

The guess is a fixed mixture of other experts on the same case, so it too has seen no held-out
label. A node's own guess is kept out of the opinion of it.
"""

from typing import Any

import numpy as np
from scipy import sparse

from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.methods.auto.learners.base import Case, Expert, is_moderate
from wilnet.methods.auto.learners.block_model import likelier
from wilnet.methods.auto.learners.linear import has_tags
from wilnet.methods.auto.learners.links import CIRCLE
from wilnet.methods.auto.learners.places import JOINT
from wilnet.methods.auto.learners.propagation import WALK
from wilnet.representations import features
from wilnet.representations.edges import ANY_KIND, degrees, layers, mean_over, once, row_sums, ties
from wilnet.solvers.probabilities import softmax
from wilnet.solvers.products import product

_FEATURES = "features that go with the likely classes"
_LESSONS, _SHARPNESS = 4, 3


def guess(case: Case) -> Array:
    """Probabilities from what describes a node, and then from its neighbours' such guesses."""
    nearby = WALK if case.graph.is_huge else CIRCLE
    logits = 0.6 * case.recall(JOINT.opine) + 0.6 * case.recall(nearby.opine)
    if starts := likelier(case) if case.graph.kinds else []:
        logits = logits + sum(case.recall(each.opine) for each in starts) * 0.5 / len(starts)
    first = _with_labels(case, logits)
    return _with_labels(case, 0.75 * logits + 1.5 * _affinities(ties(case.graph), first))


def _with_labels(case: Case, opinion: Array) -> Array:
    known = case.known
    probabilities = softmax(opinion + np.log(known.shares).astype(np.float32))
    probabilities[known.nodes] = known.rows
    return probabilities


def _affinities(edges: sparse.csr_array, guesses: Array) -> Array:
    """Learn which classes link to which, and ask which class would have these neighbours."""
    pairs = guesses.T @ product(edges, guesses) + 1e-3
    lifts = pairs * pairs.sum() / np.outer(pairs.sum(axis=1), pairs.sum(axis=0))
    evidence = product(edges, np.log(guesses @ lifts.T + 1e-3))
    return np.asarray(evidence / np.sqrt(row_sums(edges) + 1)[:, None])


def _by_layer(graph: Graph, names: list[str], guesses: Array) -> Array:
    parts = [_affinities(edges, guesses) for name in names for edges in layers(graph)[name]]
    return np.asarray(sum(parts))


def affinities_of(layer: str, name: str = "") -> Expert:
    def opine(case: Case) -> Array:
        return _by_layer(case.graph, [layer], case.recall(guess))

    return Expert(name or layer, layer, opine, lambda graph, known: layer in layers(graph))


def _shared_with(rows: sparse.csr_array, weights: Array, case: Case) -> Array:
    """The guesses at the other nodes that have the same columns filled."""
    guesses = case.recall(guess)
    leanings = guesses - guesses.mean(axis=0)
    scores = product(rows, weights[:, None] * (rows.T @ leanings))
    return np.asarray(scores - (rows.power(2) @ weights)[:, None] * leanings)


def _two_steps(case: Case) -> Array:
    degree = degrees(case.graph)
    scores = _shared_with(ties(case.graph), 1 / (degree + 5), case)
    return _unit(scores / np.sqrt(degree + 1)[:, None])


def _learned_tags(case: Case) -> Array:
    tags: Any = features.prepared(case.graph).tags
    return _unit(_shared_with(tags, 1 / (abs(tags).sum(axis=0) + 1), case))


def _whitened(parts: list[Array], floor: float) -> Array:
    """Axes that are weaker than `floor` times the strongest stay weak."""
    columns = np.hstack(parts)
    values, vectors = np.linalg.eigh((columns.T @ columns).astype(np.float64))
    scales = np.sqrt(values.clip(0) + floor * values[-1] + 1e-9)
    return np.asarray(columns @ (vectors / scales).astype(np.float32))


@once
def _orthonormal_features(graph: Graph) -> Array:
    return _whitened(features.prepared(graph).parts, 1e-4)


@once
def _orthonormal_nearby(graph: Graph) -> Array:
    return _whitened(features.diffused(graph), 0.01)


def _self_taught(case: Case) -> Array:
    """A regression of the guesses on the features nearby, and then of its own answers."""
    basis, guesses = _orthonormal_nearby(case.graph), case.recall(guess)
    for _ in range(_LESSONS):
        opinion = _unit(basis @ (basis.T @ (guesses - guesses.mean(axis=0))))
        guesses = softmax(_SHARPNESS * opinion)
        guesses[case.known.nodes] = case.known.rows
    return opinion


def _has_many_features(graph: Graph, known: Known) -> bool:
    """A few labels cannot teach what many features mean, but all the other nodes can."""
    is_wide = graph.features is not None and graph.features.shape[1] > features.FEW
    return is_wide and features.can_spread(graph) and not graph.is_huge


def _learned_features(case: Case) -> Array:
    """A regression of the guesses on the features, spread over the graph."""
    basis, guesses = _orthonormal_features(case.graph), case.recall(guess)
    leanings = guesses - guesses.mean(axis=0)
    leverage = np.einsum("ij,ij->i", basis, basis)[:, None]
    spread = fitted = basis @ (basis.T @ leanings) - leverage * leanings
    for _ in range(6):
        spread = 0.8 * mean_over(ties(case.graph), spread) + 0.2 * fitted
    return _unit(spread)


def _has_more_to_spread(graph: Graph, known: Known) -> bool:
    """On a huge graph without features, the guess knows no more than the block model does."""
    return not graph.is_huge or graph.features is not None


def _unit(scores: Array) -> Array:
    return np.asarray(scores / (scores.std() + 1e-9))


AFFINITIES = Expert(
    "affinities",
    "the likely classes of a node's neighbours",
    lambda case: _affinities(ties(case.graph), case.recall(guess)),
    _has_more_to_spread,
)
DIRECTED_AFFINITIES = affinities_of(ANY_KIND, "directed_affinities")
TWO_STEPS = Expert("two_steps", "the likely classes two steps away", _two_steps, is_moderate)
LEARNED_TAGS = Expert("learned_tags", _FEATURES, _learned_tags, has_tags, reads_features=True)
LEARNED_FEATURES = Expert(
    "learned_features", _FEATURES, _learned_features, features.can_spread, reads_features=True
)
SELF_TAUGHT = Expert(
    "self_taught", _FEATURES, _self_taught, _has_many_features, reads_features=True
)
