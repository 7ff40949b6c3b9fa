"""Each node's time, from wherever the user keeps it, reaches the methods as `graph.times`."""

import json
from dataclasses import replace

import networkx
import numpy as np
import pandas as pd
import pytest

import wilnet
from tests.expected import Expected, raises_notice, warns_notice
from wilnet.notices import Option
from wilnet.options import InputOptions
from wilnet.readers import read_dataset
from wilnet.study import store
from wilnet.study.sources.files import files as prepare

EDGES = "source,target\nd,c\nc,b\nb,a\n"
CLASSES, NAN = {"a": "x", "b": "y"}, np.nan
YEARS = {"a": 2001, "b": 2002, "c": 2003, "d": NAN}
TABLE = "id,year,kind\na,2001,x\nb,2002,y\nc,2003,\nd,,\n"


def times_of(graph, labels=None, time_column="year", **options):
    network = read_dataset(graph, labels, InputOptions(time_column=time_column, **options))
    assert network.graph.times.dtype == np.float64
    return pytest.approx(dict(zip(network.nodes, network.graph.times, strict=True)), nan_ok=True)


@pytest.fixture
def edges(write):
    return write("edges.csv", EDGES)


def test_from_the_label_table_by_name_or_number_and_never_as_the_class(edges, write):
    assert times_of(edges, write("l.csv", TABLE)) == YEARS
    assert times_of(edges, write("bare.csv", TABLE.partition("\n")[2]), 2) == YEARS
    repeating = pd.DataFrame({"id": [*"abcd"], "group": [1, 1, 2, 2], "z": ["x", "y", None, None]})
    network = read_dataset(edges, repeating, InputOptions(time_column="group"))
    assert list(network.class_names) == ["x", "y"]
    assert network.graph.features is None
    assert read_dataset(edges, CLASSES).graph.times is None


def test_from_the_features_where_it_stays_one_unless_dropped(edges, write):
    table = write("f.csv", "id,year\nc,2003\nb,2002\na,2001\n")
    for dropped, is_feature in (((), True), (["year"], False)):
        options = {"features": table, "drop_features": dropped}
        assert times_of(edges, CLASSES, **options) == YEARS
        graph = read_dataset(edges, CLASSES, InputOptions(time_column="year", **options)).graph
        assert (graph.features is not None) == is_feature


def test_tables_fill_each_others_gaps_but_must_agree(edges, write):
    labels = write("l.csv", "id,year,kind\na,2001,x\nb,2002,y\n")
    later = write("f.csv", "id,year,size\nb,2002,1\nc,2003,2\nd,,3\n")
    assert times_of(edges, labels, features=later) == YEARS
    with raises_notice("times.two_times", node="b"):
        times_of(edges, labels, features=write("g.csv", "id,year\nb,1999\nc,2003\n"))


def test_from_attributes_and_arrays(tmp_path):
    graph = networkx.path_graph("dcba")
    networkx.set_node_attributes(graph, CLASSES, "kind")
    networkx.set_node_attributes(graph, {"a": 2001, "b": 2002, "c": 2003}, "year")
    assert times_of(graph) == YEARS
    arrays = {"edges": [[0, 1], [1, 2], [2, 3]], "node_time": [1.5, 2, 3, NAN], "z": [0, 1, -1, -1]}
    np.savez(path := tmp_path / "g.npz", **arrays)
    assert times_of(path, None, "node_time", unknown=[-1]) == {"0": 1.5, "1": 2, "2": 3, "3": NAN}


def test_from_the_cells_obs():
    anndata = pytest.importorskip("anndata")
    obs = pd.DataFrame({"year": pd.Categorical([2001, 2002, 2003, None])}, index=[*"abcd"])
    cells = anndata.AnnData(obs=obs, obsp={"connectivities": 1 - np.eye(4)})
    assert times_of(cells, CLASSES) == YEARS


def test_with_two_modes(write):
    edges = write("e.csv", "shop,user\n1,2\n2,1\n2,3\n")
    labels = write("l.csv", "user,year,kind\n1,2001,x\n2,2002,y\n3,2003,\n")
    expected = {"1": 2001, "2": 2002, "3": 2003, "shop 1": NAN, "shop 2": NAN}
    assert times_of(edges, labels, two_mode=True) == expected


