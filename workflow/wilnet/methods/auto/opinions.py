"""The opinions that `auto` pools: each a nodes x classes array of logits on a like scale."""

import warnings
from collections.abc import Iterator

import numpy as np

from wilnet.errors import ConvergenceWarning
from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.methods.bp import balanced_diffusion
from wilnet.methods.poisson import standardised_potentials
from wilnet.solvers import walk
from wilnet.solvers.blockmodel import BlockModel
from wilnet.solvers.probabilities import normalise


def opinions(graph: Graph, known: Known, model: BlockModel | None) -> Iterator[tuple[str, Array]]:
    """Yield each opinion with its name, one at a time to spare memory."""
    if model is not None:
        yield "block_model", _soft_log(model.messages.beliefs, 0.05)
        yield "blocks_relabelled", _relabelled(model, known)
    yield "poisson", _poisson(graph, known)
    yield "harmonic", _harmonic(graph, known)
    yield "near_walk", _near_walk(graph, known)
    yield "far_walk", _soft_log(balanced_diffusion(graph, known, 0.9), 0.02)
    yield "two_steps", _two_steps(graph, known)
    yield "degree", _degree(graph, known)
    yield (
        "class_shares",
        np.broadcast_to(np.log(known.shares), (graph.node_count, known.class_count)),
    )


def _soft_log(probabilities: Array, doubt: float) -> Array:
    return np.asarray(np.log((1 - doubt) * probabilities + doubt / probabilities.shape[1]))


def _squash(values: Array, softness: float) -> Array:
    """Keep each row's ranking, and bound its size."""
    return np.asarray(values / (values.std(axis=1, keepdims=True) + softness + 1e-12))


def _relabelled(model: BlockModel, known: Known) -> Array:
    """The labels seen in each block, which matters where blocks are not the classes."""
    seen = model.messages.agreement().T + np.eye(known.class_count) + known.shares
    return np.asarray(np.log(model.messages.beliefs @ normalise(seen, known.shares)))


def _poisson(graph: Graph, known: Known) -> Array:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # a rough solve is weighed as such
        potentials = standardised_potentials(graph, known, 1e-3, 20 if graph.is_large else 500)
    return _squash(potentials, 0.3)


def _harmonic(graph: Graph, known: Known) -> Array:
    """Ten sweeps with the labels held, less each class's mean score."""
    scores = np.tile(known.shares, (graph.node_count, 1))
    for _ in range(10):
        scores[known.nodes] = 0
        scores[known.nodes, known.classes] = 1
        scores = walk.sweep(graph, 1, scores)
    reachable = graph.reachable_from(known.nodes) & (graph.degrees > 0)
    if not reachable.any():
        return np.zeros_like(scores)
    scores -= scores[reachable].mean(axis=0)
    return _squash(scores, 0.3 * scores[reachable].std())


def _near_walk(graph: Graph, known: Known) -> Array:
    sources = walk.zeros_for(graph, known.class_count)
    degrees = graph.safe_degrees[known.nodes]
    sources[known.nodes, known.classes] = np.sqrt(degrees.min() / degrees)
    return _soft_log(normalise(walk.solve(graph, 0.5, sources, rough=True), known.shares), 0.02)


def _two_steps(graph: Graph, known: Known) -> Array:
    """The labels of neighbours' neighbours, which tell even where neighbours' labels do not."""
    centred = known.indicator
    centred[known.nodes] -= known.shares
    scores = walk.sweep(graph, 1, graph.adjacency @ centred / np.sqrt(graph.safe_degrees)[:, None])
    scores[known.nodes] = 0
    return _squash(scores / (scores.std() or 1), 0.5)


def _degree(graph: Graph, known: Known) -> Array:
    """A linear discriminant on log degree, with class means shrunk to the overall mean."""
    logs = np.log1p(graph.neighbour_counts)
    logs = (logs - logs.mean()) / (logs.std() + 1e-6)
    means = np.bincount(known.classes, logs[known.nodes]) / (known.counts + 3)
    return np.asarray(logs[:, None] * means - means**2 / 2)
