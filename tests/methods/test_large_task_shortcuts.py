"""The shortcuts that save time on large tasks: how much they do, and that it is right."""

from types import SimpleNamespace

import networkx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import wilnet
from tests.helpers import first_labels, random_problem
from wilnet import graph as graphs
from wilnet.known import Known, Values
from wilnet.methods.auto import auto
from wilnet.methods.auto.learners import boosting, linear
from wilnet.methods.auto.learners.base import TrainingSet
from wilnet.methods.auto.stacking import Stacker
from wilnet.methods.auto.tasks.classes import Classification
from wilnet.methods.auto.tasks.values import Regression
from wilnet.output.tables import formula_count, to_csv
from wilnet.representations import features, structural
from wilnet.solvers import products, ridge
from wilnet.solvers.diffusion import diffuse


def without_edges(nodes, **parts):
    return graphs.Graph(sparse.csr_array((nodes, nodes)), **parts)


@pytest.mark.parametrize(
    ("nodes", "labels", "folds"),
    [
        (50_000, 20, 5),
        (50_000, 3000, 5),
        (50_000, 9000, 2),
        (100_000, 2000, 3),
        (1_000_000, 2000, 1),
        (1_000_000, 150, 5),
    ],
)
def test_fewer_folds_are_used_as_the_task_grows(nodes, labels, folds):
    known = Known(nodes, 2, np.arange(labels), np.arange(labels) % 2)
    assert len(Classification(without_edges(nodes), known, 0).folds()) == folds


@pytest.mark.parametrize(("labels", "fits"), [(30, 10), (100, 5), (300, 0)])
def test_the_estimate_of_accuracy_needs_fewer_fits_with_more_labels(monkeypatch, labels, fits):
    sample = wilnet.pdcbm(400, mean_degree=40, out_in_ratio=0.1)
    fit, made, make = (
        auto(sample.graph, first_labels(sample, labels)),
        [],
        Classification.training_set,
    )
    monkeypatch.setattr(Classification, "training_set", lambda *a: made.append(a[1]) or make(*a))
    assert fit.held_out(False).nodes.size == labels
    assert len({fold.tobytes() for fold in made if fold.size == 2 * labels // 5}) == fits


@pytest.mark.parametrize(("classes", "is_beaten"), [(4, False), (12, True)])
def test_among_many_classes_boosted_trees_must_beat_a_linear_model(classes, is_beaten):
    generator = np.random.default_rng(0)
    known = Known(600, classes, np.arange(600), generator.integers(classes, size=600))
    graph = without_edges(600, features=known.rows * 5 + 1)  # both models get every class right
    train = TrainingSet(graph=graph, known=known, test_nodes=np.arange(5), seed=0)
    assert boosting._pilot(train).is_beaten == is_beaten


@pytest.mark.parametrize("seed", range(3))
def test_triangles_are_counted_as_networkx_does(seed):
    network = networkx.powerlaw_cluster_graph(80, 3, 0.5, seed)
    found = structural._triangles(networkx.to_scipy_sparse_array(network, range(80)))
    assert found.tolist() == [networkx.triangles(network, node) for node in range(80)]


def test_a_diffusion_in_pieces_has_the_same_bits(monkeypatch):
    graph, generator = random_problem(0, 200)[0], np.random.default_rng(0)
    arguments = graph.adjacency, generator.normal(size=(200, 3)), generator.random((200, 1)), 4
    whole = diffuse(*arguments, degrees=graph.degrees, restart=0.3)
    monkeypatch.setattr(products, "_PIECE", 100)
    assert np.array_equal(diffuse(*arguments, degrees=graph.degrees, restart=0.3), whole)


@pytest.mark.parametrize("solver", [ridge._primal_solver, ridge._dual_solver])
def test_both_ridge_solvers_follow_the_formula(monkeypatch, solver):
    monkeypatch.setattr(ridge, "_GRAM_ROWS", 7)
    generator = np.random.default_rng(0)
    columns, targets = generator.normal(1, size=(50, 6)), generator.normal(size=(30, 2))
    targets, ratios = targets - targets.mean(axis=0), generator.random(6)
    means, solve = solver(ridge.bands(columns, 2), np.arange(30), targets)
    inputs = columns[:30] - columns[:30].mean(axis=0)
    inverse = np.linalg.inv(inputs.T @ inputs + np.diag(1 / ratios))
    weights, determined, error = solve(ratios)
    assert means == pytest.approx(columns[:30].mean(axis=0))
    assert weights == pytest.approx(inverse @ inputs.T @ targets)
    assert determined == pytest.approx((inverse @ inputs.T @ inputs).diagonal())
    assert error == pytest.approx(np.sum((targets - inputs @ weights) ** 2))


def test_a_ridge_predicts_alike_in_batches(monkeypatch):
    columns = np.random.default_rng(0).normal(size=(90, 4)).astype(np.float32)
    known = Values(90, np.arange(40), columns[:40, 0].astype(float))
    whole = ridge.bayesian_ridge(ridge.bands(columns, 1), known)
    monkeypatch.setattr(ridge, "_BATCH_VALUES", 30)
    assert ridge.bayesian_ridge(ridge.bands(columns, 1), known) == pytest.approx(whole, abs=1e-5)


def test_dense_features_get_their_exact_principal_components():
    columns = np.random.default_rng(0).normal(size=(200, 40)) * np.arange(1, 41) ** 0.5
    left, values, _ = np.linalg.svd(columns, full_matrices=False)
    assert np.abs(features._truncated_svd(columns)) == pytest.approx(abs(left * values), abs=1e-3)


def test_a_wide_table_spells_a_number_alike_in_all_its_pieces():
    text = b"".join(to_csv(pd.DataFrame(np.full((20_000, 30), 1.5e-7)))).decode()
    assert len(set(text.splitlines()[1:])) == 1


@pytest.mark.parametrize("verbatim", [False, True])
def test_categories_are_spelt_once_and_like_any_text(verbatim):
    names = ["=A1", 'say "a", b', "plain", None, "-3"] * 3
    plain = pd.DataFrame({"label": names}, dtype=object)
    categories = plain.astype(pd.CategoricalDtype([*filter(None, names[:5]), "@unused"]))
    written = [b"".join(to_csv(each, verbatim=verbatim)) for each in (plain, categories)]
    assert written[0] == written[1]
    assert formula_count(categories) == 1


@pytest.mark.parametrize(("importance", "suffices"), [(0.8, False), (0.95, True)])
def test_trees_for_numbers_answer_alone_only_if_others_add_little(
    monkeypatch, importance, suffices
):
    task = Regression(without_edges(20_000), Values(20_000, np.arange(11_000), np.zeros(11_000)), 0)
    meta = SimpleNamespace(importances=np.array([1 - importance, importance]))
    monkeypatch.setattr(Regression, "fit_meta_learner", lambda *_: meta)
    learners = [linear.adjacency_ridge, boosting.boosted_trees, linear.joint_ridge]
    assert (linear.joint_ridge not in Stacker(task)._select(learners, list)[0]) == suffices
