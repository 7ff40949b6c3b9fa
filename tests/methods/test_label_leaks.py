"""A node learns neither from its own label nor, in a forecast, from later ones."""

from dataclasses import replace

import numpy as np
import pytest

from wilnet.graph import from_edges
from wilnet.known import Known, Values
from wilnet.methods.auto import settings
from wilnet.methods.auto.learners.base import TrainingSet
from wilnet.methods.auto.learners.tree_inputs import _target_encodings
from wilnet.methods.auto.stacking import NO_FOLD
from wilnet.methods.auto.tasks.classes import Classification

NODES, LABELS = 300, 200


@pytest.fixture
def graph():
    random = np.random.default_rng(0)
    graph, _ = from_edges(NODES, *random.integers(NODES, size=(2, 6 * NODES)))
    graph.features = np.eye(4)[random.integers(4, size=NODES)]
    graph.times = np.append(random.permutation(LABELS), np.arange(LABELS, NODES)).astype(float)
    return graph


def changed_by_swap(graph, first, second, times=None):
    """Return a mask of the nodes whose trees' inputs change if two known values trade places."""
    values = np.random.default_rng(1).normal(size=LABELS)
    known = Values(NODES, np.arange(LABELS), values)
    train = TrainingSet(graph=graph, known=known, test_nodes=slice(None), seed=0, times=times)
    before, swapped = _target_encodings(train, np.arange(NODES)), values.copy()
    swapped[[first, second]] = values[[second, first]]  # this keeps their mean
    after = _target_encodings(
        replace(train, known=replace(known, values=swapped)), np.arange(NODES)
    )
    return np.abs(after - before).max(axis=1) > 1e-5


def test_the_trees_inputs_at_a_node_do_not_depend_on_the_labels_of_its_fold(graph):
    known = Values(NODES, np.arange(LABELS), np.zeros(LABELS))
    ranks = TrainingSet(graph=graph, known=known, test_nodes=slice(None), seed=0).ranks()
    fold = np.flatnonzero(ranks < 1 / settings.ENCODING_FOLDS)
    is_changed = changed_by_swap(graph, *fold[:2])
    assert not is_changed[fold].any()
    assert is_changed[LABELS:].any()


def test_in_a_forecast_they_do_not_depend_on_later_labels(graph):
    is_changed = changed_by_swap(graph, *np.argsort(graph.times[:LABELS])[-2:], graph.times)
    assert not is_changed[:LABELS].any()
    assert is_changed[LABELS:].any()


def test_in_a_forecast_boosting_orders_the_labels_by_time(graph):
    known = Known(NODES, 2, np.arange(LABELS), np.arange(LABELS) % 2)
    train = Classification(graph, known, 0).training_set(NO_FOLD, is_final=True)
    assert np.array_equal(train.ranks(), graph.times[:LABELS] / LABELS)


def test_a_large_forecast_tests_some_of_the_latest_labels_and_trains_on_none(graph, monkeypatch):
    monkeypatch.setattr(settings, "MAX_FORWARD_FOLD_SIZE", 20)
    monkeypatch.setattr(settings, "MIN_KEPT_SHARE", 0)
    task = Classification(graph, Known(NODES, 2, np.arange(LABELS), np.arange(LABELS) % 2), 0)
    (fold,) = task.folds()
    train = task.training_set(fold)
    assert fold.size == 20 < task.latest.size
    assert graph.times[train.known.nodes].max() < graph.times[train.test_nodes].min()
    assert len(train.known) == LABELS - task.latest.size
    assert not task.can_omit(fold[:5])  # the final fit needs the latest labels most
