"""Classes that are roles."""

from wilnet.graph import Graph
from wilnet.known import Known
from wilnet.methods import Fit
from wilnet.methods.auto.learners.roles import ROLES
from wilnet.methods.auto.tasks.classes import consult


def roles(graph: Graph, known: Known, *, seed: int = 0) -> Fit:
    """Kernel ridge regression on a node's degrees, its neighbours' degrees and its clustering.

    It is one of `auto`'s experts, calibrated on held-out labels.
    """
    return consult(graph, known, [ROLES], seed)
