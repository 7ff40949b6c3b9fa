"""Boosted trees as a base learner, and the table that they see."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.ensemble import HistGradientBoostingRegressor
from sklearn.metrics import r2_score

import wilnet
from tests.multiplex import contacts, correlations
from wilnet.graph import from_edges
from wilnet.known import Known, Values
from wilnet.methods.auto import settings
from wilnet.methods.auto.learners import applicable
from wilnet.methods.auto.learners.base import TrainingSet
from wilnet.methods.auto.learners.boosting import boosted_trees, own_boosted_trees
from wilnet.methods.auto.learners.tree_inputs import _split_gains
from wilnet.methods.auto.stacking import NO_FOLD, Stacker
from wilnet.methods.auto.tasks.classes import Classification
from wilnet.methods.auto.tasks.values import estimate_values
from wilnet.options import InputOptions
from wilnet.readers import read_dataset
from wilnet.representations import features, tables
from wilnet.system.threads import one_openmp_thread


def random_graph(nodes, columns, seed=0):
    graph, _ = from_edges(nodes, *np.random.default_rng(seed).integers(nodes, size=(2, 2 * nodes)))
    graph.features = columns
    return graph


def trained(learner, graph, known):
    return learner(TrainingSet(graph=graph, known=known, test_nodes=slice(None), seed=0))


def checkerboard(nodes):
    columns = np.random.default_rng(0).uniform(-1, 1, (nodes, 5))
    return random_graph(nodes, columns), (columns[:, 0] * columns[:, 1] > 0.1).astype(np.intp)


def test_the_table_has_the_users_numbers_gaps_and_categories():
    generator, count = np.random.default_rng(0), 400
    frame = pd.DataFrame(
        {
            "seconds": 1.7e9 + generator.random(count) * 50,
            "rooms": generator.integers(1, 6, count),
            "colour": generator.choice(["red", "green", "blue"], count, p=[0.6, 0.3, 0.1]),
            "area": np.where(generator.random(count) < 0.2, np.nan, generator.random(count)),
        }
    )
    edges = random_graph(count, None).adjacency
    table = tables.table(read_dataset(edges, {0: "a", 1: "b"}, InputOptions(features=frame)).graph)
    assert np.array_equal(table.categories.T, [frame["colour"].map(["red", "green", "blue"].index)])
    assert np.allclose(table.numbers[:, 0], frame["seconds"] - frame["seconds"].min(), atol=1e-4)
    assert np.array_equal(table.numbers[:, -1] == 1, frame["area"].isna())
    assert len(table.indicators) == 2  # the rooms may be codes too


def test_words_are_no_table_and_a_types_own_numbers_are_no_words():
    words = sparse.csr_array(sparse.random_array((500, 2000), density=0.01, rng=0) > 0) * 1.0
    assert tables.width(random_graph(500, words)) == 0
    amounts = sparse.random_array((500, 5), density=0.1, rng=0)
    graph = random_graph(500, sparse.hstack([amounts, words], format="csr"))
    assert np.flatnonzero(~features.tag_columns(graph)).tolist() == [0, 1, 2, 3, 4]
    assert tables.width(graph) == 5


def test_aggregates_agree_with_a_dense_formula():
    columns = np.random.default_rng(0).normal(size=(60, 2)).astype(np.float32)
    layer, nodes = tables.layers(random_graph(60, columns))[0], np.arange(0, 60, 2)
    is_edge = layer.toarray() > 0
    average = is_edge / is_edge.sum(axis=1, keepdims=True).clip(1)
    expected = {
        tables.MEAN: average @ columns,
        tables.TWO_STEPS: average @ average @ columns,
        tables.LOWEST: np.where(is_edge[..., None], columns, np.inf).min(axis=1),
        tables.HIGHEST: np.where(is_edge[..., None], columns, -np.inf).max(axis=1),
    }
    for statistic, values in expected.items():
        values[~is_edge.any(axis=1)] = np.nan
        found = tables.aggregate(layer, statistic, columns, nodes)
        np.testing.assert_allclose(found, values[nodes], atol=1e-5)


def test_the_trees_find_what_one_kind_and_direction_of_edge_says():
    generator, count = np.random.default_rng(0), 1500
    edges = pd.DataFrame(generator.integers(count, size=(9000, 2)), columns=["source", "target"])
    edges["kind"], size = generator.choice(list("abcdef"), 9000), generator.normal(size=count)
    paid = edges.query("kind == 'e' and source != target")
    largest = pd.Series(size[paid["source"]]).groupby(paid["target"].to_numpy()).max()
    options = InputOptions(features=pd.Series(size), directed=True, edge_type_column="kind")
    network = read_dataset(edges, {0: "a", 1: "b"}, options)
    truth = (largest.reindex(network.nodes) > 0.3).to_numpy().astype(np.intp)
    logits = trained(boosted_trees, network.graph, Known(count, 2, np.arange(700), truth[:700]))
    assert np.mean(logits.argmax(axis=1)[700:] == truth[700:]) > 0.97


def test_features_that_tell_of_the_neighbours_are_used():
    graph, counts, truth = contacts(0, 1500)
    result = wilnet.predict(graph, dict(enumerate(truth[:750].tolist())), features=counts)
    assert np.mean(result.labels[750:] == truth[750:]) > np.bincount(truth).max() / 1500 + 0.05


@pytest.mark.slow
def test_a_useless_network_costs_nothing_against_trees_that_ignore_it():
    generator = np.random.default_rng(0)
    columns = generator.uniform(-1, 1, (2000, 6))
    truth = 4 * columns[:, 0] * columns[:, 1] + (columns[:, 2] > 0) + generator.normal(0, 0.2, 2000)
    ours = estimate_values(random_graph(2000, columns), Values(2000, np.arange(900), truth[:900]))
    with one_openmp_thread():
        plain = HistGradientBoostingRegressor().fit(columns[:900], truth[:900]).predict(columns)
    assert r2_score(truth[900:], ours.estimates[900:]) > r2_score(truth[900:], plain[900:]) - 0.005


def test_classes_with_one_label_and_constant_columns_are_no_obstacle():
    graph, truth = checkerboard(800)
    truth[:2] = 2, 3
    known = Known(800, 4, np.arange(700), truth[:700])
    assert np.isfinite(trained(boosted_trees, graph, known)).all()
    assert not trained(own_boosted_trees, random_graph(800, np.full((800, 2), 3.0)), known).any()


def test_the_number_of_threads_changes_no_bit(monkeypatch):
    found = []
    for threads in "12":
        monkeypatch.setenv("OMP_NUM_THREADS", threads)
        graph, truth = checkerboard(25_000)
        found.append(trained(boosted_trees, graph, Known(25_000, 2, np.arange(1500), truth[:1500])))
    assert np.array_equal(*found)


def test_with_very_many_labels_the_trees_may_suffice_but_only_if_they_dominate(monkeypatch):
    monkeypatch.setattr(settings, "MAX_FOLD_SIZE", 200)
    graph, truth = checkerboard(2000)
    communities = wilnet.pdcbm(2000, mean_degree=8, out_in_ratio=0.2)
    communities.graph.features = graph.features
    for each, classes, suffices in (
        (graph, truth, True),
        (communities.graph, communities.classes, False),
    ):
        known = Known(2000, 2, np.arange(1200), classes[:1200].astype(np.intp)).by_frequency()[0]
        ensemble, _ = Stacker(Classification(each, known, 0)).fit(applicable(each, known))
        assert all(learner.is_quick for learner in ensemble.learners) == suffices


def test_a_held_out_prediction_does_not_depend_on_its_label(monkeypatch):
    monkeypatch.setattr(settings, "MAX_FOLD_SIZE", 200)
    (graph, truth), found = checkerboard(1500), []
    labels = pd.Series(truth[:1100])
    for _ in range(2):
        held_out = wilnet.predict(
            graph.adjacency, labels, features=graph.features
        ).uncertainty.held_out
        found.append(held_out.probabilities)
        labels[held_out.nodes[0]] ^= 1
    assert np.array_equal(found[0][0], found[1][0])
    assert not np.array_equal(found[0], found[1])


def test_estimates_of_skewed_values_become_means_where_that_lowers_the_error():
    generator = np.random.default_rng(0)
    columns = generator.normal(size=(4000, 1))
    truth = np.exp(0.2 * columns[:, 0]) * generator.gamma(0.6, size=4000)
    fit = estimate_values(random_graph(4000, columns), Values(4000, np.arange(2000), truth[:2000]))
    assert fit.scale.is_logarithmic
    assert fit.estimates[2000:].mean() == pytest.approx(truth.mean(), rel=0.06)


def test_signs_do_no_worse_than_deleting_the_negative_edges():
    gaps = []
    for seed in range(2):
        matrix, truth = correlations(seed, nodes=200, classes=4)
        labels = dict(enumerate(truth[:65].tolist()))
        signed, deleted = (
            wilnet.predict(matrix, labels, signed=True),
            wilnet.predict(matrix.clip(0), labels),
        )
        gaps.append(np.mean(signed.labels == truth) - np.mean(deleted.labels == truth))
    assert np.mean(gaps) > -0.015


@pytest.mark.slow
def test_no_trees_are_grown_for_many_classes_that_a_linear_model_tells_apart_better():
    generator = np.random.default_rng(0)
    truth, noise = generator.integers(4, size=1200), generator.normal(size=(1200, 60))
    known = Known(1200, 4, np.arange(1000), truth[:1000])
    embedding = noise + 0.25 * generator.normal(size=(4, 60))[truth]
    assert not trained(boosted_trees, random_graph(1200, embedding), known).any()
    # Once the folds have given the trees some weight, the final fit must deliver them.
    final = Classification(random_graph(1200, embedding), known, 0).training_set(
        NO_FOLD, is_final=True
    )
    assert boosted_trees(final).any()
    spreads = noise[:, :3] * 3.0 ** truth[:, None]
    assert trained(boosted_trees, random_graph(1200, spreads), known).any()


def test_a_signal_at_few_nodes_passes_the_screening():
    residuals, columns = np.random.default_rng(0).normal(size=(5000, 1)), np.zeros((5000, 2))
    residuals[:30] += 5
    columns[:30, 0] = columns[-30:, 1] = 1
    signal, noise = _split_gains(columns, residuals)
    assert signal > 100 > 5 > noise


def test_columns_that_only_the_latest_labels_have_and_huge_numbers_are_no_obstacle():
    graph, truth = checkerboard(500)
    lately = np.eye(3)[np.arange(500) % 3] * (np.arange(500) >= 390)[:, None]
    graph.features = np.hstack([graph.features * [1, 1, 1, 1, 1e200], lately])
    known, times = Known(500, 2, np.arange(400), truth[:400]), np.arange(500.0)
    train = TrainingSet(graph=graph, known=known, test_nodes=slice(None), seed=0, times=times)
    assert np.mean(boosted_trees(train).argmax(axis=1) == truth) > 0.8
