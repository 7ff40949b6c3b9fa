"""A node's held-out opinion owes nothing to its own label, on any path."""

from dataclasses import replace

import numpy as np
import pytest

import wilnet
from tests.helpers import first_labels
from wilnet import graph as graphs
from wilnet.evaluation.classify import classify
from wilnet.evaluation.validation import LazyHeldOut
from wilnet.known import Memberships
from wilnet.methods.auto import folds
from wilnet.methods.auto import stacking as panel
from wilnet.methods.auto.tasks.multilabel import predict_labels
from wilnet.methods.auto.tasks.ranking import _weights_without, scorers
from wilnet.simulation.controls import controlled


def opinions(graph, known, method):
    prediction = classify(graph, known, method)
    found = LazyHeldOut(graph, known, method, {}, 0, 5, prediction.held_out)(True)
    return prediction.params.get("chosen"), dict(zip(found.nodes, found.probabilities, strict=True))


def check(graph, known, method="auto", nodes=(1,)):
    """The paths that the predictions took."""
    chosen, before = opinions(graph, known, method)
    paths = {chosen}
    for node in nodes:
        changed = replace(known, classes=known.classes.copy())
        changed.classes[node] = (known.classes[node] + 1) % known.class_count
        chosen, after = opinions(graph, changed, method)
        paths.add(chosen)
        assert after[node] == pytest.approx(before[node], abs=1e-9)
        assert any(after[other] != pytest.approx(before[other], abs=1e-6) for other in before)
    return paths


def blocks(labels, nodes=300, **setting):
    sample = wilnet.pdcbm(nodes, (0.3, 0.3, 0.4), **{"mean_degree": 6} | setting)
    return sample.graph, first_labels(sample, labels)


def test_the_block_model():
    assert check(*blocks(60, out_in_ratio=0.1), nodes=range(4)) == {"bp"}


def test_where_one_label_decides_between_the_block_model_and_the_pool():
    assert check(*blocks(15, out_in_ratio=0.15, seed=4), nodes=(1,)) == {"bp", "blend"}


@pytest.mark.parametrize("labels", [12, 70])
def test_the_pool(labels):
    assert check(*blocks(labels, 150, mean_degree=25)) == {"blend"}


def test_every_expert_with_features_and_direction():
    generator = np.random.default_rng(0)
    graph, known = blocks(70, 200, mean_degree=12)
    graph = controlled(graph, None, "random", generator)
    graph.features = np.hstack([generator.random((200, 60)) < 0.1, generator.normal(size=(200, 3))])
    assert check(graph, known) == {"blend"}


def test_folds_large_enough_to_weigh_by(monkeypatch):
    monkeypatch.setattr(panel, "_ENOUGH_TO_WEIGH", 10)
    assert check(*blocks(70, 150, mean_degree=25)) == {"blend"}


@pytest.mark.parametrize(("mean_degree", "path"), [(6, "bp"), (40, "blend")])
def test_a_huge_graph_whose_prediction_holds_out_one_fold(monkeypatch, mean_degree, path):
    monkeypatch.setattr(graphs, "HUGE_NODE_COUNT", 1)
    monkeypatch.setattr(folds, "_ENOUGH_HELD_OUT", 10)
    (fold,) = folds.split(200, 0)
    assert 0 not in fold
    graph, known = blocks(200, 400, mean_degree=mean_degree, out_in_ratio=0.1)
    assert check(graph, known, nodes=(0, fold[0])) == {path}


@pytest.mark.parametrize("method", ["ridge", "wil", "bp"])
def test_other_methods(method):
    check(*blocks(30), method)


def test_several_labels():
    graph, known = blocks(40)
    rows = known.rows
    found = []
    for own in (rows[1].copy(), 1 - rows[1]):
        rows[1] = own
        held_out = predict_labels(graph, Memberships(300, known.nodes, rows)).held_out(False)
        found.append(held_out.probabilities[np.argsort(held_out.nodes)])
    assert np.array_equal(found[0][1], found[1][1])
    assert not np.array_equal(*found)


def test_the_weights_that_test_a_ranking_do_not_depend_on_who_is_left_out():
    graph, _ = blocks(0)
    found = []
    for first in (0, 50):
        members = np.array([first, *range(1, 10)])
        candidates = np.column_stack([members, np.tile(np.arange(100, 300), (10, 1))])
        panel_ = list(scorers(graph))
        found.append(_weights_without(graph, members, candidates, np.arange(10) % 5, panel_))
    assert found[0][0] == pytest.approx(found[1][0])
    assert found[0][1] != pytest.approx(found[1][1])
