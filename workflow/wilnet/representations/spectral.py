"""Each node's place in the network at large: the leading eigenvectors."""

import numpy as np
from scipy import linalg

from wilnet.graph import Array, Graph
from wilnet.representations.edges import degrees, once, ties
from wilnet.solvers.products import product, rescaled

DIMENSIONS = 128
_SPARE, _ROUNDS, _POWER = 10, 4, 3


@once
def spectrum(graph: Graph) -> Array:
    return leading_vectors(graph, DIMENSIONS)


def leading_vectors(graph: Graph, count: int) -> Array:
    """Of (D + mean degree)^-1/2 A (D + mean degree)^-1/2, by and times the size of their values.

    Subspace iteration. scikit-learn's does the same, but takes longer to import than a small
    network takes to label, and multiplies on one core.
    """
    scale = (degrees(graph) + degrees(graph).mean() + 1e-9) ** -0.5
    matrix = rescaled(ties(graph), scale, scale)
    shape = graph.node_count, min(count + _SPARE, graph.node_count)
    basis = np.random.default_rng(0).standard_normal(shape, dtype=np.float32)
    for _ in range(_ROUNDS):
        for _ in range(_POWER):
            basis = product(matrix, basis)
        basis = _orthonormal(basis)
    image = product(matrix, basis)
    values, rotation = linalg.eigh((basis.T @ image).astype(np.float64))
    order = np.argsort(-np.abs(values), kind="stable")[:count]
    return np.asarray(image @ rotation[:, order].astype(np.float32))


def _orthonormal(basis: Array) -> Array:
    """Through the Gram matrix, which is several times faster than QR. Lost directions become 0."""
    exact = basis.astype(np.float64)
    values, vectors = linalg.eigh(exact.T @ exact)
    is_kept = values > 1e-12 * values[-1] + 1e-300
    scale = is_kept / np.sqrt(np.where(is_kept, values, 1))
    return np.asarray(exact @ (vectors * scale), dtype=np.float32)
