"""Label noise: the posterior probability that a known label or value is wrong (its "doubt")."""

import numpy as np
from scipy.special import expit, logit

from wilnet.graph import Array
from wilnet.uncertainty import settings

# Of Student's t with 5 degrees of freedom: the median of its absolute value, and its density at 0.
_T_MEDIAN, _T_PEAK = 0.73, 0.38


def mislabel_probabilities(probabilities: Array, classes: Array) -> Array:
    """Apply Bayes' rule to held-out probabilities, with a wrong label equally likely any other.

    The noise rate is estimated on the most confident third, where the method itself rarely errs.
    """
    surest = np.argsort(-probabilities.max(axis=1), kind="stable")[: classes.size // 3]
    disagreements = np.sum(probabilities[surest].argmax(axis=1) != classes[surest])
    prior, strength = settings.PRIOR_NOISE_RATE, settings.NOISE_PSEUDO_COUNT
    rate = (disagreements + prior * strength) / (surest.size + strength)
    rate = min(rate, settings.MAX_NOISE_RATE)
    flip = rate / (probabilities.shape[1] - 1)
    observed = probabilities[np.arange(classes.size), classes]
    # The probabilities were calibrated on noisy labels. A heuristic takes the noise out of them.
    true = observed**2 / (observed + flip)
    return flip * (1 - true) / (flip * (1 - true) + (1 - rate) * true)


def wrong_value_probabilities(
    scores: Array, errors: Array, scales: Array, median_ratio: float, is_marker: Array
) -> Array:
    """Apply Bayes' rule to the held-out errors of values, which are given as standard `scores`.

    A right value's error follows Student's t, in proportion to `scales`, and `median_ratio` is the
    median error over its scale. A wrong value is drawn from a Cauchy distribution.
    """
    scales, width = scales * (median_ratio / _T_MEDIAN + 1e-6), settings.WRONG_VALUE_SCALE
    if_right = np.log(_T_PEAK / scales) - 3 * np.log1p((errors / scales) ** 2 / 5)
    if_wrong = -np.log(np.pi * width * (1 + (scores / width) ** 2))
    prior = np.where(is_marker, settings.MARKER_NOISE_RATE, settings.PRIOR_NOISE_RATE)
    return expit(logit(prior) + if_wrong - if_right)


def extended(first: tuple[Array, Array], more: tuple[Array, Array]) -> tuple[Array, Array]:
    """Add further nodes and their probabilities. Those that a summary has shown do not change."""
    is_new = ~np.isin(more[0], first[0])
    return np.append(first[0], more[0][is_new]), np.append(first[1], more[1][is_new])
