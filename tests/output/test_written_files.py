"""Files and summaries are what they claim to be."""

import networkx
import pandas as pd
import pytest

import wilnet
from tests.real_data import ROOT

EXAMPLE = ROOT / "resources/example"
FILES = (EXAMPLE / "edges.csv", "--labels", EXAMPLE / "known.csv", "-m", "wil")
pytestmark = pytest.mark.filterwarnings("always::wilnet.WilnetWarning")


@pytest.mark.parametrize(
    ("name", "load"),
    [
        ("x.feather", pd.read_feather),
        ("x.csv.zip", pd.read_csv),
        ("x.csv.bz2", pd.read_csv),
        ("x.json.xz", pd.read_json),
        ("x.txt", pd.read_csv),
    ],
)
def test_that_format(cli, tmp_path, name, load):
    assert "Warning" not in cli("predict", *FILES, "-o", tmp_path / name).err
    assert load(tmp_path / name).shape == (150, 7)


@pytest.mark.parametrize("first", [10**18, 10**19 * 5])
def test_long_ids_keep_their_digits(tmp_path, first):
    ids = [first + i for i in range(34)]
    result = wilnet.predict(networkx.path_graph(ids), {ids[0]: "a", ids[-1]: "b"}, "wil")
    for name, load in (
        ("x.xlsx", lambda p: pd.read_excel(p, dtype=str, engine="calamine")),
        ("x.parquet", pd.read_parquet),
    ):
        wilnet.save(result, tmp_path / name)
        assert list(map(int, load(tmp_path / name)["node"])) == ids


@pytest.mark.parametrize("kind", ["graphml", "gexf"])
def test_what_a_schemas_numbers_cannot_hold_is_text(tmp_path, kind):
    graph = networkx.path_graph(2)
    networkx.set_node_attributes(graph, {0: {"serial": 10**19, "ratio": float("inf"), "n": 3}})
    wilnet.save(wilnet.predict(graph, {0: "a", 1: "b"}, "wil"), path := tmp_path / f"x.{kind}")
    found = getattr(networkx, f"read_{kind}")(path).nodes["0"]
    assert (found["serial"], found["ratio"], found["n"]) == (str(10**19), "inf", 3)


def test_a_ranking_and_a_comparison_can_be_saved(tmp_path):
    club = networkx.karate_club_graph()
    with pytest.warns(wilnet.ReliabilityWarning):
        wilnet.save(wilnet.rank(club, [0, 1, 2]), tmp_path / "x.parquet")
    assert list(pd.read_parquet(tmp_path / "x.parquet")) == ["node", "score", "rank", "closest"]
    wilnet.save(wilnet.compare(club, methods=["wil"], label_column="club"), tmp_path / "x.csv")
    assert next(iter(pd.read_csv(tmp_path / "x.csv"))) == "method"


def test_arcs_are_counted_and_shares_are_of_nodes(cli, write):
    edges = write("e.csv", "source,target\na,b\nb,a\nb,c\nc,d\nd,e\n")
    labels = write("l.csv", "id,topics\na,x;y\nb,x;y\nc,x\nd,x;y\n")
    arguments = edges, "-l", labels, "--multilabel", "--directed"
    inspected = cli("inspect", *arguments).out
    assert "5 nodes and 5 directed edges" in inspected
    assert "'x' 4 (100%), 'y' 3 (75%)" in inspected
    outcome = cli("predict", *arguments, "--doubt")
    assert "Predicted 1 node." in outcome.err
    assert "Warning: There is no column `doubt`" in outcome.err


def test_a_flag_that_is_given_twice_or_has_no_use_draws_a_warning(cli):
    assert "'lgc' is not used" in cli("predict", *FILES[:3], "-m", "lgc", "-m", "wil").err
    assert "--folds has no effect" in cli("predict", *FILES[:3], "-m", "link", "--folds", 3).err
