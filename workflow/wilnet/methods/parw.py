"""Partially absorbing random walks."""

from wilnet.checks import check_number
from wilnet.graph import Graph
from wilnet.known import Known
from wilnet.methods import Fit
from wilnet.solvers.linear import MAX_ITERATIONS, fixed_point


def parw(
    graph: Graph,
    known: Known,
    *,
    absorption: float = 1.0,
    sweeps: int | None = None,
    max_iterations: int = MAX_ITERATIONS,
) -> Fit:
    """The fixed point of F = (D + l I)^-1 (A F + l Y).

    Parameters
    ----------
    absorption : l, the rate at which a walk stops at a node.
    sweeps : run this many sweeps from F = 0, not to convergence.

    Examples
    --------
    >>> import networkx, wilnet
    >>> wilnet.predict(networkx.path_graph(4), {0: "a", 3: "b"}, "parw").labels.tolist()
    ['a', 'a', 'b', 'b']

    References
    ----------
    Wu, Li, So, Wright and Chang (2012). Learning with partially absorbing random walks.
    """
    check_number("absorption", absorption, strict=True)
    scores = fixed_point(
        graph.adjacency,
        graph.degrees + absorption,
        absorption * known.indicator,
        sweeps=sweeps,
        max_iterations=max_iterations,
    )
    return Fit(scores, {"absorption": absorption, "sweeps": sweeps})
