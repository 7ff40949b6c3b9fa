"""Class shares and the mean value of the predicted nodes, by prediction-powered inference.

The mean prediction is corrected by the mean out-of-fold residual. The estimand is the mean of the
predicted nodes themselves, and not of a population, so their own variance is part of the interval.

References
----------
Angelopoulos, Bates, Fannjiang, Jordan and Zrnic (2023). Prediction-powered inference.
Angelopoulos, Duchi and Zrnic (2023). PPI++: efficient prediction-powered inference.
Hosking (1990). L-moments.
Lipton, Wang and Smola (2018). Detecting and correcting for label shift with black box predictors.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import erf, ndtri, stdtrit

from wilnet.evaluation.metrics import wilson_interval
from wilnet.graph import Array
from wilnet.uncertainty.performance import Estimate, effective_size
from wilnet.uncertainty.sample import LabelledSample
from wilnet.uncertainty.settings import Z_95

# `python -m tests.benchmarks answers` measures these, on data that did not choose them.
# The share of the variance that the predictions leave is shrunk to 1, by a prior that counts as so
# many members of a class, or so many values.
PSEUDO_MEMBERS, PSEUDO_VALUES = 3, 10
# Residuals are not independent, and the final fit is not the folds'. This inflates their variance,
# and under label shift, where nothing else steadies the estimate, the second does.
INFLATION, LABEL_SHIFT_INFLATION = 1.2, 2
# A corrected share is withheld if any class's interval is wider than this.
MAX_CORRECTED_WIDTH = 0.5
# Under covariate shift, this share of the distance that the correction moves may be left over.
REMAINING_BIAS = 0.5
# A sample understates a long tail, and the more so the longer it is. So the log-normal shape s
# that it shows, beyond chance / sqrt(count), is taken as s * (1 + growth * s), up to a limit.
CHANCE_SHAPE, TAIL_GROWTH, MAX_TAIL_SHAPE = 0.8, 0.55, 3.3
LONG_TAIL_SHAPE = 1.5  # from here on, the interval was seen to fail more often than it says
_LABEL_SHIFT_STEPS = 3


class _Mean(NamedTuple):
    """Each has an entry for each column."""

    estimate: Array
    size: Array  # of a random sample whose plain mean would be as precise


def class_shares(sample: LabelledSample, *, is_exclusive: bool = True) -> Array | None:
    """Return classes x (share, low, high), or `None` if the shares cannot be known.

    With random labels, the interval is Wilson's at the effective sample size. Biased labels may
    have been chosen by what the nodes are like (covariate shift) or by their class (label shift).
    The labels cannot tell which, so the interval spans those of both corrections.

    With `is_exclusive`, each node has one class, and the shares add up to 1.
    """
    shift, count = sample.shift, sample.targets.size
    members = np.minimum(sample.truth.sum(axis=0), (1 - sample.truth).sum(axis=0))
    found = _rectified(sample, members / (members + PSEUDO_MEMBERS))
    shares = found.estimate.clip(0, 1)
    if is_exclusive:
        shares /= shares.sum()
    ends = wilson_intervals(shares, found.size)
    if shift.is_biased:
        other = _under_label_shift(sample)[1]
        ends = np.column_stack([np.minimum(ends, other)[:, 0], np.maximum(ends, other)[:, 1]])
        # The nodes that are unlike every label may be of any class, or of one without a label.
        ends = ends * (1 - shift.uncovered_share) + [0, shift.uncovered_share]
    elif shift.is_per_class:
        shares, ends = _under_label_shift(sample)
    else:
        # A Wilson interval widens towards a half, but the predictions never add uncertainty.
        labels = np.vstack([sample.truth, sample.other_truth])
        size = np.full(shares.size, 1 / (1 / len(labels) + 1 / count))
        widest = np.ptp(wilson_intervals(labels.mean(axis=0), size), axis=1)
        kept = np.minimum(widest / np.ptp(ends, axis=1), 1)
        ends = shares[:, None] + kept[:, None] * (ends - shares[:, None])
    if (shift.is_biased or shift.is_per_class) and np.ptp(ends, axis=1).max() > MAX_CORRECTED_WIDTH:
        return None
    return np.column_stack([shares, attainable(shares, ends, count)])


def attainable(shares: Array, ends: Array, count: Array | int) -> Array:
    """Round rows of (low, high) to shares that `count` nodes can have, such as none and all."""
    low, high = (np.round(each * count) / count for each in ends.T)
    return np.column_stack([np.minimum(low, shares), np.maximum(high, shares)])


def mean_value(sample: LabelledSample, bounds: tuple[float, float]) -> Estimate:
    """Return the mean of the predicted nodes' true values, which lie within `bounds`.

    The interval is Student's, at the effective sample size. Where values are skewed, most samples
    miss the few that make up much of the mean, so it is stretched on the side of the tail.
    """
    shift, values = sample.shift, np.append(sample.truth, sample.other_truth)
    found = _rectified(sample, np.array([sample.nodes.size / (sample.nodes.size + PSEUDO_VALUES)]))
    mean, std = float(found.estimate[0]), values.std(ddof=1)
    quantile = stdtrit(values.size - 1, 0.975)
    count = effective_size(shift.weights[sample.nodes]) if shift.is_biased else values.size
    stretches = [_stretch(side * values, count, sample.targets.size, quantile) for side in (-1, 1)]
    margins = quantile * std / np.sqrt(found.size[0]) * np.array(stretches)
    if shift.is_biased:
        margins += REMAINING_BIAS * abs(mean - values.mean()) + shift.uncovered_share * std
    mean = float(np.clip(mean, values.min(), values.max()))
    # If all known values have one sign, as amounts do, so has the mean.
    least = max(bounds[0], 0 if values.min() >= 0 else -np.inf)
    most = min(bounds[1], 0 if values.max() <= 0 else np.inf)
    return Estimate(mean, *np.clip([mean - margins[0], mean + margins[1]], least, most).tolist())


def has_long_tail(sample: LabelledSample) -> bool:
    """Return whether the tail is so long that the mean's interval may fail."""
    values = np.append(sample.truth, sample.other_truth)
    return max(_tail_shape(values), _tail_shape(-values)) > LONG_TAIL_SHAPE


