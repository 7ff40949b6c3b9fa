"""Keep a class from winning where none of its labels can reach."""

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.known import Known


def component_counts(graph: Graph, known: Known) -> Array:
    """Count the labels in each component, as components x classes."""
    counts = np.zeros((graph.components.max() + 1, known.class_count))
    np.add.at(counts, (graph.components[known.nodes], known.classes), 1)
    return counts


def level_absent_classes(
    graph: Graph, known: Known, scores: Array, among: Array | bool = True
) -> Array:
    """Put a class with no label in a component just below the best that has one there.

    Far from all labels only priors and rounding are left. Such a node comes out undecided, and
    is named after a class that does occur around it. `scores` is changed.
    """
    if graph.is_huge:  # finding the components takes longer than it is worth
        return scores
    present = component_counts(graph, known) > 0
    is_partial = np.asarray(present.any(axis=1) & ~present.all(axis=1))
    nodes = np.flatnonzero(is_partial[graph.components] & among)
    rows, allowed = scores[nodes], present[graph.components[nodes]]
    best = np.where(allowed, rows, 0).max(axis=1, keepdims=True)
    levelled = np.where(allowed, rows, np.minimum(rows, best * (1 - 1e-6)))
    is_beaten = (levelled != rows).any(axis=1) & (best[:, 0] > 0)
    scores[nodes[is_beaten]] = levelled[is_beaten]
    return scores
