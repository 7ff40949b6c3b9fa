"""The classes' sizes in the network, where the labels were chosen per class."""

import numpy as np

from wilnet.graph import Array
from wilnet.known import Known

_MOST_NODES = 20_000


def is_per_class(known: Known) -> bool:
    """Equal counts, but for classes too small to fill theirs, and beyond chance."""
    is_full = known.counts == known.counts.max()
    log_chance = (is_full.sum() - 1) / 2 * -np.log(2 * np.pi * known.counts.max())
    return bool(is_full.mean() > 0.7 and log_chance < -2)


def share_ratios(known: Known, probabilities: Array, nodes: Array, steps: int = 5) -> Array:
    """Each class's share among `nodes` over that among the labels, by a few steps of EM.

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
    return np.asarray((0.9 * shares + 0.1 * given) / given)
