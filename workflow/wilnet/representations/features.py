"""The features, ready for learners: measurements on one scale, tags weighted and reduced."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import linalg, sparse

from wilnet.graph import Array, Graph
from wilnet.representations.edges import (
    all_layers,
    centred,
    mean_over,
    once,
    smoothed,
    standardised,
    ties,
    unit_rows,
)
from wilnet.solvers.ridge import Block, bands

DIMENSIONS, FEW = 200, 32
_OF_NEIGHBOURS = 64
_SAMPLE, _MOST_VALUES = 20_000, 40_000_000
_LANDMARKS, _SHARPNESS = 1500, 3


@dataclass(frozen=True, eq=False)
class Features:
    """`parts` are the measurements and the reduced tags. A wide part has its main axes first."""

    parts: list[Array]
    tags: sparse.csr_array | None


@once
def prepared(graph: Graph) -> Features:
    from sklearn.feature_extraction.text import TfidfTransformer

    matrix: Any = graph.features
    is_tag = tag_columns(graph)
    parts, tags = [], None
    if not is_tag.all():
        measures = matrix[:, np.flatnonzero(~is_tag)] if is_tag.any() else matrix
        measures = _on_one_scale(measures.toarray() if sparse.issparse(measures) else measures)
        parts.append(measures if measures.shape[1] <= FEW else _main_axes(measures))
    if is_tag.any():
        counts = sparse.csr_array(matrix, dtype=np.float32)[:, np.flatnonzero(is_tag)]
        tags = sparse.csr_array(TfidfTransformer().fit_transform(counts))
        parts.append(centred(unit_rows(_main_axes(tags))))
    return Features(parts, tags)


def can_spread(graph: Graph, known: object = None) -> bool:
    """Whether there are features, and copies of them spread over the graph fit in memory."""
    if graph.features is None:
        return False
    return graph.node_count * min(graph.features.shape[1], DIMENSIONS) <= _MOST_VALUES


@once
def own(graph: Graph) -> list[Block]:
    """Where the features are few, each gets a penalty of its own."""
    blocks = []
    for part in prepared(graph).parts:
        width = part.shape[1]
        singles = [Block(part[:, [i]], min(3 / width, 1)) for i in range(min(width, FEW))]
        blocks += singles if width <= FEW else bands(part, 2, 8, FEW)
    return blocks


@once
def diffused(graph: Graph) -> list[Array]:
    parts = [smoothed(graph, part, 10) for part in prepared(graph).parts]
    return [centred(unit_rows(part) if part.shape[1] > FEW else part) for part in parts]


@once
def of_neighbours(graph: Graph) -> list[Array]:
    """The mean over all neighbours, and over those in each layer."""
    parts = all_layers(graph)
    widths = [_OF_NEIGHBOURS] + [2 * _OF_NEIGHBOURS // max(len(parts), 2)] * len(parts)
    return [
        centred(mean_over(edges, part[:, :width]))
        for edges, width in zip((ties(graph), *parts), widths, strict=True)
        for part in prepared(graph).parts
    ]


@once
def landmarks(graph: Graph) -> Array:
    """Columns whose products approximate a Gaussian kernel on own and nearby features (Nyström)."""
    parts = [*prepared(graph).parts, *diffused(graph)]
    points = unit_rows(
        np.hstack([unit_rows(p) if p.shape[1] > FEW else p / np.sqrt(p.shape[1]) for p in parts])
    )
    count = min(_LANDMARKS, _MOST_VALUES // graph.node_count)
    chosen = np.random.default_rng(0).permutation(graph.node_count)[:count]
    kernel = np.exp(_SHARPNESS * (points @ points[chosen].T - 1))
    root = linalg.cholesky(kernel[chosen] + 1e-3 * np.eye(chosen.size))
    return centred(kernel @ linalg.inv(root).astype(np.float32))


@once
def filled(graph: Graph) -> Array:
    """How many of each node's features are not 0, of those that ever are."""
    matrix: Any = graph.features
    is_filled = matrix != 0
    always = np.count_nonzero(is_filled.sum(axis=0) == graph.node_count)
    return np.ravel(is_filled.sum(axis=1)) - always


@once
def tag_columns(graph: Graph) -> Array:
    """Those that are mostly 0, or only 0 and 1, if there are many."""
    matrix: Any = graph.features
    rows = matrix[:: matrix.shape[0] // _SAMPLE + 1]
    filled, ones = (np.asarray(mask.sum(axis=0)) for mask in (rows != 0, rows == 1))
    is_tag = (filled < 0.3 * rows.shape[0]) | (filled == ones)
    return np.asarray(is_tag & (is_tag.sum() > FEW))


def _on_one_scale(measures: Array) -> Array:
    """Long tails are drawn in, so that a few large values do not decide the fit."""
    sample = measures[:: len(measures) // _SAMPLE + 1].astype(np.float64)
    low, middle, high = np.quantile(sample, [0.25, 0.5, 0.75], axis=0)
    spread = np.where(high > low, 1.5 * (high - low), 2 * sample.std(axis=0))
    result = np.empty(measures.shape, dtype=np.float32)
    for start in range(0, len(measures), _SAMPLE):
        rows = slice(start, start + _SAMPLE)
        result[rows] = np.arcsinh((measures[rows] - middle) / np.where(spread > 0, spread, 1))
    return standardised(result)


def _main_axes(matrix: Any) -> Array:
    from sklearn.utils.extmath import randomized_svd

    rows = matrix[:: matrix.shape[0] // (5 * _SAMPLE) + 1]
    _, _, axes = randomized_svd(rows, min(DIMENSIONS, *rows.shape), n_iter=3, random_state=0)
    return np.asarray(matrix @ axes.T)
