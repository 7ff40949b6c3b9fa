"""Splits and perturbations, as the study's jobs apply them."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import wilnet
from tests.helpers import random_problem
from wilnet.evaluation.validation import classify_tuned
from wilnet.known import Known
from wilnet.readers import read_network
from wilnet.readers.nodes.splits import read_splits
from wilnet.study.jobs.simulate import generate
from wilnet.study.seeds import graph_identity
from wilnet.study.trials import Replicate

DATA = generate("pdcbm", {"nodes": 2000, "classes": 3}, 0, 0)
MASKS = np.arange(2000) % 4 == np.arange(4)[:, None]


def trial(replicate=0, instance=DATA, **setting):
    return Replicate(replicate, 0, None).trial(instance, setting)


def test_a_graphs_seed_has_the_six_parameters_of_the_first_release():
    identity = graph_identity("pdcbm", {"mean_degree": 7, "label_reliability": 0.5})
    assert identity == {
        "nodes": 2000,
        "classes": 2,
        "mean_degree": 7.0,
        "out_in_ratio": 0.2,
        "imbalance": 0.0,
        "unpopular_share": 0.0,
    }


def test_a_known_share_is_the_papers_split():
    ours, papers = trial(known=0.3), trial(unknown_rate=0.7)
    assert (ours.known.nodes.tolist(), ours.seed) == (papers.known.nodes.tolist(), papers.seed)
    assert (len(ours.known), ours.test.size) == (600, 1400)


def test_published_splits_are_taken_in_turn_and_then_again_with_a_new_seed():
    instance = replace(DATA, splits=np.array([MASKS[:2], MASKS[2:]]))
    first, second, third = (trial(number, instance, published=True) for number in range(3))
    assert [each.known.nodes[0] for each in (first, second, third)] == [0, 1, 0]
    assert first.test.tolist() == list(range(2, 2000, 4)) and first.seed != third.seed
    with pytest.raises(wilnet.WilnetError, match="only 2 splits"):
        trial(0, instance, published=3)


def test_a_split_that_would_show_a_test_label_is_refused():
    with pytest.raises(wilnet.WilnetError, match="no node for two parts"):
        trial(0, replace(DATA, splits=np.array([MASKS[:1], MASKS[:1]])), published=True)


def test_wrong_labels_grow_on_the_same_nodes_and_leave_the_truth_alone():
    clean, some, more = (trial(known=0.5, label_noise=share) for share in (0, 0.2, 0.4))
    assert clean.known.nodes.tolist() == more.known.nodes.tolist()
    few, many = (each.known.classes != clean.known.classes for each in (some, more))
    assert (few.mean(), many.mean()) == pytest.approx((0.2, 0.4), abs=0.04)
    assert (many >= few).all() and more.instance.classes.tolist() == DATA.classes.tolist()
    assert more.instance.facts["setting"]["label_reliability"] == pytest.approx(0.6)


def test_tune_says_when_it_cannot_choose():
    graph, _ = random_problem(0)
    known = Known(graph.node_count, 2, np.array([0, 1]), np.array([0, 1]))
    with pytest.warns(wilnet.WilnetWarning, match="alpha = 0.5"):
        classify_tuned(graph, known, "lgc", {}, {"alpha": [0.5, 0.9]})


@pytest.fixture
def splits_of(tmp_path):
    network = read_network(nx.karate_club_graph(), "club")

    def read(train, test):
        np.savez(tmp_path / "splits.npz", train_masks=train, test_masks=test)
        return read_splits(tmp_path / "splits.npz", network)

    return read


@pytest.mark.parametrize("kind", [bool, np.uint8])
def test_masks_may_have_a_column_for_each_split(splits_of, kind):
    train, test = MASKS[:2, :34].astype(kind), MASKS[2:, :34].astype(kind)
    assert splits_of(train.T, test.T).tolist() == np.array([train, test], dtype=bool).tolist()


@pytest.mark.parametrize("masks", [MASKS[:, :20], MASKS[:, :20].T, np.eye(4, 40, dtype=bool)])
def test_masks_of_another_graph_are_refused(splits_of, masks):
    with pytest.raises(wilnet.WilnetError, match="needs 34 entries"):
        splits_of(masks, ~masks & (np.indices(masks.shape)[1] < 20))
