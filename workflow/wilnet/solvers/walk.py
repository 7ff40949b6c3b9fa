"""The discounted random walk W = (I - alpha D^-1 A)^-1: its products and its diagonal."""

import math
from collections.abc import Callable

import numpy as np
from scipy import sparse

from wilnet.graph import Array, Graph
from wilnet.solvers.diffusion import diffuse
from wilnet.solvers.linear import MAX_ITERATIONS, scaled, warn_unconverged
from wilnet.solvers.products import product

_EXACT_TOLERANCE = 1e-9
_LARGE_TOLERANCE = 5e-3
_DIAGONAL_BATCH, _BOUNDS_BATCH = 32, 4_000_000
_BOUNDING_STEPS, _SLACK = (2, 3), 1e-8


def zeros_for(graph: Graph, columns: int) -> Array:
    """An empty block of sources, in the precision at which this graph is solved."""
    if not graph.is_large:
        return np.zeros((graph.node_count, columns))
    from wilnet.solvers.walk_kernel import aligned_zeros

    return aligned_zeros(graph.node_count, columns)


def solve(
    graph: Graph,
    alpha: float,
    sources: Array,
    *,
    start: Array | None = None,
    rough: bool = False,
    max_iterations: int = MAX_ITERATIONS,
) -> Array:
    """W @ sources by Chebyshev iteration, until the rows have settled on their own scales.

    `start` is a first guess, and is overwritten. A `rough` solve is good enough to compare
    parameters by, or to start another method from.
    """
    if graph.is_large:
        from wilnet.solvers.walk_kernel import step

        tolerance, stragglers = _LARGE_TOLERANCE, graph.node_count // 5000
    else:
        step, tolerance, stragglers = _step, _EXACT_TOLERANCE, 0
    if rough:
        tolerance, stragglers = (0.1, graph.node_count // 50) if graph.is_large else (1e-2, 0)
    previous = zeros_for(graph, sources.shape[1])
    if start is None:
        start = zeros_for(graph, sources.shape[1])
        start[:] = sources
    current, momentum = start, 1.0
    for iteration in range(max_iterations):
        unsettled = step(graph, alpha, sources, current, previous, momentum, tolerance)
        current, previous = previous, current
        # While the front still advances, few rows move although many have no score yet.
        if unsettled <= stragglers and _is_covered(graph, current):
            break
        if unsettled == 0:
            _extend_to_far_nodes(graph, current)
            break
        momentum = 1 / (1 - alpha**2 * (0.5 if iteration == 0 else momentum / 4))
    else:
        warn_unconverged(max_iterations)
    return np.asarray(np.maximum(current, 0, out=current))


def _is_covered(graph: Graph, scores: Array) -> bool:
    """Whether no node without a score is next to one with a score."""
    empty = np.einsum("ij->i", scores) <= 0
    return not empty.any() or bool(empty[graph.adjacency[np.flatnonzero(empty)].indices].all())


def _extend_to_far_nodes(graph: Graph, scores: Array) -> None:
    """Far from all labels, scores underflow. Such nodes copy the nearest node that has some."""
    from scipy.sparse.csgraph import dijkstra

    totals = np.einsum("ij->i", scores)
    scored = np.flatnonzero(totals > (1e-26 if scores.dtype == np.float32 else 1e-290))
    _, _, nearest = dijkstra(
        graph.adjacency, indices=scored, unweighted=True, min_only=True, return_predecessors=True
    )
    scores[nearest >= 0] = scores[nearest[nearest >= 0]]


def _step(
    graph: Graph,
    alpha: float,
    sources: Array,
    current: Array,
    previous: Array,
    momentum: float,
    tolerance: float,
) -> int:
    swept = sweep(graph, alpha, current)
    swept += sources
    excess = np.abs(swept - current) - tolerance * np.abs(swept)
    previous += momentum * (swept - previous)
    # A product with ones is the quickest sum of short rows.
    return int(np.count_nonzero(excess @ np.ones(excess.shape[1]) > 1e-300))


def sweep(graph: Graph, alpha: float, scores: Array) -> Array:
    """alpha D^-1 A @ scores."""
    return np.asarray(product(graph.adjacency, scores) * (alpha / graph.safe_degrees)[:, None])


def series(graph: Graph, alpha: float, sources: Array, terms: int) -> Array:
    """The sum of (alpha D^-1 A)^k @ sources for k = 0..terms."""
    return diffuse(graph.adjacency, sources, (alpha / graph.safe_degrees)[:, None], terms)


def diagonal(graph: Graph, alpha: float, nodes: Array, terms: int | None = None) -> Array:
    """The diagonal of W (or of its series) at `nodes`, remembered for later splits."""
    values = graph.memo(("diagonal", alpha, terms), lambda: np.full(graph.node_count, np.nan))
    missing = nodes[np.isnan(values[nodes])]
    coefficients = _chebyshev_coefficients(alpha, terms)
    for start in range(0, missing.size, _DIAGONAL_BATCH):
        batch = missing[start : start + _DIAGONAL_BATCH]
        values[batch] = _polynomial_diagonal(graph, coefficients, batch)
    return np.asarray(values[nodes])


def deciding_diagonal(
    graph: Graph, alpha: float, nodes: Array, is_open: Callable[[Array, Array], Array]
) -> Array:
    """The diagonal of W at `nodes`, only as exactly as a decision about each needs it.

    `is_open(low, high)` says for which nodes these bounds do not yet decide. Short walks bound
    most entries closely enough, at a fraction of the cost.
    """
    low, high, steps_taken = graph.memo(
        ("diagonal bounds", alpha), lambda: np.zeros((3, graph.node_count))
    )
    open_ = np.ones(nodes.size, dtype=bool)
    for steps in _BOUNDING_STEPS:
        wanted = nodes[open_ & (steps_taken[nodes] < steps)]
        size = _BOUNDS_BATCH // graph.node_count + 1
        for batch in (wanted[start : start + size] for start in range(0, wanted.size, size)):
            low[batch], high[batch] = _diagonal_bounds(graph, alpha, batch, steps)
            steps_taken[batch] = steps
        open_ = is_open(low[nodes] - _SLACK, high[nodes] + _SLACK)
    values = low[nodes]
    values[open_] = diagonal(graph, alpha, nodes[open_])
    return np.asarray(values)


def _diagonal_bounds(graph: Graph, alpha: float, nodes: Array, steps: int) -> tuple[Array, Array]:
    """From the chances of being back after up to 2 x steps; no later chance exceeds the last."""
    step = graph.memo("S", lambda: scaled(graph.adjacency, graph.safe_degrees**-0.5))
    rows: sparse.csr_array = step[nodes]
    even = _squared_lengths(rows)
    low = 1 + alpha**2 * even  # without loops, no walk is back after one step
    for taken in range(2, steps + 1):
        previous, rows = rows, rows @ step
        odd, even = previous.multiply(rows).sum(axis=1), _squared_lengths(rows)
        low += alpha ** (2 * taken - 1) * (odd + alpha * even)
    return low, low + even * alpha ** (2 * steps + 1) / (1 - alpha)


def _squared_lengths(rows: sparse.csr_array) -> Array:
    squares = sparse.csr_array((rows.data**2, rows.indices, rows.indptr), rows.shape)
    return np.asarray(squares @ np.ones(rows.shape[1]))


def _chebyshev_coefficients(alpha: float, terms: int | None) -> Array:
    """1 / (1 - alpha x), or its cut series, in Chebyshev polynomials; an odd number of them."""
    if terms is None:
        root = math.sqrt(1 - alpha**2)
        rate = alpha / (1 + root)
        coefficients = 2 / root * rate ** np.arange(math.log(1e-9) / math.log(rate) + 1)
        coefficients[0] /= 2
    else:
        coefficients = np.polynomial.chebyshev.poly2cheb(alpha ** np.arange(terms + 1))
    return np.pad(coefficients, (0, 1 - coefficients.size % 2))


def _polynomial_diagonal(graph: Graph, coefficients: Array, nodes: Array) -> Array:
    """Diagonal entries of a polynomial in S = D^-1/2 A D^-1/2, which are also those in D^-1 A.

    T_2k = 2 T_k^2 - 1 and T_2k-1 = 2 T_k T_k-1 - T_1 give two orders for each product.
    """
    doubled = graph.memo("2S", lambda: scaled(graph.adjacency, np.sqrt(2 / graph.safe_degrees)))
    previous = np.zeros((graph.node_count, nodes.size))
    previous[nodes, np.arange(nodes.size)] = 1
    current = doubled @ previous / 2
    total = np.full(nodes.size, coefficients[0])
    for order in range(2, coefficients.size, 2):
        if order > 2:
            following = doubled @ current
            following -= previous
            previous, current = current, following
            total += coefficients[order - 1] * 2 * np.einsum("ij,ij->j", current, previous)
        total += coefficients[order] * (2 * np.einsum("ij,ij->j", current, current) - 1)
    return total