def _stretch(values: Array, count: float, predicted: int, quantile: float) -> float:
    """Return the factor by which the upper margin of a mean must exceed Student's.

    It is the larger of two: the Cornish-Fisher correction for skewness, and what Cox's interval for
    the mean of a log-normal distribution gives. `count` is the effective number of values.
    """
    if not np.ptp(values):
        return 1.0
    std, variance = values.std(ddof=1), 1 / count + 1 / predicted
    skewness = np.mean(((values - values.mean()) / std) ** 3) - np.sqrt(6 / count)  # beyond chance
    factor = 1 + max(skewness, 0) * (2 * quantile**2 + 1) / (6 * quantile * np.sqrt(count))
    if shape := _tail_shape(values):
        above_origin = _l_moments(values)[0] / erf(shape / 2)  # the mean, by the L-scale
        by_cox = above_origin * np.expm1(
            quantile * shape * np.sqrt(variance + shape**2 / 2 / count)
        )
        factor = max(factor, by_cox / (quantile * std * np.sqrt(variance)))
    return float(factor)


def _tail_shape(values: Array) -> float:
    """Many zeros make values skewed, but only distinct values can show that a tail is long."""
    return max(
        min(_log_normal_shape(values), LONG_TAIL_SHAPE), _log_normal_shape(np.unique(values))
    )


def _log_normal_shape(values: Array) -> float:
    """Fit a shifted log-normal distribution, and return the standard deviation of its logarithms.

    It is 0 without a tail to the right.
    """
    if values.size < 3 or not np.ptp(values):
        return 0.0
    second, third = _l_moments(values)
    shape = np.sqrt(8 / 3) * ndtri((1 + np.clip(third / second, 0, 1)) / 2)  # Hosking's first term
    shape = max(shape - CHANCE_SHAPE / np.sqrt(values.size), 0)
    return float(min(shape * (1 + TAIL_GROWTH * shape), MAX_TAIL_SHAPE))


