import networkx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import wilnet
from tests.helpers import random_problem
from tests.tiers import slow_for
from wilnet.evaluation.classify import classify
from wilnet.known import Known
from wilnet.methods import builtin_names

SEEDS = st.integers(0, 10_000)
every_method = pytest.mark.parametrize("method", slow_for(builtin_names(), "trees"))
few = settings(max_examples=8)


@pytest.mark.parametrize("method", ["wil", "lgc", "hmn", "parw", "camlp", "mad", "poisson"])
@few
@given(SEEDS)
def test_renumbering_nodes(method, seed):
    graph, known = random_problem(seed)
    order = np.random.default_rng(seed).permutation(graph.node_count)
    shown = np.full(graph.node_count, -1)
    shown[known.nodes] = known.classes
    renumbered = classify(graph.subgraph(order), Known.from_vector(shown[order], 3), method)
    assert_allclose(
        renumbered.probabilities, classify(graph, known, method).probabilities[order], atol=1e-6
    )


@pytest.mark.parametrize("method", ["bp", "auto"])
@few
@given(SEEDS)
def test_renumbering_nodes_barely_moves_belief_propagation(method, seed):
    """It sweeps nodes in order, so it reaches the same fixed point only to its tolerance."""
    sample = wilnet.pdcbm(seed=seed)
    order = np.random.default_rng(seed).permutation(2000)
    shown = np.where(np.arange(2000) < 100, sample.shown, -1)
    first = classify(sample.graph, Known.from_vector(shown, 2), method)
    second = classify(sample.graph.subgraph(order), Known.from_vector(shown[order], 2), method)
    assert np.mean(first.classes[order] == second.classes) >= 0.995


@every_method
@few
@given(SEEDS, st.permutations(range(3)))
def test_renumbering_classes(method, seed, numbers):
    graph, known = random_problem(seed)
    numbers = np.array(numbers)
    original = classify(graph, known, method)
    renamed = classify(
        graph, Known(known.node_count, 3, known.nodes, numbers[known.classes]), method
    )
    assert np.array_equal(renamed.classes, numbers[original.classes])
    assert np.array_equal(renamed.probabilities[:, numbers], original.probabilities)


@every_method
@given(
    st.lists(
        st.tuples(st.integers(0, 7), st.integers(0, 7), st.sampled_from([0, 1e-6, 1, 1, 3, 1e6])),
        max_size=14,
    ),
    st.dictionaries(st.integers(2, 7), st.sampled_from("abc")),
)
def test_any_small_graph_gets_probabilities(method, edges, labels):
    graph = networkx.empty_graph(8)
    graph.add_weighted_edges_from(edges)
    labels = labels | {0: "a", 1: "b"}
    result = wilnet.predict(graph, labels, method)
    assert (result.probabilities >= 0).all(axis=None)
    assert_allclose(result.probabilities.sum(axis=1), 1)
    assert result.labels[list(labels)].to_dict() == labels
    assert result.labels.isna().equals(result.status == "unreachable")
