"""Estimate the accuracy, the error or the ROC AUC on the predicted nodes, with a 95% interval."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from wilnet.evaluation.metrics import wilson_interval
from wilnet.graph import Array
from wilnet.solvers.logistic import logistic
from wilnet.uncertainty import settings
from wilnet.uncertainty.covariate_shift import CovariateShift


class Estimate(NamedTuple):
    estimate: float
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Outcomes:
    """Held-out nodes, whether each was predicted correctly, and with what confidence."""

    nodes: Array
    is_correct: Array
    confidence: Array


class Corrected(NamedTuple):
    accuracy: Estimate | None  # None if it cannot be known
    confidence: Array  # each node's probability of being right


def accuracy_if_random(
    outcomes: Outcomes, shift: CovariateShift, confidence: Array | None, final_confidence: float
) -> Estimate:
    """Estimate the accuracy if the labels are a random sample, of all nodes or of each class.

    It is the weighted held-out accuracy. With calibrated `confidence` for every node, three
    heuristics adjust it. It is shrunk to the held-out confidence. It rises by a part of the
    confidence that the final fit gained, whose mean is `final_confidence`. And it moves by as much
    as the chosen nodes are more or less confident than that.

    The interval is Wilson's, at an effective sample size n. Both the labels and the predicted nodes
    are samples, so their variances add: 1 / n = 1 / labels + 1 / predicted. Held-out nodes are also
    predicted from each other, and by other fits than the final one. For that, the variance is
    inflated by a heuristic that grows where labels are few and the signal is weak.
    """
    weights = shift.weights[outcomes.nodes]
    labels = effective_size(weights)
    accuracy = float(np.average(outcomes.is_correct, weights=weights))
    if confidence is not None:
        stated = np.average(outcomes.confidence, weights=weights)
        shrinkage = settings.CONFIDENCE_PSEUDO_COUNT / (settings.CONFIDENCE_PSEUDO_COUNT + labels)
        accuracy += shrinkage * (stated - accuracy)
        gain = settings.REAL_CONFIDENCE_GAIN * (final_confidence - stated)
        accuracy += gain + confidence[shift.predicted].mean() - final_confidence
    accuracy = float(np.clip(accuracy, 0, 1))
    scarcity = settings.INFLATION_LABELS / (settings.INFLATION_LABELS + labels)
    inflation = settings.INFLATION_BASE + settings.INFLATION_SLOPE * (1 - accuracy) * scarcity
    size = 1 / (1 / labels + 1 / shift.predicted.size) / inflation
    low, high = wilson_interval(accuracy * size, size)
    if confidence is not None:  # a finite sample cannot promise that no prediction is wrong
        accuracy = min(accuracy, 1 - 0.5 / (labels + 1))
    # At worst, every node in a suspected gap without labels is wrong.
    return Estimate(accuracy, max(low - shift.uncovered_share * accuracy, 0.0), high)


def accuracy_under_shift(
    outcomes: Outcomes, shift: CovariateShift, confidence: Array, is_calibrated: bool
) -> Corrected:
    """Return the accuracy, unless it cannot be known, and each node's probability of being right.

    Held-out correctness is regressed on confidence and on the covariates that shifted, and the fit
    is averaged over the predicted nodes. Its variance is g' C g by the delta method, where g is the
    average's gradient and C the coefficients' covariance, plus those nodes' binomial variance.

    The rest is heuristic. The standard error grows where the fit extrapolates. The fit knows
    nothing of groups without labels, so those count as wrong, and the uncertainty of that loss is
    added in quadrature.
    """
    weights = shift.class_weights[outcomes.nodes]
    weights *= weights.sum() / (weights @ weights)  # now they sum to their effective sample size
    means, stds = settings.CALIBRATED_PRIOR if is_calibrated else settings.UNCALIBRATED_PRIOR
    held_out = _inputs(outcomes.confidence, shift.covariates[outcomes.nodes])
    slopes, covariance = logistic(held_out, outcomes.is_correct, means, stds, weights)
    inputs = _inputs(confidence, shift.covariates)
    correct = expit(inputs @ slopes)

    own = correct[shift.predicted]
    fitted, gradient = float(own.mean()), (own * (1 - own)) @ inputs[shift.predicted] / own.size
    error = np.sqrt(gradient @ covariance @ gradient) * _extrapolation(shift)
    margin = settings.Z_95 * np.sqrt(error**2 + fitted * (1 - fitted) / own.size)
    most = settings.MAX_LOST_CLASS_SHARE if shift.may_lack_a_class else settings.MAX_LOST_SHARE
    lost_share = min(shift.uncovered_share, most)
    accuracy, unsure = fitted * (1 - lost_share), fitted * min(lost_share, settings.MAX_LOST_SHARE)
    low = accuracy - float(np.hypot(margin, settings.LOSS_UNCERTAINTY * unsure))
    high = accuracy + float(np.hypot(margin, unsure))
    if outcomes.is_correct.all():
        high = 1 - fitted * lost_share + unsure
    correct *= 1 - _loss_by_node(shift, lost_share)

    # An interval that is wide only because labels or predicted nodes are few is still given.
    wilson = wilson_interval(accuracy * weights.sum(), weights.sum())
    widest = max(settings.MAX_INTERVAL_WIDTH, settings.MAX_RELATIVE_WIDTH * (wilson[1] - wilson[0]))
    if _lacks_overlap(shift) or (high - low > widest and own.size > outcomes.nodes.size):
        return Corrected(None, correct)
    # Near 0 or 1, the delta method's interval is narrower than so few labels can justify.
    low, high = max(min(low, wilson[0]), 0.0), min(max(high, wilson[1]), 1.0)
    return Corrected(Estimate(accuracy, low, high), correct)


def mean_error(
    errors: Array, weights: Array, shift: CovariateShift, baseline: float, tail: float
) -> Estimate | None:
    """Estimate the mean absolute error from the held-out errors, unless it cannot be known.

    The interval is normal on the log scale. By the delta method, the standard error of a log mean
    is the coefficient of variation times sqrt(1 / labels + 1 / predicted).

    The rest is heuristic. That standard error is inflated, most where labels are few. Groups
    without a known value get the `baseline` error of predicting the mean, and twice the excess at
    the upper end. `tail` is the values' coefficient of variation if they have a long tail. A sample
    then tends to miss the few errors that make up most of the mean, so the upper end rises.
    """
    mean, count = float(np.average(errors, weights=weights)), effective_size(weights)
    variation = np.sqrt(np.average((errors - mean) ** 2, weights=weights)) / (mean or 1)
    variance = (1 + settings.FEW_ERRORS / count) / count + 1 / (shift.predicted.size or np.inf)
    margin = settings.Z_95 * settings.ERROR_INFLATION * _extrapolation(shift) * variance**0.5
    factor = float(np.exp(margin * max(variation, settings.MIN_ERROR_VARIATION)))
    if shift.is_biased and (_lacks_overlap(shift) or factor > settings.MAX_ERROR_FACTOR):
        return None
    excess = shift.uncovered_share * max(baseline - mean, 0)
    upper_factor = max(factor, 1 + 2 * margin * tail)
    return Estimate(mean + excess, mean / factor, (mean + 2 * excess) * upper_factor)


def accuracy_under_drift(
    latest: Estimate, outcomes: Outcomes, shift: CovariateShift
) -> Estimate | None:
    """Widen the interval from the latest labels for later nodes, unless it then says nothing."""
    unit = float(np.sqrt(max(outcomes.is_correct.var(), settings.MIN_HIT_VARIANCE)))
    if (found := _drifted(latest, outcomes.nodes, outcomes.is_correct, unit, shift)) is None:
        return None
    found = Estimate(*np.clip(found, 0, 1).tolist())
    widest = max(settings.MAX_INTERVAL_WIDTH, settings.MAX_RELATIVE_WIDTH * np.ptp(latest))
    return found if found.high - found.low <= widest else None


def error_under_drift(
    latest: Estimate, nodes: Array, errors: Array, shift: CovariateShift
) -> Estimate | None:
    """Do the same for the mean absolute error, on the log scale."""
    if not (latest.low > 0 and errors.any()):
        return latest
    relative = errors / errors.mean()
    unit = max(float(relative.std()), settings.MIN_ERROR_VARIATION)
    if (found := _drifted(Estimate(*np.log(latest)), nodes, relative, unit, shift)) is None:
        return None
    is_narrow = found.high - found.low <= 2 * np.log(settings.MAX_ERROR_FACTOR)
    return Estimate(*np.exp(found).tolist()) if is_narrow else None


def _drifted(
    latest: Estimate, nodes: Array, scores: Array, unit: float, shift: CovariateShift
) -> Estimate | None:
    """Add the drift to an interval in quadrature. Carrying trends on made estimates no better."""
    forecast = shift.forecast
    assert forecast is not None
    if not (forecast.latest.size and shift.predicted.size):
        return None
    if forecast.horizon(shift.predicted) > settings.MAX_HORIZON:
        return None
    margin = settings.Z_95 * unit * forecast.drift(nodes, scores / unit, shift.predicted)
    middle, low, high = latest
    below, above = np.hypot([middle - low, high - middle], margin)
    return Estimate(middle, middle - below, middle + above)


def ranking_auc(ahead: Array) -> Estimate:
    """Estimate a ranking's ROC AUC from the share of nodes ahead of each left-out member.

    The AUC is 1 less the mean share. The interval is Wilson's, at an effective sample size. A share
    varies less than a hit or a miss does: by chance it is uniform, with a variance of 1/12 against
    1/4. So the size is the count over that ratio of variances. As heuristics, the observed ratio is
    shrunk to 1/3 and never goes below it, and the size is cut as members find each other.
    """
    auc, prior = 1 - float(ahead.mean()), settings.RANK_PSEUDO_COUNT
    observed = ahead.size * ahead.var() / max(auc * (1 - auc), 1e-9)
    ratio = max((observed + prior / 3) / (ahead.size - 1 + prior), 1 / 3)
    size = ahead.size / ratio / settings.RANK_INFLATION
    return Estimate(auc, *wilson_interval(auc * size, size))


def effective_size(weights: Array) -> float:
    """Return Kish's effective sample size of a weighted sample."""
    return float(weights.sum() ** 2 / (weights @ weights))


def _extrapolation(shift: CovariateShift) -> float:
    return 1 + settings.EXTRAPOLATION_PENALTY * shift.separable_share


def _lacks_overlap(shift: CovariateShift) -> bool:
    is_unsupported = shift.unsupported_share > settings.MAX_UNSUPPORTED_SHARE
    return is_unsupported or shift.separable_share > settings.MAX_SEPARABLE_SHARE


def _loss_by_node(shift: CovariateShift, share: float) -> Array:
    """Spread a mean loss of `share` over the nodes with the lowest label density (a heuristic).

    The loss rises linearly from 0 to 2/3 over the 3 * `share` of the nodes with the least density.
    """
    sparsity = -shift.all_scores.density
    ranks = np.searchsorted(np.sort(sparsity[shift.predicted]), sparsity) / shift.predicted.size
    return 2 / 3 * (1 - (1 - ranks) / (3 * share + 1e-9)).clip(0, 1)


def _inputs(confidence: Array, covariates: Array) -> Array:
    logits = logit(confidence.clip(*settings.CONFIDENCE_RANGE))
    return np.column_stack([np.ones(len(covariates)), logits, covariates])
