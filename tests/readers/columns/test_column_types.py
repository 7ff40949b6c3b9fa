"""A column's type: how it is decided, shown and overruled."""

import datetime
import json

import networkx
import numpy as np
import pandas as pd
import polars
import pyarrow as pa
import pytest
from pyarrow import parquet
from scipy import sparse

from tests.expected import Expected, raises_notice, warns_notice
from tests.helpers import edges_of, read
from wilnet.readers.columns.deciding import Rules, decide
from wilnet.readers.columns.numbers import Marks

NAN = np.nan


def column(cells, wanted=None, **rules):
    return decide("x", pd.Series(cells, dtype=object), Rules(**rules), wanted)


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["950", "1,234", "12,500"], [950, 1234, 12500]),
        (["1.234,56", "7", "1.000"], [1234.56, 7, 1000]),
        (["1,234.5", "1,23,456"], [1234.5, 123456]),
        (["1 234", "12\u202f500,5", "1'000"], [1234, 12500.5, 1000]),
        (["１２．５", "7"], [12.5, 7]),
        (["0,5", "1,234"], [0.5, 1.234]),
        (["$602.07", "-$3", "$-4", "5", "($1,000.50)", "$(2)"], [602.07, -3, -4, 5, -1000.5, -2]),
        (["$1,234", "$950"], [1234, 950]),
        (["602.07 €", "3\xa0€"], [602.07, 3]),
        (["USD 5", "USD 6.5"], [5, 6.5]),
        (["43.7%", "0", "5 %"], [43.7, 0, 5]),
        (["64.9 kg", "70kg"], [64.9, 70]),
        (["21.5 °C", "-3 °C"], [21.5, -3]),
        (["−0.634", "(63.42)", "1e-3", "+2", ".5", "3-"], [-0.634, -63.42, 0.001, 2, 0.5, -3]),
        (["1.5", "", "NA", "#N/A", "?", None, "\\N"], [1.5, *[NAN] * 6]),
    ],
)
def test_numbers_as_people_write_them(cells, values):
    found = column(cells)
    assert (found.type, found.warning) == ("number", None)
    assert found.values == pytest.approx(values, nan_ok=True)


def test_weights_take_the_same_spellings(write):
    edges = write("e.csv", 'source,target,weight\na,b,950\nb,c,"1,234"\nc,d,"$12,500"\n')
    assert list(edges_of(read(edges)).values()) == [950, 1234, 12500]


def test_a_mark_in_doubt_is_asked_for_unless_another_column_shows_it(write):
    graph = networkx.path_graph(3)
    rows = 'id,x{}\n0,950{}\n1,"1,234"{}\n2,"5,678"{}\n'
    with raises_notice("columns.ambiguous_decimal", text="1,234"):
        read(graph, features=write("f.csv", rows.format("", "", "", "")))
    for other, decimal, value in [("", ",", 1.234), (",0.5", None, 1234), (',"0,5"', None, 1.234)]:
        path = write("f.csv", rows.format(",y" * bool(other), *[other] * 3))
        assert read(graph, features=path, decimal=decimal).graph.features[1, 0] == value
    assert column(["1,234", "5,678"], marks=Marks(delimiter=";")).values[0] == 1.234


