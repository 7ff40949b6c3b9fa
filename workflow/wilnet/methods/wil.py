"""The weighted inverse Laplacian."""

import math
from collections.abc import Iterator

import numpy as np

from wilnet.checks import check_count, check_number
from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.methods import Fit
from wilnet.solvers import walk
from wilnet.solvers.linear import MAX_ITERATIONS

DEFAULT_ALPHA = math.exp(-0.25)
ALPHA_GRID = (DEFAULT_ALPHA, 0.9, 0.6, 0.95, 0.4, 0.2)  # the earlier wins a tie
RHO_GRID = tuple(step / 10 for step in range(11))

# Exact leave-one-out costs one column per label; beyond this many column entries, hold out.
EXACT_BUDGET = 300_000_000
ENOUGH_HELD_OUT = 2000


def wil(
    graph: Graph,
    known: Known,
    *,
    alpha: float | str = DEFAULT_ALPHA,
    rho: float | None = None,
    terms: int | None = None,
    max_iterations: int = MAX_ITERATIONS,
    seed: int = 0,
) -> Fit:
    """F = M Y, where M is rho W + (1 - rho) W^T with a zero diagonal, W = (I - alpha D^-1 A)^-1.

    Parameters
    ----------
    alpha : the discount per step, in (0, 1), or "cv" to choose it on the known labels.
    rho : 1 is the random walk, 0 the paper's Algorithm 3. By default, the smallest of
        0, 0.1, ..., 1 with the best leave-one-out accuracy (held-out on a large graph).
    terms : cut the series for W after this power (the paper's m).

    Examples
    --------
    >>> import networkx, wilnet
    >>> wilnet.predict(networkx.path_graph(4), {0: "a", 3: "b"}, "wil").labels.tolist()
    ['a', 'a', 'b', 'b']

    References
    ----------
    Li, Ying, Yu and Jing (2019). Semi-supervised learning in unbalanced and heterogeneous networks.
    arXiv:1901.01696.
    """
    if alpha != "cv":
        check_number("alpha (unless 'cv')", alpha, 0, 1, strict=True)
    if rho is not None:
        check_number("rho", rho, 0, 1)
    if terms is not None:
        check_count("terms", terms)
    check_count("max_iterations", max_iterations)
    alphas = ALPHA_GRID if alpha == "cv" else (float(alpha),)
    rhos = RHO_GRID if rho is None else (float(rho),)
    exact = is_exact(graph, known)

    best: tuple[int, float, float, Array | None] = (-1, alphas[0], rhos[0], None)
    if len(alphas) * len(rhos) > 1:
        for candidate in alphas:
            hits, halves = (
                leave_one_out_hits(graph, known, candidate, rhos, terms, max_iterations)
                if exact
                else held_out_hits(graph, known, candidate, rhos, terms, seed)
            )
            if hits.max() > best[0]:
                best = (hits.max(), candidate, rhos[hits.argmax()], halves)
    _, alpha, rho, halves = best
    if halves is None or not exact:
        halves = _halves(graph, known, alpha, terms, start=halves, max_iterations=max_iterations)
    # Zeroing the diagonal would change only labelled rows, and those come back as given.
    scores = _mix(halves, _relative_degrees(graph), rho)
    return Fit(scores, {"alpha": alpha, "rho": rho} | ({"terms": terms} if terms else {}))


def along_rho(graph: Graph, known: Known, alpha: float) -> tuple[Array, Iterator[Array]]:
    """For each rho of the grid: the hits by which it would be chosen, and its scores."""
    if is_exact(graph, known):
        hits, halves = leave_one_out_hits(graph, known, alpha)
    else:
        hits, _ = held_out_hits(graph, known, alpha, RHO_GRID, None, 0)
        halves = _halves(graph, known, alpha, None)
    return hits, (_mix(halves, _relative_degrees(graph), rho) for rho in RHO_GRID)


def is_exact(graph: Graph, known: Known) -> bool:
    entries = graph.adjacency.nnz + graph.node_count
    return not graph.is_large and len(known) * entries <= EXACT_BUDGET


def leave_one_out_hits(
    graph: Graph,
    known: Known,
    alpha: float,
    rhos: tuple[float, ...] = RHO_GRID,
    terms: int | None = None,
    max_iterations: int = MAX_ITERATIONS,
) -> tuple[Array, Array]:
    """For each rho, how many known labels follow from the others; and the solved halves."""
    halves = _halves(graph, known, alpha, terms, max_iterations=max_iterations)
    rows, degrees = halves[known.nodes], _relative_degrees(graph)[known.nodes]
    mixed = np.array([_mix(rows, degrees, rho) for rho in rhos])

    def hits(own: Array) -> Array:
        """Values of rho x labels. A larger `own` never turns a miss into a hit."""
        scores = mixed.copy()
        scores[:, np.arange(len(known)), known.classes] -= own
        # Where no other label reaches a node, only the rounding of that subtraction is left.
        scores[np.abs(scores) < 1e-7] = 0
        return np.asarray(scores.argmax(axis=2) == known.classes)

    def is_open(low: Array, high: Array) -> Array:
        return np.asarray((hits(low) != hits(high)).any(axis=0))

    if terms is None:
        own = walk.deciding_diagonal(graph, alpha, known.nodes, is_open)
    else:
        own = walk.diagonal(graph, alpha, known.nodes, terms)
    return hits(own).sum(axis=1), halves


def held_out_hits(
    graph: Graph, known: Known, alpha: float, rhos: tuple[float, ...], terms: int | None, seed: int
) -> tuple[Array, Array | None]:
    """For each rho, how many held-out labels are recovered; and halves to restart from."""
    hits, halves = np.zeros(len(rhos), dtype=int), None
    for fold in known.folds(seed, enough=ENOUGH_HELD_OUT):
        halves = _halves(graph, known.without(fold), alpha, terms, rough=True)
        nodes = known.nodes[fold]
        rows, degrees = halves[nodes], _relative_degrees(graph)[nodes]
        for position, rho in enumerate(rhos):
            hits[position] += np.sum(_mix(rows, degrees, rho).argmax(axis=1) == known.classes[fold])
    return hits, halves


def _relative_degrees(graph: Graph) -> Array:
    """Degrees around 1, which keeps both halves on one scale whatever the unit of weight."""
    return graph.memo("relative degrees", lambda: graph.safe_degrees / graph.safe_degrees.mean())


def _halves(
    graph: Graph,
    known: Known,
    alpha: float,
    terms: int | None,
    *,
    start: Array | None = None,
    rough: bool = False,
    max_iterations: int = MAX_ITERATIONS,
) -> Array:
    """W Y beside W D^-1 Y. As W^T = D W D^-1, one block solve serves every rho."""
    sources = walk.zeros_for(graph, 2 * known.class_count)
    sources[known.nodes, known.classes] = 1
    inverse_degrees = 1 / _relative_degrees(graph)[known.nodes]
    sources[known.nodes, known.class_count + known.classes] = inverse_degrees
    if terms is not None:
        return walk.series(graph, alpha, sources, terms)
    return walk.solve(
        graph, alpha, sources, start=start, rough=rough, max_iterations=max_iterations
    )


def _mix(halves: Array, degrees: Array, rho: float) -> Array:
    forward, backward = np.hsplit(halves, 2)
    scores = backward * ((1 - rho) * degrees).astype(halves.dtype)[:, None]
    if rho:
        scores += rho * forward
    return np.asarray(scores)
