"""Each method against its formula, evaluated densely."""

from itertools import product

import networkx
import numpy as np
import pytest
from numpy.linalg import inv, matrix_power, pinv, solve
from numpy.testing import assert_allclose
from scipy import sparse

import wilnet
from tests.helpers import first_labels, random_problem
from wilnet import methods
from wilnet.evaluation.validation import classify_tuned
from wilnet.graph import from_edges
from wilnet.known import Known
from wilnet.methods.oracle import oracle
from wilnet.methods.poisson import potentials
from wilnet.methods.wil import ALPHA_GRID, DEFAULT_ALPHA, RHO_GRID, leave_one_out_hits, wil
from wilnet.solvers import products, walk
from wilnet.solvers.diffusion import diffuse
from wilnet.solvers.messages import Messages, Parameters


def dense_wil(graph, known, alpha, rho, terms=None):
    step = alpha * graph.adjacency.toarray() / graph.degrees[:, None]
    if terms is None:
        walk = inv(np.eye(graph.node_count) - step)
    else:
        walk = sum(matrix_power(step, power) for power in range(1, terms + 1))
    mixed = rho * walk + (1 - rho) * walk.T
    np.fill_diagonal(mixed, 0)
    return mixed @ known.indicator


def dense_hits(graph, known, alpha, terms=None):
    rows = (dense_wil(graph, known, alpha, rho, terms)[known.nodes] for rho in RHO_GRID)
    return [np.sum(scores.argmax(axis=1) == known.classes) for scores in rows]


@pytest.mark.parametrize(
    ("alpha", "rho", "terms"), list(product((0.3, DEFAULT_ALPHA, 0.98), (0, 0.3, 1), (None, 4)))
)
def test_wil(alpha, rho, terms):
    graph, known = random_problem(0)
    found = wil(graph, known, alpha=alpha, rho=rho, terms=terms).scores
    expected = dense_wil(graph, known, alpha, rho, terms)
    assert_allclose(
        np.delete(found, known.nodes, 0), np.delete(expected, known.nodes, 0), rtol=1e-6, atol=1e-12
    )


@pytest.mark.parametrize(("seed", "terms"), list(product(range(4), (None, 5))))
def test_leave_one_out_picks_the_smallest_best_rho(seed, terms):
    graph, known = random_problem(seed)
    expected = dense_hits(graph, known, DEFAULT_ALPHA, terms)
    assert leave_one_out_hits(graph, known, DEFAULT_ALPHA, terms=terms)[0].tolist() == expected
    assert wil(graph, known, terms=terms).params["rho"] == RHO_GRID[np.argmax(expected)]


@pytest.mark.parametrize("seed", range(3))
def test_alpha_by_cross_validation(seed):
    graph, known = random_problem(seed)
    best = max(ALPHA_GRID, key=lambda alpha: max(dense_hits(graph, known, alpha)))
    assert wil(graph, known, alpha="cv").params["alpha"] == best


def dense_sweep(name, graph, known):
    """G and B of the sweep F = G F + B."""
    adjacency, degrees, labels = graph.adjacency.toarray(), graph.degrees[:, None], known.indicator
    is_known = labels.any(axis=1, keepdims=True)
    if name == "lgc":
        return 0.99 * adjacency / np.sqrt(degrees * degrees.T), 0.01 * labels
    if name == "hmn":
        return ~is_known * adjacency / degrees, labels
    if name == "parw":
        return adjacency / (degrees + 1), labels / (degrees + 1)
    if name == "camlp":
        priors = np.where(is_known, labels, 1 / known.class_count)
        return 0.1 * adjacency / (1 + 0.1 * degrees), priors / (1 + 0.1 * degrees)
    shares = adjacency / degrees
    entropy = -(shares * np.log2(np.where(shares > 0, shares, 1))).sum(axis=1, keepdims=True)
    is_leaf = is_known & (entropy == 0)
    onward = np.where(is_leaf, 0.01, np.log(2) / np.log(2 + entropy))
    inject = np.where(is_leaf, 0.99, is_known * (1 - onward) * np.sqrt(np.abs(entropy)))
    onward, inject = (part / np.maximum(onward + inject, 1) for part in (onward, inject))
    weights = 0.01 * (onward + onward.T) * adjacency
    total = inject + weights.sum(axis=1, keepdims=True) + 0.01
    return weights / total, inject * labels / total


@pytest.mark.parametrize(
    ("name", "sweeps"), list(product(("lgc", "hmn", "parw", "camlp", "mad"), (None, 1, 30)))
)
def test_baseline(name, sweeps):
    graph, known = random_problem(1)
    step, source = dense_sweep(name, graph, known)
    if sweeps is None:
        expected = solve(np.eye(graph.node_count) - step, source)
    else:
        expected = sum(matrix_power(step, power) for power in range(sweeps)) @ source
    assert_allclose(methods.load(name)(graph, known, sweeps=sweeps).scores, expected, atol=1e-8)


def test_poisson():
    graph, known = random_problem(2)
    sources = known.indicator
    sources[known.nodes] -= known.shares
    expected = pinv(np.diag(graph.degrees) - graph.adjacency.toarray(), rcond=1e-10) @ sources
    expected -= graph.degrees @ expected / graph.degrees.sum()
    assert_allclose(potentials(graph, known, 1e-10, 1000), expected, atol=1e-7)


