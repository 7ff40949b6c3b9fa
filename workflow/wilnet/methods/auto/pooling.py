"""Weigh several opinions about each node's class by how well they predict held-out labels.

Opinions are logits, and are pooled as softmax(sum of weight x opinion). A recipe is a prior
guess at the weights. Few labels leave it nearly as it is; many move it freely.
"""

from dataclasses import dataclass

import numpy as np

from wilnet.graph import Array
from wilnet.solvers.probabilities import softmax

_WEIGHT_SPREAD = 0.15  # prior standard deviation of each weight
_SCALE_SPREAD = 0.35  # and of their common factor, which acts as a temperature
_NEWTON_STEPS = 30


@dataclass(frozen=True, eq=False)
class HeldOut:
    opinions: Array  # nodes x classes x opinions
    allowed: Array  # nodes x classes: false for a class with no label left in the node's fold
    classes: Array


def fit_weights(held_out: HeldOut, recipe: Array) -> tuple[Array, float]:
    """The posterior mode of the weights, and the recipe's log evidence (Laplace's estimate)."""
    used = recipe != 0
    prior_mean = recipe[used]
    opinions = held_out.opinions[:, :, used].astype(np.float64)
    covariance = _WEIGHT_SPREAD**2 * np.eye(prior_mean.size)
    precision = np.linalg.inv(covariance + _SCALE_SPREAD**2 * np.outer(prior_mean, prior_mean))
    truth = (np.arange(held_out.classes.size), held_out.classes)

    def evaluate(weights: Array) -> tuple[float, Array]:
        pooled = softmax(np.where(held_out.allowed, opinions @ weights, -np.inf))
        penalty = (weights - prior_mean) @ precision @ (weights - prior_mean) / 2
        return float(penalty - np.log(pooled[truth] + 1e-300).sum()), pooled

    weights = prior_mean
    loss, pooled = evaluate(weights)
    for _ in range(_NEWTON_STEPS):
        centred = opinions - np.einsum("nk,nkf->nf", pooled, opinions)[:, None]
        gradient = precision @ (weights - prior_mean) - centred[truth].sum(axis=0)
        hessian = precision + np.einsum("nkf,nkg->fg", centred * pooled[..., None], centred)
        step = np.linalg.solve(hessian, gradient)
        if gradient @ step < 1e-8:
            break
        while (trial := evaluate(weights - step))[0] > loss and np.abs(step).max() > 1e-9:
            step /= 2
        weights = weights - step
        loss, pooled = trial
    fitted = np.zeros_like(recipe)
    fitted[used] = weights
    return fitted, float(np.linalg.slogdet(precision)[1] - np.linalg.slogdet(hessian)[1]) / 2 - loss
