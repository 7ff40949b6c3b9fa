"""Class shares and the mean value of the predicted nodes, by prediction-powered inference.

The mean prediction is corrected by the mean out-of-fold residual. The estimand is the mean of the
predicted nodes themselves, and not of a population, so their own variance is part of the interval.

References
----------
Angelopoulos, Bates, Fannjiang, Jordan and Zrnic (2023). Prediction-powered inference.
Angelopoulos, Duchi and Zrnic (2023). PPI++: efficient prediction-powered inference.
Lipton, Wang and Smola (2018). Detecting and correcting for label shift with black box predictors.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri, stdtrit

from wilnet.evaluation.metrics import wilson_interval
from wilnet.graph import Array
from wilnet.solvers.scale import Scale
from wilnet.uncertainty.performance import Estimate
from wilnet.uncertainty.sample import LabelledSample
from wilnet.uncertainty.settings import Z_95

# These were chosen on the development tasks of `python -m tests.benchmarks shares`.
# The share of the variance that the predictions leave is shrunk to 1, by a prior that counts as so
# many members of a class, or so many values.
PSEUDO_MEMBERS, PSEUDO_VALUES = 3, 10
# Residuals are not independent, and the final fit is not the folds'. This inflates their variance.
INFLATION = 1.2
# Under covariate shift, this share of the distance that the correction moves may be left over.
REMAINING_BIAS = 0.5
MAX_TAIL_NODES = 10_000


class _Mean(NamedTuple):
    """Each has an entry for each column."""

    estimate: Array
    size: Array  # the random sample whose plain mean would be as precise


def class_shares(sample: LabelledSample, *, is_exclusive: bool = True) -> Array | None:
    """Return classes x (share, low, high), or `None` if the shares cannot be known.

    The interval is Wilson's, at the effective sample size. With `is_exclusive`, each node has one
    class, and the shares add up to 1.
    """
    shift, count = sample.shift, sample.targets.size
    members = np.minimum(sample.truth.sum(axis=0), (1 - sample.truth).sum(axis=0))
    found = _rectified(sample, members / (members + PSEUDO_MEMBERS))
    shares = found.estimate.clip(0, 1)
    if is_exclusive:
        shares /= shares.sum()
    ends = _wilson(shares, found.size)
    if shift.is_per_class and not shift.is_biased:
        shares, ends = _under_label_shift(sample)
    elif shift.is_biased:
        other = _under_label_shift(sample)[1]
        ends = np.column_stack([np.minimum(ends, other)[:, 0], np.maximum(ends, other)[:, 1]])
        ends = ends * (1 - shift.uncovered_share) + [0, shift.uncovered_share]
    else:
        # A Wilson interval widens towards a half, but the predictions never add uncertainty.
        labels = np.vstack([sample.truth, sample.other_truth])
        size = np.full(shares.size, 1 / (1 / len(labels) + 1 / count))
        widest = np.ptp(_wilson(labels.mean(axis=0), size), axis=1)
        kept = np.minimum(widest / np.ptp(ends, axis=1), 1)
        ends = shares[:, None] + kept[:, None] * (ends - shares[:, None])
    return np.column_stack([shares, attainable(shares, ends, count)])


def attainable(shares: Array, ends: Array, count: Array | int) -> Array:
    """Round rows of (low, high) to shares that `count` nodes can have, such as none and all."""
    low, high = (np.round(each * count) / count for each in ends.T)
    return np.column_stack([np.minimum(low, shares), np.maximum(high, shares)])


def mean_value(sample: LabelledSample, scale: Scale) -> Estimate | None:
    """Return the mean of the predicted nodes' true values."""
    count, shift = sample.nodes.size, sample.shift
    found = _rectified(sample, np.array([count / (count + PSEUDO_VALUES)]))
    mean, size = float(found.estimate[0]), float(found.size[0])
    values = np.append(sample.truth, sample.other_truth)
    std = values.std(ddof=1)
    low, high = _margins(values, size, scale, sample.targets.size)
    if shift.is_biased:
        left = REMAINING_BIAS * abs(mean - values.mean()) + shift.uncovered_share * std
        low, high = low + left, high + left
    return Estimate(*np.clip([mean, mean - low, mean + high], *scale.bounds).tolist())


def _margins(values: Array, size: float, scale: Scale, count: int) -> tuple[float, float]:
    std = values.std(ddof=1)
    quantile = stdtrit(values.size - 1, 0.975)
    skewness = np.mean((values - values.mean()) ** 3) / (std or 1) ** 3
    extra = abs(skewness) * (2 * Z_95**2 + 1) / (6 * np.sqrt(min(size, values.size)))
    tail = std
    if scale.is_logarithmic:
        count = min(count + values.size, MAX_TAIL_NODES)
        tail = max(std, scale.inverse_transform(ndtri((np.arange(count) + 0.5) / count)).std())
    short, long = quantile * std / np.sqrt(size), (quantile + extra) * tail / np.sqrt(size)
    return (short, long) if skewness > 0 else (long, short)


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
    mean_prediction = sample.predictions[sample.targets].mean(axis=0, dtype=np.float64)
    estimate = weights @ truth + slope * (mean_prediction - weights @ held_out)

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
    """Return shares and their intervals, if the labels are a random sample of each class."""
    truth, count = sample.truth, sample.truth.shape[1]
    sizes = truth.sum(axis=0)
    confusion = (truth.T @ sample.held_out + sample.held_out.mean(axis=0)) / (sizes + 1)[:, None]
    residuals = sample.held_out - truth @ confusion
    mean_prediction = sample.predictions[sample.targets].mean(axis=0, dtype=np.float64)
    even = np.full(count, 1 / count)
    prior = (np.diag(even) - np.outer(even, even)) / 2
    shares = even
    for _ in range(3):
        mass = (shares + even) / 2
        weights = truth @ (
            (mass**2 / np.maximum(sizes - 1, 1) + mass / sample.targets.size) / np.maximum(sizes, 1)
        )
        noise = LS * (residuals.T * weights) @ residuals + 1e-9 * np.eye(count)
        gain = np.linalg.solve(confusion.T @ prior @ confusion + noise, confusion.T @ prior).T
        shares = (even + gain @ (mean_prediction - even @ confusion)).clip(0)
        shares /= shares.sum()
    margins = Z_95 * np.sqrt(np.diag(prior - gain @ confusion.T @ prior).clip(0))
    return shares, np.column_stack([shares - margins, shares + margins]).clip(0, 1)


LS = 2


def _wilson(shares: Array, sizes: Array) -> Array:
    return np.array([wilson_interval(p * n, n) for p, n in zip(shares, sizes, strict=True)])
