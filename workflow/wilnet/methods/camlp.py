"""Confidence-aware modulated label propagation."""

import numpy as np

from wilnet.checks import check_number
from wilnet.graph import Graph
from wilnet.known import Known
from wilnet.methods import Fit
from wilnet.solvers.linear import MAX_ITERATIONS, fixed_point
from wilnet.solvers.reach import level_absent_classes


def camlp(
    graph: Graph,
    known: Known,
    *,
    beta: float = 0.1,
    sweeps: int | None = None,
    max_iterations: int = MAX_ITERATIONS,
) -> Fit:
    """The fixed point of F = (I + beta D)^-1 (beta A F + P), with the identity as modulation.

    P is Y on labelled rows and 1 / K elsewhere.

    Parameters
    ----------
    beta : the influence of a neighbour, relative to that of a node's own prior.
    sweeps : run this many sweeps from F = 0, not to convergence.

    Examples
    --------
    >>> import networkx, wilnet
    >>> wilnet.predict(networkx.path_graph(4), {0: "a", 3: "b"}, "camlp").labels.tolist()
    ['a', 'a', 'b', 'b']

    References
    ----------
    Yamaguchi, Faloutsos and Kitagawa (2016). CAMLP: confidence-aware modulated label propagation.
    """
    check_number("beta", beta, strict=True)
    priors = np.full((graph.node_count, known.class_count), 1 / known.class_count)
    priors[known.nodes] = known.indicator[known.nodes]
    scores = fixed_point(
        graph.adjacency,
        graph.degrees + 1 / beta,
        priors / beta,
        sweeps=sweeps,
        max_iterations=max_iterations,
    )
    return Fit(level_absent_classes(graph, known, scores), {"beta": beta, "sweeps": sweeps})
