"""A small Bayesian logistic regression. scikit-learn's has no prior means and no covariance."""

import numpy as np
from scipy.special import expit

from wilnet.graph import Array

Floats = tuple[float, ...]
_NEWTON_STEPS = 50


def logistic(
    inputs: Array, outcomes: Array, means: Floats, stds: Floats, weights: Array | float = 1.0
) -> tuple[Array, Array]:
    """Return the posterior mode under independent Gaussian priors, and its Laplace covariance."""
    slopes, precision = np.array(means, dtype=np.float64), np.diag(np.power(stds, -2.0))
    for _ in range(_NEWTON_STEPS):
        fitted = expit(inputs @ slopes)
        gradient = inputs.T @ (weights * (fitted - outcomes)) + precision @ (
            slopes - np.array(means)
        )
        hessian = (inputs.T * (weights * fitted * (1 - fitted))) @ inputs + precision
        step = np.linalg.solve(hessian, gradient)
        slopes -= step / max(1, np.abs(step).max())  # a full step can overshoot from far away
        if np.abs(step).max() < 1e-6:
            break
    return slopes, np.linalg.inv(hessian)
