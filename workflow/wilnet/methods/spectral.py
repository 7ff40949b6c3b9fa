"""Classify nodes by their spectral embedding."""

from wilnet.graph import Graph
from wilnet.known import Known
from wilnet.methods import Fit
from wilnet.methods.auto.learners.linear import spectral_ridge
from wilnet.methods.auto.tasks.classes import calibrated


def spectral(graph: Graph, known: Known, *, seed: int = 0) -> Fit:
    """Ridge regression on 128 eigenvectors, with a penalty learned for each band of them.

    It is calibrated on held-out labels. A large graph gets fewer eigenvectors.
    """
    return calibrated(spectral_ridge, graph, known, seed)