@pytest.mark.parametrize(
    ("cells", "span"),
    [
        (["2020-01-01T10:43:53", "2020-01-02"], ["2020-01-01 10:43:53", "2020-01-02"]),
        (["2020-01-01 10:00+01:00", "2020/1/3"], ["2020-01-01 09:00:00", "2020-01-03"]),
        (["14/03/2021", "01/02/2021 1:05 pm"], ["2021-02-01 13:05:00", "2021-03-14"]),
        (["3/14/21", "1/2/99"], ["1999-01-02", "2021-03-14"]),
        (["01.02.2021", "03.02.2021"], ["2021-02-01", "2021-02-03"]),
        (["14 Mar 2021", "April 2, 2021"], ["2021-03-14", "2021-04-02"]),
        (["9:05", "23:10:01"], ["09:05:00", "23:10:01"]),
        (["1 days 02:00:00", "0 days 00:01:00"], ["00:01:00", "1 days 02:00:00"]),
        ([datetime.date(1600, 1, 1), datetime.date(2020, 1, 2)], ["1600-01-01", "2020-01-02"]),
        ([datetime.timedelta(2), datetime.timedelta(hours=3)], ["03:00:00", "2 days 00:00:00"]),
    ],
)
def test_times(cells, span):
    facts = column([*cells, None]).facts()
    assert (facts["type"], facts["range"], facts["missing"]) == ("time", span, 1)


def test_a_date_that_could_be_either_is_asked_for():
    with raises_notice("columns.ambiguous_date"):
        column(["01/02/2021", "03/04/2021"])
    assert column(["01/02/2021"], date_order="mdy").facts()["range"][0] == "2021-01-02"


def test_the_time_of_day_is_a_feature_of_its_own():
    times = pd.Series(pd.to_datetime(["2020-01-01 03:00", "2021-05-06 03:00", "2020-01-01 15:00"]))
    features = read(networkx.path_graph(3), features=times).graph.features
    assert features[0, 1:] == pytest.approx(features[1, 1:])
    assert features[0, 1:] == pytest.approx(-features[2, 1:])


@pytest.mark.parametrize(
    "cell",
    [
        "[0.18, -0.80]",
        "[0.18 -0.80]",
        "[ 0.18\n -0.8 ]",
        "0.18, -0.80",
        "0.18;-0.8",
        "[0,18; -0,8]",
        "0.18 -0.80",
        "(0.18,-0.8)",
        "[np.float64(0.18), np.float64(-0.8)]",
        "array([0.18, -0.8], dtype=float32)",
        [0.18, -0.8],
        np.array([0.18, -0.8]),
    ],
)
def test_vectors(cell):
    found = column([cell, None, cell])
    assert found.type == "vector"
    assert found.values == pytest.approx(
        np.array([[0.18, -0.8], [NAN] * 2, [0.18, -0.8]]), nan_ok=True
    )


@pytest.mark.parametrize("cells", [[[None, 0.5], [1.5, 2]], ["[None, 0.5]", "[1.5, 2]"]])
def test_a_gap_in_a_vector_is_missing(cells):
    assert column(cells).values == pytest.approx(np.array([[NAN, 0.5], [1.5, 2]]), nan_ok=True)


@pytest.mark.parametrize(
    ("cells", "kind"),
    [
        (["a;b", "b", "c;a"], "tags"),
        (["['a b' 'c']", "['c']", "[]"], "tags"),
        (["[3, 17]", "[17, 4]"], "tags"),
        (["red", "blue", "NA"], "category"),
        (["1st", "2nd", "3rd"], "category"),
        (["True", "false"], "category"),
        ([f"A cat, no. {i}, sat on it" for i in range(30)], "text"),
        ([f"u{i}@{'ab'[i % 2]}.org" for i in range(30)], "text"),
        ([f"TX-{i:04}" for i in range(30)], "id"),
    ],
)
def test_other_types(cells, kind):
    found = column(cells)
    assert (found.type, found.warning is not None) == (kind, kind == "id")


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ([0.1, -0.2, 0.3, -999], Expected("columns.likely_marker", marker="-999")),
        ([*range(20, 40), -1], Expected("columns.likely_marker", marker="-1")),
        ([*range(20, 40), 9999], Expected("columns.likely_marker", marker="9999")),
        (
            [*range(10), "tbd", "tbd"],
            Expected("columns.strays_prevent_type", kind="number", examples=["tbd"]),
        ),
        (
            ["5 kg", "6 kg", "7 kg", "300 g", "20 g"],
            Expected("columns.strays_prevent_type", kind="number"),
        ),
        (["950", "870", "12k", "3k", "1"], Expected("columns.strays_prevent_type", kind="number")),
        ([*np.arange(99) / 7, "tbd"], Expected("columns.strays_taken_as_missing", count=1)),
        (
            [f"2020-01-{day}" for day in range(25, 35)],
            Expected("columns.strays_prevent_type", kind="time"),
        ),
        (["[0.1, 0.2]", "[0.1, 0.2, 0.3]"], Expected("columns.vectors_unequal")),
        (list(range(30)), Expected("columns.numbers_like_ids")),
        ([*(f"user{i}" for i in range(30)), "ann-ml", "bo-ml"], Expected("columns.texts_like_ids")),
    ],
)
def test_a_column_that_may_be_misread_has_a_warning(cells, expected):
    assert expected == column(cells).warning


