"""Ridge regression from representations of the nodes to the known labels or values.

For classes and for several labels, the result is logits relative to the prior. For numbers, it is
the distance from their mean.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from wilnet.graph import Array
from wilnet.known import Known, Memberships, Values

Targets = Known | Memberships | Values

# These are heuristics, which `snakemake benchmark` measures as parts of `auto`.
_EVIDENCE_STEPS = 6  # iterations of evidence maximisation
_EXPLAINED = 0.5  # the share of the labels' variance that the prior expects to explain
_NOISE_PRIOR_LABELS = 4  # the prior on the noise counts as much as so many labels
_MOST_STEPS, _TOLERANCE = 15, 1e-4  # of conjugate gradients
_LOGIT_SCALE, _RARITY_OFFSET = 2, 0.1  # see `_logits`


@dataclass(frozen=True, eq=False)
class Block:
    """Centred columns that share one penalty. `weight` is the block's share of the prior."""

    columns: Array
    weight: float = 1.0

    @property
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
    inputs = np.hstack([block.columns[known.nodes] for block in blocks], dtype=np.float64)
    means = inputs.mean(axis=0)
    inputs -= means
    owner = np.repeat(np.arange(len(blocks)), [block.columns.shape[1] for block in blocks])
    shares = np.array([block.weight for block in blocks])
    prior = _EXPLAINED * variance * shares / shares.sum() / [block.size for block in blocks]
    solve = _solver(inputs, targets)

    variances, noise, outputs = prior, (1 - _EXPLAINED) * variance, _outputs(known)
    weights, determined = solve(variances[owner] / noise)
    for _ in range(_EVIDENCE_STEPS - 1):
        lengths = np.bincount(owner, np.einsum("ij,ij->i", weights, weights))
        variances = (lengths + prior) / (outputs * np.bincount(owner, determined) + 1)
        error = np.sum((targets - inputs @ weights) ** 2)
        noise = (error + _NOISE_PRIOR_LABELS * (1 - _EXPLAINED) * variance) / (
            outputs * (len(known) - 1 - determined.sum()) + _NOISE_PRIOR_LABELS
        )
        weights, determined = solve(variances[owner] / noise)

    scores = np.tile(-(means @ weights).astype(np.float32), (known.node_count, 1))
    for number, block in enumerate(blocks):
        scores += block.columns @ weights[owner == number].astype(np.float32)
    return _logits(scores, known, variance)


def _solver(inputs: Array, targets: Array) -> Callable[[Array], tuple[Array, Array]]:
    """Return a solver, in the dual form if there are fewer rows than columns.

    It takes each weight's prior variance over that of the noise. It returns the weights, and how
    well the data determine each, from 0 to 1.
    """
    if len(inputs) < inputs.shape[1]:

        def dual(ratios: Array) -> tuple[Array, Array]:
            scaled = inputs * np.sqrt(ratios)
            inverse_root = _inverse_root(scaled @ scaled.T + np.eye(len(inputs)))
            whitened = inverse_root.T @ scaled
            weights = whitened.T @ (inverse_root.T @ targets)
            return weights * np.sqrt(ratios)[:, None], np.einsum("ij,ij->j", whitened, whitened)

        return dual
    gram, products = inputs.T @ inputs, inputs.T @ targets

    def primal(ratios: Array) -> tuple[Array, Array]:
        inverse_root = _inverse_root(gram + np.diag(1 / ratios))
        variances = np.einsum("ij,ij->i", inverse_root, inverse_root)
        return inverse_root @ (inverse_root.T @ products), 1 - variances / ratios

    return primal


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
    solution, residual = np.zeros_like(targets), targets.copy()
    direction, energy = targets, np.vdot(targets, targets)
    for _ in range(_MOST_STEPS):
        image = kernel(direction.astype(np.float32), False)
        image = image - image.mean(axis=0) + penalty * direction
        step = energy / (np.vdot(direction, image) + 1e-300)
        solution += step * direction
        residual -= step * image
        previous, energy = energy, np.vdot(residual, residual)
        if energy <= _TOLERANCE * np.vdot(targets, targets):
            break
        direction = residual + energy / previous * direction
    scores = kernel(solution.astype(np.float32), True)
    return _logits(scores - scores[known.nodes].mean(axis=0), known, variance)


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
