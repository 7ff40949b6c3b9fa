"""A small Bayesian logistic regression. scikit-learn's has no prior means and no covariance."""

import numpy as np
from scipy.special import expit

from wilnet.graph import Array

_NEWTON_STEPS = 50


def logistic(
    inputs: Array, outcomes: Array, means: Array, stds: Array, weights: Array | float = 1.0
) -> tuple[Array, Array]:
    """Return the posterior mode under independent Gaussian priors, and its Laplace covariance."""
    slopes, precision = means.astype(np.float64), np.diag(stds**-2.0)
    for _ in range(_NEWTON_STEPS):
        fitted = expit(inputs @ slopes)
        gradient = inputs.T @ (weights * (fitted - outcomes)) + precision @ (slopes - means)
        hessian = (inputs.T * (weights * fitted * (1 - fitted))) @ inputs + precision
        step = np.linalg.solve(hessian, gradient)
        slopes -= step / max(1, np.abs(step).max())  # a full step can overshoot from far away
        if np.abs(step).max() < 1e-6:
            break
    return slopes, np.linalg.inv(hessian)
