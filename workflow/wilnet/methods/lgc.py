"""Learning with local and global consistency."""

import numpy as np

from wilnet.checks import check_number
from wilnet.graph import Graph
from wilnet.known import Known
from wilnet.methods import Fit
from wilnet.solvers.linear import MAX_ITERATIONS, fixed_point, scaled


def lgc(
    graph: Graph,
    known: Known,
    *,
    alpha: float = 0.99,
    sweeps: int | None = None,
    max_iterations: int = MAX_ITERATIONS,
) -> Fit:
    """The fixed point of F = alpha S F + (1 - alpha) Y, with S = D^-1/2 A D^-1/2.

    Parameters
    ----------
    alpha : how much of a score comes from the neighbours, in (0, 1).
    sweeps : run this many sweeps from F = 0, not to convergence.

    Examples
    --------
    >>> import networkx, wilnet
    >>> wilnet.predict(networkx.path_graph(4), {0: "a", 3: "b"}, "lgc").labels.tolist()
    ['a', 'a', 'b', 'b']

    References
    ----------
    Zhou, Bousquet, Lal, Weston and Schölkopf (2004). Learning with local and global consistency.
    """
    check_number("alpha", alpha, 0, 1, strict=True)
    scores = fixed_point(
        scaled(graph.adjacency, np.sqrt(alpha / graph.safe_degrees)),
        np.ones(graph.node_count),
        (1 - alpha) * known.indicator,
        sweeps=sweeps,
        max_iterations=max_iterations,
    )
    return Fit(scores, {"alpha": alpha, "sweeps": sweeps})
