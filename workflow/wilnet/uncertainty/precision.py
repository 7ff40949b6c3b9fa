"""The precision and the recall of a shortlist, for any number of nodes inspected.

A Bayesian logistic regression recalibrates the scores on the held-out labels (Platt scaling). It
also has radial basis functions of the logarithm of a node's rank, so that the top of the list can
differ from the rest, and stays uncertain where few labels rank so high. The expected hits are the
sum of its probabilities. Their variance is that of the fit, by the delta method, plus the binomial.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit, ndtr, ndtri

from wilnet.graph import Array
from wilnet.solvers.logistic import Floats, logistic
from wilnet.uncertainty.means import attainable, wilson_intervals
from wilnet.uncertainty.sample import LabelledSample

# `python -m tests.benchmarks answers` measures these, on data that did not choose them.
PROBABILITY_RANGE = 0.001, 0.995  # scores are clipped to this before their logit is taken
# Prior means and standard deviations for the intercept, the logit of the score and the normal
# score of the rank: with calibrated scores, and without.
CALIBRATED_PRIOR = (0, 1, 0), (1, 0.2, 0.1)
UNCALIBRATED_PRIOR = (0, 0.5, 0.5), (3, 1, 1)
# For numbers the rank has a positive mean, because held-out values understate the correlation and
# a Gaussian copula understates it in the tail. Its variance grows by the last number / labels.
VALUE_PRIOR, CORRELATION_VARIANCE = ((0, 1, 0.25), (1, 0.3, 0.4)), 10
MAX_CORRELATION = 0.99
# The centres of the radial basis functions, in the natural logarithm of the share of the nodes
# that rank higher. They are as wide as they are apart.
RANK_CENTRES = -np.arange(8.0)
RANK_STD, SHIFT_STD = 0.3, 0.3  # of the priors for those, and for each covariate that shifted
# Variances are inflated: the fit's, because the final predictions are not the folds', and the
# binomial one, because neighbours are right or wrong together.
FIT_INFLATION, BINOMIAL_INFLATION = 3, 1.3
_MAX_OFFSET = 100  # in logits


class Curve(NamedTuple):
    """Each has an entry for each number of nodes inspected. The interval is the precision's."""

    recall: Array
    precision: Array
    low: Array
    high: Array


class _Model(NamedTuple):
    """What the regression is given."""

    is_member: Array  # by held-out node
    held_out: Array  # their scores
    scores: Array  # those of the predicted nodes, in the order of the list
    probabilities: Callable[[Array], Array]  # from scores to a first probability
    prior: tuple[Floats, Floats]
    members: int | None = None  # how many of the predicted nodes are members, if that is known


def class_curve(sample: LabelledSample, column: int, order: Array, counts: Array) -> Curve:
    """Return what to expect of one class among the first `counts` of the nodes in `order`."""
    scores = sample.predictions[order, column].astype(np.float64)
    prior = CALIBRATED_PRIOR if sample.is_calibrated else UNCALIBRATED_PRIOR
    model = _Model(sample.truth[:, column], sample.held_out[:, column], scores, np.asarray, prior)
    return _curve(sample, model, order, counts)


def value_curve(sample: LabelledSample, highest: int, order: Array, counts: Array) -> Curve:
    """Return what to expect of the nodes whose true values are the `highest`, so many in all.

    A Gaussian copula of the held-out values and their estimates gives each node a first
    probability of being one of them. From there on they are a class like any other.
    """
    if (share := highest / order.size) >= 1:
        return Curve(counts / order.size, *np.ones((3, counts.size)))
    values, weights = sample.truth[:, 0], sample.shift.weights[sample.nodes]
    truth, held_out = (_normal_scores(each, weights) for each in (values, sample.held_out[:, 0]))
    # High values are often easier to tell apart than the bulk. Savage's scores show that.
    savage = -np.log(ndtr(-truth)), -np.log(ndtr(-held_out))
    correlation = max(_correlation(truth, held_out, weights), _correlation(*savage, weights), 0)
    correlation = min(correlation, MAX_CORRELATION)

    def probabilities(scores: Array) -> Array:
        return np.asarray(ndtr((correlation * scores + ndtri(share)) / np.sqrt(1 - correlation**2)))

    # A value that is tied at the threshold, or stands for nodes on both sides, counts in part.
    groups = np.unique(values, return_inverse=True)[1]
    tied = np.bincount(groups, weights)[groups] / weights.sum()
    is_member = ((share - _share_above(values, values, weights)) / tied + 0.5).clip(0, 1)
    means, (*stds, of_rank) = VALUE_PRIOR
    prior = means, (*stds, float(np.sqrt(of_rank**2 + CORRELATION_VARIANCE / values.size)))
    scores = _normal_scores(sample.predictions[order, 0])
    model = _Model(is_member, held_out, scores, probabilities, prior, highest)
    return _curve(sample, model, order, counts)


