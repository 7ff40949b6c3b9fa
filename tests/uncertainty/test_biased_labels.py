"""Labels that are no random sample, nodes unlike any known one, and the nodes that count."""

import pickle

import networkx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.metrics import roc_auc_score

import wilnet
from tests.expected import warns_notice
from tests.real_data import ROOT
from wilnet.graph import from_edges, from_matrix
from wilnet.uncertainty.covariate_shift import measure_shift

NODES, EXAMPLE = 2000, ROOT / "resources/example"
NAMES = np.array(list("abcde"))


@pytest.fixture(scope="module")
def sample():
    return wilnet.pdcbm(NODES, [0.2] * 5, mean_degree=14, out_in_ratio=0.04, seed=1)


def some(nodes, count=150, seed=0):
    return np.random.default_rng(seed).choice(nodes, count, replace=False)


def predict(sample, nodes, graph=None, **options):
    labels = pd.Series(NAMES[sample.classes[nodes]], nodes)
    return wilnet.predict(sample.adjacency if graph is None else graph, labels, **options)


def said(result):
    return str(result.summary())


@pytest.mark.slow
@pytest.mark.parametrize("mean_degree", [1.5, 10])
def test_random_samples_seldom_raise_the_alarm(mean_degree):
    """At 3%, more than five of 60 has a chance of 1%. A sparse graph has many small components."""
    graph = from_matrix(wilnet.pdcbm(600, mean_degree=mean_degree, seed=0).adjacency)[0]
    alarms = 0
    for seed in range(60):
        labelled = np.sort(some(600, 60, seed))
        is_predicted = graph.reachable_from(labelled)
        is_predicted[labelled] = False
        alarms += measure_shift(graph, labelled, is_predicted).is_biased
    assert alarms <= 5


def test_a_bias_in_a_feature_is_named(sample):
    features = pd.DataFrame(np.random.default_rng(0).normal(40, 9, (NODES, 2)), None, ["age", "iq"])
    result = predict(sample, some(np.flatnonzero(features["age"] > 46)), features=features)
    assert "do not resemble the rest: their 'age' is typically 49.7, against 38.8" in said(result)
    estimate, low, high = result.expected_accuracy  # this bias is harmless
    accuracy = (result.labels == NAMES[sample.classes])[result.status == "predicted"].mean()
    assert low <= accuracy <= high
    assert estimate == pytest.approx(accuracy, abs=0.07)


