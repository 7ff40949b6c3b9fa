"""Classes by whom a node links to."""

from wilnet.graph import Graph
from wilnet.known import Known
from wilnet.methods import Fit
from wilnet.methods.auto.learners.links import LINK
from wilnet.methods.auto.tasks.classes import consult


def link(graph: Graph, known: Known, *, seed: int = 0) -> Fit:
    """Ridge regression on the rows of the adjacency matrix, and of its two sides if directed.

    It is one of `auto`'s experts, calibrated on held-out labels.
    """
    return consult(graph, known, [LINK], seed)
