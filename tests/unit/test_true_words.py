"""Messages are true, and Python's slips get a clear error."""

import subprocess
import sys

import networkx
import numpy as np
import pandas as pd
import pytest
from sklearn.preprocessing import StandardScaler

import wilnet
from tests.real_data import ROOT

CLUB = networkx.karate_club_graph()
EXAMPLE = ROOT / "resources/example"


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


def test_public_modules_are_there_after_a_plain_import():
    code = "import wilnet; wilnet.methods.load, wilnet.graph.Graph, wilnet.known, wilnet.options"
    environment = {"PYTHONPATH": str(ROOT / "workflow")}
    assert subprocess.run([sys.executable, "-c", code], env=environment).returncode == 0


def test_one_method_needs_no_list():
    table = wilnet.compare(CLUB, methods="wil", label_column="club")
    assert table["method"].tolist() == ["wil", "commonest class"]


@pytest.mark.parametrize("option", ["directed", "signed", "two_mode", "header", "multilabel"])
def test_a_switch_takes_no_text(option):
    with pytest.raises(wilnet.WilnetError, match=f"{option} must be True or False"):
        wilnet.predict(CLUB, label_column="club", **{option: "False"})
    assert wilnet.options.InputOptions(**{option: np.False_})


@pytest.mark.parametrize(
    "method",
    ["sklearn.svm:SVR", "math:pi", "os:getcwd", StandardScaler(), dict, 3],
)
def test_what_is_no_method_gets_an_error_that_says_what_is(method):
    with pytest.raises(wilnet.WilnetError, match=r"A method is a function, method\(graph, known\)"):
        wilnet.predict(CLUB, {0: "a", 33: "b"}, method)


def test_a_parameter_without_a_default_is_named():
    with pytest.raises(wilnet.WilnetError, match="steps"):
        wilnet.predict(CLUB, {0: "a", 33: "b"}, lambda graph, known, steps: known.indicator)
