"""Ranking from members, the balanced objective, and several labels for a node."""

import json

import networkx
import numpy as np
import pandas as pd
import pytest
from scipy import io, sparse
from sklearn.metrics import average_precision_score, f1_score, roc_auc_score

import wilnet
from wilnet.errors import WilnetWarning
from wilnet.evaluation.metrics import calibration_bins, calibration_error, ranking_scores


@pytest.fixture
def cliques(write):
    """Three cliques in a row: a0 to a5, b0 to b5, c0 to c5."""
    pairs = [(f"{k}{i}", f"{k}{j}") for k in "abc" for i in range(6) for j in range(i)]
    rows = [*pairs, ("a5", "b5"), ("b4", "c5")]
    return write("edges.csv", "source,target\n" + "".join(f"{u},{v}\n" for u, v in rows))


@pytest.mark.parametrize(
    "text",
    [
        "a0\na1\na2\n",
        "\ufeffgene\r\na0\r\n\r\n a1 \r\na2",
        "a0, a1, a2",
        "a0 a1\ta2\n",
        "# from the screen\n- a0\n- a1\n- a2\n- a1\n",
        "1. a0\n2. a1\n3. a2\n",
        "['a0', 'a1', 'a2']\n",
        "id,score\na0,0.5\na1,0.7\na2,0.1\n",
    ],
)
def test_members_read_alike_however_they_were_pasted(cliques, write, text):
    ranked = wilnet.rank(cliques, write("members.txt", text))
    pd.testing.assert_frame_equal(ranked, wilnet.rank(cliques, ["a0", "a1", "a2"]))
    assert set(ranked.index[:3]) == {"a3", "a4", "a5"}
    assert ranked["rank"].tolist() == list(range(1, 16))
    assert set(ranked["closest"].iloc[0].split(";")) == {"a0", "a1", "a2"}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("lists.gmt", "first\tabout it\ta0\ta1\nlast\t\tc0\tc1\n"),
        ("lists.csv", "gene,set\na0,first\na1,first\nc0,last\nc1,last\n"),
        ("lists.tsv", "first\ta0\nfirst\ta1\nlast\tc0\nlast\tc1\n"),
        ("lists.json", json.dumps({"first": ["a0", "a1"], "last": ["c0", "c1"]})),
    ],
)
def test_named_lists_are_ranked_apart(cliques, write, name, text):
    ranked = wilnet.rank(cliques, write(name, text))
    best = {key: {node[0] for node in rows.index[:4]} for key, rows in ranked.groupby("list")}
    assert best == {"first": {"a"}, "last": {"c"}}


def test_the_summary_of_a_ranking(cli, cliques, write):
    members = write("members.txt", "a0\na1\na2\na3\nTP53\n")
    outcome = cli("rank", cliques, "--members", members)
    assert outcome.out.startswith("node,score,rank,closest\na")
    assert "Not in the network (1): 'TP53'" in outcome.err
    assert "by degree alone" in outcome.err
    with pytest.warns(WilnetWarning, match="TP53"):
        wilnet.rank(cliques, members)
    assert cli("rank", cliques, "--members", write("none.txt", "x\ny\n")).status == 2
    refusal = cli("predict", cliques, "-l", write("one.csv", "id,class\na0,ill\na1,ill\n"))
    assert refusal.status == 2
    assert "wilnet rank" in refusal.err


@pytest.mark.slow
def test_left_out_members_are_ranked_against_all_nodes():
    """Forty more nodes share the members' clique, and a sample of 3,000 would miss most."""
    sample = wilnet.pdcbm(40_000, mean_degree=3)
    clique = sparse.csr_array(1 - np.eye(50))
    ranked = wilnet.rank(sparse.block_diag([clique, sample.adjacency]), range(10))
    stated = ranked.attrs["lists"][None]
    assert 5 < stated["left_out"]["median_rank"] <= 41
    assert stated["by_degree"]["median_rank"] == 21  # tied with forty, and a tie counts half


@pytest.mark.slow
def test_random_members_are_not_said_to_beat_chance():
    graph, generator = wilnet.pdcbm(200, mean_degree=8).adjacency, np.random.default_rng(0)
    lists = {number: generator.choice(200, 10, replace=False) for number in range(40)}
    ranked = wilnet.rank(graph, lists)
    stated = pd.DataFrame([facts["left_out"] for facts in ranked.attrs["lists"].values()])
    assert abs(stated["roc_auc"].mean() - 0.5) < 0.05
    assert ((stated["low"] < 0.5) & (stated["high"] > 0.5)).sum() >= 37
    summary = str(ranked.summary())
    assert summary.count("not show that the ranking beats chance") == (stated["low"] <= 0.5).sum()


def test_hubs_do_not_top_a_list_by_degree_alone():
    graph = networkx.planted_partition_graph(10, 30, 0.2, 0.003, seed=0)
    graph.add_edges_from((hub, node) for hub in (300, 301) for node in range(0, 300, hub - 299))
    ranked = wilnet.rank(graph, range(8))
    assert not {300, 301} & set(ranked.index[:10])
    assert average_precision_score(ranked.index < 30, ranked["score"]) > 0.8


def test_a_ranking_uses_features_where_the_edges_say_nothing():
    generator = np.random.default_rng(0)
    features = generator.normal(size=(300, 5))
    features[:30, :2] += 3
    ranked = wilnet.rank(networkx.gnm_random_graph(300, 900, seed=0), range(10), features=features)
    assert roc_auc_score(ranked.index < 30, ranked["score"]) > 0.9


