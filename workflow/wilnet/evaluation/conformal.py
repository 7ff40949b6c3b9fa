"""Sets of classes that hold the true one as often as asked.

References
----------
Sadinle, Lei and Wasserman (2019). Least ambiguous set-valued classifiers with bounded error levels.
"""

import numpy as np

from wilnet.graph import Array


def thresholds(
    probabilities: Array, classes: Array, weights: Array, coverage: float, by_class: bool
) -> Array:
    """For each class, the least probability at which it joins a set, from held-out nodes.

    It is 0, so that the class is in every set, where they are too few to promise the coverage.
    """
    own, count = probabilities[np.arange(classes.size), classes], probabilities.shape[1]
    if not by_class:
        return np.full(count, _threshold(own, weights, coverage))
    return np.array(
        [_threshold(own[classes == k], weights[classes == k], coverage) for k in range(count)]
    )


def _threshold(own: Array, weights: Array, coverage: float) -> float:
    """A new node, of mean weight, may fall below all of these."""
    if not own.size:
        return 0.0
    order = np.argsort(own)
    missed = np.cumsum(np.append(weights.mean(), weights[order]))
    allowed = np.searchsorted(missed, (1 - coverage) * missed[-1] + 1e-9, side="right")
    return float(own[order[min(allowed, own.size) - 1]]) if allowed else 0.0


def fewest_labels(coverage: float) -> int:
    return int(np.ceil(1 / (1 - coverage) - 1 - 1e-9))
