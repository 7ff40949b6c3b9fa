"""Numbers, or each of several labels, spread along the edges."""

from typing import Any

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.methods.auto.case import Case, Expert
from wilnet.methods.auto.views.edges import degrees, mean_over, ties
from wilnet.solvers.linear import conjugate_gradient
from wilnet.solvers.ridge import as_opinion

BASIS = "labels nearby"
_STEPS, _STEPS_IF_HUGE = 40, 8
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
        return as_opinion(met[:, :-1] / (met[:, -1:] + 0.02 * met[:, -1].mean() + 1e-30), known)

    return Expert(name, BASIS, opine)


NEAR_WALK, WALK = _nearby("near_walk", 0.4, 4), _nearby("walk", 0.85, 12)


def interpolated(graph: Graph, nodes: Array, values: Array, likeness: float) -> Array:
    """Each other node is `likeness` times its neighbours' mean; if negative, it is their opposite.

    References
    ----------
    Jia and Benson (2020). Residual correlation in graph neural network regression.
    """
    diagonal = np.where(degrees(graph) > 0, degrees(graph), 1)
    sources = np.zeros((graph.node_count, values.shape[1]), dtype=np.float32)
    sources[nodes] = _PINNED * diagonal[nodes, None] * values
    diagonal[nodes] *= 1 + _PINNED
    steps = _STEPS_IF_HUGE if graph.is_huge else _STEPS
    edges = ties(graph) * np.float32(likeness)
    return conjugate_gradient(
        edges, diagonal, sources, steps, tolerance=1e-4, row_by_row=False, warn=False
    )
