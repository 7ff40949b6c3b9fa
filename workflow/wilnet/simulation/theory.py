"""Where the smaller of two classes can be recovered, in the limit of high degree.

`size_ratio` is the paper's s, the smaller class over the larger; `out_in_ratio` is its beta.
"""

import numpy as np
from numpy.typing import ArrayLike

from wilnet.graph import Array

# Each propagator is D^-p A D^(p-1).
PROPAGATORS = {"random_walk": 1.0, "normalised_laplacian": 0.5, "algorithm_3": 0.0}
TITLES = {
    "random_walk": "Random walk",
    "normalised_laplacian": "Normalised Laplacian",
    "algorithm_3": "Algorithm 3",
}


def margin(propagator: str, size_ratio: ArrayLike, out_in_ratio: ArrayLike, alpha: float) -> Array:
    """A hidden minority node's own score less its other score, per unit of labelled share.

    The class is recovered where this is positive.
    """
    s, beta = np.asarray(size_ratio), np.asarray(out_in_ratio)
    denominator = (1 - alpha) * ((beta + s) * (1 + beta * s) - alpha * s * (1 - beta**2))
    return np.asarray(alpha * numerator(propagator, s, beta, alpha) / denominator)


def numerator(propagator: str, s: Array, beta: Array, alpha: float) -> Array:
    """What decides the sign of the margin. At alpha = 0, the paper's three conditions."""
    in_the_limit = {
        "random_walk": (s - beta) * (1 + beta * s),
        "normalised_laplacian": s + beta * s**2 - beta * np.sqrt((beta + s) * (1 + beta * s)),
        "algorithm_3": s + beta * s**2 - beta * s - beta**2,
    }
    return np.asarray(in_the_limit[propagator] - alpha * s * (1 - beta**2))


def threshold(propagator: str, out_in_ratio: ArrayLike, alpha: float) -> Array:
    """The size ratio above which the minority is recovered, by bisection."""
    beta = np.asarray(out_in_ratio, dtype=float)
    low, high = np.zeros_like(beta), np.ones_like(beta)
    for _ in range(50):
        middle = (low + high) / 2
        recovered = numerator(propagator, middle, beta, alpha) > 0
        low, high = np.where(recovered, low, middle), np.where(recovered, middle, high)
    return high


def solved_margin(propagator: str, size_ratio: float, out_in_ratio: float, alpha: float) -> float:
    """`margin`, from a numerical solve of the two-block population system."""
    expected = np.array([[1, out_in_ratio], [out_in_ratio, 1]]) * [size_ratio, 1]
    degrees, power = expected.sum(axis=1), PROPAGATORS[propagator]
    step = alpha * degrees[:, None] ** -power * expected * degrees ** (power - 1)
    return float((step @ np.linalg.solve(np.eye(2) - step, [1.0, -1.0]))[0])
