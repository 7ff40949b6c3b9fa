"""Classes by a node's place in the network."""

from wilnet.graph import Graph
from wilnet.known import Known
from wilnet.methods import Fit
from wilnet.methods.auto.learners.places import SPECTRAL
from wilnet.methods.auto.tasks.classes import consult


def spectral(graph: Graph, known: Known, *, seed: int = 0) -> Fit:
    """Ridge regression on 128 eigenvectors, with a penalty learned for each band of them.

    It is one of `auto`'s experts, calibrated on held-out labels.
    """
    return consult(graph, known, [SPECTRAL], seed)
