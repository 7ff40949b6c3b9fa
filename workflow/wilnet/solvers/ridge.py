"""Ridge regression from representations of the nodes to the known labels or values.

For classes and for several labels, the result is logits relative to the prior. For numbers, it is
the distance from their mean.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import linalg

from wilnet.graph import Array
from wilnet.known import Known, Memberships, Values
from wilnet.system.threads import in_batches

Targets = Known | Memberships | Values
# From each weight's prior variance over that of the noise, to the weights, how well the data
# determine each of them (from 0 to 1), and the sum of the squared residuals.
Solver = Callable[[Array], tuple[Array, Array, float]]

# These are heuristics, which `snakemake benchmark` measures as parts of `auto`.
_EVIDENCE_STEPS = 6  # iterations of evidence maximisation
_EXPLAINED = 0.5  # the share of the labels' variance that the prior expects to explain
_NOISE_PRIOR_LABELS = 4  # the prior on the noise counts as much as so many labels
_MOST_STEPS, _TOLERANCE = 15, 1e-4  # of conjugate gradients
_LOGIT_SCALE, _RARITY_OFFSET = 2, 0.1  # see `_logits`
_BATCH_VALUES, _GRAM_ROWS, _MOST_GRAMS = 500_000, 2500, 32  # these limit the memory


@dataclass(frozen=True, eq=False)
class Block:
    """Centred columns that share one penalty. `weight` is the block's share of the prior."""

    columns: Array
    weight: float = 1.0

    @cached_property
    def size(self) -> float:
        """The mean squared length of a row."""
        rows = self.columns[:: len(self.columns) // 2000 + 1]
        return float(np.einsum("ij,ij->", rows, rows)) / len(rows) + 1e-9


def bands(columns: Array, *cuts: int) -> list[Block]:
    """Cut columns, which come in falling order of importance, into blocks at these positions."""
    return [Block(part) for part in np.split(columns, cuts, axis=1) if part.shape[1]]


def bayesian_ridge(blocks: Sequence[Block], known: Targets) -> Array:
    """Fit a ridge regression with a penalty for each block, and predict all nodes.

    The penalties maximise the marginal likelihood, so a useless block drops out. This lies between
    scikit-learn's `BayesianRidge` (one penalty) and `ARDRegression` (one for each column).

    References
    ----------
    MacKay (1992). Bayesian interpolation.
    """
    targets, variance = _targets(known)
    owner = np.repeat(np.arange(len(blocks)), [block.columns.shape[1] for block in blocks])
    shares = np.array([block.weight for block in blocks])
    prior = _EXPLAINED * variance * shares / shares.sum() / [block.size for block in blocks]
    solver = _dual_solver if len(known) < owner.size else _primal_solver
    means, solve = solver(blocks, known.nodes, targets)

    variances, noise, outputs = prior, (1 - _EXPLAINED) * variance, _outputs(known)
    weights, determined, error = solve(variances[owner] / noise)
    for _ in range(_EVIDENCE_STEPS - 1):
        lengths = np.bincount(owner, np.einsum("ij,ij->i", weights, weights))
        variances = (lengths + prior) / (outputs * np.bincount(owner, determined) + 1)
        noise = (error + _NOISE_PRIOR_LABELS * (1 - _EXPLAINED) * variance) / (
            outputs * (len(known) - 1 - determined.sum()) + _NOISE_PRIOR_LABELS
        )
        weights, determined, error = solve(variances[owner] / noise)

    scores = np.tile(-(means @ weights).astype(np.float32), (known.node_count, 1))

    def predict(rows: slice) -> None:
        scores[rows] += _columns(blocks, rows) @ weights.astype(np.float32)

    in_batches(predict, known.node_count, _BATCH_VALUES // owner.size + 1)
    return _logits(scores, known, variance)


def _columns(blocks: Sequence[Block], rows: Array | slice, dtype: Any = np.float32) -> Array:
    return np.hstack([block.columns[rows] for block in blocks], dtype=dtype)


def _dual_solver(blocks: Sequence[Block], nodes: Array, targets: Array) -> tuple[Array, Solver]:
    """Return the columns' means, and a solver for fewer rows than columns."""
    inputs = _columns(blocks, nodes, np.float64)
    inputs -= (means := inputs.mean(axis=0))

    def solve(ratios: Array) -> tuple[Array, Array, float]:
        scaled = inputs * np.sqrt(ratios)
        inverse_root = _inverse_root(scaled @ scaled.T + np.eye(len(inputs)))
        whitened = linalg.blas.dtrmm(1, inverse_root, scaled.T, side=1, overwrite_b=True)
        rotated = inverse_root.T @ targets
        weights, residuals = whitened @ rotated * np.sqrt(ratios)[:, None], inverse_root @ rotated
        return weights, np.einsum("ij,ij->i", whitened, whitened), float(np.sum(residuals**2))

    return means, solve


def _primal_solver(blocks: Sequence[Block], nodes: Array, targets: Array) -> tuple[Array, Solver]:
    """Return the columns' means, and a solver that needs only sums over the rows."""

    def sums(rows: slice) -> tuple[Array, Array, Array]:
        inputs = _columns(blocks, nodes[rows], np.float64)
        return inputs.sum(axis=0), inputs.T @ inputs, inputs.T @ targets[rows]

    batches = in_batches(sums, nodes.size, max(_GRAM_ROWS, nodes.size // _MOST_GRAMS))
    totals, gram, products = (np.asarray(sum(parts)) for parts in zip(*batches, strict=True))
    gram -= np.outer(totals, totals) / nodes.size
    squares = np.vdot(targets, targets)

    def solve(ratios: Array) -> tuple[Array, Array, float]:
        inverse_root = _inverse_root(gram + np.diag(1 / ratios))
        variances = np.einsum("ij,ij->i", inverse_root, inverse_root)
        weights = inverse_root @ (inverse_root.T @ products)
        error = squares - np.vdot(weights, products + weights / ratios[:, None])
        return weights, 1 - variances / ratios, max(float(error), 0)

    return totals / nodes.size, solve


def _inverse_root(matrix: Array) -> Array:
    """Return the upper triangular R with R R^T = matrix^-1, overwriting the symmetric matrix."""
    root = linalg.cholesky(matrix.T, overwrite_a=True, check_finite=False)
    return np.asarray(linalg.lapack.dtrtri(root, overwrite_c=True)[0])


def kernel_ridge(
    kernel: Callable[[Array, bool], Array], known: Targets, penalty: float = 1.0
) -> Array:
    """Fit a ridge regression in the dual form, by conjugate gradients, and predict all nodes.

    `kernel(values, everywhere)` multiplies by the kernel matrix between the labelled nodes, or with
    `everywhere` between all nodes and the labelled ones. The matrix is never formed.
    """
    targets, variance = _targets(known)
    targets = targets.astype(np.float32)
    solution, residual = np.zeros_like(targets), targets.copy()
    direction, energy = targets, np.vdot(targets, targets)
    for _ in range(_MOST_STEPS):
        image = kernel(direction, False)
        image += penalty * direction - _column_means(image)
        step = energy / (np.vdot(direction, image) + 1e-30)
        solution += step * direction
        residual -= step * image
        previous, energy = energy, np.vdot(residual, residual)
        if energy <= _TOLERANCE * np.vdot(targets, targets):
            break
        direction = residual + energy / previous * direction
    scores = kernel(solution, True)
    scores -= _column_means(scores[known.nodes])
    return _logits(scores, known, variance)


def _column_means(columns: Array) -> Array:
    return np.asarray(np.einsum("ij->j", columns) / len(columns))  # far quicker than `mean`


def _targets(known: Targets) -> tuple[Array, float]:
    targets = known.rows - known.rows.mean(axis=0)
    return targets, float(np.vdot(targets, targets)) / len(known) / _outputs(known) + 1e-12


def _outputs(known: Targets) -> int:
    """Count the independent outputs. The last of exclusive classes follows from the others."""
    return known.class_count - 1 if isinstance(known, Known) else known.rows.shape[1]


def as_prediction(excess: Array, known: Memberships | Values) -> Array:
    """Turn centred label probabilities into logits. Centred numbers stay as they are."""
    if isinstance(known, Values):
        return excess
    return np.asarray(np.arcsinh(excess / (known.shares * (1 - known.shares))), dtype=np.float32)


def _logits(scores: Array, known: Targets, variance: float) -> Array:
    """Scale scores to roughly logits. This half undoes the shrinkage of a rare class's scores."""
    if not isinstance(known, Known):
        return as_prediction(scores, known)
    rarity = np.sqrt((1 + _RARITY_OFFSET) / (known.shares * known.class_count + _RARITY_OFFSET))
    scores *= (_LOGIT_SCALE * rarity / variance / np.sqrt(known.class_count / 2)).astype(np.float32)
    return scores
