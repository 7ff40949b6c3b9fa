"""A user's method, written against wilnet 0.3.0. Never edit it."""

import numpy as np


def vote(graph, known):
    votes = 0.25 * (graph.adjacency @ known.indicator) + known.shares
    for place, (name, edges) in enumerate((graph.kinds or {}).items(), 1):
        votes += len(name) / (8 * place) * (edges @ known.indicator)
    if graph.features is not None:
        votes[:, 0] += np.ravel(abs(graph.features).sum(axis=1)) / 64
    return np.exp(votes / 4)