@pytest.fixture(scope="module")
def unbalanced():
    sample = wilnet.pdcbm(1500, (0.85, 0.15), mean_degree=7, out_in_ratio=0.25, seed=1)
    return sample.adjacency, dict(enumerate(sample.classes[:250])), sample.classes


@pytest.mark.parametrize("method", ["auto", "bp", "lgc"])
def test_the_balanced_objective_changes_decisions_and_not_probabilities(unbalanced, method):
    adjacency, labels, classes = unbalanced
    plain, balanced = (
        wilnet.predict(adjacency, labels, method, objective=each)
        for each in ("accuracy", "balanced")
    )
    pd.testing.assert_frame_equal(plain.probabilities, balanced.probabilities)

    def balanced_accuracy(result):
        return (result.labels[250:] == classes[250:]).groupby(classes[250:]).mean().mean()

    assert balanced_accuracy(balanced) > balanced_accuracy(plain) + 0.03
    assert balanced.labels[:250].tolist() == list(labels.values())


def test_the_summary_names_a_class_that_is_nearly_never_predicted(cli, write):
    graph = networkx.gnm_random_graph(300, 1500, seed=0)
    edges = write("edges.txt", "".join(f"{u} {v}\n" for u, v in graph.edges))
    rows = "".join(f"{node},{'rare' if node < 8 else 'usual'}\n" for node in range(100))
    arguments = "predict", edges, "-l", write("labels.csv", "id,class\n" + rows)
    assert "Recall by class, on held-out labels: 'rare'" in (summary := cli(*arguments).err)
    assert "Nearly never predicted: 'rare'. --objective balanced" in summary
    assert "Nearly never" not in cli(*arguments, "--objective", "balanced").err


def test_compare_ranks_by_the_objective_and_scores_the_rarer_class(unbalanced):
    table = wilnet.compare(*unbalanced[:2], ["wil", "poisson"], objective="balanced")
    assert table["balanced_accuracy"].is_monotonic_decreasing
    areas = table.set_index("method")["roc_auc"]
    assert areas["commonest class"] == 0.5
    assert areas["wil"] > 0.6


def test_ranking_scores_count_a_tie_as_half():
    truth, scores = np.array([1, 1, 0, 1, 0, 0], bool), np.array([0.9, 0.5, 0.5, 0.2, 0.2, 0.1])
    # Of nine pairs the positives win 3, 2.5 and 1.5; at their scores precision is 1, 2/3 and 3/5.
    expected = {"roc_auc": 7 / 9, "average_precision": (1 + 2 / 3 + 3 / 5) / 3}
    assert ranking_scores(truth, scores) == pytest.approx(expected)
    assert np.isnan(ranking_scores(truth[:2], scores[:2])["roc_auc"])


@pytest.mark.parametrize(
    "text",
    [
        "id,topic\na0,x\na0,y\na1,x\na1,y\nb0,y\nb1,y\nc0,z\nc1,z\n",
        "id,topic\na0,x;y\na1,y; x\nb0,y\nb1,y\nc0,z\nc1,z\nc2,\n",
        'id,topic\na0,"x, y"\na1,"x, y"\nb0,y\nb1,y\nc0,z\nc1,z\n',
        "id,x,y,z\na0,1,1,0\na1,1,1,0\nb0,0,1,0\nb1,0,1,0\nc0,0,0,1\nc1,0,0,1\n",
    ],
)
def test_several_labels_read_alike_in_every_form(cliques, write, text):
    lists = {"a0": "xy", "a1": "xy", "b0": "y", "b1": "y", "c0": "z", "c1": "z"}
    expected = wilnet.predict(cliques, {k: list(v) for k, v in lists.items()}, multilabel=True)
    result = wilnet.predict(cliques, write("labels.csv", text), multilabel=True)
    pd.testing.assert_frame_equal(result.to_frame(), expected.to_frame())
    assert result.labels[["a3", "b3", "c3"]].tolist() == [["x", "y"], ["y"], ["z"]]


def test_several_labels_without_the_flag_are_refused_by_its_name(cli, cliques, write, tmp_path):
    rows = write("labels.csv", "id,topic\na0,x\na0,y\nb0,y\nc0,z\n")
    group = sparse.csc_array(np.array([[1, 1], [1, 0], [0, 1], [0, 1], [0, 0]], dtype=float))
    io.savemat(tmp_path / "g.mat", {"network": sparse.csc_array(1 - np.eye(5)), "group": group})
    for arguments in ((cliques, "-l", rows), (tmp_path / "g.mat",)):
        assert "--multilabel" in (refusal := cli("predict", *arguments)).err
        assert refusal.status == 2
        assert cli("predict", *arguments, "--multilabel").status == 0


def test_each_label_gets_a_calibrated_probability():
    generator = np.random.default_rng(0)
    truth = generator.random((800, 5)) < 0.2
    chances = 0.002 + 0.04 * (truth * 1.0) @ truth.T
    upper = sparse.csr_array(np.triu(generator.random(chances.shape) < chances, 1) * 1.0)
    labels = {node: np.flatnonzero(truth[node]).tolist() for node in range(200)}
    result = wilnet.predict(upper + upper.T, labels, multilabel=True)
    found = result.probabilities.to_numpy()[200:]
    assert f1_score(truth[200:], found > 0.5, average="micro") > 0.7
    assert calibration_error(calibration_bins(found.ravel(), truth[200:].ravel())) < 0.04
