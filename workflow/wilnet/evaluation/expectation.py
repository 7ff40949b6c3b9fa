"""The accuracy to expect on the predicted nodes, from that on held-out labels."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from wilnet.evaluation.metrics import wilson_interval
from wilnet.evaluation.sampling import Sampling
from wilnet.graph import Array
from wilnet.solvers.logistic import logistic

_Z = 1.96
_PAIRED = 2  # the most that variance grows by when held-out nodes are predicted from each other
_PRIOR_SHARES = 5
_CONFIDENCE_LABELS = 5  # calibrated confidence counts as much as these
_REAL_GROWTH = 0.5  # of the rise in confidence that the last labels bring; the rest is their luck
_WEIGHT_POWER = 0.5  # full weights would leave a few labels to decide everything
_DOUBT_IN_CORRECTION = 0.3  # of its size: the model of the bias may be wrong too
_MOST_UNLIKE, _WIDEST = 0.5, 0.5  # the share of nodes unlike any label; an interval's width


class Estimate(NamedTuple):
    estimate: float
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Trial:
    """Held-out nodes: whether each was predicted correctly, and with what confidence."""

    nodes: Array
    is_correct: Array
    confidence: Array


def as_sampled(trial: Trial, sampling: Sampling, confidence: Array | None) -> Estimate:
    """For labels that are a random sample, of all nodes or of each class.

    With calibrated `confidence` by node, it allows for the prediction's having had more labels.
    """
    weights = sampling.weights[trial.nodes]
    labels = float(weights.sum() ** 2 / (weights @ weights))
    accuracy = float(np.average(trial.is_correct, weights=weights))
    if confidence is not None:
        stated = np.average(trial.confidence, weights=weights)
        accuracy += _CONFIDENCE_LABELS / (_CONFIDENCE_LABELS + labels) * (stated - accuracy)
        accuracy += _REAL_GROWTH * (confidence[sampling.targets].mean() - stated)
    accuracy = float(np.clip(accuracy, 0, 1))
    # The predicted nodes are a sample too.
    size = 1 / (1 / labels + 1 / sampling.targets.size) / _dependence(accuracy, labels)
    return Estimate(accuracy, *wilson_interval(accuracy * size, size))


def _dependence(accuracy: float, labels: float) -> float:
    """How many times more the estimate varies than that of independent trials would.

    Held-out nodes are predicted from each other, and by fits that differ from the final one. Both
    count most where labels are few and the signal is weak. The constants are fitted to simulations.
    """
    return 1.15 + 3 * (1 - accuracy) * 100 / (100 + labels)


def corrected(
    trial: Trial, sampling: Sampling, confidence: Array, is_calibrated: bool
) -> tuple[Estimate | None, Array]:
    """For other labels: the estimate if it can be trusted, and each node's chance of being right.

    Correctness is regressed on confidence and on the traits in which the labels differ, with
    more weight on the labels that resemble the predicted nodes.
    """
    weights = sampling.weights[trial.nodes] ** _WEIGHT_POWER
    weights *= weights.sum() / (weights @ weights)  # they sum to their effective number
    means, spreads = (
        ([0, 1, 0, 0], [0.7, 0.3, 0.4, 0.4]) if is_calibrated else ([0, 0, 0, 0], [3, 1, 0.5, 0.5])
    )
    held = _inputs(trial.confidence, sampling.traits[trial.nodes])
    slopes, covariance = logistic(
        held, trial.is_correct, np.array(means), np.array(spreads), weights
    )
    inputs = _inputs(confidence, sampling.traits)
    chances = expit(inputs @ slopes)

    own = chances[sampling.targets]
    gradient = (own * (1 - own)) @ inputs[sampling.targets] / own.size
    accuracy = float(own.mean())
    variance = gradient @ covariance @ gradient + accuracy * (1 - accuracy) / own.size
    variance += (_DOUBT_IN_CORRECTION * (accuracy - trial.is_correct.mean())) ** 2
    spread = _Z * float(np.sqrt(variance))
    if unlike_share(trial.nodes, sampling) > _MOST_UNLIKE or 2 * spread > _WIDEST:
        return None, chances
    return Estimate(accuracy, max(accuracy - spread, 0.0), min(accuracy + spread, 1.0)), chances


def recovery(ahead: Array) -> Estimate:
    """A ranking's ROC AUC, from the share of nodes that came before each left-out member.

    Shares spread less than hits and misses do (a third as much, by chance), so each counts as
    more than one trial. Members that find each other count as one.
    """
    area = 1 - float(ahead.mean())
    observed = ahead.size * ahead.var() / max(area * (1 - area), 1e-9)
    spread = max((observed + _PRIOR_SHARES / 3) / (ahead.size - 1 + _PRIOR_SHARES), 1 / 3)
    size = ahead.size / spread / _PAIRED
    return Estimate(area, *wilson_interval(area * size, size))


def unlike_share(labelled: Array, sampling: Sampling) -> float:
    """Of the predicted nodes, those beyond the range of all labels but the most extreme one."""
    ours, theirs = np.sort(sampling.traits[labelled], axis=0), sampling.traits[sampling.targets]
    low, high = ours[min(1, len(ours) - 1)], ours[max(-2, -len(ours))]
    return float(((theirs < low) | (theirs > high)).any(axis=1).mean())


def _inputs(confidence: Array, traits: Array) -> Array:
    return np.column_stack([np.ones(len(traits)), logit(confidence.clip(0.01, 0.995)), traits])
