"""Features that say nothing."""

import numpy as np

from wilnet.study.store import Instance


def noise_features(instance: Instance, count: int, generator: np.random.Generator) -> Instance:
    """Put so many columns of normal noise in the place of the features."""
    return instance.with_graph(features=generator.normal(size=(instance.graph.node_count, count)))
