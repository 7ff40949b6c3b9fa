"""A user's method, written against wilnet 0.2.0. Never edit it."""

import numpy as np
from scipy import sparse


def nearest(graph, known):
    edges = graph.adjacency if graph.arcs is None else graph.arcs
    votes = edges @ known.indicator + known.shares
    if graph.features is not None:
        features = sparse.csr_array(graph.features).toarray().astype(np.float64)
        for k in range(known.class_count):
            centre = features[known.nodes[known.classes == k]].mean(axis=0)
            votes[:, k] /= 1 + np.abs(features - centre).sum(axis=1)
    return votes
