"""Which nodes to label next, and the way back from the filled-in table to a prediction."""

import networkx
import numpy as np
import pandas as pd
import pytest

import wilnet
from tests.expected import raises_notice, warns_notice
from wilnet import WilnetError, suggest
from wilnet.uncertainty import active_learning

CAVES = networkx.connected_caveman_graph(8, 10)


def test_each_pick_lowers_the_weighted_variance_most():
    random = np.random.default_rng(0)
    targets, pool, given = (random.normal(size=(count, 3)) / 2 for count in (40, 25, 4))
    weights, kernel, expected = random.random(40), active_learning._kernel, []

    def variance(picks):
        points = np.vstack([given, pool[picks]])
        noisy = kernel(points, points) + active_learning.NOISE * np.eye(len(points))
        across = kernel(points, targets)
        return weights @ (1 - np.sum(across * np.linalg.solve(noisy, across), axis=0))

    for _ in range(8):
        expected.append(min({*range(25)} - {*expected}, key=lambda j: variance([*expected, j])))
    assert active_learning._greedy_design([targets, pool, given], weights, 8).tolist() == expected


@pytest.mark.parametrize("is_huge", [False, True])
def test_every_group_without_a_label_gets_one(monkeypatch, is_huge):
    monkeypatch.setattr(wilnet.Graph, "is_huge", is_huge)
    monkeypatch.setattr(active_learning, "MAX_BATCH", 3)
    assert sorted(suggest(CAVES, count=8).index // 10) == [*range(8)]
    for known in ({"labels": {5: "a", 25: "b"}}, {"values": {5: 1.5, 25: 0.5}}):
        assert sorted(suggest(CAVES, count=6, **known).index // 10) == [1, 3, 4, 5, 6, 7]


def test_it_asks_where_the_classes_are_in_doubt():
    """Two groups have as many labels, but only in one do they disagree."""
    graph = networkx.planted_partition_graph(3, 60, 0.2, 0.005, seed=0)
    for mixed, pure in ((0, 60), (60, 0)):
        labels = {mixed + i: "ab"[i % 2] for i in range(10)} | {pure + i: "c" for i in range(10)}
        groups = suggest(graph, labels | dict.fromkeys(range(120, 130), "d"), 10).index // 60
        assert np.mean(groups == mixed // 60) >= 0.6


def test_candidates_the_random_part_and_the_order_of_the_input():
    edges = networkx.to_pandas_edgelist(CAVES).astype(str)
    options = {"count": 12, "random": 5, "only": [*map(str, range(30))]}
    table = suggest(edges, {"0": "a"}, **options)
    assert table["sampling"].tolist() == ["active"] * 7 + ["random"] * 5
    assert table.index.is_unique
    assert table.index.astype(int).isin(range(1, 30)).all()
    assert table.index.equals(suggest(edges[::-1], {"0": "a"}, **options).index)
    assert not table.index[7:].equals(suggest(edges, {"0": "a"}, seed=1, **options).index[7:])


def test_an_attribute_counts_only_if_named_and_too_few_candidates_are_said():
    club = networkx.karate_club_graph()
    assert len(suggest(club, count=5)) == 5
    with raises_notice("tasks.all_are_labelled"):
        suggest(club, "club")
    with warns_notice("tasks.few_candidates", left=3):
        assert {*suggest(club, only=[4, 5, 6]).index} == {4, 5, 6}
    for wrong in ({"count": 0}, {"random": 21}, {"count": 2.5}, {"labels": {}, "values": {}}):
        with pytest.raises(WilnetError):
            suggest(club, **wrong)


def test_numbers_given_as_labels_are_values():
    table = suggest(CAVES, {node: node / 7 for node in range(0, 40, 3)}, 4)
    assert (list(table), sorted(table.index // 10)) == (["value", "sampling"], [4, 5, 6, 7])


def test_the_filled_table_goes_back_beside_the_earlier_labels():
    earlier = {5: 0, 25: 2}
    table = suggest(CAVES, earlier, 9, random=3)
    table["label"] = table.index // 10
    result = wilnet.predict(CAVES, [earlier, table], "wil")
    assert result.labels.tolist() == [node // 10 for node in CAVES]
    assert {*np.flatnonzero(result.dataset.is_active)} == {*table.index[:6]}
    assert not [note for note in result.notes if "sampling" in note]


@pytest.mark.parametrize(
    ("task", "flag", "answer"), [("predict", "--labels", "c{}"), ("estimate", "--values", "{}.5")]
)
def test_two_rounds_through_files(cli, write, tmp_path, task, flag, answer):
    """The ids are such that the files must mark them as text."""
    edges = write("e.csv", "source,target\n" + "".join(f"@{a},@{b}\n" for a, b in CAVES.edges))
    known = [flag] * (task == "estimate")
    for path in (tmp_path / "first.csv", tmp_path / "second.csv"):
        assert cli("suggest", edges, *known, "--count", 8, "-o", path).status == 0
        table = pd.read_csv(path, dtype=str)
        assert table.iloc[:, 1].isna().all()
        table[table.columns[1]] = [answer.format(int(node[2:]) // 10) for node in table["node"]]
        table.to_csv(path, index=False)
        known += [flag, path]
    assert cli("suggest", edges, *known, "-o", path).status == 2  # which would lose the labels
    outcome = cli(task, edges, *known[-4:], *["-m", "wil"] * (task == "predict"))
    assert (outcome.out.count(",known,"), outcome.out.count("\n")) == (16, 81)


@pytest.mark.slow
@pytest.mark.parametrize("task", [wilnet.predict, wilnet.estimate])
def test_only_labels_that_were_not_chosen_are_tested_if_there_are_enough(task):
    options = {"method": "wil"} if task is wilnet.predict else {}
    table = suggest(CAVES, count=36, random=20)
    table["label"] = table.index // 40
    summary = task(CAVES, table, **options).summary()
    assert "16 were chosen by `wilnet.suggest`. They are learned from" in summary
    assert "from 20 held-out" in summary
    with pytest.warns(wilnet.ReliabilityWarning, match="no random sample"):
        summary = task(CAVES, table[:21], **options).summary()
    assert "from 21 held-out" in summary


def test_with_two_modes_the_table_names_its_side():
    edges = pd.DataFrame({"user": np.arange(60) % 20, "film": np.arange(60) % 7})
    for options, side in (({}, "user"), ({"id_column": "film"}, "film")):
        table = suggest(edges, count=4, two_mode=True, **options).assign(label=[*"abab"])
        assert wilnet.predict(edges, table, "wil", two_mode=True).dataset.sides[0].name == side


def test_the_summary_advises_a_random_half_for_many_numbers():
    graph, values = wilnet.pdcbm(200).adjacency, {node: node / 7 for node in range(12)}
    for random, is_advised in ((0, True), (10, False)):
        summary = wilnet.suggest(graph, values=values, count=20, random=random).summary()
        assert ("can do harm" in summary) == is_advised