def _l_moments(values: Array) -> tuple[float, float]:
    """Return the second and the third L-moment."""
    from scipy.stats import lmoment

    second, third = lmoment(values - values.mean(), [2, 3], standardize=False)
    return float(second), float(third)


def _rectified(sample: LabelledSample, credibility: Array) -> _Mean:
    """Return the prediction-powered mean of each column.

    `credibility` is the weight of the residuals' observed variance, against that of the labels.
    """
    truth, held_out, shift = sample.truth, sample.held_out, sample.shift
    weights = shift.weights[sample.nodes] / shift.weights[sample.nodes].sum()
    centred, predicted = truth - weights @ truth, held_out - weights @ held_out
    # Power tuning: useless predictions get the slope 0, which leaves the mean of the labels.
    spread = float(np.sum(weights @ predicted**2))
    slope = np.clip(np.sum(weights @ (centred * predicted)) / (spread or 1), 0, 1)
    estimate = weights @ truth + slope * (_mean_prediction(sample) - weights @ held_out)

    # From here on, variances are in units of the labels' variance.
    total = weights @ centred**2
    left = INFLATION * (weights @ (centred - slope * predicted) ** 2) / np.where(total, total, 1)
    left = np.minimum(credibility * left + 1 - credibility, 1)
    variance, count = left * (weights @ weights), sample.targets.size
    if len(sample.other_truth) and not shift.is_biased:
        # The other labels give a second estimate, and each is weighted by its precision.
        other_variance = 1 / len(sample.other_truth) + (1 - left) / count
        share = variance / (variance + other_variance)
        estimate += share * (sample.other_truth.mean(axis=0) - estimate)
        variance *= 1 - share
    return _Mean(estimate, 1 / (variance + left / count))


def _under_label_shift(sample: LabelledSample) -> tuple[Array, Array]:
    """Return shares and their intervals, if the labels are a random sample of each class.

    The mean prediction is the classes' own mean predictions, mixed by their shares. That linear
    system is solved under a Gaussian prior, so that classes which the predictions cannot tell apart
    keep wide intervals. The noise depends on the shares, so it is solved a few times.
    """
    truth, held_out = sample.truth, sample.held_out
    sizes, even = truth.sum(axis=0), np.full(truth.shape[1], 1 / truth.shape[1])
    confusion = (truth.T @ held_out + held_out.mean(axis=0)) / (sizes + 1)[:, None]
    residuals, surprise = held_out - truth @ confusion, _mean_prediction(sample) - even @ confusion
    prior = (np.diag(even) - np.outer(even, even)) / 2  # as a Dirichlet's of concentration 1
    shares, shared = even, confusion.T @ prior
    for _ in range(_LABEL_SHIFT_STEPS):
        mass = (shares + even) / 2  # a class that seems absent still has noise
        by_class = (mass**2 / (sizes - 1).clip(1) + mass / sample.targets.size) / sizes.clip(1)
        noise = LABEL_SHIFT_INFLATION * (residuals.T * (truth @ by_class)) @ residuals
        gain = np.linalg.solve(shared @ confusion + noise + 1e-9 * np.eye(even.size), shared).T
        shares = (even + gain @ surprise).clip(0)
        shares /= shares.sum()
    margins = Z_95 * np.sqrt(np.diag(prior - gain @ shared).clip(0))
    return shares, np.column_stack([shares - margins, shares + margins]).clip(0, 1)


def _mean_prediction(sample: LabelledSample) -> Array:
    return np.asarray(sample.predictions[sample.targets].mean(axis=0, dtype=np.float64))


def wilson_intervals(shares: Array, sizes: Array) -> Array:
    """Return a row of (low, high) for each share, at its effective sample size."""
    return np.array([wilson_interval(p * n, n) for p, n in zip(shares, sizes, strict=True)])
