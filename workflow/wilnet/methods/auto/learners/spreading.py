"""Numbers, or each of several labels, spread along the edges."""

from typing import Any

import numpy as np
from scipy import sparse

from wilnet.graph import Array, Graph, both_ways
from wilnet.methods.auto.learners.base import Case, Expert
from wilnet.representations.edges import degrees, mean_over, once, ties
from wilnet.solvers.linear import conjugate_gradient
from wilnet.solvers.ridge import as_prediction

BASIS = "labels nearby"
_STEPS, _STEPS_IF_HUGE = 40, 8
_ROUNDS, _PRIOR_PAIRS, _LIKENESS, _LOOSE = 3, 3, 0.99, 0.01
_PINNED = 30  # a known node's own value, against all its neighbours'


def _nearby(name: str, discount: float, steps: int) -> Expert:
    def opine(case: Case) -> Array:
        """The mean over where a random walk meets known nodes."""
        graph = case.graph
        known: Any = case.known
        excess = known.rows - known.rows.mean(axis=0)
        sources = np.zeros((graph.node_count, excess.shape[1] + 1), dtype=np.float32)
        sources[known.nodes] = np.column_stack([excess, np.ones(len(known))])
        sources /= (degrees(graph)[:, None] + 1) ** 0.5
        met = np.zeros_like(sources)
        for _ in range(steps):
            met = mean_over(ties(graph), sources + discount * met)
        return as_prediction(met[:, :-1] / (met[:, -1:] + 0.02 * met[:, -1].mean() + 1e-30), known)

    return Expert(name, BASIS, opine)


NEAR_WALK, WALK = _nearby("near_walk", 0.4, 4), _nearby("walk", 0.85, 12)


def interpolated(graph: Graph, nodes: Array, values: Array, likeness: float) -> Array:
    """Each other node is `likeness` times its neighbours' mean; if negative, it is their opposite.

    References
    ----------
    Jia and Benson (2020). Residual correlation in graph neural network regression.
    """
    return _solved(graph, ties(graph) * np.float32(likeness), degrees(graph), nodes, values)


def interpolated_by_kind(graph: Graph, nodes: Array, values: Array) -> Array:
    """Each kind pulls its ends together, or apart, as far as the first column shows that it does.

    That is the slope of the known values on their neighbours' of that kind, in a few rounds: the
    neighbours' values are interpolated from the other half of the known nodes.
    """
    kinds = _mutual_kinds(graph)
    pulls, halves = np.zeros(len(kinds)), np.arange(nodes.size) % 2 == 0
    targets = values[:, 0] / (values[:, 0].std() + 1e-9)

    def solved(nodes: Array, values: Array) -> Array:
        ends, numbers = _entries(graph)
        weights = pulls.astype(np.float32)[numbers] * ends.data
        edges = sparse.csr_array((_LIKENESS * weights, ends.coords), ends.shape)
        sizes = np.bincount(ends.row, np.abs(weights), graph.node_count)
        return _solved(graph, edges, sizes + _LOOSE * sizes.mean(), nodes, values)

    for _ in range(_ROUNDS):
        around = np.zeros((nodes.size, len(kinds)))
        for half in (halves, ~halves):
            guesses = solved(nodes[~half], targets[~half, None])[:, 0]
            around[half] = np.column_stack([edges[nodes[half]] @ guesses for edges in kinds])
        gram = around.T @ around
        slopes = np.linalg.solve(gram + _PRIOR_PAIRS * np.eye(len(kinds)), around.T @ targets)
        certainty = slopes**2 * gram.diagonal()
        pulls = slopes * certainty / (certainty + 2)
        pulls /= np.abs(pulls).max() + 1e-9
    return solved(nodes, values)


@once
def _mutual_kinds(graph: Graph) -> list[sparse.csr_array]:
    kinds = [both_ways(abs(edges)).astype(np.float32) for edges in (graph.kinds or {}).values()]
    return [edges / np.float32(edges.data.mean() if edges.nnz else 1) for edges in kinds]


@once
def _entries(graph: Graph) -> tuple[sparse.coo_array, Array]:
    """Of all kinds in turn, and each entry's kind."""
    parts = [edges.tocoo() for edges in _mutual_kinds(graph)]
    data, ends = np.hstack([p.data for p in parts]), np.hstack([p.coords for p in parts])
    numbers = np.repeat(np.arange(len(parts), dtype=np.int16), [part.nnz for part in parts])
    return sparse.coo_array((data, tuple(ends)), graph.adjacency.shape), numbers


def _solved(
    graph: Graph, edges: sparse.csr_array, sizes: Array, nodes: Array, values: Array
) -> Array:
    diagonal = np.where(sizes > 0, sizes, 1).astype(np.float32)
    sources = np.zeros((graph.node_count, values.shape[1]), dtype=np.float32)
    sources[nodes] = _PINNED * diagonal[nodes, None] * values
    diagonal[nodes] *= 1 + _PINNED
    steps = _STEPS_IF_HUGE if graph.is_huge else _STEPS
    return conjugate_gradient(
        edges, diagonal, sources, steps, tolerance=1e-4, row_by_row=False, warn=False
    )
