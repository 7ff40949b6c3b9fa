"""Turn rows of scores into rows of probabilities."""

import numpy as np

from wilnet.graph import Array
from wilnet.system.threads import in_batches

_BATCH = 20_000


def softmax(logits: Array) -> Array:
    weights = logits - logits.max(axis=1, keepdims=True)
    weights = np.exp(weights, out=weights if weights.dtype.kind == "f" else None)
    weights /= weights.sum(axis=1, keepdims=True)
    return np.asarray(weights)


def normalise(scores: Array, fallback: Array) -> Array:
    """Scale rows to add up to 1, as a new float64 array. A row of zeros becomes `fallback`."""
    shares = np.empty_like(scores, dtype=np.float64)

    def fill(rows: slice) -> None:
        totals = np.einsum("ij->i", scores[rows], dtype=np.float64)
        empty = totals <= 0
        totals[empty] = 1
        np.divide(scores[rows], totals[:, None], out=shares[rows])
        shares[rows][empty] = fallback

    in_batches(fill, len(scores), _BATCH)
    return shares


def smoothed_log(probabilities: Array, smoothing: float) -> Array:
    """Return logarithms after label smoothing, which spreads a share `smoothing` evenly."""
    smoothed = (1 - smoothing) * probabilities
    smoothed += smoothing / probabilities.shape[1]
    return np.log(smoothed, out=smoothed)


def log_likelihood_gain(lifts: Array) -> float:
    """Return the gain in nats over the class shares, from each label's probability over its share.

    The probabilities are mixed with the shares in the best proportion, so that a few wrong labels
    do not outweigh the rest.
    """
    return max(float(np.log(w * lifts + 1 - w).sum()) for w in (0.2, 0.4, 0.6, 0.8, 0.9, 0.98))
