"""What a node's degree says about its class.

A node's degree is Poisson with mean (its popularity) x (its class's mean degree). Popularity
has one distribution for all classes, learned on a grid. Setting popularity equal to degree,
as is usual, would discard the evidence that members of a small class have fewer neighbours.
"""

import math

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.numerics.kernels import kernel
from wilnet.solvers.loops import is_tree_like

_STEP = 0.08  # of the grid, in log popularity
_MARGIN = 1.5
_EM_STEPS, _LOOPY_EM_STEPS = 12, 3  # among short loops, finer detail is lost anyway
_EXTRA_STEP, _MOST_EXTRA = 0.9, 1.5  # from one whole extra step on, it swings
_MIXTURE, _PULL, _GAIN = range(3)  # rows of the scratch space


class DegreeModel:
    """Groups nodes by degree, and learns P(degree | class)."""

    def __init__(self, graph: Graph) -> None:
        self.degrees, self.groups, self._poisson, weights = graph.memo(
            "degree model", lambda: _fit_marginal(graph)
        )
        self._weights = weights.copy()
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
        lower = (np.arange(points) + whole[:, None]).clip(0, points - 2)
        likelihood = np.empty_like(group_counts)
        scratch = np.empty((3, points))
        _reweigh(
            self._steps,
            self._poisson,
            group_counts,
            lower,
            shifts - whole,
            self._weights,
            likelihood,
            scratch,
        )
        return np.asarray(np.log(likelihood))


@kernel
def _reweigh(
    steps: int,
    poisson: Array,
    counts: Array,
    lower: Array,
    fractions: Array,
    weights: Array,
    likelihood: Array,
    scratch: Array,
) -> None:
    """EM steps on `weights`, the popularities' shares. Class k moves point p to lower[k, p]."""
    points, (groups, classes) = weights.size, counts.shape
    for _ in range(steps):
        nodes = 0.0
        for p in range(points):
            scratch[_GAIN, p] = 0
        for k in range(classes):
            upper = fractions[k]
            for p in range(points):
                scratch[_MIXTURE, p] = scratch[_PULL, p] = 0
            for p in range(points):
                scratch[_MIXTURE, lower[k, p]] += (1 - upper) * weights[p]
                scratch[_MIXTURE, lower[k, p] + 1] += upper * weights[p]
            for group in range(groups):
                chance = 1e-12
                for p in range(points):
                    chance += poisson[group, p] * scratch[_MIXTURE, p]
                likelihood[group, k] = chance
                nodes += counts[group, k]
                ratio = counts[group, k] / chance
                for p in range(points):
                    scratch[_PULL, p] += ratio * poisson[group, p]
            for p in range(points):
                below, above = scratch[_PULL, lower[k, p]], scratch[_PULL, lower[k, p] + 1]
                scratch[_GAIN, p] += (1 - upper) * below + upper * above
        total = 0.0
        for p in range(points):
            # Plain EM takes thousands of steps to sharpen a peak, so each step goes further.
            growth = scratch[_GAIN, p] / nodes
            extra = growth if growth < _MOST_EXTRA else _MOST_EXTRA
            extra = extra if extra > 1 / _MOST_EXTRA else 1 / _MOST_EXTRA
            weights[p] = weights[p] * growth * extra**_EXTRA_STEP * nodes + 0.01 / points
            total += weights[p]
        for p in range(points):
            weights[p] /= total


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
