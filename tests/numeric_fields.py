"""Simulated networks with a number on each node."""

import networkx
import numpy as np
from scipy import sparse
from scipy.sparse.linalg import cg

import wilnet


def smooth(seed, nodes=1200, likeness=0.97, noise=0.3):
    """A geometric graph whose neighbours are alike, or with negative `likeness` a grid's unlike."""
    if likeness > 0:
        graph = networkx.random_geometric_graph(nodes, (3 / nodes) ** 0.5, seed=seed)
        graph.add_edges_from((node, (node + 1) % nodes) for node in list(networkx.isolates(graph)))
    else:
        graph = networkx.grid_2d_graph(30, nodes // 30)
    matrix = networkx.to_scipy_sparse_array(graph, dtype=float)
    generator, degrees = np.random.default_rng(seed), matrix.sum(axis=1)
    system = sparse.diags_array(degrees) - likeness * matrix
    field = cg(system, generator.standard_normal(nodes) * degrees**0.5)[0]
    return matrix, field / field.std() + noise * generator.standard_normal(nodes)


def noise(seed, nodes=1200):
    matrix = wilnet.pdcbm(nodes, mean_degree=8, out_in_ratio=1, seed=seed).adjacency
    return matrix, np.random.default_rng(seed).standard_normal(nodes)


def skewed(seed, nodes=1200):
    matrix, values = smooth(seed, nodes)
    return matrix, 1000 * np.exp(1.5 * values)


def counts(seed, nodes=1200):
    """Nearly half are 0."""
    matrix, values = smooth(seed, nodes)
    return matrix, np.random.default_rng(seed).poisson(np.exp(values - 0.3)).astype(float)


KINDS = {
    "alike": smooth,
    "weak": lambda seed: smooth(seed, noise=2.5),
    "noise": noise,
    "unlike": lambda seed: smooth(seed, likeness=-0.97),
    "skewed": skewed,
    "counts": counts,
}
