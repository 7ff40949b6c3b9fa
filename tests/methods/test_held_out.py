"""A node's held-out prediction does not depend on its own label, on any path."""

from dataclasses import replace

import numpy as np
import pytest

import wilnet
from tests.helpers import first_labels, perturbed
from wilnet import graph as graphs
from wilnet.evaluation.classify import classify
from wilnet.evaluation.validation import LazyHeldOut
from wilnet.known import Memberships, SeedSets
from wilnet.methods.auto import settings
from wilnet.methods.auto.learners import applicable
from wilnet.methods.auto.stacking import Stacker
from wilnet.methods.auto.tasks.classes import Classification
from wilnet.methods.auto.tasks.multilabel import predict_labels
from wilnet.methods.auto.tasks.ranking import Ranking, nested_weights
from wilnet.numerics.sampling import k_fold


def held_out(graph, known, method):
    prediction = classify(graph, known, method)
    found = LazyHeldOut(
        graph=graph, known=known, method=method, params={}, seed=0, folds=5, own=prediction.held_out
    )(True)
    return prediction.params.get("chosen"), dict(zip(found.nodes, found.probabilities, strict=True))


def check(graph, known, method="auto", nodes=(1,)):
    """The paths that the predictions took."""
    chosen, before = held_out(graph, known, method)
    paths = {chosen}
    for node in nodes:
        changed = replace(known, classes=known.classes.copy())
        changed.classes[node] = (known.classes[node] + 1) % known.class_count
        chosen, after = held_out(graph, changed, method)
        paths.add(chosen)
        assert after[node] == pytest.approx(before[node], abs=1e-9)
        assert any(after[other] != pytest.approx(before[other], abs=1e-6) for other in before)
    return paths


def blocks(labels, nodes=300, **setting):
    sample = wilnet.pdcbm(nodes, (0.3, 0.3, 0.4), **{"mean_degree": 6} | setting)
    return sample.graph, first_labels(sample, labels)


def test_the_block_model():
    assert check(*blocks(60, out_in_ratio=0.1), nodes=range(4)) == {"bp"}


def test_where_one_label_decides_between_the_block_model_and_stacking():
    assert check(*blocks(15, out_in_ratio=0.15, seed=4), nodes=(1,)) == {"bp", "blend"}


@pytest.mark.parametrize("labels", [12, 70])
def test_stacking(labels):
    assert check(*blocks(labels, 150, mean_degree=25)) == {"blend"}


def test_every_base_learner_with_features_and_direction():
    generator = np.random.default_rng(0)
    graph, known = blocks(70, 200, mean_degree=12)
    graph = perturbed(graph, generator, random_direction=True)
    graph.features = np.hstack([generator.random((200, 60)) < 0.1, generator.normal(size=(200, 3))])
    assert check(graph, known) == {"blend"}


def test_folds_large_enough_to_cross_fit(monkeypatch):
    monkeypatch.setattr(settings, "MIN_CROSS_FIT_SIZE", 10)
    assert check(*blocks(70, 150, mean_degree=25)) == {"blend"}


@pytest.mark.parametrize(("mean_degree", "path"), [(6, "bp"), (40, "blend")])
def test_a_huge_graph_whose_prediction_holds_out_one_fold(monkeypatch, mean_degree, path):
    monkeypatch.setattr(graphs, "HUGE_NODE_COUNT", 1)
    monkeypatch.setattr(settings, "MAX_FOLD_SIZE", 10)
    graph, known = blocks(200, 400, mean_degree=mean_degree, out_in_ratio=0.1)
    (fold,) = Classification(graph, known, 0).folds()
    assert 0 not in fold
    assert check(graph, known, nodes=(0, fold[0])) == {path}


@pytest.mark.parametrize("method", ["ridge", "wil", "bp"])
def test_other_methods(method):
    check(*blocks(30), method)


def test_several_labels():
    graph, known = blocks(40)
    rows = known.rows
    found = []
    for row in (rows[1].copy(), 1 - rows[1]):
        rows[1] = row
        own = predict_labels(graph, Memberships(300, known.nodes, rows)).held_out(False)
        found.append(own.probabilities[np.argsort(own.nodes)])
    assert np.array_equal(found[0][1], found[1][1])
    assert not np.array_equal(*found)


def ranking(first=0):
    graph, known = blocks(0)[0], SeedSets.of(300, np.array([first, *range(1, 10)]))
    stacker = Stacker(Ranking(graph, known, 0, np.arange(100, 300)))
    return stacker, applicable(graph, known), k_fold(np.arange(10), 5)


def test_the_weights_that_test_a_ranking_do_not_depend_on_who_is_left_out():
    found = [nested_weights(*ranking(first)) for first in (0, 50)]
    assert found[0][0] == pytest.approx(found[1][0])
    assert found[0][1] != pytest.approx(found[1][1])


def test_scoring_all_folds_of_a_ranking_at_once_equals_training_fold_by_fold():
    stacker, learners, folds = ranking()
    one_by_one = stacker.fit_without(learners, folds[0], folds[1:]).weights
    assert nested_weights(*ranking())[0] == pytest.approx(one_by_one, abs=1e-4)