@pytest.mark.parametrize("cells", [[-1, 0, 1, 2], [5, 40, 99], list(range(-1, 12)) * 2])
def test_ordinary_numbers_draw_none(cells):
    assert column(cells).warning is None


TABLE = (
    "id,price,joined,kind,code\n0,$1.50,2020-01-02,a,1.5\n"
    "1,$3,2021-03-04,a,-999\n2,,,b,2\n3,$2,,a,3\n"
)


@pytest.fixture
def inspect(cli, write):
    files = write("e.csv", "0,1\n1,2\n2,3\n3,4\n"), "--features", write("f.csv", TABLE)
    return lambda *more: cli("inspect", *files, "--feature-missing=-999", *more)


def test_inspect_shows_each_column(inspect):
    assert json.loads(inspect("--json").out)["feature_columns"] == [
        {"name": "price", "type": "number", "missing": 2, "range": [1.5, 3], "unit": "$"},
        {"name": "joined", "type": "time", "missing": 3, "unit": "date"}
        | {"range": ["2020-01-02", "2021-03-04"]},
        {"name": "kind", "type": "category", "missing": 1, "distinct": 2}
        | {"commonest": {"a": 3, "b": 1}},
        {"name": "code", "type": "number", "missing": 2, "range": [1.5, 3]},
    ]
    shown = " ".join(inspect().out.split())
    assert "by type: 2 number, 1 time, 1 category." in shown
    assert "'price' number 2 1.5 to 3 ($)" in shown
    assert "'kind' category 1 'a' 3, 'b' 1 (2 in all)" in shown


def test_the_user_overrules(inspect, write):
    more = "--features", write("g.csv", "id,size\n4,1\n0,2\n")
    outcome = inspect(
        "--json", "--feature-types", "code=category", "--drop-features", "joined", *more
    )
    types = {each["name"]: each["type"] for each in json.loads(outcome.out)["feature_columns"]}
    assert types == {"price": "number", "kind": "category", "code": "category", "size": "number"}
    assert "Did you mean 'number'" in inspect("--feature-types", "code=numbr").err
    assert "'kind' cannot be read as time" in inspect("--feature-types", "kind=time").err
    assert "Did you mean 'price'" in inspect("--drop-features", "prise").err


def test_the_same_in_python():
    frame = pd.DataFrame({"a": [0.1, 0.2, -999, 0.3], "b": [1, 1, 2, 2], "c": list("wxyz")})
    with warns_notice("columns.likely_marker", name="a", marker="-999"):
        read(networkx.path_graph(4), features=frame)
    options = {"feature_missing": -999, "feature_types": {"b": "category"}, "drop_features": "c"}
    network = read(networkx.path_graph(4), features=[frame, np.eye(4)[:, :1]], **options)
    expected = [[0.1, 0, 1, 0, 1], [0.2, 0, 1, 0, 0], [0.2, 1, 0, 1, 0], [0.3, 0, 0, 1, 0]]
    assert network.graph.features.toarray().tolist() == expected


