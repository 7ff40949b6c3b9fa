"""The edges as the experts use them: in float32, with weights around 1."""

from collections.abc import Callable
from functools import wraps
from threading import Lock
from typing import TypeVar

import numpy as np
from scipy import sparse

from wilnet.graph import Array, Graph
from wilnet.solvers.products import product, rescaled

View = TypeVar("View")
ANY_KIND = "the direction of a node's edges"
_MOST_KINDS = 3


def once(compute: Callable[[Graph], View]) -> Callable[[Graph], View]:
    """A view is made once per graph. Other threads that need it wait."""
    lock = Lock()

    @wraps(compute)
    def remembered(graph: Graph) -> View:
        with lock:
            return graph.memo((compute.__module__, compute.__name__), lambda: compute(graph))

    return remembered


@once
def ties(graph: Graph) -> sparse.csr_array:
    return _around_one(graph.adjacency)


@once
def layers(graph: Graph) -> dict[str, list[sparse.csr_array]]:
    """Parts of the edges that may each say something else, by the name of their kind.

    Direction, sign and kind are all this: a kind has its edges, or if they have a direction those
    out of each node and those into it. Under `ANY_KIND` is the direction of all edges.
    """
    found = {} if graph.arcs is None else {ANY_KIND: graph.arcs}
    kinds = [(name, abs(edges)) for name, edges in (graph.kinds or {}).items()]
    # Each costs time and dilutes the others. The block model tells them all apart.
    kept = len(kinds) if len(kinds) <= _MOST_KINDS + 1 else _MOST_KINDS
    found |= {f"the edges of kind {name[:40]!r}": edges for name, edges in kinds[:kept]}
    if rest := [edges for _, edges in kinds[kept:]]:
        found["the edges of other kinds"] = sum(rest[1:], rest[0])
    return {
        name: [_around_one(edges)] + [_around_one(edges.T.tocsr())] * (graph.arcs is not None)
        for name, edges in found.items()
    }


def main_kinds(graph: Graph) -> list[str]:
    return [name for name in layers(graph) if name != ANY_KIND]


def all_layers(graph: Graph) -> list[sparse.csr_array]:
    return [edges for each in layers(graph).values() for edges in each]


@once
def degrees(graph: Graph) -> Array:
    return row_sums(ties(graph))


@once
def smoother(graph: Graph) -> sparse.csr_array:
    """The normalised adjacency matrix, with a loop at each node."""
    scale = (degrees(graph) + 1) ** -0.5
    return rescaled(with_loops(ties(graph)), scale, scale)


def smoothed(graph: Graph, values: Array, steps: int) -> Array:
    """Personalised PageRank of each column."""
    result = values
    for _ in range(steps):
        result = 0.85 * product(smoother(graph), result) + 0.15 * values
    return result


def mean_over(edges: sparse.csr_array, values: Array) -> Array:
    """Each node's mean over its neighbours; 0 if it has none."""
    totals = np.maximum(row_sums(edges), 1e-20)
    return np.asarray((product(edges, values).T / totals).T)


def with_loops(edges: sparse.csr_array) -> sparse.csr_array:
    return edges + sparse.eye_array(edges.shape[0], dtype=np.float32, format="csr")


def row_sums(edges: sparse.csr_array) -> Array:
    return np.asarray(edges.sum(axis=1))


def unit_rows(columns: Array) -> Array:
    return np.asarray(columns / (np.linalg.norm(columns, axis=1, keepdims=True) + 1e-12))


def centred(columns: Array) -> Array:
    return np.asarray(columns - columns.mean(axis=0), dtype=np.float32)


def standardised(columns: Array) -> Array:
    """A column that only rounding varies becomes 0."""
    spread = columns.std(axis=0, dtype=np.float64)
    is_varied = spread > 1e-5 * np.abs(columns).max(axis=0)
    return centred(columns) * (is_varied / np.where(is_varied, spread, 1)).astype(np.float32)


def _around_one(matrix: sparse.csr_array) -> sparse.csr_array:
    unit = matrix.data.mean() if matrix.nnz else 1
    data = (matrix.data if unit == 1 else matrix.data / unit).astype(np.float32)
    return sparse.csr_array((data, matrix.indices, matrix.indptr), matrix.shape)
