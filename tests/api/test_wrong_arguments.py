"""A slip in a call gets a clear error, and what is no slip is taken."""

import subprocess
import sys

import networkx
import numpy as np
import pytest
from sklearn.preprocessing import StandardScaler

import wilnet
from tests.real_data import ROOT

CLUB = networkx.karate_club_graph()
EXAMPLE = ROOT / "resources/example"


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
