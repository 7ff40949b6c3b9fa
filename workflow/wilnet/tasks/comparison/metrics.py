"""Each method's scores, and the paired differences between methods tested on the same nodes."""

from math import comb, inf
from statistics import NormalDist
from typing import Any

import numpy as np

from wilnet.evaluation.metrics import classification_scores, ranking_scores, wilson_interval
from wilnet.evaluation.validation import Validation
from wilnet.graph import Array
from wilnet.known import Known

ERROR_RATE = 0.05


def differences_from_first(
    hits: Array, strata: Array, training_size: float = inf
) -> tuple[Array, Array, Array]:
    """Return each method's score minus the first one's, and the ends of its 95% interval.

    `hits` is methods x nodes. A score is the mean over the strata of the share of hits: accuracy
    with one stratum, and balanced accuracy with the classes.

    The intervals hold for all pairs of methods at once, by Bonferroni's correction, so the first
    may have been chosen for its score. Each is Wald's, with one more disagreement each way in
    its variance, so that a few disagreements, or none, do not look like certainty.

    Folds share their training labels, `training_size` of them in each, so their errors are
    correlated. The variance has Nadeau and Bengio's (2003) correction for that.

    Examples
    --------
    >>> hits = np.array([[1, 1, 1, 1], [1, 1, 1, 0]])
    >>> differences_from_first(hits, np.zeros(4))[0].tolist()
    [0.0, -0.25]
    """
    _, stratum, sizes = np.unique(strata, return_inverse=True, return_counts=True)
    weights = 1 / (sizes.size * sizes[stratum])
    gaps = hits.astype(np.float64) - hits[0]
    difference = np.mean([gaps[:, stratum == each].mean(axis=1) for each in range(sizes.size)], 0)
    # Around the overall mean, since a stratum of one node has no variance of its own.
    variance = (gaps - difference[:, None]) ** 2 @ weights**2
    variance = variance * (1 + strata.size / training_size) + 2 * weights.max() ** 2
    margin = NormalDist().inv_cdf(1 - ERROR_RATE / 2 / comb(len(hits), 2)) * np.sqrt(variance)
    margin[0] = 0
    return difference, (difference - margin).clip(-1), (difference + margin).clip(max=1)


def scores_of(method: str, result: Validation, known: Known, seconds: float) -> dict[str, Any]:
    """Return a method's row of the table, from its held-out predictions."""
    truth, predicted = result.truth, result.predicted
    scores = classification_scores(truth, predicted, known.counts)
    low, high = wilson_interval(int(np.sum(truth == predicted)), truth.size)
    row = {"method": method, "accuracy": scores.pop("accuracy"), "low": low, "high": high}
    row |= scores | {"tested": truth.size, "seconds": seconds}
    if known.class_count == 2:
        rarer = known.counts.argmin()
        row |= ranking_scores(truth == rarer, result.probabilities[:, rarer])
    return row
