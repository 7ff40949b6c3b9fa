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
    accuracy = float(np.average(trial.is_correct, weights=weights))
    if confidence is not None:
        accuracy += confidence[sampling.targets].mean() - np.average(
            trial.confidence, weights=weights
        )
    accuracy = float(np.clip(accuracy, 0, 1))
    # The predicted nodes are a sample too, and held-out errors are not quite independent.
    size = 0.85 / (weights @ weights / weights.sum() ** 2 + 1 / sampling.targets.size)
    return Estimate(accuracy, *wilson_interval(accuracy * size, size))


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


def unlike_share(labelled: Array, sampling: Sampling) -> float:
    """Of the predicted nodes, those beyond the range of all labels but the most extreme one."""
    ours, theirs = np.sort(sampling.traits[labelled], axis=0), sampling.traits[sampling.targets]
    low, high = ours[min(1, len(ours) - 1)], ours[max(-2, -len(ours))]
    return float(((theirs < low) | (theirs > high)).any(axis=1).mean())


def _inputs(confidence: Array, traits: Array) -> Array:
    return np.column_stack([np.ones(len(traits)), logit(confidence.clip(0.01, 0.995)), traits])
