"""Poisson learning."""

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.methods import Fit
from wilnet.numerics.arrays import standard_deviation
from wilnet.solvers.linear import MAX_ITERATIONS, TOLERANCE, conjugate_gradient
from wilnet.solvers.probabilities import softmax
from wilnet.solvers.reach import component_counts


def poisson(graph: Graph, known: Known, *, max_iterations: int = MAX_ITERATIONS) -> Fit:
    """Solve (D - A) U = Y - mean(Y) on the labelled rows: labels are sources, not boundaries.

    Examples
    --------
    >>> import networkx, wilnet
    >>> wilnet.predict(networkx.path_graph(4), {0: "a", 3: "b"}, "poisson").labels.tolist()
    ['a', 'a', 'b', 'b']

    References
    ----------
    Calder, Cook, Thorpe and Slepčev (2020). Poisson learning: graph based semi-supervised
    learning at very low label rates.
    """
    return Fit(softmax(standardised_potentials(graph, known, max_iterations=max_iterations)))


def potentials(
    graph: Graph, known: Known, tolerance: float, max_iterations: int, *, is_rough: bool = False
) -> Array:
    """U, with a degree-weighted mean of zero in each component."""
    sources = known.indicator
    sources[known.nodes] -= _component_shares(graph, known)[graph.components[known.nodes]]
    # The preconditioned iterates stay D-orthogonal to constants, which is the constraint on U.
    return conjugate_gradient(
        graph.adjacency,
        graph.safe_degrees,
        sources,
        max_iterations,
        tolerance=tolerance,
        row_by_row=False,
        warn=not is_rough,
    )


def standardised_potentials(
    graph: Graph,
    known: Known,
    tolerance: float = TOLERANCE,
    max_iterations: int = MAX_ITERATIONS,
    *,
    is_rough: bool = False,
) -> Array:
    """U in units of its spread. A class with no label in a component comes last there."""
    values = potentials(graph, known, tolerance, max_iterations, is_rough=is_rough)
    unlabelled = np.delete(values, known.nodes, axis=0)
    values /= (float(standard_deviation(unlabelled)) if unlabelled.size else 0) or 1
    absent = (_component_shares(graph, known) == 0)[graph.components]
    if absent.any():
        values = np.where(absent, values.min(axis=1, keepdims=True) - 2, values)
    return values


def _component_shares(graph: Graph, known: Known) -> Array:
    counts = component_counts(graph, known)
    return np.asarray(counts / np.maximum(counts.sum(axis=1, keepdims=True), 1))
