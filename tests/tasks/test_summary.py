"""One summary serves the command, Python, a notebook and the report."""

import copy
import pickle
import warnings

import networkx
import numpy as np
import pandas as pd
import pytest

import wilnet
from tests.expected import warns_notice
from tests.real_data import ROOT
from tests.tiers import quick_only
from wilnet.notices import COMMAND, spelt_for

EXAMPLE = ROOT / "resources/example"
NOISE = networkx.random_regular_graph(4, 300, seed=0)
TASKS = {
    "predict": ("--labels", "known.csv"),
    "estimate": ("--values", "citations.csv"),
    "rank": ("--members", "members.txt"),
}
pytestmark = pytest.mark.filterwarnings("error::wilnet.errors.ReliabilityWarning")


@pytest.mark.parametrize("task", quick_only(TASKS, "predict"))
def test_python_has_what_the_command_prints_under_its_own_names(cli, tmp_path, task):
    warnings.simplefilter("ignore", wilnet.ReliabilityWarning)
    flag, file = TASKS[task]
    files = EXAMPLE / "typed_edges.csv", EXAMPLE / file
    printed = cli(task, files[0], flag, files[1]).err
    result = getattr(wilnet, task)(*files)
    summary = result.summary()
    assert "--edge-type-column" in printed and "`edge_type_column`" in summary
    with spelt_for(COMMAND):
        assert f"{result.summary()}\n" == printed
    assert summary.to_html().count("<p") == len(summary.findings)
    wilnet.save(result, tmp_path / "r.html")
    assert summary.to_html() in (tmp_path / "r.html").read_text()


def test_the_figures_are_data():
    result = wilnet.predict(EXAMPLE / "edges.csv", EXAMPLE / "known.csv")
    figures = result.summary().figures
    assert figures["expected_accuracy"] == result.expected_accuracy
    assert sum(figures["counts"].values()) == figures["predicted"] == 132
    table = wilnet.compare(EXAMPLE / "edges.csv", EXAMPLE / "known.csv", "wil")
    assert table.summary().figures == {"tested": 18}


def test_labels_no_better_than_guessing_warn_once_when_that_is_worked_out():
    result = wilnet.predict(NOISE, dict(enumerate(np.random.default_rng(0).integers(2, size=60))))
    assert "guessing" not in repr(result) + result._repr_html_()  # showing it starts no work
    with warns_notice(
        "tasks.unreliable", findings="These labels do not show that the network beats guessing."
    ) as caught:
        assert result.expected_accuracy
    assert caught[0].filename == __file__
    assert "beats guessing" in result.summary()  # without a second warning
    assert "beats guessing" in repr(result) and "beats guessing" in result._repr_html_()


def test_so_do_values_and_members():
    values = dict(enumerate(np.random.default_rng(0).normal(size=60)))
    with pytest.warns(wilnet.WilnetWarning, match="adds anything to guessing"):
        assert "to guessing" in wilnet.estimate(NOISE, values)._repr_html_()
    with warns_notice(
        "tasks.unreliable", findings="These members do not show that the ranking beats chance."
    ):
        assert "beats chance" in wilnet.rank(NOISE, range(6))._repr_html_()


def test_biased_labels_warn_in_python_and_are_only_printed_by_the_command(cli, write):
    sample = wilnet.pdcbm(1500, mean_degree=8, unpopular_share=0.8)
    hubs = np.argsort(-sample.adjacency.sum(axis=1))[:100]
    labels = pd.Series(sample.classes[hubs], hubs, name="class")
    with pytest.warns(wilnet.WilnetWarning, match="do not resemble the rest"):
        result = wilnet.predict(sample.adjacency, labels)
    assert "do not resemble the rest" in result._repr_html_()
    edges = pd.DataFrame(np.transpose(sample.adjacency.nonzero()), columns=["source", "target"])
    files = write("e.csv", edges.to_csv(index=False)), write("l.csv", labels.to_csv())
    printed = cli("predict", files[0], "-l", files[1]).err
    assert printed.count("do not resemble") == 1 and "Warning" not in printed


def test_users_text_stays_text_in_a_notebook():
    result = wilnet.predict(networkx.path_graph(6), {0: "<b>x</b>", 5: "--signed"}, "wil")
    assert "<b>" not in result._repr_html_() and "'--signed'" in repr(result)


def test_a_ranking_is_a_frame_that_keeps_its_summary():
    with warnings.catch_warnings(action="ignore"):
        ranked = wilnet.rank(EXAMPLE / "edges.csv", EXAMPLE / "members.txt")
    for other in (ranked.head(), ranked.sort_index(), copy.deepcopy(ranked), ranked.reset_index()):
        assert str(other.summary()) == str(ranked.summary())
    plain = pickle.loads(pickle.dumps(ranked))
    assert (type(plain), plain.attrs["lists"]) == (pd.DataFrame, ranked.attrs["lists"])
    assert "<table" in pd.concat([ranked, ranked])._repr_html_()


@pytest.mark.parametrize("signal", [0, 2])
def test_a_rare_class_that_is_ranked_well_is_not_called_a_guess(signal, recwarn):
    generator = np.random.default_rng(0)
    truth = (generator.random(600) < 0.07).astype(int)
    features = signal * truth + generator.normal(size=600)
    graph = wilnet.pdcbm(600, out_in_ratio=1).adjacency
    text = str(wilnet.predict(graph, dict(enumerate(truth[:250])), features=features).summary())
    assert ("beats guessing" in text, "better than chance" in text) == (not signal, bool(signal))
    assert bool(recwarn) == (not signal)


def test_the_summary_and_the_report_count_the_same_unreachable_nodes(cli, write, tmp_path):
    edges = write("e.csv", "source,target\na,b\nb,c\nc,d\nx,y\n")
    files = edges, "-l", write("l.csv", "id,class\na,X\nd,Y\n"), "--only", write("o.txt", "b\nc\n")
    summary = cli("predict", *files, "-m", "wil", "--report", tmp_path / "r.html").err
    assert "left blank: 2 nodes ('x', 'y'); none of them chosen." in summary
    assert "left blank: 2 nodes" in (tmp_path / "r.html").read_text()


def test_an_option_that_was_given_is_not_offered_as_new(cli, write):
    labels = pd.read_csv(EXAMPLE / "all_labels.csv").iloc[:140]
    labels.iloc[:3, 1] = labels.iloc[:3, 1].map({"biology": "physics"}).fillna("biology")
    file = write("l.csv", labels.to_csv(index=False))
    summary = cli("predict", EXAMPLE / "edges.csv", "-l", file, "--doubt").err
    assert "contradicts" in summary and "adds a column" not in summary


def test_no_share_of_the_nodes_exceeds_all_of_them(cli, write):
    graph = networkx.grid_2d_graph(12, 150)
    edges = "".join(f"n{a}_{b},n{c}_{d}\n" for (a, b), (c, d) in graph.edges)
    labels = "".join(f"n{a}_{b},{'XY'[a < 6]}\n" for a in range(12) for b in range(4))
    summary = cli("predict", write("e.csv", edges), "-l", write("l.csv", labels), "-m", "wil").err
    assert 90 <= int(summary.partition("About ")[2].partition("%")[0]) <= 100
