"""Labels spread along the edges."""

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.methods.auto.case import Case, Expert
from wilnet.methods.auto.experts.blocks import diffusion, is_affordable
from wilnet.methods.auto.views.edges import degrees, ties
from wilnet.methods.poisson import standardised_potentials
from wilnet.solvers.probabilities import soft_log
from wilnet.solvers.products import product

_BASIS = "labels nearby"


def _poisson(case: Case) -> Array:
    steps = 20 if case.graph.is_large else 100
    potentials = standardised_potentials(case.graph, case.known, 1e-3, steps, is_rough=True)
    return case.where_reached(_squash(potentials, 0.3))


def _harmonic(case: Case) -> Array:
    """Ten sweeps with the labels held, less each class's mean score."""
    graph, known = case.graph, case.known
    given = known.rows - known.shares
    inverse = 1 / np.maximum(degrees(graph), 1e-20)[:, None]
    scores = np.zeros((graph.node_count, known.class_count), dtype=np.float32)
    for _ in range(10):
        scores[known.nodes] = given
        scores = product(ties(graph), scores)
        scores *= inverse
    scores = case.where_reached(scores - scores.mean(axis=0))
    return 0.8 * _squash(scores, 0.3 * float(scores.std()))


def _walk(case: Case) -> Array:
    return case.where_reached(soft_log(case.recall(diffusion), 0.02))


def _adds_to_blocks(graph: Graph, known: Known) -> bool:
    """On a huge graph, more passes pay only if labels are far apart, or there is no block model."""
    return (
        not graph.is_huge or len(known) < graph.node_count / 200 or not is_affordable(graph, known)
    )


def _squash(values: Array, softness: float) -> Array:
    """Keep each row's ranking, and bound its size."""
    return np.asarray(values / (values.std(axis=1, keepdims=True) + softness + 1e-12))


POISSON = Expert("poisson", _BASIS, _poisson, _adds_to_blocks, share_weight=0.3, prior_odds=2)
HARMONIC = Expert("harmonic", _BASIS, _harmonic, _adds_to_blocks, share_weight=0.3)
WALK = Expert("walk", _BASIS, _walk, share_weight=0.3)
