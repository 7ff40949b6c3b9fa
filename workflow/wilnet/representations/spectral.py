"""Spectral embeddings, which give each node's position in the network at large."""

import numpy as np
from scipy import linalg

from wilnet.graph import Array, Graph
from wilnet.representations import per_graph, settings
from wilnet.representations.edges import adjacency, degrees
from wilnet.representations.scaling import centred, unit_rows
from wilnet.solvers.products import product, rescaled
from wilnet.system.threads import in_batches

_BATCH = 5000


@per_graph
def multiscale_embeddings(graph: Graph) -> list[Array]:
    """Return a coarse, a middle and a fine embedding. A large graph affords fewer dimensions."""
    most = round(max(settings.EMBEDDING_DIMENSIONS) * graph.affordable_share)
    return nested_embeddings(graph, tuple(min(d, most) for d in settings.EMBEDDING_DIMENSIONS))


def nested_embeddings(graph: Graph, dimensions: tuple[int, ...]) -> list[Array]:
    """Cut one embedding to each number of dimensions, normalise its rows, and centre it."""
    vectors = spectral_embedding(graph, max(dimensions))
    return [centred(unit_rows(vectors[:, :count])) for count in dimensions]


def spectral_embedding(graph: Graph, dimensions: int) -> Array:
    """Return the leading eigenvectors of the regularised adjacency, times their eigenvalues.

    The matrix is (D + mean degree)^-1/2 A (D + mean degree)^-1/2, and eigenvalues are ordered by
    absolute value. The method is subspace iteration. scikit-learn's `randomized_svd` does the
    same, but takes longer to import than a small network takes to label, and uses one core.
    """
    scale = (degrees(graph) + degrees(graph).mean() + 1e-9) ** -0.5
    matrix = rescaled(adjacency(graph), scale, scale)
    shape = graph.node_count, min(dimensions + settings.OVERSAMPLES, graph.node_count)
    basis = np.random.default_rng(0).standard_normal(shape, dtype=np.float32)
    for _ in range(settings.SUBSPACE_ITERATIONS):
        for _ in range(settings.PRODUCTS_PER_ITERATION):
            basis = product(matrix, basis)
        basis = _orthonormal(basis)
    image = product(matrix, basis)
    values, rotation = linalg.eigh((basis.T @ image).astype(np.float64))
    order = np.argsort(-np.abs(values), kind="stable")[:dimensions]
    return image @ rotation[:, order].astype(np.float32)


def _orthonormal(basis: Array) -> Array:
    """Orthonormalise in place by the Gram matrix, which beats QR. Lost directions become 0."""

    def gram(rows: slice) -> Array:
        exact = basis[rows].astype(np.float64)
        return exact.T @ exact

    values, vectors = linalg.eigh(sum(in_batches(gram, len(basis), _BATCH)))
    is_kept = values > 1e-12 * values[-1] + 1e-300
    rotation = vectors * (is_kept / np.sqrt(np.where(is_kept, values, 1)))

    def rotate(rows: slice) -> None:
        basis[rows] = basis[rows] @ rotation

    in_batches(rotate, len(basis), _BATCH)
    return basis