def test_records_become_columns(write, tmp_path):
    rows = [{"id": i, "about": {"age": 30 + i, "home": {"size": i / 2}}} for i in range(3)]
    parquet.write_table(pa.Table.from_pylist(rows), tmp_path / "f.parquet")
    by_id = {row["id"]: {"about": row["about"]} for row in rows}
    as_text = pd.DataFrame(rows).assign(about=lambda frame: frame["about"].map(json.dumps))
    files = json.dumps(rows), json.dumps(by_id), as_text.to_csv(index=False)
    for source in (
        tmp_path / "f.parquet",
        by_id,
        *(write(f"f{i}", t) for i, t in enumerate(files)),
    ):
        network = read(networkx.path_graph(3), features=source)
        assert [each["name"] for each in network.feature_facts] == ["about.age", "about.home.size"]
        assert network.graph.features.tolist() == [[30, 0], [31, 0.5], [32, 1]]


def test_lists_of_text_in_polars():
    frame = polars.DataFrame({"id": [0, 1, 2], "tags": [["a"], [], ["a", "b"]]})
    assert read(networkx.path_graph(3), features=frame).graph.features.sum() == 2


def test_a_parquet_duration(tmp_path):
    pd.DataFrame({"wait": pd.to_timedelta([1, 36, 48], "h")}).to_parquet(tmp_path / "f.parquet")
    features = read(networkx.path_graph(3), features=tmp_path / "f.parquet").graph.features
    assert features.ravel() == pytest.approx([1 / 24, 1.5, 2])


def test_a_matrix_is_one_vector():
    for matrix in (np.eye(3) * 2, sparse.eye_array(3) * 2):
        (facts,) = read(networkx.path_graph(3), features=matrix).feature_facts
        assert (facts["type"], facts["length"], facts["range"]) == ("vector", 3, [0, 2])


@pytest.mark.parametrize("spell", [lambda v: v + 0.5, lambda v: f"${v:,}.25"])
def test_measurements_with_fractions_are_no_classes(spell):
    with raises_notice("labels.measurements"):
        read(networkx.path_graph(4000), {node: spell(1000 + 7 * node) for node in range(1500)})


def test_whole_ones_draw_a_warning_as_they_may_be():
    with warns_notice("labels.like_measurements"):
        assert len(read(networkx.path_graph(99), {i: 7 * i for i in range(30)}).class_names) == 30
    read(networkx.path_graph(99), {i: i % 12 / 2 for i in range(40)})


@pytest.mark.parametrize(
    "cells",
    [
        ["1,234.5;2.25", "7;1,000.75", "3.5;4"],
        ["1.234,5;2,25", "7;1.000,75", "3,5;4"],
        ["1234,5;2,25", "7;1000,75", "3,5;4"],
    ],
)
def test_a_vector_takes_its_marks_from_the_whole_column(cells):
    table = pd.DataFrame({"id": range(3), "v": cells})
    network = read(np.ones((3, 3)), features=table)
    assert network.graph.features.tolist() == [[1234.5, 2.25], [7, 1000.75], [3.5, 4]]


def test_a_missing_marker_is_heeded_in_a_sparse_matrix_too():
    matrix = sparse.csr_array([[-999, 1], [2, 0], [3, 1]])
    network = read(np.ones((3, 3)), features=matrix, feature_missing=["-999"])
    assert network.graph.features.toarray().tolist() == [[0, 1], [2, 0], [3, 1]]


def test_each_feature_is_named_in_the_users_terms():
    table = pd.DataFrame(
        {"id": range(4), "age": [1.5, None, 3, 4], "town": ["Ely", "Ely", "Hull", "Hull"]}
    )
    network = read(np.ones((4, 4)), features=table)
    names = ["age", "age: missing", "town: Ely", "town: Hull"]
    assert list(map(str, network.feature_names)) == names
    assert network.graph.features[[1]].toarray().tolist() == [[3, 1, 1, 0]]
