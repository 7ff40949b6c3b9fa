"""The probability that a known label is wrong."""

import numpy as np

from wilnet.graph import Array

PRIOR_NOISE_RATE, _PRIOR_LABELS, _MOST_WRONG = 0.03, 20, 0.2


def mislabel_probabilities(probabilities: Array, classes: Array) -> Array:
    """From held-out probabilities, if a wrong label is any other class alike.

    The share of wrong labels is that among the surest third, where the method itself rarely errs.
    """
    surest = np.argsort(-probabilities.max(axis=1), kind="stable")[: classes.size // 3]
    disagreements = np.sum(probabilities[surest].argmax(axis=1) != classes[surest])
    wrong = (disagreements + PRIOR_NOISE_RATE * _PRIOR_LABELS) / (surest.size + _PRIOR_LABELS)
    wrong = min(wrong, _MOST_WRONG)
    each = wrong / (probabilities.shape[1] - 1)
    shown = probabilities[np.arange(classes.size), classes]
    # The probabilities were calibrated on these labels, so part of each is such errors.
    true = shown**2 / (shown + each)
    return np.asarray(each * (1 - true) / (each * (1 - true) + (1 - wrong) * true))