@pytest.mark.parametrize("classes", [3, 9])
def test_belief_propagation_is_exact_on_a_tree(classes):
    edges = np.array([(0, 1), (1, 2), (1, 3), (3, 4)])
    graph, _ = from_edges(5, *edges.T)
    known = Known(5, classes, np.array([0, 4]), np.array([0, 2]))
    generator = np.random.default_rng(0)
    factors, prior = (
        generator.uniform(0.1, 1, (classes, classes)),
        generator.dirichlet([3] * classes),
    )
    factors += factors.T
    states = np.array(list(product(range(classes), repeat=5)))
    structure = prior[states].prod(axis=1) * factors[
        states[:, edges[:, 0]], states[:, edges[:, 1]]
    ].prod(axis=1)
    shown = np.where(states[:, known.nodes] == known.classes, 0.9, 0.1 / (classes - 1))

    def marginal(node, weights):
        return np.bincount(states[:, node], weights) / weights.sum()

    messages = Messages(graph, known, np.tile(prior, (5, 1)), np.zeros(5, np.int32), np.zeros(5))
    for _ in range(6):
        messages.sweep(Parameters(np.log(prior)[None], factors, factors[None], 0.9))
    expected = [marginal(node, structure * shown.prod(axis=1)) for node in range(5)]
    assert_allclose(messages.beliefs, expected, atol=1e-6)
    assert_allclose(messages.cavity[0], marginal(0, structure * shown[:, 1]), atol=1e-6)


def test_the_oracle_needs_the_truth():
    with pytest.raises(wilnet.WilnetError, match="true parameters"):
        oracle(*random_problem(0))


@pytest.mark.parametrize("method", ["wil", "lgc", "hmn", "parw", "mad", "poisson", "auto"])
def test_nodes_far_from_any_label_follow_the_nearer_one(method):
    labels = wilnet.predict(networkx.path_graph(200), {0: "X", 199: "Y"}, method).labels
    assert set(labels.iloc[:95]) == {"X"}
    assert set(labels.iloc[105:]) == {"Y"}


def test_tuning_finds_the_better_value():
    sample = wilnet.pdcbm(1000, (0.35, 0.65), mean_degree=12)
    tuned = classify_tuned(
        sample.graph, first_labels(sample, 150), "lgc", {}, {"alpha": [0.999, 0.5]}
    )
    assert tuned.params["alpha"] == 0.5


@pytest.mark.parametrize(
    ("method", "params", "message"),
    [
        ("wil", {"rho": 1.5}, "rho must be"),
        ("wil", {"alpha": 1}, "alpha"),
        ("wil", {"rh": 1}, "Did you mean 'rho'"),
        ("hmn", {"sweeps": 0}, "sweeps must be"),
        ("parw", {"absorption": float("nan")}, "absorption"),
        ("will", {}, "Did you mean 'wil'"),
        ("no_such_module:f", {}, "Cannot load"),
        (lambda graph, known: known.classes, {}, "one score per node and class"),
        (lambda graph, known: known.indicator * np.nan, {}, "not finite"),
    ],
)
def test_a_wrong_call_is_explained(method, params, message):
    with pytest.raises(wilnet.WilnetError, match=message):
        wilnet.predict(networkx.path_graph(4), {0: "a", 3: "b"}, method, **params)


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_the_compiled_product_has_scipys_bits(monkeypatch, dtype):
    monkeypatch.setattr(products, "_PRODUCTS_BEFORE_KERNEL", 0)
    matrix = random_problem(0, 200)[0].adjacency.astype(dtype)[:150]
    block = np.random.default_rng(0).normal(size=(200, 6)).astype(dtype)
    for columns in (block[:, ::2], block[:, 0]):
        assert np.array_equal(products.product(matrix, columns), matrix @ columns)


@pytest.mark.parametrize("seed", range(6))
def test_bounds_on_the_diagonal_decide_as_its_values_do(seed):
    graph, _ = random_problem(seed, 120, weighted=seed % 2)
    alpha, nodes = (0.5, 0.78, 0.95)[seed % 3], np.arange(0, 120, 2)
    step = graph.adjacency.toarray() / graph.degrees[:, None]
    exact = np.linalg.inv(np.eye(120) - alpha * step).diagonal()[nodes]
    bars = exact + np.random.default_rng(seed).normal(scale=0.05, size=nodes.size)

    def is_open(low, high):
        assert ((low <= exact) & (exact <= high)).all()
        return (low < bars) != (high < bars)

    found = walk.deciding_diagonal(graph, alpha, nodes, is_open)
    assert np.array_equal(found < bars, exact < bars)


def test_diffusion_converges_to_personalised_pagerank():
    generator = np.random.default_rng(0)
    edges, sources = generator.random((8, 8)), generator.random((8, 2))
    degrees = edges.sum(axis=1)
    found = diffuse(sparse.csr_array(edges), sources, 0.6, 80, degrees=degrees, restart=0.4)
    exact = np.linalg.solve(np.eye(8) - 0.6 * edges / degrees[:, None], 0.4 * sources)
    assert found == pytest.approx(exact)
