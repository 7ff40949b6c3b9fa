"""Classes by all that describes a node."""

from wilnet.graph import Graph
from wilnet.known import Known
from wilnet.methods import Fit
from wilnet.methods.auto.learners.places import JOINT
from wilnet.methods.auto.tasks.classes import consult


def ridge(graph: Graph, known: Known, *, seed: int = 0) -> Fit:
    """One ridge regression on place, role and any features, with a penalty learned for each.

    It is one of `auto`'s experts, calibrated on held-out labels.
    """
    return consult(graph, known, [JOINT], seed)
