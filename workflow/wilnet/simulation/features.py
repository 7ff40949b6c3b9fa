"""Features that depend on a node's class, as in the contextual block model."""

import numpy as np

from wilnet.graph import Array
from wilnet.numerics.sampling import derive_generator


def normal_features(classes: Array, count: int, signal: float, seed: int) -> Array:
    """Return standard normal noise around a random mean for each class.

    `signal` is the distance between two classes' means, as a root mean square over the pairs.
    """
    generator = derive_generator(seed, "features")
    means = generator.normal(size=(max(classes.max() + 1, 2), count))
    means -= means.mean(axis=0)
    mean_square_distance = 2 * np.sum(means**2) / (len(means) - 1)
    noise = generator.normal(size=(classes.size, count))
    return signal * means[classes] / np.sqrt(mean_square_distance) + noise
