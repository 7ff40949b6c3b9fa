"""Classify nodes by one linear model of all their representations."""

from wilnet.graph import Graph
from wilnet.known import Known
from wilnet.methods import Fit
from wilnet.methods.auto.learners.linear import joint_ridge
from wilnet.methods.auto.tasks.classes import calibrated


def ridge(graph: Graph, known: Known, *, seed: int = 0) -> Fit:
    """Ridge regression on a spectral embedding, structural features and any node features.

    Each gets a learned penalty. It is one of `auto`'s base learners, calibrated on held-out labels.
    """
    return calibrated(joint_ridge, graph, known, seed)
