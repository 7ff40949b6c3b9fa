"""Draw graphs and labels from the pDCBM, in time proportional to the number of edges."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from wilnet.checks import check_count, check_number
from wilnet.errors import WilnetError
from wilnet.graph import Array, Graph, from_edges
from wilnet.numerics.sampling import derive_generator
from wilnet.simulation.setting import LOW_POPULARITY, Setting, edge_probabilities
from wilnet.simulation.truth import Truth
from wilnet.system import limits


@dataclass(frozen=True, eq=False)
class Sample:
    """A simulated network with the truth behind it."""

    graph: Graph
    classes: Array
    shown: Array  # the label that each node shows if it is revealed
    truth: Truth

    @property
    def adjacency(self) -> sparse.csr_array:
        return self.graph.adjacency


def pdcbm(
    nodes: int = 2000,
    class_shares: Sequence[float] = (0.5, 0.5),
    *,
    mean_degree: float = 7.0,
    out_in_ratio: float = 0.2,
    unpopular_share: float = 0.0,
    popularity: ArrayLike | None = None,
    label_reliability: float = 1.0,
    seed: int = 0,
) -> Sample:
    """Draw from the partially labelled degree-corrected block model.

    Parameters
    ----------
    nodes : int, default 2000
        The number of nodes (the paper's n).
    class_shares : sequence of float, default (0.5, 0.5)
        The probability of each class (pi).
    mean_degree : float, default 7
        The expected mean degree (lambda).
    out_in_ratio : float, default 0.2
        The probability of an edge between classes over that within one (beta). Above 1, classes
        avoid each other.
    unpopular_share : float, default 0
        The probability that a node's popularity is 0.2 and not 1 (gamma).
    popularity : array, optional
        A positive number for each node (theta), in place of `unpopular_share`.
    label_reliability : float, default 1
        The probability that a shown label is right (nu).
    seed : int, default 0
        Decides the random draws.

    Returns
    -------
    Sample
        It has the `adjacency` matrix, the true `classes`, and the labels as they are `shown`.

    Examples
    --------
    >>> sample = pdcbm(500, (0.2, 0.3, 0.5), mean_degree=10)
    >>> sample.adjacency.shape
    (500, 500)
    """
    check_count("nodes", nodes, 2)
    check_count("seed", seed, 0)
    limits.check_node_count(nodes)
    check_number("unpopular_share", unpopular_share, 0, 1)
    check_number("label_reliability", label_reliability, 0, 1)
    shares = np.asarray(class_shares, dtype=float)
    if shares.ndim != 1 or shares.size < 2 or shares.min() < 0 or not np.isclose(shares.sum(), 1):
        raise WilnetError("class_shares must be two or more probabilities that add up to 1.")

    # A stream of its own: `default_rng(seed)` would tie the classes to a caller's own split.
    generator = derive_generator(int(seed), "pdcbm")
    classes = generator.choice(shares.size, nodes, p=shares / shares.sum())
    if popularity is None:
        theta = np.where(generator.random(nodes) < unpopular_share, LOW_POPULARITY, 1.0)
        mean = Setting(unpopular_share=unpopular_share).mean_popularity
        top = LOW_POPULARITY if unpopular_share == 1 else 1.0
    else:
        theta = np.array(popularity, dtype=float)
        if theta.shape != (nodes,) or not (np.isfinite(theta) & (theta > 0)).all():
            raise WilnetError(f"popularity must be {nodes} positive numbers, one per node.")
        mean, top = float(theta.mean()), float(np.sqrt(np.partition(theta, -2)[-2:].prod()))
    within, between = edge_probabilities(
        nodes, shares.tolist(), mean_degree, out_in_ratio, mean, top
    )
    block_matrix = np.where(np.eye(shares.size, dtype=bool), within, between)
    graph, _ = from_edges(nodes, *_draw_edges(classes, theta, block_matrix, generator))
    wrong = generator.random(nodes) >= label_reliability
    shown = (classes + wrong * generator.integers(1, shares.size, nodes)) % shares.size
    return Sample(graph, classes, shown, Truth(shares, block_matrix, theta, label_reliability))


def draw(setting: Setting, seed: int) -> Sample:
    """Draw the network of one grid point."""
    return pdcbm(
        setting.nodes,
        setting.class_shares,
        mean_degree=setting.mean_degree,
        out_in_ratio=setting.out_in_ratio,
        unpopular_share=setting.unpopular_share,
        label_reliability=setting.label_reliability,
        seed=seed,
    )


def _draw_edges(
    classes: Array, theta: Array, block_matrix: Array, generator: np.random.Generator
) -> tuple[Array, Array]:
    """Draw each pair of groups at its highest probability, then thin to each pair's own.

    A group is one class and one octave of popularity, so at least a quarter of the draws stay.
    """
    octave = np.floor(np.log2(theta.max() / theta)).astype(np.int64)
    group = octave * block_matrix.shape[0] + classes
    order = np.argsort(group, kind="stable").astype(np.int32)
    groups = np.split(order, np.flatnonzero(np.diff(group[order])) + 1)
    tops = [theta[members].max() for members in groups]
    is_even = [theta[members].min() == top for members, top in zip(groups, tops, strict=True)]
    sources, targets = [], []
    for first, second in combinations_with_replacement(range(len(groups)), 2):
        left, right = groups[first], groups[second]
        affinity = block_matrix[classes[left[0]], classes[right[0]]]
        ceiling = min(affinity * tops[first] * tops[second], 1.0)
        row, column = np.divmod(_successes(left.size * right.size, ceiling, generator), right.size)
        if first == second:
            row, column = row[row < column], column[row < column]
        source, target = left[row], right[column]
        if not (is_even[first] and is_even[second]):
            keep = generator.random(row.size) * ceiling < affinity * theta[source] * theta[target]
            source, target = source[keep], target[keep]
        sources.append(source)
        targets.append(target)
    return np.concatenate(sources), np.concatenate(targets)


def _successes(trials: int, probability: float, generator: np.random.Generator) -> Array:
    """The positions of the successes in a run of Bernoulli trials, by skipping the gaps."""
    found = [np.array([-1])]
    while probability > 0 and found[-1][-1] < trials:
        expected = (trials - found[-1][-1]) * probability
        gaps = generator.geometric(probability, int(expected + 4 * expected**0.5) + 8)
        found.append(found[-1][-1] + np.cumsum(np.minimum(gaps, trials + 1)))
    positions = np.concatenate(found)[1:]
    return positions[positions < trials]
