"""Additive surrogate models, which share a prediction's evidence out among simple statistics.

Unlike the terms of the evidence, these are approximations. The `reasons` benchmark tests them by
taking away what they name.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from wilnet.graph import Array, Graph
from wilnet.numerics.arrays import standard_deviation
from wilnet.representations import features
from wilnet.representations.edges import adjacency, neighbour_mean
from wilnet.uncertainty import settings

MAX_TRAINING_ROWS = 20_000  # a limit on cost
_NEGLIGIBLE = 1e-3  # a fit with less of the target's variance is dropped


class StepBasis:
    """Expands columns of numbers into a slope and a step at each quintile, all 0 at `middle`."""

    def __init__(self, sample: Array, middle: Array, *, has_steps: bool = True) -> None:
        quantiles = np.arange(1, settings.SURROGATE_BINS) / settings.SURROGATE_BINS
        self._cuts = np.quantile(sample, quantiles, axis=0) if has_steps else sample[:0]
        spread = standard_deviation(sample, axis=0)
        self._middle, self._spread = middle, np.where(spread > 0, spread, 1)

    def __call__(self, numbers: Array) -> list[Array]:
        slopes = np.arcsinh((numbers - self._middle) / self._spread) / np.sqrt(numbers.shape[1] + 1)
        steps = [(numbers > cut).astype(np.float32) - (self._middle > cut) for cut in self._cuts]
        return [slopes, *(settings.SURROGATE_STEP * step for step in steps)]


def stacked_slopes(designs: Sequence[Array], target: Array) -> list[Array]:
    """Return for each design matrix the slopes of its part in `target`, which is rows x outputs.

    Each design is fitted alone, and the fits are then stacked with non-negative weights. In one
    joint regression, a statistic could count against the class that it goes with, to correct
    another. That would make a misleading reason.
    """
    from scipy.optimize import nnls

    target = np.clip(target, *np.quantile(target, [0.005, 0.995], axis=0))
    target = target - target.mean(axis=0)
    slopes, fits = [], np.empty((len(designs), target.size))
    for row, design in enumerate(designs):
        centred = design - design.mean(axis=0)
        gram = centred.T @ centred + settings.SURROGATE_PENALTY * np.eye(design.shape[1])
        slopes.append(np.linalg.solve(gram, centred.T @ target))
        fits[row] = (centred @ slopes[-1]).ravel()
    # The Cholesky factor poses the same least squares problem with one row for each design.
    gram = fits @ fits.T
    root = np.linalg.cholesky(gram + np.diag(1e-3 * gram.diagonal() + 1e-12))
    weights = nnls(root.T, np.linalg.solve(root, fits @ target.ravel()), maxiter=100 * len(fits))[0]
    weights *= weights**2 * gram.diagonal() > _NEGLIGIBLE * np.vdot(target, target)
    return [weight * each for weight, each in zip(weights, slopes, strict=True)]


class FeatureEffects:
    """An additive surrogate model of the part of the evidence that came from the features.

    A tag has one term. A numeric column has a slope, and if there are few, a step at each quintile.
    An effect is measured from a column's median, or from its mean if it holds only 0 and 1.
    """

    def __init__(self, graph: Graph, evidence: Array, peers: int) -> None:
        """Only the first `peers` nodes are of the kind that is predicted."""
        from sklearn.linear_model import Ridge

        self._graph, is_tag = graph, features.tag_columns(graph)
        self._tags, self._numeric = np.flatnonzero(is_tag), np.flatnonzero(~is_tag)
        sample = np.arange(peers)[:: peers // MAX_TRAINING_ROWS + 1]
        numbers = self._numbers(sample)
        has_steps = self._numeric.size <= settings.MAX_BINNED_COLUMNS
        self._basis = StepBasis(numbers, np.median(numbers, axis=0), has_steps=has_steps)
        parts, is_flag = self._basis(numbers), np.isin(numbers, (0, 1)).all(axis=0)
        self._means = [is_flag * part.mean(axis=0) for part in parts]
        parts += [features.tfidf(graph)[sample]] if self._tags.size else []
        # Control for the neighbours, or a feature would get credit for being common among them.
        around = neighbour_mean(adjacency(graph)[sample], evidence)
        inputs = [*map(sparse.csr_array, parts), around / (around.std() + 1e-30)]
        model = Ridge(settings.SURROGATE_PENALTY, solver="sparse_cg", tol=1e-3)
        model.fit(sparse.hstack(inputs, format="csr"), evidence[sample])
        slopes = model.coef_.reshape(evidence.shape[1], -1).T
        self._slopes = np.split(slopes, np.cumsum([part.shape[1] for part in parts]))[:-1]

    def _numbers(self, nodes: Array) -> Array:
        rows = features.raw(self._graph)[nodes][:, self._numeric]
        return (rows if isinstance(rows, np.ndarray) else rows.toarray()).astype(np.float64)

    def _numeric_inputs(self, nodes: Array) -> list[Array]:
        parts = self._basis(self._numbers(nodes))
        return [part - mean for part, mean in zip(parts, self._means, strict=True)]

    def total(self, nodes: Array, columns: Array | None = None) -> Array:
        """Return nodes x outputs: the summed effect of all features, or of some numeric ones."""
        is_counted = True if columns is None else np.isin(self._numeric, columns)
        pairs = zip(self._numeric_inputs(nodes), self._slopes, strict=False)
        found = np.sum([(part * is_counted) @ slopes for part, slopes in pairs], axis=0)
        if columns is None and self._tags.size:
            found += features.tfidf(self._graph)[nodes] @ self._slopes[-1]
        return np.asarray(found)

    def of(self, nodes: Array, directions: Array) -> sparse.csr_array:
        """Return nodes x features: what each adds along `directions`."""
        shape, count = (nodes.size, self._tags.size + self._numeric.size), self._numeric.size
        pairs = zip(self._numeric_inputs(nodes), self._slopes, strict=False)
        dense = np.sum([part * (directions @ slopes.T) for part, slopes in pairs], axis=0)
        places = np.tile(self._numeric, nodes.size), count * np.arange(nodes.size + 1)
        found = sparse.csr_array((dense.ravel(), *places), shape)
        if not self._tags.size:
            return found
        tags = features.tfidf(self._graph)[nodes].tocoo()
        effects = tags.data * np.einsum(
            "ij,ij->i", self._slopes[-1][tags.col], directions[tags.row]
        )
        return found + sparse.csr_array((effects, (tags.row, self._tags[tags.col])), shape)