def _curve(sample: LabelledSample, model: _Model, order: Array, counts: Array) -> Curve:
    shift, (means, stds) = sample.shift, model.prior
    known, inputs = (_inputs(each, model) for each in (model.held_out, model.scores))
    stds += (RANK_STD,) * RANK_CENTRES.size
    if shift.is_biased:
        known = np.column_stack([known, shift.covariates[sample.nodes]])
        inputs = np.column_stack([inputs, shift.covariates[order]])
        stds += (SHIFT_STD,) * shift.covariates.shape[1]
    means += (0,) * (len(stds) - len(means))
    weights = shift.class_weights[sample.nodes]
    weights *= weights.sum() / (weights @ weights)  # now they sum to their effective sample size
    slopes, covariance = logistic(known, model.is_member, means, stds, weights)

    logits = inputs @ slopes
    if model.members is not None:
        logits += _offset(logits, model.members)
    fitted = expit(logits)
    spread = fitted * (1 - fitted)
    hits, binomial = np.cumsum(fitted)[counts - 1], np.cumsum(spread)[counts - 1]
    gradients = np.cumsum(spread[:, None] * inputs, axis=0)[counts - 1]
    if model.members is not None:  # the offset cancels an error that is common to all nodes
        gradients -= np.outer(binomial, spread @ inputs) / spread.sum()
    variance = FIT_INFLATION * np.sum(gradients @ covariance * gradients, axis=1)
    sizes = hits * (counts - hits) / (variance + BINOMIAL_INFLATION * binomial)
    precision = hits / counts
    ends = wilson_intervals(precision, sizes)
    if shift.is_biased:  # nodes that are unlike every label may all be wrong
        ends[:, 0] *= 1 - shift.uncovered_share
    recall = hits / np.cumsum(fitted)[-1]
    return Curve(recall, precision, *attainable(precision, ends, counts).T)


def _offset(logits: Array, total: int) -> float:
    """Return what to add to the logits so that their probabilities add up to `total`."""
    from scipy.optimize import brentq

    return float(brentq(lambda x: expit(logits + x).sum() - total, -_MAX_OFFSET, _MAX_OFFSET))


def _correlation(first: Array, second: Array, weights: Array) -> float:
    if not (np.ptp(first) and np.ptp(second)):
        return 0.0
    covariance = np.cov(first, second, aweights=weights)
    return float(covariance[0, 1] / np.sqrt(covariance[0, 0] * covariance[1, 1]))


def _normal_scores(values: Array, weights: Array | None = None) -> Array:
    return np.asarray(-ndtri(_share_above(values, values, weights)))


def _inputs(scores: Array, model: _Model) -> Array:
    above = _share_above(scores, model.scores)
    bumps = np.exp(-0.5 * (np.log(above)[:, None] - RANK_CENTRES) ** 2)
    logits = logit(model.probabilities(scores).clip(*PROBABILITY_RANGE))
    return np.column_stack([np.ones(scores.size), logits, -ndtri(above), bumps])


def _share_above(scores: Array, reference: Array, weights: Array | None = None) -> Array:
    """Return the share of `reference` above each score. Ties count half, and it is never 0 or 1."""
    order = np.argsort(reference)
    below = np.append(0, np.cumsum(np.ones(order.size) if weights is None else weights[order]))
    first, last = (below[np.searchsorted(reference[order], scores, s)] for s in ("left", "right"))
    least = 0.25 / order.size
    return np.asarray((1 - (first + last) / 2 / below[-1]).clip(least, 1 - least))
