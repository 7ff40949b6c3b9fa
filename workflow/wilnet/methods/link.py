"""Classify nodes by which neighbours they have."""

from wilnet.graph import Graph
from wilnet.known import Known
from wilnet.methods import Fit
from wilnet.methods.auto.learners.linear import adjacency_ridge
from wilnet.methods.auto.tasks.classes import calibrated


def link(graph: Graph, known: Known, *, seed: int = 0) -> Fit:
    """Ridge regression on the rows of the adjacency matrix, and of its two sides if directed.

    It is one of `auto`'s base learners, calibrated on held-out labels.
    """
    return calibrated(adjacency_ridge, graph, known, seed)
