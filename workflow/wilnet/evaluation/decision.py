"""Decision rules, which turn probabilities into a class."""

import numpy as np

from wilnet.errors import WilnetError
from wilnet.graph import Array

ACCURACY, BALANCED = OBJECTIVES = ("accuracy", "balanced")


def check_objective(objective: object) -> None:
    if objective not in OBJECTIVES:
        raise WilnetError(f"The objective is {' or '.join(OBJECTIVES)}, not {objective!r}.")


def class_weights(probabilities: Array, objective: str) -> Array:
    """Return what each class's probability is multiplied by before the largest is chosen.

    Dividing by a class's share makes all classes count alike. The shares are the probabilities'
    own, so this also suits scores that are not calibrated, or labels that were chosen per class.
    """
    if objective == ACCURACY or not len(probabilities):
        return np.ones(probabilities.shape[1])
    return np.asarray(1 / (probabilities.mean(axis=0, dtype=np.float64) + 1e-12))
