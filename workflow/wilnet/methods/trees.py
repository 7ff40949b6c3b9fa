"""Classes by combinations of features and roles."""

from wilnet.graph import Graph
from wilnet.known import Known
from wilnet.methods import Fit
from wilnet.methods.auto.learners.trees import TREES
from wilnet.methods.auto.tasks.classes import consult


def trees(graph: Graph, known: Known, *, seed: int = 0) -> Fit:
    """Extra trees on a node's role and, if there are any, its own and its neighbours' features.

    It is one of `auto`'s experts, calibrated on held-out labels.
    """
    return consult(graph, known, [TREES], seed)
