"""Conformal prediction: thresholds that held-out nodes show to reach a given coverage.

References
----------
Sadinle, Lei and Wasserman (2019). Least ambiguous set-valued classifiers with bounded error levels.
"""

import numpy as np

from wilnet.graph import Array


def thresholds(
    probabilities: Array,
    classes: Array,
    weights: Array,
    coverage: float,
    by_class: bool,
    new_weights: Array | None = None,
) -> Array:
    """Return for each class the least probability at which it joins a prediction set.

    If the held-out nodes are too few to promise the coverage, it is 0, and the class is in every
    set. `by_class` gives class-conditional coverage. With `new_weights`, which are importance
    weights, there is a row of thresholds for each new node.
    """
    own, count = probabilities[np.arange(classes.size), classes], probabilities.shape[1]
    groups = [classes == k for k in range(count)] if by_class else [slice(None)]
    found = [quantile(own[rows], weights[rows], coverage, new_weights) for rows in groups]
    return np.stack(found if by_class else found * count, axis=-1)


def quantile(
    scores: Array,
    weights: Array,
    coverage: float,
    new_weights: Array | None = None,
    lowest: float = 0.0,
) -> Array:
    """Return the value that a new score reaches with probability `coverage`.

    It is a weighted quantile, in which the new score counts as `lowest`. Its weight is by default
    the mean one.

    References
    ----------
    Tibshirani, Barber, Candès and Ramdas (2019). Conformal prediction under covariate shift.
    """
    new = (weights.mean() if weights.size else 1.0) if new_weights is None else new_weights
    order = np.argsort(scores)
    missed = np.append(0, np.cumsum(weights[order]))
    allowed = np.searchsorted(missed, (1 - coverage) * (missed[-1] + new) - new + 1e-9, "right")
    return np.asarray(np.append(lowest, scores[order])[np.minimum(allowed, scores.size)])


def fewest_labels(coverage: float) -> int:
    """Return the least n for which n / (n + 1) reaches the coverage."""
    return int(np.ceil(1 / (1 - coverage) - 1 - 1e-9))
