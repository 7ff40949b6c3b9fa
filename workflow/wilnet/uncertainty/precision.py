"""The precision and the recall of a shortlist, for any number of nodes inspected.

A Bayesian logistic regression recalibrates the scores on the held-out labels (Platt scaling). It
also has radial basis functions of the logarithm of a node's rank, so that the top of the list can
differ from the rest, and stays uncertain where few labels rank so high. The expected hits are the
sum of its probabilities. Their variance is that of the fit, by the delta method, plus the binomial.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit, ndtr, ndtri

from wilnet.evaluation.metrics import wilson_interval
from wilnet.graph import Array
from wilnet.solvers.logistic import logistic
from wilnet.uncertainty.means import attainable
from wilnet.uncertainty.sample import LabelledSample

# These were chosen on the development tasks of `python -m tests.benchmarks shortlist`.
PROBABILITY_RANGE = 0.001, 0.99  # scores are clipped to this before their logit is taken
# Prior means and standard deviations for the intercept, the logit of the score and the normal
# score of the rank: with calibrated scores, and without.
CALIBRATED_PRIOR = (0, 1, 0), (1, 0.3, 0.3)
UNCALIBRATED_PRIOR = (0, 0.5, 0.5), (3, 1, 1)
# The centres of the radial basis functions, in the natural logarithm of the share of the nodes
# that rank higher. They are as wide as they are apart.
RANK_CENTRES, RANK_STD = -np.arange(8.0), 0.5
SHIFT_STD = 0.3  # of the prior for each covariate that shifted
INFLATION = 1.5  # of the variance, because neighbours are right or wrong together
MAX_CORRELATION = 0.99


class Curve(NamedTuple):
    """Each has an entry for each number of nodes inspected. The interval is the precision's."""

    recall: Array
    precision: Array
    low: Array
    high: Array


def class_curve(sample: LabelledSample, column: int, order: Array, counts: Array) -> Curve:
    """Return what to expect of one class among the first `counts` of the nodes in `order`."""
    scores = sample.held_out[:, column], sample.predictions[order, column].astype(np.float64)
    return _curve(sample, sample.truth[:, column], *scores, order, counts)


def value_curve(sample: LabelledSample, highest: int, order: Array, counts: Array) -> Curve:
    """Return what to expect of the nodes whose true values are the `highest`, so many in all.

    A Gaussian copula of the held-out values and their estimates gives each node a first
    probability of being one of them. From there on they are a class like any other.
    """
    if (share := highest / order.size) >= 1:
        return Curve(counts / order.size, *np.ones((3, counts.size)))
    values, estimates = sample.truth[:, 0], sample.predictions[order, 0]
    weights = sample.shift.weights[sample.nodes]
    above = _share_above(values, values, weights)
    truth, held_out = (
        -ndtri(above),
        -ndtri(_share_above(sample.held_out[:, 0], sample.held_out[:, 0], weights)),
    )
    spread = np.sqrt((weights @ truth**2) * (weights @ held_out**2))
    correlation = np.clip(weights @ (truth * held_out) / (spread or 1), 0, MAX_CORRELATION)

    def probabilities(scores: Array) -> Array:
        return np.asarray(ndtr((correlation * scores + ndtri(share)) / np.sqrt(1 - correlation**2)))

    # A value that is tied at the threshold, or stands for nodes on both sides, counts in part.
    tied = np.bincount(groups := np.unique(values, return_inverse=True)[1], weights)[groups]
    is_member = ((share - above) * weights.sum() / tied + 0.5).clip(0, 1)
    scores = probabilities(held_out), probabilities(-ndtri(_share_above(estimates, estimates)))
    return _curve(sample, is_member, *scores, order, counts, members=highest)


def _curve(
    sample: LabelledSample,
    is_member: Array,
    held_out: Array,
    scores: Array,
    order: Array,
    counts: Array,
    members: int | None = None,
) -> Curve:
    shift = sample.shift
    means, stds = CALIBRATED_PRIOR if sample.is_calibrated else UNCALIBRATED_PRIOR
    known, inputs = (_inputs(each, scores) for each in (held_out, scores))
    prior = [*stds, *[RANK_STD] * RANK_CENTRES.size]
    if shift.is_biased:
        known = np.column_stack([known, shift.covariates[sample.nodes]])
        inputs = np.column_stack([inputs, shift.covariates[order]])
        prior += [SHIFT_STD] * shift.covariates.shape[1]
    weights = shift.class_weights[sample.nodes]
    weights = weights * weights.sum() / (weights @ weights)
    centre = (*means, *[0] * (len(prior) - len(means)))
    slopes, covariance = logistic(known, is_member, centre, tuple(prior), weights)

    fitted = expit(inputs @ slopes)
    spread = fitted * (1 - fitted)
    hits, binomial = np.cumsum(fitted)[counts - 1], np.cumsum(spread)[counts - 1]
    gradients = np.cumsum(spread[:, None] * inputs, axis=0)[counts - 1]
    variance = INFLATION * (np.sum(gradients @ covariance * gradients, axis=1) + binomial)
    precision = hits / counts
    sizes = hits * (counts - hits) / variance
    ends = np.array([wilson_interval(p * n, n) for p, n in zip(precision, sizes, strict=True)])
    if shift.is_biased:
        ends[:, 0] *= 1 - shift.uncovered_share
    return Curve(hits / fitted.sum(), precision, *attainable(precision, ends, counts).T)


def _inputs(scores: Array, reference: Array) -> Array:
    above = _share_above(scores, reference)
    bumps = np.exp(-0.5 * (np.log(above)[:, None] - RANK_CENTRES) ** 2)
    logits = logit(scores.clip(*PROBABILITY_RANGE))
    return np.column_stack([np.ones(scores.size), logits, -ndtri(above), bumps])


def _share_above(scores: Array, reference: Array, weights: Array | None = None) -> Array:
    """Return the share of `reference` above each score. Ties count half, and it is never 0 or 1."""
    order = np.argsort(reference)
    below = np.append(0, np.cumsum(np.ones(order.size) if weights is None else weights[order]))
    first, last = (below[np.searchsorted(reference[order], scores, s)] for s in ("left", "right"))
    least = 0.25 / order.size
    return np.asarray((1 - (first + last) / 2 / below[-1]).clip(least, 1 - least))
