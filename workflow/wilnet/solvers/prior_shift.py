"""Prior shift: estimate the classes' shares in the network if labels were chosen per class."""

import numpy as np

from wilnet.graph import Array
from wilnet.known import Known

_MOST_NODES = 20_000
# These are heuristics. More than this share of the classes must have the largest count, and the log
# probability of such a tie in a random sample must be below this.
_MIN_FULL_SHARE, _MAX_LOG_CHANCE = 0.7, -2
_SHRINKAGE = 0.1  # of the estimated shares, towards those of the labels


def is_per_class(known: Known) -> bool:
    """Return whether most classes have the same number of labels, and not by chance."""
    is_full = known.counts == known.counts.max()
    log_chance = (is_full.sum() - 1) / 2 * -np.log(2 * np.pi * known.counts.max())
    return bool(is_full.mean() > _MIN_FULL_SHARE and log_chance < _MAX_LOG_CHANCE)


def share_ratios(known: Known, probabilities: Array, nodes: Array, steps: int = 5) -> Array:
    """Return each class's share among `nodes` over that among the labels, by a few EM steps.

    References
    ----------
    Saerens, Latinne and Decaestecker (2002). Adjusting the outputs of a classifier to new a priori
    probabilities.
    """
    rows = probabilities[nodes[:: nodes.size // _MOST_NODES + 1]]
    shares = given = known.shares + 1e-9
    for _ in range(steps):
        posterior = rows * (shares / given)
        shares = (posterior / posterior.sum(axis=1, keepdims=True)).mean(axis=0)
    return ((1 - _SHRINKAGE) * shares + _SHRINKAGE * given) / given
