"""Missing features."""

import numpy as np

from wilnet.study.store import Instance


def feature_removal(instance: Instance, share: float, generator: np.random.Generator) -> Instance:
    """Remove this share of the columns of the features, at random."""
    features = instance.graph.features
    if features is None or (removed := round(share * features.shape[1])) == features.shape[1]:
        return instance.with_graph(features=None)
    kept = np.sort(generator.permutation(features.shape[1])[removed:])
    return instance.with_graph(features=features[:, kept])
