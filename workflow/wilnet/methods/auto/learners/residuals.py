"""Residual propagation: a regressor's errors at the known nodes are interpolated over the graph.

References
----------
Jia and Benson (2020). Residual correlation in graph neural network regression.
"""

from functools import partial

import numpy as np
from scipy import sparse

from wilnet.graph import Array, Graph, both_ways
from wilnet.known import Values
from wilnet.methods.auto import bases, settings
from wilnet.methods.auto.learners.base import BaseLearner, TrainingSet, base_learner
from wilnet.methods.auto.learners.boosting import boosted_trees
from wilnet.methods.auto.learners.linear import joint_ridge
from wilnet.methods.auto.learners.trees import tree_regressor
from wilnet.representations import per_graph
from wilnet.representations.edges import adjacency, degrees
from wilnet.solvers.linear import conjugate_gradient

# `None` stands for predicting the mean, whose residuals are the centred values themselves.
_REGRESSORS: list[BaseLearner[Values] | None] = [None, joint_ridge, tree_regressor, boosted_trees]


def residual_propagation(graph: Graph) -> list[BaseLearner[Values]]:
    """Return a base learner for each regressor and each correlation between neighbours."""
    learners = _corrected("far", bases.NEARBY_VALUES, settings.FAR_CORRELATION)
    if not graph.is_huge:
        learners += _corrected("near", bases.NEARBY_VALUES, settings.NEAR_CORRELATION)
    learners += _corrected("opposite", bases.OPPOSITE_VALUES, settings.OPPOSITE_CORRELATION)
    return learners + (_corrected("by_kind", bases.EDGE_KINDS, None) if graph.kinds else [])


def _corrected(suffix: str, basis: str, correlation: float | None) -> list[BaseLearner[Values]]:
    """Add each regressor's propagated residuals to it. One solve serves all regressors."""
    propagate = partial(_propagated_residuals, correlation=correlation)

    def corrected(column: int, regressor: BaseLearner[Values] | None) -> BaseLearner[Values]:
        def fit_predict(train: TrainingSet[Values]) -> Array:
            return train.cached(propagate)[:, [column]] + (regressor(train) if regressor else 0)

        if regressor is None:
            return base_learner(suffix, basis)(fit_predict)
        name, applies = f"{regressor.name}_{suffix}", regressor.applies
        return base_learner(name, basis, applies=applies, builds_on=regressor)(fit_predict)

    return [corrected(column, regressor) for column, regressor in enumerate(_REGRESSORS)]


def _propagated_residuals(train: TrainingSet[Values], correlation: float | None) -> Array:
    """Return a column for each regressor. Without a correlation, learn one for each kind."""
    graph, known = train.graph, train.known
    residuals = np.tile(known.rows - known.rows.mean(), len(_REGRESSORS))
    for column, regressor in enumerate(_REGRESSORS):
        if regressor and regressor.applies(graph, known):
            residuals[:, column] -= regressor(train)[known.nodes, 0]
    if correlation is None:
        return _interpolated_by_kind(graph, known.nodes, residuals)
    edges = adjacency(graph) * np.float32(correlation)
    return _interpolated(graph, edges, degrees(graph), known.nodes, residuals)


def _interpolated(
    graph: Graph, edges: sparse.csr_array, totals: Array, nodes: Array, values: Array
) -> Array:
    """Solve x = edges @ x / totals at the other nodes, with `nodes` held close to `values`."""
    diagonal = np.where(totals > 0, totals, 1).astype(np.float32)
    sources = np.zeros((graph.node_count, values.shape[1]), dtype=np.float32)
    sources[nodes] = settings.KNOWN_RESIDUAL_WEIGHT * diagonal[nodes, None] * values
    diagonal[nodes] *= 1 + settings.KNOWN_RESIDUAL_WEIGHT
    steps = settings.HUGE_RESIDUAL_STEPS if graph.is_huge else settings.RESIDUAL_STEPS
    return conjugate_gradient(
        edges, diagonal, sources, steps, tolerance=1e-4, row_by_row=False, warn=False
    )


def _interpolated_by_kind(graph: Graph, nodes: Array, values: Array) -> Array:
    """Interpolate with a signed weight for each kind of edge, learned from the first column.

    A weight is the slope of the known values on the sum of their neighbours' of that kind. The
    neighbours' values are interpolated from the other half of the known nodes, so this is iterated.
    """
    kinds, entries, kind_of = _undirected_kinds(graph)
    strengths, is_even = np.zeros(len(kinds)), np.arange(nodes.size) % 2 == 0
    targets = values[:, 0] / (values[:, 0].std() + 1e-9)

    def interpolated(nodes: Array, values: Array) -> Array:
        weights = strengths.astype(np.float32)[kind_of] * entries.data
        data = settings.FAR_CORRELATION * weights
        edges = sparse.csr_array((data, entries.coords), entries.shape)
        totals = np.bincount(entries.row, np.abs(weights), graph.node_count)
        totals = totals + settings.KIND_PULL_TO_ZERO * totals.mean()
        return _interpolated(graph, edges, totals, nodes, values)

    for _ in range(settings.KIND_ROUNDS):
        sums = np.zeros((nodes.size, len(kinds)))
        for half in (is_even, ~is_even):
            estimates = interpolated(nodes[~half], targets[~half, None])[:, 0]
            sums[half] = np.column_stack([edges[nodes[half]] @ estimates for edges in kinds])
        gram, penalty = sums.T @ sums, settings.KIND_PENALTY * np.eye(len(kinds))
        slopes = np.linalg.solve(gram + penalty, sums.T @ targets)
        t_squared = slopes**2 * gram.diagonal()
        strengths = slopes * t_squared / (t_squared + settings.KIND_SHRINKAGE)
        strengths /= np.abs(strengths).max() + 1e-9
    return interpolated(nodes, values)


@per_graph
def _undirected_kinds(graph: Graph) -> tuple[list[sparse.csr_array], sparse.coo_array, Array]:
    """Return each kind's matrix, the entries of all of them in turn, and each entry's kind."""
    kinds = [both_ways(abs(edges)).astype(np.float32) for edges in (graph.kinds or {}).values()]
    kinds = [edges / np.float32(edges.data.mean() if edges.nnz else 1) for edges in kinds]
    parts = [edges.tocoo() for edges in kinds]
    data, ends = np.hstack([p.data for p in parts]), np.hstack([p.coords for p in parts])
    kind_of = np.repeat(np.arange(len(parts), dtype=np.int16), [part.nnz for part in parts])
    return kinds, sparse.coo_array((data, tuple(ends)), graph.adjacency.shape), kind_of