def test_dates_are_seconds_and_follow_the_rules_of_any_column(edges, write):
    table = write("l.csv", "id,year,k\na,02/01/1970,x\nb,03/01/1970 0:00:07,y\nc,04/01/1970,\nd,-,")
    with raises_notice("columns.ambiguous_date", role="time column", name="year"):
        times_of(edges, table)
    found = times_of(edges, table, date_order="dmy", feature_missing=["-"])
    assert found.expected["b"] == 2 * 86400 + 7
    assert found == {"a": 86400, "b": 172807, "c": 259200, "d": NAN}


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (
            TABLE,
            {"time_column": "yaer", "label_column": "kind"},
            Expected("times.no_such_column", name="yaer", hint=" Did you mean 'year'?"),
        ),
        (TABLE.replace("200", "q"), {}, Expected("times.not_times", examples=["q1", "q2", "q3"])),
        (TABLE.replace("2003", ""), {}, Expected("times.one_sided", what="unlabelled")),
        (
            TABLE.replace("2001", "").replace("2002", ""),
            {},
            Expected("times.one_sided", what="labelled"),
        ),
        (TABLE, {"label_column": "year"}, Expected("times.holds_target", noun="classes")),
    ],
)
def test_errors(edges, write, table, options, message):
    with raises_notice(message):
        times_of(edges, write("l.csv", table), **options)


def test_inspect_shows_it(cli, edges, write):
    command = "inspect", edges, "-l", write("l.csv", TABLE), "--time-column", "year"
    assert "Times from 'year': 2001 to 2003; missing for 1 node." in cli(*command).out
    assert json.loads(cli(*command, "--json").out)["time_column"]["range"] == [2001, 2003]


def test_a_method_sees_them_in_its_own_order_and_a_ranking_says_that_it_does_not():
    graph, seen = networkx.path_graph("dcba"), []
    networkx.set_node_attributes(graph, YEARS, "year")

    def look(graph, known):
        seen.append(graph.times)
        return known.indicator

    wilnet.predict(graph, CLASSES, look, time_column="year")
    wilnet.NodeClassifier(graph, look, time_column="year").fit([*"ab"], [*"xy"])
    for times in (seen[0], seen[-1]):
        np.testing.assert_array_equal(times, [*YEARS.values()])
    with warns_notice("options.no_effect", option=Option("time_column")):
        wilnet.rank(graph, ["a"], time_column="year")


@pytest.mark.filterwarnings("ignore::wilnet.ReliabilityWarning")
@pytest.mark.parametrize("task", [wilnet.predict, wilnet.estimate])
def test_the_summary_says_whether_it_is_a_forecast(task):
    graph = networkx.planted_partition_graph(2, 100, 0.1, 0.01, seed=0)
    networkx.set_node_attributes(graph, {node: 1900 + node % 100 for node in graph}, "year")
    options = {"method": "wil"} if task is wilnet.predict else {}
    early, mixed = ({n: n // 100 for n in graph if n % size < size / 2} for size in (100, 2))
    assert (
        "The predicted nodes are later"
        in task(graph, early, time_column="year", **options).summary()
    )
    assert "the folds are random" in task(graph, mixed, time_column="year", **options).summary()
    assert "later than" not in task(graph, early, **options).summary()


def test_they_survive_derived_and_stored_graphs(write, tmp_path):
    edges = write("e.csv", "source,target,weight\na,b,1\nb,c,-1\nc,d,1\n")
    # In a data set, every node that has a time may be labelled.
    labels = write("l.csv", TABLE.replace("2003,", "2003,x"))
    instance = prepare(edges, labels, time_column="year", signed=True)
    graph, path, same = instance.graph, tmp_path / "g.npz", np.testing.assert_array_equal
    same(graph.positive.times, [2001, 2002, 2003, NAN])
    same(graph.subgraph(np.array([2, 0])).padded(3).times, [2003, 2001, NAN])
    for times, version in ((graph.times, 4), (None, 3)):
        store.save(path, [replace(instance, graph=replace(graph, times=times))])
        same(next(store.load(path)).graph.times, times)
        with np.load(path) as stored:
            assert stored["format_version"] == version
