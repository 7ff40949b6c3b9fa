"""The base learners for ranking, which score how similar each node is to a set of seed nodes.

No non-member is known. Each score maps nodes x seed sets to nodes x seed sets, column by column,
so that one pass over the graph serves all folds.
"""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from scipy import sparse

from wilnet.graph import Array, Graph
from wilnet.known import SeedSets
from wilnet.methods.auto import bases, settings
from wilnet.methods.auto.learners.base import BaseLearner, TrainingSet, base_learner
from wilnet.representations import edges, features, per_graph, spectral
from wilnet.solvers.diffusion import diffuse
from wilnet.solvers.products import product

Score = Callable[[Array], Array]


@per_graph
def similarities(graph: Graph) -> list[BaseLearner[SeedSets]]:
    """Return the base learners that this graph allows."""
    return [_learner(*each) for each in _scores(graph)]


def _scores(graph: Graph) -> Iterator[tuple[str, str, Score, float]]:
    """Yield the name, the basis, the score and the prior odds of each base learner."""
    near, favoured = bases.NEARBY_MEMBERS, settings.RANKING_ODDS
    yield "near_walk", near, partial(edges.pagerank, graph, walk=settings.RANKING_SHORT_WALK), 1
    yield "walk", near, partial(edges.pagerank, graph, walk=settings.RANKING_LONG_WALK), favoured
    yield "log_walk", near, partial(_log_pagerank, graph), favoured
    rows = edges.closed_neighbourhoods(graph)
    yield "overlap", bases.ADJACENCY, partial(_overlap, rows), 1
    yield "expanded_overlap", bases.ADJACENCY, partial(_expanded_overlap, rows), 1
    for kind in edges.main_kinds(graph):
        yield f"walk over {kind}", kind, partial(_kind_walk, sum(edges.layers(graph)[kind])), 1
        yield f"walk against {kind}", kind, partial(_signed_walk, graph, kind), 1
    embeddings = [] if graph.is_huge else spectral.multiscale_embeddings(graph)
    for number, embedding in enumerate(embeddings):
        yield f"embedding_{number}", bases.EMBEDDING, _ridge(embedding), 1
    if graph.features is not None:
        yield "features", bases.OWN_FEATURES, _ridge(np.hstack(features.own(graph))), 1
    if features.has_tags(graph):
        yield "tags", bases.OWN_FEATURES, partial(_overlap, features.tfidf(graph)), 1
    if features.can_diffuse(graph):
        diffused = np.hstack(features.diffused(graph))
        yield "diffused_features", bases.NEARBY_FEATURES, _ridge(diffused), favoured


def _learner(name: str, basis: str, score: Score, odds: float) -> BaseLearner[SeedSets]:
    @base_learner(name, basis, prior_odds=odds)
    def learner(train: TrainingSet[SeedSets]) -> Array:
        """Standardise the scores among the nodes that are not seeds, and compress their tail."""
        scores, is_other = score(train.known.indicator), train.known.indicator == 0
        spread = scores.std(axis=0, where=is_other)
        standard = (scores - scores.mean(axis=0, where=is_other)) / np.where(spread > 0, spread, 1)
        return settings.RANKING_SCALE * np.arcsinh(standard)

    return learner


def _log_pagerank(graph: Graph, seeds: Array) -> Array:
    """A logarithm tells distant nodes apart too, and most of a large class is distant."""
    scores = edges.pagerank(graph, seeds, settings.RANKING_LONG_WALK)
    return np.log(scores + settings.LOG_PAGERANK_OFFSET * scores.mean(axis=0) + 1e-30)


def _kind_walk(matrix: sparse.csr_array, seeds: Array) -> Array:
    """Run personalised PageRank over one kind of edge."""
    degree = matrix.sum(axis=1)
    return diffuse(matrix, seeds / (degree + 1)[:, None], *settings.KIND_WALK, degrees=degree)


def _signed_walk(graph: Graph, kind: str, seeds: Array) -> Array:
    """Run a walk whose sign flips at each edge of one kind, so an enemy's enemy is a friend."""
    layers: dict[str, sparse.csr_array] = {
        name: sum(edges.layers(graph)[name]) for name in edges.main_kinds(graph)
    }
    degree = np.sum([matrix.sum(axis=1) for matrix in layers.values()], axis=0)
    signed = sum(-matrix if name == kind else matrix for name, matrix in layers.items())
    damping, steps = settings.SIGNED_WALK
    return diffuse(signed, seeds - seeds.mean(axis=0), damping / (degree + 1)[:, None], steps)


def _overlap(rows: sparse.csr_array, seeds: Array) -> Array:
    """Count the columns shared with the seeds, less those that random nodes would share."""
    return product(rows, rows.T @ (seeds - seeds.mean(axis=0)))


def _expanded_overlap(rows: sparse.csr_array, seeds: Array) -> Array:
    """Measure the overlap with the seeds and with the nodes most like them (query expansion)."""
    similar = _overlap(rows, seeds).clip(0) ** 2
    added = similar * settings.EXPANSION_WEIGHT * seeds.sum(axis=0) / (similar.sum(axis=0) + 1e-20)
    return _overlap(rows, seeds + added)


def _ridge(columns: Array) -> Score:
    """Prepare a ridge regression of the seeds against all nodes."""
    gram = (columns.T @ columns).astype(np.float64)
    penalty = settings.RANKING_PENALTY * gram.trace() / len(gram) + 1e-9
    inverse = np.linalg.inv(gram + penalty * np.eye(len(gram))).astype(np.float32)
    return lambda seeds: columns @ (inverse @ (columns.T @ seeds))
