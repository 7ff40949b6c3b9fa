"""Classify nodes by extremely randomised trees."""

from wilnet.graph import Graph
from wilnet.known import Known
from wilnet.methods import Fit
from wilnet.methods.auto.learners.trees import tree_classifier
from wilnet.methods.auto.tasks.classes import calibrated


def trees(graph: Graph, known: Known, *, seed: int = 0) -> Fit:
    """Extra trees on a node's structural features, and any of its own and its neighbours' features.

    It is one of `auto`'s base learners, calibrated on held-out labels.
    """
    return calibrated(tree_classifier, graph, known, seed)
