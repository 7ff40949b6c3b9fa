"""Labels spread along the edges."""

from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.methods.auto.learners.base import Case, Expert
from wilnet.methods.auto.learners.block_model import diffusion, is_affordable
from wilnet.methods.poisson import standardised_potentials
from wilnet.solvers.probabilities import smoothed_log

_BASIS = "labels nearby"


def _poisson(case: Case) -> Array:
    steps = 20 if case.graph.is_large else 100
    potentials = standardised_potentials(case.graph, case.known, 1e-3, steps, is_rough=True)
    # This keeps each row's ranking, and bounds its size.
    return case.where_reached(potentials / (potentials.std(axis=1, keepdims=True) + 0.3))


def _walk(case: Case) -> Array:
    return case.where_reached(smoothed_log(case.recall(diffusion), 0.02))


def _adds_to_blocks(graph: Graph, known: Known) -> bool:
    """On a huge graph, more passes pay only if labels are far apart, or there is no block model."""
    return (
        not graph.is_huge or len(known) < graph.node_count / 200 or not is_affordable(graph, known)
    )


POISSON = Expert("poisson", _BASIS, _poisson, _adds_to_blocks, share_weight=0.3, prior_odds=2)
WALK = Expert("walk", _BASIS, _walk, share_weight=0.3)
