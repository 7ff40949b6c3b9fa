"""Linear models of the features."""

from typing import Any

import numpy as np
from scipy import linalg

from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.methods.auto.learners.base import Case, Expert, has_features
from wilnet.methods.auto.learners.links import sparse_ridge
from wilnet.representations import features
from wilnet.representations.edges import smoothed
from wilnet.solvers.products import product
from wilnet.solvers.ridge import bands, bayesian_ridge, kernel_ridge

OWN_BASIS, NEARBY_BASIS = "a node's own features", "features nearby"


def has_tags(graph: Graph, known: Known) -> bool:
    return graph.features is not None and bool(features.tag_columns(graph).any())


def _outgrows_axes(graph: Graph, known: Known) -> bool:
    """Whether the labels can teach more about the tags than their main axes hold."""
    return has_tags(graph, known) and len(known) > 2 * features.DIMENSIONS and not graph.is_large


def _diffused(case: Case) -> Array:
    parts = features.diffused(case.graph)
    return bayesian_ridge([block for part in parts for block in bands(part, 8, 32)], case.known)


def _diffused_tags(case: Case) -> Array:
    graph, known = case.graph, case.known
    tags: Any = features.prepared(graph).tags

    def similarity(values: Array, everywhere: bool) -> Array:
        sources = np.zeros((graph.node_count, values.shape[1]), dtype=np.float32)
        sources[known.nodes] = values
        scores = smoothed(graph, product(tags, tags.T @ smoothed(graph, sources, 2)), 2)
        return scores if everywhere else scores[known.nodes]

    return 2 * kernel_ridge(similarity, known, penalty=0.15)


def _kernel(case: Case) -> Array:
    columns, known = features.landmarks(case.graph), case.known
    rows = columns[known.nodes]
    gram = rows.T @ rows + np.float32(0.1) * np.eye(rows.shape[1], dtype=np.float32)
    targets = rows.T @ (known.rows - known.shares).astype(np.float32)
    return np.asarray(columns @ linalg.cho_solve(linalg.cho_factor(gram), 6 * targets))


def _outgrows_lines(graph: Graph, known: Known) -> bool:
    """Whether the labels can teach more about many features than a linear model holds."""
    is_wide = graph.features is not None and graph.features.shape[1] > 2 * features.FEW
    return is_wide and len(known) >= 1000 and features.can_spread(graph) and not graph.is_huge


KERNEL = Expert(
    "kernel", "known nodes with similar features", _kernel, _outgrows_lines, reads_features=True
)
OWN = Expert(
    "features",
    OWN_BASIS,
    lambda case: bayesian_ridge(features.own(case.graph), case.known),
    has_features,
    reads_features=True,
)
TAGS = Expert(
    "tags",
    OWN_BASIS,
    lambda case: sparse_ridge(features.prepared(case.graph).tags, case.known),
    has_tags,
    reads_features=True,
)
DIFFUSED = Expert(
    "diffused_features", NEARBY_BASIS, _diffused, features.can_spread, reads_features=True
)
DIFFUSED_TAGS = Expert(
    "diffused_tags", NEARBY_BASIS, _diffused_tags, _outgrows_axes, reads_features=True
)
