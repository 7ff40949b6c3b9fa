"""Turn rows of scores into rows of probabilities."""

import numpy as np

from wilnet.graph import Array


def softmax(logits: Array) -> Array:
    weights = np.exp(logits - logits.max(axis=1, keepdims=True))
    weights /= weights.sum(axis=1, keepdims=True)
    return np.asarray(weights)


def normalise(scores: Array, fallback: Array) -> Array:
    """Scale rows to add up to 1, as a new float64 array. A row of zeros becomes `fallback`."""
    totals = np.einsum("ij->i", scores, dtype=np.float64)
    empty = totals <= 0
    totals[empty] = 1
    shares = scores / totals[:, None]
    shares[empty] = fallback
    return np.asarray(shares)


def smoothed_log(probabilities: Array, doubt: float) -> Array:
    """Logarithms, after a share `doubt` has been spread evenly."""
    return np.asarray(np.log((1 - doubt) * probabilities + doubt / probabilities.shape[1]))


def log_likelihood_gain(lifts: Array) -> float:
    """In nats, from each label's probability over its class's share.

    It is that of the best mixture with the shares, so that wrong labels do not drown the rest.
    """
    return max(float(np.log(w * lifts + 1 - w).sum()) for w in (0.2, 0.4, 0.6, 0.8, 0.9, 0.98))
