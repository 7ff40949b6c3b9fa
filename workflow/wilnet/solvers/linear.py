"""Solve F = diag(1 / c) (W F + B), the fixed point behind every baseline."""

import warnings

import numpy as np
from scipy import sparse

from wilnet.checks import check_count
from wilnet.errors import ConvergenceWarning
from wilnet.graph import Array
from wilnet.solvers.products import product

MAX_ITERATIONS = 10_000
TOLERANCE = 1e-9


def fixed_point(
    weights: sparse.csr_array,
    diagonal: Array,
    sources: Array,
    *,
    sweeps: int | None = None,
    max_iterations: int = MAX_ITERATIONS,
) -> Array:
    """Run `sweeps` Jacobi sweeps from zero or, without `sweeps`, solve to convergence."""
    if sweeps is None:
        return conjugate_gradient(weights, diagonal, sources, max_iterations)
    check_count("sweeps", sweeps)
    scores = np.zeros_like(sources)
    divisors = np.repeat(diagonal[:, None], sources.shape[1], axis=1)  # broadcasting is slower
    for _ in range(sweeps):
        scores = product(weights, scores)
        scores += sources
        scores /= divisors
    return scores


def conjugate_gradient(
    weights: sparse.csr_array,
    diagonal: Array,
    sources: Array,
    max_iterations: int = MAX_ITERATIONS,
    *,
    tolerance: float = TOLERANCE,
    row_by_row: bool = True,
    warn: bool = True,
) -> Array:
    """Solve (diag(c) - W) F = B for all columns at once, with Jacobi preconditioning.

    Scores fall off exponentially with the distance from a label, so a small overall residual
    says nothing about a far node. With `row_by_row`, each row must be settled on its own scale.
    """
    check_count("max_iterations", max_iterations)
    # Scaling both sides by the root of the diagonal is the preconditioner.
    scale = diagonal**-0.5
    operator = scaled(weights, scale)
    residual = sources * scale[:, None]
    solution = np.zeros_like(residual)
    direction = residual.copy()
    energy = _column_products(residual, residual)
    goal = energy * tolerance**2
    each_row = len(sources), 1  # tiling a short row is quicker than broadcasting it
    for _ in range(max_iterations):
        if (energy <= goal).all() and (
            not row_by_row
            or energy.max() < 1e-280
            or (_row_sizes(residual) <= 1e-6 * _row_sizes(solution)).all()
        ):
            break
        image = direction - product(operator, direction)
        step = _ratio(energy, _column_products(direction, image))
        if not row_by_row:
            step[energy <= goal] = 0  # on a singular system, going on would amplify rounding
        steps = np.tile(step, each_row)
        solution += steps * direction
        residual -= np.multiply(steps, image, out=image)
        previous, energy = energy, _column_products(residual, residual)
        direction *= np.tile(_ratio(energy, previous), each_row)
        direction += residual
    else:
        if warn:
            warn_unconverged(max_iterations)
    return solution * scale[:, None]


def scaled(weights: sparse.csr_array, scale: Array) -> sparse.csr_array:
    """diag(scale) W diag(scale)."""
    data = weights.data * np.repeat(scale, np.diff(weights.indptr)) * scale.take(weights.indices)
    return sparse.csr_array((data, weights.indices, weights.indptr), shape=weights.shape)


def warn_unconverged(iterations: int) -> None:
    warnings.warn(
        f"The solver did not converge in {iterations} iterations, so scores far from the "
        "known labels are inexact. Raise max_iterations.",
        ConvergenceWarning,
        stacklevel=3,
    )


def _column_products(left: Array, right: Array) -> Array:
    return np.asarray(np.einsum("ij,ij->j", left, right))


def _row_sizes(block: Array) -> Array:
    return np.asarray(np.einsum("ij->i", np.abs(block)))


def _ratio(top: Array, bottom: Array) -> Array:
    return np.asarray(np.divide(top, bottom, out=np.zeros_like(top), where=bottom > 0))
