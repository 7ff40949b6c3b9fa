"""What a node's degree says about its class.

A node's degree is Poisson with mean (its popularity) x (its class's mean degree). Popularity
has one distribution for all classes, learned on a grid. Setting popularity equal to degree,
as is usual, would discard the evidence that members of a small class have fewer neighbours.
"""

import math

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.solvers.loops import is_tree_like

_STEP = 0.08  # of the grid, in log popularity
_MARGIN = 1.5
_EM_STEPS, _LOOPY_EM_STEPS = 12, 3  # among short loops, finer detail is lost anyway
_EXTRA_STEP, _MOST_EXTRA = 0.9, 1.5  # from one whole extra step on, it swings


class DegreeModel:
    """Groups nodes by degree, and learns P(degree | class)."""

    def __init__(self, graph: Graph) -> None:
        self.degrees, self.groups, self._poisson, self._weights = graph.memo(
            "degree model", lambda: _fit_marginal(graph)
        )
        self._steps = _EM_STEPS if is_tree_like(graph) else _LOOPY_EM_STEPS
        self._mean = max(2 * graph.edge_count / graph.node_count, 1e-9)

    def update(self, group_counts: Array) -> Array:
        """Take EM steps from degrees x classes counts; return log P(degree | class)."""
        sizes = group_counts.sum(axis=0)
        means = (self.degrees @ group_counts + self._mean) / (sizes + 1)
        shifts = np.log(means / self._mean).clip(-2 * _MARGIN, 2 * _MARGIN) / _STEP
        # Scaling a class's rates shifts the grid; fractions of a step are interpolated.
        points = self._weights.size
        whole = np.floor(shifts).astype(np.intp)
        fraction = (shifts - whole)[:, None]
        lower = (np.arange(points) + whole[:, None]).clip(0, points - 2)
        rows = np.arange(sizes.size)[:, None]
        slots = np.concatenate([lower + rows * points, lower + 1 + rows * points], axis=None)
        for _ in range(self._steps):
            parts = np.concatenate([(1 - fraction) * self._weights, fraction * self._weights], None)
            mixtures = np.bincount(slots, parts, sizes.size * points).reshape(-1, points)
            likelihood = self._poisson @ mixtures.T + 1e-12
            pull = (group_counts / likelihood).T @ self._poisson
            gain = (1 - fraction) * pull[rows, lower] + fraction * pull[rows, lower + 1]
            # Plain EM takes thousands of steps to sharpen a peak, so each step goes further.
            growth = gain.sum(axis=0) / sizes.sum()
            growth *= growth.clip(1 / _MOST_EXTRA, _MOST_EXTRA) ** _EXTRA_STEP
            weights = self._weights * growth * sizes.sum() + 0.01 / points
            self._weights = weights / weights.sum()
        return np.asarray(np.log(likelihood))


def _fit_marginal(graph: Graph) -> tuple[Array, Array, Array, Array]:
    """Distinct degrees, each node's group, Poisson likelihoods, and a broad first distribution."""
    degrees, groups, counts = np.unique(
        graph.neighbour_counts, return_inverse=True, return_counts=True
    )
    lowest, highest = math.log(max(degrees[0], 0.5)), math.log(max(degrees[-1], 1))
    log_rates = np.arange(lowest - _MARGIN, highest + _MARGIN, _STEP)
    # At high degrees the Poisson law is narrower than a grid step; widen it to match.
    sharpness = 1 / (1 + degrees * (_STEP / 2) ** 2)[:, None]
    log_poisson = degrees[:, None] * log_rates - np.exp(log_rates)
    poisson = np.exp(sharpness * (log_poisson - log_poisson.max(axis=1, keepdims=True)))
    weights = np.full(log_rates.size, 1 / log_rates.size)
    for _ in range(10):
        weights = weights * ((counts / (poisson @ weights)) @ poisson) / counts.sum()
    return degrees.astype(np.float64), groups.astype(np.int32), poisson, weights
