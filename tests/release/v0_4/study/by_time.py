"""A method that reads the stored times, so that its scores change if they are lost."""

import numpy as np


def vote(graph, known):
    """Let each known neighbour vote, and the later ones with more weight."""
    weights = np.ones(graph.node_count)
    if graph.times is not None:
        weights = 2.0 ** (graph.times - graph.times.max())
    return graph.adjacency @ (known.indicator * weights[:, None])


def alike(graph, known):
    """Add the votes along the arcs to those of the nodes with like features."""
    likeness = np.exp(graph.features @ graph.features[known.nodes].T / 10)
    return graph.arcs @ known.indicator + likeness @ known.rows / len(known)