def test_a_bias_in_direction_is_named(sample):
    edges = sparse.triu(sample.adjacency, format="coo")  # from early nodes to late ones
    arcs = from_edges(NODES, edges.row, edges.col, directed=True)[0].arcs
    result = predict(sample, some(NODES // 4), arcs, directed=True)
    assert "of their edges point outwards" in said(result)


def test_a_class_without_a_label_is_found_and_counted_as_wrong(sample):
    is_new = sample.classes == 4
    result = predict(sample, some(np.flatnonzero(~is_new)))
    novelty = result.novelty
    assert novelty.index.equals(result.status.index[result.status == "predicted"])
    assert novelty.between(0, 1).all()
    assert roc_auc_score(is_new[novelty.index], novelty) > 0.95
    assert (
        is_new[result.ids[result.uncertainty.shift.typical(result.uncertainty.known.rows)]].tolist()
        == [True] * 5
    )
    assert "of a class with no label" in said(result)
    accuracy = (result.labels == NAMES[sample.classes])[novelty.index].mean()
    assert result.expected_accuracy.low <= accuracy <= result.expected_accuracy.high
    assert result.expected_accuracy.estimate < accuracy + 0.12
    assert pickle.loads(pickle.dumps(result)).novelty.equals(novelty)


@pytest.mark.slow
@pytest.mark.parametrize("alone", [0, 0.25])
def test_a_large_class_without_a_label_counts_in_full(alone):
    sample = wilnet.pdcbm(1500, [1 / 3] * 3, mean_degree=10, out_in_ratio=0.04, seed=3)
    generator = np.random.default_rng(0)
    linked = sparse.diags_array((generator.random(1500) >= alone).astype(float))
    features = 3 * np.eye(3, 6)[sample.classes] + generator.standard_normal((1500, 6))
    nodes = some(np.flatnonzero(sample.classes < 2), 120)
    result = predict(sample, nodes, linked @ sample.adjacency @ linked, features=features)
    accuracy = (result.labels == NAMES[sample.classes])[result.status == "predicted"].mean()
    assert result.expected_accuracy.estimate == pytest.approx(accuracy, abs=0.1)
    assert result.uncertainty.shift.uncovered_share == pytest.approx(0.36, abs=0.1)


@pytest.mark.parametrize("is_huge", [False, True])
def test_useless_features_do_not_hide_a_class_without_a_label(sample, monkeypatch, is_huge):
    monkeypatch.setattr("wilnet.graph.HUGE_NODE_COUNT", 1 if is_huge else NODES + 1)
    is_new, noise = sample.classes == 4, np.random.default_rng(0).normal(size=(NODES, 10))
    result = predict(sample, some(np.flatnonzero(~is_new)), method="wil", features=noise)
    assert roc_auc_score(is_new[result.novelty.index], result.novelty) > 0.9
    assert "of a class with no label" in said(result)


def test_no_group_is_named_where_every_class_has_labels(sample):
    result = predict(sample, some(NODES))
    assert "label next" not in said(result)
    assert result.novelty.median() < 0.3


def test_only_speaks_of_the_chosen_nodes_and_changes_no_prediction():
    sample = wilnet.pdcbm(3000, (0.4, 0.3, 0.3), mean_degree=8, unpopular_share=0.7, seed=2)
    degrees, nodes = sample.adjacency.sum(axis=1), some(3000, 600)
    everyone, found = predict(sample, nodes, coverage=0.9), {}
    for name, mask in (("outposts", degrees <= 3), ("hubs", degrees > 12)):
        result = predict(sample, nodes, coverage=0.9, only=np.flatnonzero(mask))
        assert result.probabilities.equals(everyone.probabilities)
        assert result.chosen.tolist() == mask.tolist()
        scored = np.flatnonzero(mask & (result.status == "predicted"))
        found[name] = result.expected_accuracy
        accuracy = (result.labels == NAMES[sample.classes])[scored].mean()
        assert found[name].low <= accuracy <= found[name].high
        assert result.sets.to_numpy()[scored, sample.classes[scored]].mean() > 0.86
    assert found["outposts"].high < found["hubs"].low


def test_the_commands_take_a_file_of_chosen_nodes(cli, write):
    chosen = write("new.txt", "\n".join(f"paper-{i:03}" for i in range(5, 105)) + "\nnobody")
    files = EXAMPLE / "edges.csv", "--only", chosen
    with warns_notice("members.chosen_absent", count=1, ids=["nobody"]):
        ranked = wilnet.rank(files[0], EXAMPLE / "members.txt", only=chosen)
    assert ranked.index.min() >= "paper-005"
    chosen.write_text(chosen.read_text().removesuffix("nobody"))
    outcome = cli("predict", *files, "-l", EXAMPLE / "known.csv", "--novelty")
    known = (pd.read_csv(EXAMPLE / "known.csv")["id"].between("paper-005", "paper-104")).sum()
    assert f"about the 100 chosen nodes alone ({known} known)" in outcome.err
    assert f"Predicted {100 - known} nodes" in outcome.err
    assert outcome.out.partition("\n")[0].endswith(",novelty")
    outcome = cli("compare", *files, "-l", EXAMPLE / "known.csv", "-m", "wil")
    assert f"Tested on {known} held-out labels" in outcome.err
    outcome = cli("predict", *files[:2], write("other.txt", "x\ny"), "-l", EXAMPLE / "known.csv")
    assert (outcome.status, "--only" in outcome.err) == (2, True)


def test_novelty_follows_the_nodes_under_other_names():
    club = networkx.karate_club_graph()
    renamed = networkx.relabel_nodes(club, lambda node: f"n{33 - node:02}")
    first = wilnet.predict(club, {0: "a", 33: "b"}, "wil").novelty
    second = wilnet.predict(renamed, {"n33": "a", "n00": "b"}, "wil").novelty
    assert second[[f"n{33 - node:02}" for node in first.index]].tolist() == pytest.approx(
        first.tolist(), abs=0.02
    )


def test_a_corrected_interval_is_never_narrower_than_its_labels_allow():
    example = ROOT / "resources/example"
    result = wilnet.predict(example / "edges.csv", example / "known.csv", directed=True)
    assert result.uncertainty.shift.is_biased
    assert result.expected_accuracy.low < 0.83  # Wilson's, for 18 right of 18


def test_nodes_of_another_type_do_not_blur_the_order_of_those_like_the_labels():
    generator, count = np.random.default_rng(0), 2000
    shops = count + generator.integers(400, size=(count, 2))
    edges = np.column_stack([np.arange(count).repeat(2), shops.ravel()])
    graph, _ = wilnet.graph.from_edges(count + 400, *edges.T)
    truth = (generator.random(count) < 0.1).astype(int)
    features = np.pad(truth + generator.normal(size=count), (0, 400))
    result = wilnet.predict(graph.adjacency, dict(enumerate(truth[:250])), features=features)
    assert result.uncertainty.shift.is_biased
    change = (result.probabilities - result.uncertainty.prediction.probabilities).abs()[1]
    assert np.mean(change[250:count] > 0) < 0.05 < np.mean(change[count:] > 0)
