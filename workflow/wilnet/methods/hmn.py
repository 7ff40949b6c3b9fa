"""The harmonic function."""

import numpy as np

from wilnet.checks import check_count
from wilnet.graph import Graph
from wilnet.known import Known
from wilnet.methods import Fit
from wilnet.solvers.linear import MAX_ITERATIONS, fixed_point, scaled


def hmn(
    graph: Graph, known: Known, *, sweeps: int | None = None, max_iterations: int = MAX_ITERATIONS
) -> Fit:
    """The fixed point of F = D^-1 A F, with the labelled rows held at Y.

    Parameters
    ----------
    sweeps : run this many sweeps from F = 0, not to convergence.

    Examples
    --------
    >>> import networkx, wilnet
    >>> result = wilnet.predict(networkx.path_graph(5), {0: "a", 4: "b"}, "hmn")
    >>> result.probabilities["a"].round(2).tolist()
    [1.0, 0.75, 0.5, 0.25, 0.0]

    References
    ----------
    Zhu, Ghahramani and Lafferty (2003). Semi-supervised learning using Gaussian fields and
    harmonic functions.
    """
    if sweeps is not None:
        check_count("sweeps", sweeps)
    free = np.ones(graph.node_count)
    free[known.nodes] = 0
    labels = known.indicator
    # The first sweep from F = 0 only sets the labelled rows.
    remaining = None if sweeps is None else sweeps - 1
    if remaining != 0:
        labels += fixed_point(
            scaled(graph.adjacency, free),
            graph.safe_degrees,
            free[:, None] * (graph.adjacency @ labels),
            sweeps=remaining,
            max_iterations=max_iterations,
        )
    return Fit(labels, {"sweeps": sweeps})
