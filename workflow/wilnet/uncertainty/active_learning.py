"""Active learning: choose the nodes whose labels would most reduce the uncertainty of the rest.

The nodes' labels are modelled as a Gaussian process, with an RBF kernel on structural features,
spectral embeddings and diffused features. Each next node is the one that most lowers the summed
posterior variance of the unlabelled nodes (V-optimal design). If classes are known, a node counts
in that sum by how narrow the margin between its two likeliest classes is.

References
----------
Cohn, Ghahramani and Jordan (1996). Active learning with statistical models.
Ji and Han (2012). A variance minimization criterion to active learning on graphs.
"""

import numpy as np
from scipy import linalg

from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.representations import features
from wilnet.representations.edges import adjacency, degrees
from wilnet.representations.scaling import centred, unit_rows
from wilnet.representations.spectral import multiscale_embeddings
from wilnet.representations.structural import structural_features
from wilnet.solvers.probabilities import softmax
from wilnet.solvers.products import product, rescaled
from wilnet.solvers.ridge import Block, bayesian_ridge
from wilnet.system.threads import one_blas_thread

# These were chosen on the development networks of `python -m tests.benchmarks suggest`.
# The kernel is exp(-GAMMA * distance² / 2), on points whose mean squared length is 1.
GAMMA, NOISE = 2.0, 0.3
STRUCTURE_WEIGHT, EMBEDDING_WEIGHT, FEATURE_WEIGHT = 0.5, 2.0, 1.5
FEATURE_COMPONENTS, MIN_UNCERTAINTY = 48, 0.02
# Resource limits. Nodes are chosen in batches, each from a new sample of the candidates.
MAX_BATCH, MAX_CANDIDATES, MAX_TARGETS, MAX_CONDITIONED, MAX_TRAINING = 250, 1500, 1000, 1000, 5000
PROJECTION_DIMENSIONS, PROJECTION_STEPS = 16, 6  # on a huge graph, in place of eigenvectors


def most_informative(
    graph: Graph,
    known: Known,
    candidates: Array,
    targets: Array,
    count: int,
    generator: np.random.Generator,
) -> Array:
    """Return `count` of the `candidates`, the most useful for predicting the `targets` first.

    With fewer than two classes in `known`, only which nodes are labelled counts. That serves
    numbers too, as the posterior variance does not depend on the values.
    """
    chosen = candidates[:0]
    if not count:
        return chosen
    with one_blas_thread():
        parts, labelled = _parts(graph), generator.permutation(known.nodes)
        while chosen.size < count:
            sample = generator.permutation(targets)[:MAX_TARGETS]
            pool = generator.permutation(np.setdiff1d(candidates, chosen))[:MAX_CANDIDATES]
            given = np.append(chosen[::-1], labelled)[:MAX_CONDITIONED]
            weights = _uncertainties(parts, known, labelled[:MAX_TRAINING], sample)
            points = _points(parts, (sample, pool, given))
            picks = _greedy_design(points, weights, min(count - chosen.size, MAX_BATCH))
            chosen = np.append(chosen, pool[picks])
    return chosen


def _parts(graph: Graph) -> list[Block]:
    """Describe the nodes as `auto` sees them."""
    embeddings = [_projection(graph)] if graph.is_huge else multiscale_embeddings(graph)[:2]
    own = features.own(graph)
    if features.can_diffuse(graph):
        # A node's own numbers matter beside their smoothed copies, but its own tags are too noisy.
        own = features.diffused(graph) + own[: len(own) - features.has_tags(graph)]
    return [
        Block(structural_features(graph), STRUCTURE_WEIGHT),
        *(Block(each, EMBEDDING_WEIGHT / len(embeddings)) for each in embeddings),
        *(Block(each[:, :FEATURE_COMPONENTS], FEATURE_WEIGHT) for each in own),
    ]


