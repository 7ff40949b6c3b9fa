"""Splits and perturbations, as the study's jobs apply them."""

import pickle
from dataclasses import fields, replace
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist

import wilnet
from tests.helpers import random_problem
from tests.real_data import ROOT
from wilnet.evaluation.validation import classify_tuned
from wilnet.known import Known
from wilnet.readers import read_dataset
from wilnet.readers.nodes.splits import read_splits
from wilnet.study import running
from wilnet.study.jobs.simulate import generate
from wilnet.study.seeds import graph_identity
from wilnet.study.sources import function
from wilnet.study.sources.files import files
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


SPLITS = [
    {"known": 0.1},
    {"unknown_rate": 0.5},
    {"count": 30, "bias": "hubs"},
    {"per_class": 5, "bias": "region"},
    {"per_class": 5, "validation": 100},
    {"known": 0.1, "validation": 0.2, "label_noise": 0.3},
    {"published": True},
]


@pytest.mark.parametrize("setting", SPLITS, ids=str)
def test_no_method_sees_a_test_label(setting):
    """All that a tuned method is given is the same, byte for byte, if the test labels differ."""
    data = replace(DATA, splits=np.array([MASKS[:1], MASKS[1:2]]), validation=MASKS[2:3])
    given = []

    def spy(graph, known, *, validation=None, step=0, seed=0):
        parts = [getattr(graph, field.name) for field in fields(graph)]  # and not its caches
        given.append(pickle.dumps((parts, known, validation, step, seed)))
        shown.update(known.nodes, () if validation is None else validation.nodes)
        return graph.adjacency @ known.indicator

    first, shown = trial(0, data, **setting), set()
    scrambled = data.classes.copy()
    scrambled[first.test] = np.random.default_rng(0).integers(3, size=first.test.size)
    second = replace(first, instance=replace(first.instance, classes=scrambled))
    if "per_class" not in setting:  # which draws by class, and so is the same only by its nodes
        second = trial(0, replace(data, classes=scrambled), **setting)
    for each in (first, second):
        running.predict(each, {"method": spy, "tune": {"step": [0, 1]}}, each.instance.graph)
    assert given[: len(given) // 2] == given[len(given) // 2 :]
    assert shown and not shown & set(first.test)


def test_a_count_and_a_number_for_each_class_are_exact():
    assert len(trial(count=37).known) == 37
    assert trial(per_class=4).known.counts.tolist() == [4, 4, 4]


def test_validation_nodes_change_no_training_node_and_are_not_scored():
    plain, count, share = (
        trial(per_class=4, **more) for more in ({}, {"validation": 100}, {"validation": 0.25})
    )
    assert plain.known.nodes.tolist() == count.known.nodes.tolist()
    assert (plain.validation, len(count.validation), len(share.validation)) == (None, 100, 500)
    assert count.test.size == 2000 - 12 - 100


def test_tune_chooses_on_the_validation_nodes_by_the_experiments_metric():
    def method(graph, known, *, sharpness):
        return (1 + graph.adjacency @ known.indicator) ** sharpness

    each = trial(known=0.3, validation=500)
    definition = {"method": method, "tune": {"sharpness": [100, 2]}}
    chosen = [
        running.predict(each, definition | more, DATA.graph).params["sharpness"]
        for more in ({}, {"tune_by": ["log_loss", None]})
    ]
    assert chosen == [100, 2]


def test_a_method_gets_the_validation_labels_in_its_own_numbering():
    def repeat(graph, known, validation):
        return known.indicator + validation.indicator

    each = trial(known=0.1, validation=300)
    found = running.predict(each, {"method": repeat}, DATA.graph).classes[each.validation.nodes]
    assert np.mean(found == each.validation.classes) > 0.99  # but for nodes that no label reaches


def test_biased_labels_lie_on_hubs_or_in_one_region():
    data = generate("lfr", {}, 0, 0)
    plain, hubs, region = (
        trial(0, data, count=40, bias=b).known for b in ("none", "hubs", "region")
    )
    degrees, edges = data.graph.degrees, data.graph.adjacency
    assert degrees[hubs.nodes].mean() > 1.3 * degrees[plain.nodes].mean()
    assert data.graph.subgraph(region.nodes).largest_component().size == 40
    assert edges[plain.nodes][:, plain.nodes].nnz < 40


@pytest.mark.parametrize("change", [{"edge_removal": 0.25}, {"edge_addition": 0.5}])
def test_edges_change_by_their_share_with_their_direction_and_kind(change):
    edges = pd.read_csv(ROOT / "resources/example/typed_edges.csv")
    labels = ROOT / "resources/example/all_labels.csv"
    data = files(edges, labels, directed=True, edge_type_column="kind")
    data.facts["identity"] = "typed"
    before, after = data.graph, trial(0, data, known=0.1, **change).instance.graph
    gain = change.get("edge_addition") or -change["edge_removal"]
    assert after.edge_count == before.edge_count + round(gain * before.edge_count)
    smaller, larger = sorted((before, after), key=lambda graph: graph.edge_count)
    assert (smaller.adjacency > larger.adjacency).nnz == 0 and not after.adjacency.diagonal().any()
    for arcs in (after.arcs, sum(after.kinds.values())):
        assert ((arcs + arcs.T).astype(bool) != after.adjacency.astype(bool)).nnz == 0


def test_features_leave_the_edges_alone_and_have_their_signal():
    data = generate(
        "pdcbm", {"nodes": 2000, "classes": 3, "features": 8, "feature_signal": 3}, 0, 0
    )
    assert (data.graph.adjacency != DATA.graph.adjacency).nnz == 0
    means = [data.graph.features[data.classes == each].mean(axis=0) for each in range(3)]
    assert np.sqrt(np.mean(pdist(means) ** 2)) == pytest.approx(3, abs=0.15)
    assert trial(0, data, known=0.1, feature_removal=0.25).instance.graph.features.shape == (
        2000,
        6,
    )


@pytest.mark.parametrize("mixing", [0.1, 0.6])
def test_an_lfr_graph_has_its_degree_its_mixing_and_its_sizes(mixing):
    data = generate("lfr", {"mixing": mixing, "nodes": 1500}, 0, 0)
    sources, targets = data.graph.adjacency.nonzero()
    assert np.mean(data.classes[sources] != data.classes[targets]) == pytest.approx(
        mixing, abs=0.01
    )
    assert (
        data.graph.degrees.mean() == pytest.approx(15, abs=0.3) and data.graph.degrees.max() <= 50
    )
    sizes = np.bincount(data.classes)
    assert sizes.min() >= 50 and sizes.max() <= 200


def geometric_data(*, seed):
    masks = {f"{part}_mask": MASKS[[n, n]].T for n, part in enumerate(("train", "val", "test"))}
    ends, features = (
        np.array(DATA.graph.adjacency.nonzero()),
        np.random.default_rng(seed).random((2000, 3)),
    )
    return SimpleNamespace(
        edge_index=ends, num_nodes=2000, x=features, y=DATA.classes[:, None], **masks
    )


def test_a_generator_may_return_pytorch_geometrics_data_with_its_splits(monkeypatch):
    monkeypatch.setattr(function, "import_function", lambda name: geometric_data)
    data = generate("mine:data", {}, 0, 0)
    assert data.classes.tolist() == DATA.classes.tolist() and data.graph.features.shape == (2000, 3)
    each = trial(1, data, published=True)
    assert (each.known.nodes[0], each.validation.nodes[0], each.test[0]) == (0, 1, 2)


def test_tune_says_when_it_cannot_choose():
    graph, _ = random_problem(0)
    known = Known(graph.node_count, 2, np.array([0, 1]), np.array([0, 1]))
    with pytest.warns(wilnet.WilnetWarning, match="alpha = 0.5"):
        classify_tuned(graph, known, "lgc", {}, {"alpha": [0.5, 0.9]})


@pytest.fixture
def splits_of(tmp_path):
    network = read_dataset(nx.karate_club_graph(), "club")

    def read(train, test):
        np.savez(tmp_path / "splits.npz", train_masks=train, test_masks=test)
        return read_splits(tmp_path / "splits.npz", network.nodes)[:2]

    return read


@pytest.mark.parametrize("kind", [bool, np.uint8])
def test_masks_may_have_a_column_for_each_split(splits_of, kind):
    train, test = MASKS[:2, :34].astype(kind), MASKS[2:, :34].astype(kind)
    assert splits_of(train.T, test.T).tolist() == np.array([train, test], dtype=bool).tolist()


@pytest.mark.parametrize("masks", [MASKS[:, :20], MASKS[:, :20].T, np.eye(4, 40, dtype=bool)])
def test_masks_of_another_graph_are_refused(splits_of, masks):
    with pytest.raises(wilnet.WilnetError, match="needs 34 entries"):
        splits_of(masks, ~masks & (np.indices(masks.shape)[1] < 20))
