"""Classify nodes by their structural features, wherever they are in the network."""

from wilnet.graph import Graph
from wilnet.known import Known
from wilnet.methods import Fit
from wilnet.methods.auto.learners.linear import structural_ridge
from wilnet.methods.auto.tasks.classes import calibrated


def roles(graph: Graph, known: Known, *, seed: int = 0) -> Fit:
    """Ridge regression on a node's degrees, its neighbours' degrees and its clustering.

    Unless the graph is huge, radial basis functions of those are inputs too. It is calibrated on
    held-out labels.
    """
    return calibrated(structural_ridge, graph, known, seed)