def _projection(graph: Graph) -> Array:
    """Return random vectors averaged along a lazy walk, as a quick embedding."""
    shape = graph.node_count, PROJECTION_DIMENSIONS
    vectors: Array = np.random.default_rng(0).standard_normal(shape, dtype=np.float32)
    walk = rescaled(adjacency(graph), 1 / np.maximum(degrees(graph), 1e-20))
    vectors = product(walk, vectors)
    for _ in range(PROJECTION_STEPS - 1):
        vectors = product(walk, vectors) + vectors / 2
    return unit_rows(centred(vectors))


def _points(parts: list[Block], groups: tuple[Array, ...]) -> list[Array]:
    """Return each group's rows, scaled so that the parts vary by their weights in the first."""
    total, nodes, scaled = sum(part.weight for part in parts), np.concatenate(groups), []
    for part in parts:
        rows = part.columns[nodes].astype(np.float64)
        rows -= rows[: groups[0].size].mean(axis=0)
        variance = np.mean(np.sum(rows[: groups[0].size] ** 2, axis=1))
        scaled.append(rows * np.sqrt(part.weight / total / (variance + 1e-6)))
    return np.split(np.hstack(scaled), np.cumsum([group.size for group in groups])[:-1])


def _uncertainties(parts: list[Block], known: Known, training: Array, nodes: Array) -> Array:
    """Return one minus the margin of a ridge classifier at each of `nodes`."""
    labels = known.classes[np.searchsorted(known.nodes, training)]
    present, classes = np.unique(labels, return_inverse=True)
    if present.size < 2:
        return np.ones(nodes.size)
    rows = np.append(training, nodes)
    own = Known(rows.size, present.size, np.arange(training.size), classes)
    logits = bayesian_ridge([Block(part.columns[rows], part.weight) for part in parts], own)
    ranked = np.sort(softmax(logits[training.size :] + np.log(own.shares)), axis=1)
    return np.asarray(MIN_UNCERTAINTY + 1 - (ranked[:, -1] - ranked[:, -2]))


def _kernel(first: Array, second: Array) -> Array:
    halves = [np.sum(each**2, axis=1) / 2 for each in (first, second)]
    return np.asarray(np.exp(GAMMA * (first @ second.T - halves[0][:, None] - halves[1])))


def _greedy_design(points: list[Array], weights: Array, count: int) -> Array:
    """Return positions in the pool. Each pick adds a row to a Cholesky factor of the kernel.

    `points` are those of the weighted targets, of the pool of candidates, and of the given labels.
    """
    targets, pool, given = points
    root = np.linalg.cholesky(_kernel(given, given) + NOISE * np.eye(len(given)))
    of_pool, of_targets = (_whitened(root, _kernel(given, each)) for each in (pool, targets))
    # The posterior covariance of the targets with the pool, before any pick.
    start = np.sqrt(weights)[:, None] * (_kernel(targets, pool) - of_targets.T @ of_pool)
    reductions, variances = np.sum(start**2, axis=0), 1 - np.sum(of_pool**2, axis=0)
    start = start.astype(np.float32)  # each step reads all of it
    rows, columns = np.zeros((count, len(pool))), np.zeros((count, len(targets)))
    picks = np.zeros(count, dtype=np.intp)
    for step in range(count):
        gains = reductions / (variances + NOISE)
        gains[picks[:step]] = -np.inf
        pick = picks[step] = gains.argmax()
        scale, earlier = np.sqrt(variances[pick] + NOISE), rows[:step, pick]
        prior = _kernel(pool[[pick]], pool)[0] - of_pool[:, pick] @ of_pool
        row = (prior - earlier @ rows[:step]) / scale
        column = (start[:, pick] - earlier @ columns[:step]) / scale
        # The covariance loses the outer product of the two, and is never formed again.
        overlaps = column.astype(np.float32) @ start - (columns[:step] @ column) @ rows[:step]
        reductions += row * (row * (column @ column) - 2 * overlaps)
        variances -= row**2
        rows[step], columns[step] = row, column
    return picks


def _whitened(root: Array, covariances: Array) -> Array:
    return linalg.solve_triangular(root, covariances, lower=True) if root.size else covariances
