"""Weigh the experts' opinions by how well they predict held-out labels.

Each expert first gets a temperature, and a weight for the class shares beside it. Its log loss
then sets its prior weight in the pool, softmax(sum of weight x opinion). Few labels leave the
weights near that prior; many move them freely, but never below zero.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy import linalg
from scipy.optimize import nnls

from wilnet.graph import Array
from wilnet.solvers.probabilities import softmax

_TEMPERATURE_SPREAD, _SHARE_SPREAD = 0.3, 0.3  # prior standard deviations
_WEIGHT_SPREAD, _SCALE_SPREAD, _LEAST_WEIGHT = 0.5, 0.3, 0.05
# Experts err together, so their losses count for a fraction, and less so with many labels.
_LOSS_WEIGHT, _FULLY_COUNTED_LABELS = 0.3, 30
_MANY_LABELS = 4000  # with these, even an expert that is poor alone may weigh as much as any
_UNSEEN_PRIOR_LABELS = 20
_NEWTON_STEPS = 20


class Rows:
    """Arrays that each have a row for a held-out node."""

    nodes: Array

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        return cls(*map(np.concatenate, zip(*(vars(each).values() for each in parts), strict=True)))

    def __getitem__(self, rows: Array) -> Self:
        return type(self)(*(part[rows] for part in vars(self).values()))


@dataclass(frozen=True, eq=False)
class Opinions(Rows):
    """Of held-out nodes, each by experts that saw only the labels outside its fold."""

    log_odds: Array  # nodes x classes x experts
    log_shares: Array  # nodes x classes
    allowed: Array  # nodes x classes: false for a class with no label outside the node's fold
    classes: Array
    nodes: Array


@dataclass(frozen=True, eq=False)
class Pool:
    weights: Array  # of each expert's log odds
    share_weight: float
    influence: Array  # how far each expert moves the result, as a share
    unseen: float  # the share of nodes that seem to be of classes without a label

    def tempered(self, probabilities: Array) -> Array:
        """No class deserves the chance that it is none of them, so that is spread evenly."""
        probabilities *= 1 - self.unseen
        probabilities += self.unseen / probabilities.shape[1]
        return probabilities

    def answers(self, opinions: Opinions) -> Array:
        """Probabilities."""
        logits = opinions.log_odds @ self.weights + self.share_weight * opinions.log_shares
        return self.tempered(softmax(np.where(opinions.allowed, logits, -np.inf)))


def fit_pool(
    opinions: Opinions, share_weights: Array, prior_odds: Array, loss_weight: float = _LOSS_WEIGHT
) -> Pool:
    """`share_weights` and `prior_odds` are the experts' own."""
    is_seen = opinions.allowed[np.arange(opinions.classes.size), opinions.classes]
    unseen = float(
        np.sum(~is_seen) / (is_seen.size + _UNSEEN_PRIOR_LABELS)
    )  # as by Good and Turing
    opinions = opinions[is_seen]
    shares = opinions.log_shares[..., None]
    precision = np.diag([_TEMPERATURE_SPREAD**-2, _SHARE_SPREAD**-2])
    alone = [
        _fit(np.dstack([opinions.log_odds[..., i], shares]), opinions, np.array([1, w]), precision)
        for i, w in enumerate(share_weights)
    ]
    temperatures, own_shares = np.array([weights for weights, _ in alone]).T
    losses = np.array([loss for _, loss in alone])
    counted = loss_weight * min(1, _FULLY_COUNTED_LABELS / max(len(shares), 1)) ** 0.5
    prior = softmax((np.log(prior_odds) - counted * losses)[None])[0]

    calibrated = opinions.log_odds * temperatures + shares * (own_shares - 1)
    # The weights vary each by itself, and all together as one more temperature.
    covariance = np.diag(_WEIGHT_SPREAD**2 * (prior + _LEAST_WEIGHT + len(shares) / _MANY_LABELS))
    covariance += _SCALE_SPREAD**2 * np.outer(prior, prior)
    precision = linalg.block_diag(np.linalg.inv(covariance), _SHARE_SPREAD**-2)
    fitted, _ = _fit(np.dstack([calibrated, shares]), opinions, np.append(prior, 1), precision)
    weights = fitted[:-1] * temperatures
    centred = opinions.log_odds - opinions.log_odds.mean(axis=1, keepdims=True)
    influence = weights * np.sqrt(np.sum(centred**2, axis=(0, 1))) + 1e-12 * prior
    return Pool(
        weights, fitted[-1] + fitted[:-1] @ (own_shares - 1), influence / influence.sum(), unseen
    )


def cross_fitted(opinions: Rows, weigh: Callable[[Any], Any], parts: int) -> Array:
    """Answers for nodes that were hidden together, each by weights fitted to other nodes."""
    part_of = np.unique(opinions.nodes, return_inverse=True)[1] % parts
    found = [
        weigh(opinions[part_of != part]).answers(opinions[part_of == part])
        for part in range(part_of.max(initial=0) + 1)
    ]
    return np.vstack(found)[np.argsort(np.argsort(part_of, kind="stable"))]


def _fit(inputs: Array, opinions: Opinions, mean: Array, precision: Array) -> tuple[Array, float]:
    """The posterior mode of non-negative weights under a Gaussian prior, and its loss."""
    truth = np.arange(opinions.classes.size), opinions.classes
    barred = np.where(opinions.allowed, 0, -np.inf)
    flat, observed = inputs.reshape(-1, mean.size), inputs[truth].sum(axis=0)

    def evaluate(weights: Array) -> tuple[float, Array]:
        pooled = softmax((flat @ weights).reshape(barred.shape) + barred)
        penalty = (weights - mean) @ precision @ (weights - mean) / 2
        return float(penalty - np.log(pooled[truth] + 1e-300).sum()), pooled

    weights = mean.astype(np.float64)
    loss, pooled = evaluate(weights)
    for _ in range(_NEWTON_STEPS):
        expected = (pooled[:, None] @ inputs)[:, 0]
        gradient = precision @ (weights - mean) + expected.sum(axis=0) - observed
        hessian = precision + flat.T @ (flat * pooled.reshape(-1, 1)) - expected.T @ expected
        step = weights - least_non_negative(hessian, hessian @ weights - gradient)
        if gradient @ step < 1e-3:
            break
        while (trial := evaluate(weights - step))[0] > loss and np.abs(step).max() > 1e-9:
            step /= 2
        weights = weights - step
        loss, pooled = trial
    return weights, loss


def least_non_negative(hessian: Array, linear: Array) -> Array:
    """The x >= 0 that minimises x H x / 2 - linear x."""
    solution = np.linalg.solve(hessian, linear)
    if solution.min() >= 0:
        return solution
    root = np.linalg.cholesky(hessian)
    return np.asarray(nnls(root.T, np.linalg.solve(root, linear), maxiter=1000)[0])
