"""A domain classifier, which tries to tell labelled nodes (source) from predicted ones (target).

It is cross-fitted: every node has a fold, and its scores do not depend on which nodes of that fold
are labelled. So under a random sample, a labelled node scores like any other.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln, logsumexp

from wilnet.graph import Array, Graph
from wilnet.known import Values
from wilnet.numerics.sampling import fold_numbers
from wilnet.representations import features
from wilnet.representations.scaling import centred, standardised
from wilnet.representations.structural import rbf_features, structural_features
from wilnet.solvers.ridge import Block, bayesian_ridge
from wilnet.system.threads import one_blas_thread
from wilnet.uncertainty import novelty, settings

_BATCH = 200_000


@dataclass(frozen=True, eq=False)
class DomainScores:
    """Three scores for each node. The densities are about 1 everywhere under a random sample."""

    classifier: Array  # higher where a node looks like the target domain
    walk_density: Array  # of labels near the node
    density: Array  # of labels near the node, combined with that among similar nodes


def domain_scores(
    graph: Graph, labelled: Array, source: Array, target: Array, nodes: Array
) -> DomainScores:
    """Train on `source`, which is a sample of `labelled`, and on `target`, and score `nodes`."""
    folds = np.arange(settings.DOMAIN_FOLDS)
    fold_of = fold_numbers(graph.node_count, folds.size, 0)
    training, in_fold = np.append(source, target), np.eye(folds.size)[fold_of[labelled]]
    is_target = (np.arange(training.size) >= source.size).astype(np.float64)
    with one_blas_thread():
        wanted = np.union1d(training, nodes)
        by_fold = np.array(novelty.label_densities(graph, labelled, in_fold, wanted))

        def densities(among: Array, held_out: int | None = None) -> Array:
            """Use the labels outside each node's own fold, and outside the held-out one."""
            is_used = (folds != fold_of[among, None]) & (folds != held_out)
            sums = np.einsum("dij,ij->di", by_fold[:, np.searchsorted(wanted, among)], is_used)
            return sums / np.maximum(is_used @ in_fold.sum(axis=0), 1)

        scores = np.zeros(nodes.size)
        for fold in range(folds.size):
            is_used, own = fold_of[training] != fold, np.flatnonzero(fold_of[nodes] == fold)
            for rows in np.array_split(own, own.size // _BATCH + 1) if is_used.any() else ():
                among = np.append(training[is_used], nodes[rows])
                known = Values(among.size, np.arange(is_used.sum()), is_target[is_used])
                blocks = _inputs(graph, among, len(known), densities(among, fold).T)
                scores[rows] = bayesian_ridge(blocks, known)[len(known) :, 0]
        by_walk, by_kernel = densities(nodes)
    return DomainScores(scores, by_walk, novelty.combined(by_walk, by_kernel))


def _inputs(graph: Graph, nodes: Array, training_count: int, densities: Array) -> list[Block]:
    """Describe nodes by structure, label density, spectral embedding and features."""
    structure = structural_features(graph)[nodes]
    inputs = [
        structure[:, :1],
        structure,
        rbf_features(structure[:, :1], *settings.DOMAIN_DEGREE_RBF, training_count),
        rbf_features(structure, *settings.DOMAIN_STRUCTURAL_RBF, training_count),
        np.log(densities + settings.DOMAIN_DENSITY_OFFSET),
    ]
    if not graph.is_huge:
        inputs.append(novelty.embedding(graph)[nodes])
    if graph.features is not None:
        first, last = settings.DOMAIN_BANDS
        for part in features.own(graph):
            inputs += [part[nodes, :first], part[nodes, first:last]]
        inputs.append(standardised(np.log1p(features.nonzero_counts(graph)[nodes, None])))
    return [Block(centred(columns)) for columns in inputs if columns.shape[1]]


def shortfall_p_value(source: Array, target: Array) -> float:
    """Test whether too few source nodes are among the highest scores.

    It is the least p-value of Fisher's one-sided exact test over several cuts, without correction.
    """
    values = np.append(source, target)
    # Ties are broken at random, not by which domain comes first.
    order = np.lexsort((np.random.default_rng(0).random(values.size), -values))
    found = np.append(0, np.cumsum(order < source.size))
    cuts = [int(share * values.size) for share in settings.TESTED_TOP_SHARES]
    return min(_hypergeometric_cdf(found[cut], cut, source.size, target.size) for cut in cuts)


def _hypergeometric_cdf(most: int, drawn: int, good: int, bad: int) -> float:
    """Return what scipy.stats would, whose import alone slows `predict -m wil` by a third."""

    def log_ways(count: int, chosen: Array | int) -> Array:
        return gammaln(count + 1) - gammaln(chosen + 1) - gammaln(count - chosen + 1)

    counts = np.arange(max(0, drawn - bad), most + 1)
    ways = logsumexp(log_ways(good, counts) + log_ways(bad, drawn - counts))
    return float(np.exp(ways - log_ways(good + bad, drawn)))


def excess_mass(source: Array, target: Array) -> float:
    """Estimate the share of the target's scores that lie above the source's whole distribution.

    If a share s does, and the rest are like the source, then s + (1 - s)(1 - q) of them exceed the
    source's quantile q. That is solved for s, and averaged over several quantiles.
    """
    quantiles = np.array(settings.EXCESS_QUANTILES)
    above = np.mean(target[:, None] > np.quantile(source, quantiles, method="weibull"), axis=0)
    return max(float(np.mean((above - 1 + quantiles) / quantiles)), 0.0)
