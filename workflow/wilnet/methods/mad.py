"""Modified adsorption."""

import numpy as np
from scipy import sparse

from wilnet.checks import check_number
from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.methods import Fit
from wilnet.solvers.linear import MAX_ITERATIONS, fixed_point


def mad(
    graph: Graph,
    known: Known,
    *,
    mu1: float = 1.0,
    mu2: float = 0.01,
    mu3: float = 0.01,
    sweeps: int | None = None,
    max_iterations: int = MAX_ITERATIONS,
) -> Fit:
    """Propagation in which a walk continues, injects a label or is abandoned, by node entropy.

    The dummy class of abandoned walks feeds no other and is never predicted, so it is left out.

    Parameters
    ----------
    mu1, mu2, mu3 : the weights of the known labels, the neighbours and abandonment.
    sweeps : run this many sweeps from F = 0, not to convergence.

    Examples
    --------
    >>> import networkx, wilnet
    >>> wilnet.predict(networkx.path_graph(4), {0: "a", 3: "b"}, "mad").labels.tolist()
    ['a', 'a', 'b', 'b']

    References
    ----------
    Talukdar and Crammer (2009). New regularized algorithms for transductive learning.
    """
    for name, value in {"mu1": mu1, "mu2": mu2, "mu3": mu3}.items():
        check_number(name, value, strict=True)
    entropy = graph.memo("entropy", lambda: _entropy(graph))
    continuing = np.log(2) / np.log(2 + entropy)
    injecting = np.zeros(graph.node_count)
    injecting[known.nodes] = ((1 - continuing) * np.sqrt(entropy))[known.nodes]
    leaves = known.nodes[entropy[known.nodes] == 0]
    injecting[leaves], continuing[leaves] = 0.99, 0.01
    total = np.maximum(continuing + injecting, 1)
    continuing, injecting = continuing / total, injecting / total

    adjacency = graph.adjacency
    ends = np.repeat(continuing, graph.neighbour_counts) + continuing[adjacency.indices]
    weights = sparse.csr_array(
        (mu2 * ends * adjacency.data, adjacency.indices, adjacency.indptr), shape=adjacency.shape
    )
    scores = fixed_point(
        weights,
        mu1 * injecting + weights.sum(axis=1) + mu3,
        mu1 * injecting[:, None] * known.indicator,
        sweeps=sweeps,
        max_iterations=max_iterations,
    )
    return Fit(scores, {"mu1": mu1, "mu2": mu2, "mu3": mu3, "sweeps": sweeps})


def _entropy(graph: Graph) -> Array:
    """The base-2 entropy of each row of D^-1 A."""
    rows = np.repeat(np.arange(graph.node_count), graph.neighbour_counts)
    shares = np.maximum(graph.adjacency.data / graph.degrees[rows], 1e-300)
    return np.bincount(rows, -shares * np.log2(shares), graph.node_count)
