"""Try to tell labelled nodes from predicted ones, by all that can be seen of them.

Every node has a fold, and its scores owe nothing to which nodes of that fold are labelled. So under
a random sample, a labelled node scores like any other.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln, logsumexp

from wilnet.graph import Array, Graph
from wilnet.known import Values
from wilnet.representations import features
from wilnet.representations.edges import centred, standardised
from wilnet.representations.structural import bumps, roles
from wilnet.solvers.ridge import Block, bayesian_ridge
from wilnet.support.threads import one_blas_thread
from wilnet.uncertainty import novelty

_FOLDS, _BATCH = 5, 200_000
_TOP_SHARES = np.array([0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5, 0.7])
_QUANTILES = (0.8, 0.9, 0.95)


@dataclass(frozen=True, eq=False)
class Scores:
    """By node. Each is higher where a node is less like the labelled ones."""

    unlike: Array  # by a regression on role, direction, place, features and the other two
    far: Array  # few labels lie near it
    bare: Array  # few labels lie near it, or among the nodes most like it

    def __getitem__(self, rows: Array | slice) -> "Scores":
        return Scores(*(part[rows] for part in vars(self).values()))


def score(graph: Graph, labelled: Array, ours: Array, theirs: Array, nodes: Array) -> Scores:
    """Of `nodes`, after learning from `ours`, which are labelled, and `theirs`, which are not."""
    fold_of = np.random.default_rng(0).permutation(graph.node_count) % _FOLDS
    taught, marks = np.append(ours, theirs), np.eye(_FOLDS)[fold_of[labelled]]
    is_theirs = (np.arange(taught.size) >= ours.size).astype(np.float64)
    with one_blas_thread():
        wanted = np.union1d(taught, nodes)
        by_fold = np.array(novelty.densities(graph, labelled, marks, wanted))

        def densities(among: Array, hidden: int | None = None) -> Array:
            """From the labels outside each node's own fold, and outside the hidden one."""
            folds = np.arange(_FOLDS)
            is_used = (folds != fold_of[among, None]) & (folds != hidden)
            sums = np.einsum("dij,ij->di", by_fold[:, np.searchsorted(wanted, among)], is_used)
            return np.asarray(sums / np.maximum(is_used @ marks.sum(axis=0), 1))

        unlike = np.zeros(nodes.size)
        for fold in range(_FOLDS):
            is_used = fold_of[taught] != fold
            own = np.flatnonzero(fold_of[nodes] == fold)
            for rows in np.array_split(own, own.size // _BATCH + 1) if is_used.any() else ():
                among = np.append(taught[is_used], nodes[rows])
                known = Values(among.size, np.arange(is_used.sum()), is_theirs[is_used])
                blocks = _traits(graph, among, len(known), densities(among, fold).T)
                unlike[rows] = bayesian_ridge(blocks, known)[len(known) :, 0]
        near, alike = densities(nodes)
    return Scores(unlike, -near, -novelty.combined(near, alike))


def _traits(graph: Graph, nodes: Array, taught: int, densities: Array) -> list[Block]:
    role = roles(graph)[nodes]
    traits = [
        role[:, :1],
        role,
        bumps(role[:, :1], 10, 0.3, taught),
        bumps(role, 30, 0.5, taught),
        np.log(densities + 0.05),
    ]
    if (places := novelty.places(graph)) is not None:
        traits.append(places[nodes])
    if graph.features is not None:
        for part in features.prepared(graph).parts:
            traits += [part[nodes, :16], part[nodes, 16:64]]
        traits.append(standardised(np.log1p(features.filled(graph)[nodes, None])))
    return [Block(centred(trait)) for trait in traits if trait.shape[1]]


def chance_of_shortfall(ours: Array, theirs: Array) -> float:
    """How likely so few labels are among the highest scores, at the cut where it is least so."""
    values = np.append(ours, theirs)
    # Ties fall at random, not by which side comes first.
    order = np.lexsort((np.random.default_rng(0).random(values.size), -values))
    found = np.append(0, np.cumsum(order < ours.size))
    cuts = (_TOP_SHARES * values.size).astype(int)
    return min(_hypergeometric(found[cut], cut, ours.size, theirs.size) for cut in cuts)


def _hypergeometric(most: int, drawn: int, good: int, bad: int) -> float:
    """The chance of at most so many good ones. (Importing scipy.stats takes half a second.)"""

    def log_ways(count: int, chosen: Array | int) -> Array:
        return np.asarray(gammaln(count + 1) - gammaln(chosen + 1) - gammaln(count - chosen + 1))

    counts = np.arange(max(0, drawn - bad), most + 1)
    ways = logsumexp(log_ways(good, counts) + log_ways(bad, drawn - counts))
    return float(np.exp(ways - log_ways(good + bad, drawn)))


def excess(ours: Array, theirs: Array) -> float:
    """The share of `theirs` that would have to go, for the rest to reach no higher than `ours`."""
    cuts = np.quantile(ours, _QUANTILES, method="weibull")
    shares = [
        (np.mean(theirs > cut) - 1 + quantile) / quantile
        for quantile, cut in zip(_QUANTILES, cuts, strict=True)
    ]
    return max(float(np.mean(shares)), 0.0)
