"""Ranking from a few members."""

import json

import networkx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.metrics import average_precision_score, roc_auc_score

import wilnet
from tests.expected import warns_notice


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
    with warns_notice("members.absent", ids=["TP53"]):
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
