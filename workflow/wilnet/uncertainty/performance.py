"""The accuracy to expect on the predicted nodes, from that on held-out labels."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from wilnet.evaluation.metrics import wilson_interval
from wilnet.graph import Array
from wilnet.solvers.logistic import logistic
from wilnet.uncertainty.covariate_shift import CovariateShift

_Z = 1.96
_PAIRED = 2  # the most that variance grows by when held-out nodes are predicted from each other
_PRIOR_SHARES, _FEW = 5, 15
_CONFIDENCE_LABELS = 5  # calibrated confidence counts as much as these
_REAL_GROWTH = 0.5  # of the rise in confidence that the last labels bring; the rest is their luck
# For labels that are no random sample. They are fitted to real networks.
_EXTRAPOLATION = 1.5  # how the error grows with the share of nodes that are unlike any label
_MOST_LOST, _DOUBT_IN_LOSS = 0.18, 0.7  # features and roles reach some of the uncovered nodes
_LARGEST_CLASS = 1 / 3  # but nothing reaches a class without a label
_MOST_DESERTED, _MOST_UNLIKE, _LARGEST_FACTOR = 0.45, 0.95, 2.5
_WIDEST, _WIDER = 0.48, 1.5  # an interval, and its ratio to that of a random sample


class Estimate(NamedTuple):
    estimate: float
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Outcomes:
    """Held-out nodes: whether each was predicted correctly, and with what confidence."""

    nodes: Array
    is_correct: Array
    confidence: Array


def accuracy_if_random(
    trial: Outcomes, shift: CovariateShift, confidence: Array | None, usual: float
) -> Estimate:
    """For labels that are a random sample, of all nodes or of each class.

    With calibrated `confidence` by node, it allows for the prediction's having had more labels,
    and for targets that are surer or less sure than the `usual` predicted node.
    """
    weights = shift.weights[trial.nodes]
    labels = float(weights.sum() ** 2 / (weights @ weights))
    accuracy = float(np.average(trial.is_correct, weights=weights))
    if confidence is not None:
        stated = np.average(trial.confidence, weights=weights)
        accuracy += _CONFIDENCE_LABELS / (_CONFIDENCE_LABELS + labels) * (stated - accuracy)
        accuracy += _REAL_GROWTH * (usual - stated) + confidence[shift.predicted].mean() - usual
    accuracy = float(np.clip(accuracy, 0, 1))
    # The predicted nodes are a sample too.
    size = 1 / (1 / labels + 1 / shift.predicted.size) / _dependence(accuracy, labels)
    low, high = wilson_interval(accuracy * size, size)
    if confidence is not None:  # so few labels cannot promise that none is wrong
        accuracy = min(accuracy, 1 - 0.5 / (labels + 1))
    return Estimate(accuracy, max(low - shift.uncovered_share * accuracy, 0.0), high)


def _dependence(accuracy: float, labels: float) -> float:
    """How many times more the estimate varies than that of independent trials would.

    Held-out nodes are predicted from each other, and by fits that differ from the final one. Both
    count most where labels are few and the signal is weak. The constants are fitted to simulations.
    """
    return 1.15 + 2 * (1 - accuracy) * 100 / (100 + labels)


def corrected(
    trial: Outcomes, shift: CovariateShift, confidence: Array, is_calibrated: bool
) -> tuple[Estimate | None, Array]:
    """For other labels: the estimate if it can be trusted, and each node's chance of being right.

    Correctness is regressed on confidence and on how the labels differ, and the fit is applied to
    the predicted nodes. It knows nothing of groups without labels, so those count as wrong.
    """
    weights = shift.class_weights[trial.nodes]
    weights *= weights.sum() / (weights @ weights)  # they sum to their effective number
    means, spreads = (
        ([0, 1, 0, 0], [0.5, 0.3, 0.2, 0.2]) if is_calibrated else ([0, 0, 0, 0], [3, 1, 0.4, 0.4])
    )
    held = _inputs(trial.confidence, shift.traits[trial.nodes])
    slopes, covariance = logistic(
        held, trial.is_correct, np.array(means), np.array(spreads), weights
    )
    inputs = _inputs(confidence, shift.traits)
    chances = expit(inputs @ slopes)

    own = chances[shift.predicted]
    gradient = (own * (1 - own)) @ inputs[shift.predicted] / own.size
    best = float(own.mean())
    share = min(shift.uncovered_share, _LARGEST_CLASS if shift.may_lack_a_class else _MOST_LOST)
    error = np.sqrt(gradient @ covariance @ gradient) * (1 + _EXTRAPOLATION * shift.separable_share)
    noise, lost = _Z * np.sqrt(error**2 + best * (1 - best) / own.size), best * share
    unsure = best * min(share, _MOST_LOST)
    low = best - lost - float(np.hypot(noise, _DOUBT_IN_LOSS * unsure))
    high = best - lost + float(np.hypot(noise, unsure))
    if trial.is_correct.all():
        high = 1 - lost + unsure
    chances *= 1 - _losses(shift, share)
    plain = wilson_interval((best - lost) * weights.sum(), weights.sum())
    # Few labels or few targets make an interval wide, but no less honest.
    is_vague = high - low > max(_WIDEST, _WIDER * (plain[1] - plain[0]))
    if _is_out_of_reach(shift) or (is_vague and own.size > trial.nodes.size):
        return None, chances
    # Near 0 or 1, the regression's interval is narrower than these labels could ever make it.
    low, high = max(min(low, plain[0]), 0.0), min(max(high, plain[1]), 1.0)
    return Estimate(best - lost, low, high), chances


def _is_out_of_reach(shift: CovariateShift) -> bool:
    return shift.deserted > _MOST_DESERTED or shift.separable_share > _MOST_UNLIKE


def _losses(shift: CovariateShift, share: float) -> Array:
    """By node, `share` on average: from nothing, rising to two thirds for the barest."""
    bare = shift.everyone.bare
    ranks = np.searchsorted(np.sort(bare[shift.predicted]), bare) / shift.predicted.size
    return np.asarray(2 / 3 * (1 - (1 - ranks) / (3 * share + 1e-9)).clip(0, 1))


def mean_error(
    errors: Array, weights: Array, shift: CovariateShift, guessing: float, tail: float
) -> Estimate | None:
    """From held-out nodes' errors. In groups without a known value, it is that of `guessing`.

    `tail` is how much the values vary, over their mean, if they have a long tail. A sample then
    tends to miss the few errors that make up most of the mean.
    """
    mean = float(np.average(errors, weights=weights))
    count = float(weights.sum() ** 2 / (weights @ weights))
    variation = np.sqrt(np.average((errors - mean) ** 2, weights=weights)) / (mean or 1)
    # A few errors seldom show how much they vary. Those of a normal distribution do by 0.75.
    noise = np.sqrt((1 + _FEW / count) / count + 1 / (shift.predicted.size or np.inf))
    noise *= _Z * 1.2 * (1 + _EXTRAPOLATION * shift.separable_share)
    factor = float(np.exp(noise * max(variation, 0.75)))
    if shift.is_biased and (_is_out_of_reach(shift) or factor > _LARGEST_FACTOR):
        return None
    lost = shift.uncovered_share * max(guessing - mean, 0)
    above = max(factor, 1 + 2 * float(noise) * tail)
    return Estimate(mean + lost, mean / factor, (mean + 2 * lost) * above)


def ranking_auc(ahead: Array) -> Estimate:
    """A ranking's ROC AUC, from the share of nodes that came before each left-out member.

    Shares spread less than hits and misses do (a third as much, by chance), so each counts as
    more than one trial. Members that find each other count as one.
    """
    area = 1 - float(ahead.mean())
    observed = ahead.size * ahead.var() / max(area * (1 - area), 1e-9)
    spread = max((observed + _PRIOR_SHARES / 3) / (ahead.size - 1 + _PRIOR_SHARES), 1 / 3)
    size = ahead.size / spread / _PAIRED
    return Estimate(area, *wilson_interval(area * size, size))


def _inputs(confidence: Array, traits: Array) -> Array:
    return np.column_stack([np.ones(len(traits)), logit(confidence.clip(0.01, 0.995)), traits])
