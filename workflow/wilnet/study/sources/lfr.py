"""The benchmark of Lancichinetti, Fortunato and Radicchi (2008). Its communities are the classes.

The generator in networkx will not do. Asked for a mean degree of 15 and a mixing of 0.3, it gives
about 20 and 0.43.
"""

from typing import Any

import numpy as np
from scipy.optimize import brentq

from wilnet.graph import Array, from_edges
from wilnet.simulation.features import normal_features
from wilnet.simulation.lfr_setting import LfrSetting, power_law_mean
from wilnet.study.store import Instance

_ROUNDS = 50  # of pairing the ends that were left over


def lfr(*, seed: int, **parameters: Any) -> Instance:
    """Draw degrees and community sizes from power laws, and wire them at random."""
    setting, generator = LfrSetting(**parameters), np.random.default_rng(seed)
    nodes, degrees = setting.nodes, _degrees(setting, generator)
    inner = _rounded((1 - setting.mixing) * degrees, generator)
    sizes = _sizes(setting, generator)
    classes = _communities(inner, sizes, generator)
    inner = np.minimum(inner, sizes[classes] - 1)
    within = _wired(inner, classes, generator, is_within=True)
    between = _wired(degrees - inner, classes, generator, is_within=False)
    sources, targets = np.divmod(np.concatenate([within, between]), nodes)
    graph, _ = from_edges(nodes, sources, targets)
    if setting.features:
        graph.features = normal_features(classes, setting.features, setting.feature_signal, seed)
    return Instance(graph, classes, {"class_names": [str(each) for each in range(sizes.size)]})


def _power_law(quantiles: Array, low: float, high: float, exponent: float) -> Array:
    if exponent == 1:
        return low * (high / low) ** quantiles
    power = 1 - exponent
    return (low**power + quantiles * (high**power - low**power)) ** (1 / power)


def _rounded(values: Array, generator: np.random.Generator) -> Array:
    """Round up or down at random, so that the mean stays."""
    return np.floor(values + generator.random(values.size)).astype(np.int64)


def _degrees(setting: LfrSetting, generator: np.random.Generator) -> Array:
    """Draw from the power law whose lower bound gives the mean degree."""
    highest, exponent = setting.max_degree, setting.degree_exponent
    lowest = brentq(
        lambda low: power_law_mean(low, highest, exponent) - setting.mean_degree, 1, highest
    )
    quantiles = (generator.permutation(setting.nodes) + 0.5) / setting.nodes
    return _rounded(_power_law(quantiles, lowest, highest, exponent), generator)


def _sizes(setting: LfrSetting, generator: np.random.Generator) -> Array:
    """Draw sizes until they cover the nodes, and move them within their bounds until they fit."""
    nodes, low, high = setting.nodes, setting.min_community, setting.max_community
    quantiles = generator.random(nodes // low)
    drawn = _rounded(_power_law(quantiles, low, high, setting.size_exponent), generator)
    sizes = drawn.clip(low, high)[: max(int(np.searchsorted(drawn.cumsum(), nodes)) + 1, 2)]
    excess = sizes.sum() - nodes
    room = sizes - low if excess > 0 else high - sizes
    return sizes - np.sign(excess) * generator.multivariate_hypergeometric(room, abs(excess))


def _communities(inner: Array, sizes: Array, generator: np.random.Generator) -> Array:
    """Put each node in a community that can hold its inner edges, as long as one has room."""
    places = np.repeat(np.arange(sizes.size), sizes)
    places = places[np.argsort(-sizes[places], kind="stable")]
    fitting = np.searchsorted(-sizes[places], -inner)  # so many places are in larger communities
    classes = np.empty(inner.size, dtype=np.intp)
    for taken, node in enumerate(np.argsort(-inner, kind="stable")):
        chosen = generator.integers(taken, max(fitting[node], taken + 1))
        places[taken], places[chosen] = places[chosen], places[taken]
        classes[node] = places[taken]
    return classes


def _wired(
    ends: Array, classes: Array, generator: np.random.Generator, *, is_within: bool
) -> Array:
    """Pair each node's ends at random, and return the edges as source * nodes + target."""
    size = ends.size
    free, edges = np.repeat(np.arange(size), ends), np.empty(0, dtype=np.int64)
    for _ in range(_ROUNDS):
        free = generator.permutation(free)
        if is_within:
            free = free[np.argsort(classes[free], kind="stable")]
        pairs = np.sort(free[: free.size // 2 * 2].reshape(-1, 2), axis=1)
        keys = pairs[:, 0] * size + pairs[:, 1]
        is_new = np.zeros(keys.size, dtype=bool)
        is_new[np.unique(keys, return_index=True)[1]] = True
        is_new &= (pairs[:, 0] != pairs[:, 1]) & ~np.isin(keys, edges)
        is_new &= (classes[pairs[:, 0]] == classes[pairs[:, 1]]) == is_within
        edges = np.concatenate([edges, keys[is_new]])
        free = np.concatenate([pairs[~is_new].ravel(), free[pairs.size :]])
    return edges
