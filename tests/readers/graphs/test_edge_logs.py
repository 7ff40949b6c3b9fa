"""Logs and spellings of times that wilnet does not read draw a question or a warning."""

import networkx
import numpy as np
import pandas as pd
import pytest

from tests.expected import raises_notice, warns_notice
from tests.helpers import edges_of, read
from wilnet.notices import Option

ROWS, PEOPLE = 300, 25


@pytest.fixture
def log():
    generator = np.random.default_rng(0)
    first = generator.integers(PEOPLE, size=ROWS)
    second = (first + generator.integers(1, PEOPLE, ROWS)) % PEOPLE
    return pd.DataFrame(
        {
            "t": 140 + 20 * (np.arange(ROWS) // 2),
            "step": np.arange(ROWS) // 2,
            "unix": 1_600_000_000 + 20 * np.arange(ROWS),
            "date": pd.date_range("2022-01-01", periods=ROWS).strftime("%Y-%m-%d"),
            "i": np.minimum(first, second),
            "j": np.maximum(first, second),
            "buyer": 1000 + generator.integers(100, size=ROWS),
            "count": generator.geometric(0.2, ROWS),
            "role": generator.choice(["nurse", "patient"], ROWS),
            "fraction": generator.random(ROWS),
        }
    )


def headerless(write, log, columns):
    return write("log.txt", log[columns.split()].to_csv(sep=" ", header=False, index=False))


@pytest.mark.parametrize(
    ("columns", "options"),
    [
        ("t i j", {}),
        ("t i j", {"unweighted": True}),
        ("step i j", {}),
        ("date i j", {}),
        ("i t j", {}),
        ("t i j role role", {"edge_features": True}),
        ("t count i j", {"edge_features": True}),
    ],
)
def test_times_in_the_place_of_an_end_draw_a_question(write, log, columns, options):
    file = headerless(write, log, columns)
    for form in (file, pd.read_csv(file, sep=" ", header=None)):
        with raises_notice("graph.ambiguous_ends", "graph.doubtful_ends"):
            read(form, **options)
    source, target = (columns.split().index(name) + 1 for name in "ij")
    network = read(file, source_column=source, target_column=target, unweighted=True)
    assert len(network.nodes) == PEOPLE


def test_so_do_unix_times_before_two_modes(write, log):
    with raises_notice("graph.end_holds_times", column=1):
        read(headerless(write, log, "unix buyer j"), two_mode=True)


@pytest.mark.parametrize("columns", ["i j t", "i j unix", "i j count", "buyer j count"])
def test_ends_that_come_first_draw_none(write, log, columns):
    ends = log[columns.split()[:2]].to_numpy()
    assert len(read(headerless(write, log, columns)).nodes) == np.unique(ends).size


@pytest.mark.parametrize("cell", ["a@x, b@x", "d@x;e@x", "d@x e@x", "ann|bob", "['cy']"])
def test_a_list_of_recipients_draws_a_warning(write, cell):
    table = pd.DataFrame({"from": ["a@x", "ann", "c@x"], "to": ["b@x", "bob", cell]})
    for form in (table, write("mail.csv", table.to_csv(index=False))):
        with warns_notice("graph.ids_like_lists"):
            assert cell in read(form).nodes


def test_a_name_with_a_comma_draws_none():
    table = pd.DataFrame({"from": ["Doe, Jo", "Paris"], "to": ["Doe, Jo <jo@x>", "Paris, Texas"]})
    assert len(read(table).nodes) == 4


def test_a_real_list_is_refused(tmp_path):
    table = pd.DataFrame({"from": ["a", "b"], "to": [["b", "c"], ["a"]]})
    table.to_parquet(tmp_path / "mail.parquet")
    for form in (table, tmp_path / "mail.parquet"):
        with raises_notice("graph.list_as_node", place="Row 0"):
            read(form)


def test_a_heading_that_follows_both_ends_draws_a_question(write):
    file = write("payments.csv", "From Bank,Account,To Bank,Account\n1,a,2,b\n2,b,1,c\n")
    for form in (file, pd.read_csv(file)):
        with raises_notice(
            "graph.repeated_headings",
            option=Option("source_column", 2),
            other_option=Option("target_column", 4),
        ):
            read(form, {"a": "fraud", "b": "fine"})
        assert set(edges_of(read(form, source_column=2, target_column=4))) == {
            ("a", "b"),
            ("b", "c"),
        }


@pytest.mark.parametrize("header", ["source,name,target,name", "from_stop,time,to_stop,time"])
def test_but_not_if_it_only_describes_them(write, header):
    assert list(read(write("edges.csv", f"{header}\n1,a,2,b\n2,b,3,c\n")).nodes) == [*"123"]


def test_a_last_heading_that_covers_many_fields(write, log):
    rows = log[["buyer", "j", "t", "fraction", "count", "i"]].to_csv(header=False, index=False)
    file = write("log.csv", f"user_id,item_id,timestamp,list_of_features\n{rows}")
    with raises_notice("graph.rows_beyond_header", heading="list_of_features", naming="header"):
        read(file, two_mode=True)
    network = read(file, two_mode=True, header=True, edge_features=True)
    assert network.graph.edge_count == len(log.groupby(["buyer", "j"]))
    assert network.feature_facts[-1]["name"] == "list_of_features 3"


@pytest.mark.parametrize("header", [None, True])
@pytest.mark.parametrize(
    "text", ["source,target,weight\na,b,0,5\nb,c,1,5\n", "source,target\na,b,c,d\nb,c,d,e\n"]
)
def test_an_end_or_a_number_is_never_spread_over_columns(write, text, header):
    with raises_notice("graph.rows_beyond_header"):
        read(write("edges.csv", text), header=header)


def test_zeros_in_a_column_that_was_taken_for_the_weight_draw_a_warning(write):
    table = pd.DataFrame({"from": range(10), "to": range(1, 11), "value": [0] * 6 + [5] * 4})
    graph = networkx.from_pandas_edgelist(table, "from", "to", "value")
    for form in (table, graph, write("edges.csv", table.to_csv(header=False, index=False))):
        with warns_notice("graph.zero_weights", zeros=6, count=10):
            assert read(form).graph.edge_count == 4
        assert read(form, unweighted=True).graph.edge_count == 10
    assert read(table, weight_column="value").graph.edge_count == 4
    assert read(table.rename(columns={"value": "weight"})).graph.edge_count == 4


MOMENTS = pd.date_range("2021-01-03 10:00", periods=40, freq="331h")
RING, LABELS = networkx.cycle_graph(40), dict(enumerate("ab" * 10))


def spelt(pattern):
    if pattern in ("ms", "us", "ns"):
        return MOMENTS.as_unit(pattern).astype("int64")
    return MOMENTS.strftime(pattern)


@pytest.mark.parametrize("pattern", ["%m.%Y", "%Y.%m", "%d.%m", "%m.%y", "%d%m%Y", "ms", "ns"])
def test_times_that_pass_for_numbers(write, pattern):
    table = pd.DataFrame({"id": range(40), "when": spelt(pattern)}).assign(label=pd.Series(LABELS))
    file = write("labels.csv", table.to_csv(index=False))
    options = {"label_column": "label", "time_column": "when"}
    with warns_notice("columns.numbers_like_times", role="time column", name="when"):
        read(RING, file, **options)
    confirmed = read(RING, file, feature_types={"when": "number"}, **options)
    assert np.allclose(confirmed.graph.times, table["when"].astype(float))


@pytest.mark.parametrize(
    "pattern",
    [
        "%Y-%m-%dT%H:%M+02:00[Europe/Berlin]",
        "%d%b%Y:%H:%M:%S",
        "%d%b%y",
        "%G-W%V",
        "%m/%Y",
        "%d. März %Y",
        "%Y年%m月%d日",
        "%Y%m%dT%H%M%SZ",
        "%b %d %H:%M:%S",
        "ms",
    ],
)
def test_times_among_the_features_of_nodes_and_edges(pattern):
    table = pd.DataFrame({"source": range(40), "target": range(1, 41), "when": spelt(pattern)})
    features = table[["when"]].assign(age=np.arange(40) % 7)
    for graph, options in ((RING, {"features": features}), (table, {"edge_features": True})):
        with warns_notice("columns.numbers_like_times", "columns.texts_like_times", name="when"):
            read(graph, LABELS, **options)


@pytest.mark.parametrize(
    "cells",
    [
        [f"INV-2021-{n % 9:04}" for n in range(40)],
        [f"Marker{10 + n % 9}" for n in range(40)],
        [f"Film {n % 9} ({1990 + n % 7})" for n in range(40)],
        [f"10.1.{n % 9}.4" for n in range(40)],
        [1 + n % 12 + 0.2 for n in range(40)],
        [2000 + n / 4 for n in range(40)],
        np.random.default_rng(0).uniform(1, 13, 40).round(2),
        np.random.default_rng(0).uniform(1, 13, 40).round(4),
    ],
)
def test_other_columns_draw_no_warning(cells):
    assert read(RING, LABELS, features=pd.DataFrame({"when": cells})).graph.features is not None
