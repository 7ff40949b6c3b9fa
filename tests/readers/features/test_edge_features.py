"""The edges' columns become features of the nodes, from every form of input that has them."""

import json
from types import SimpleNamespace

import networkx
import numpy as np
import pandas as pd
import pytest

import wilnet
from tests.expected import Expected, raises_notice, warns_notice
from wilnet.options import InputOptions
from wilnet.readers import read_dataset
from wilnet.study.sources.files import files as prepare

PAYMENTS = """\
source,target,amount,day,way
a,b,10,2021-01-01,card
a,b,30,2021-04-01,card
b,a,5,2021-04-11,cash
b,c,,2021-04-11,cash
c,c,7,2021-02-01,card
d,,100,2021-03-01,card
"""
KNOWN = {"a": "x", "c": "y"}


def read(graph, labels=KNOWN, edge_features=True, **options):
    return read_dataset(graph, labels, InputOptions(edge_features=edge_features, **options))


def features(*arguments, **options):
    network = read(*arguments, **options)
    matrix = network.graph.features
    matrix = matrix if isinstance(matrix, np.ndarray) else matrix.toarray()
    return pd.DataFrame(matrix, network.nodes, [*map(str, network.feature_names)])


@pytest.fixture
def payments(write):
    return write("payments.csv", PAYMENTS)


@pytest.fixture(scope="module")
def trades():
    """Random ties, on which only the amounts that a node sends tell its class."""
    random = np.random.default_rng(0)
    edges = pd.DataFrame(random.integers(150, size=(1200, 2)), columns=["source", "target"])
    edges["amount"] = random.lognormal(2 * (edges["source"] % 2)).round(2)
    return edges.assign(way=random.choice(["card", "cash"], len(edges)))


def test_every_row_counts_before_repeats_merge(payments):
    found = features(payments)
    assert found["number of edges"].tolist() == [3, 4, 2, 1]
    assert found["total amount"].tolist() == [45, 45, 7, 100]
    assert found["days since the first day"].tolist() == [100, 100, 69, 41]
    assert found["days since the latest day"].tolist() == [0, 0, 0, 41]
    assert found["number of distinct values of day"].tolist() == [3, 3, 2, 1]
    assert found["number of edges with day in the last 30 days"].tolist() == [2, 3, 1, 0]
    assert found["total amount in the last 30 days"].tolist() == [35, 35, 0, 0]
    assert found["share of edges with way 'card'"].tolist() == pytest.approx([2 / 3, 0.5, 0.5, 1])
    assert (read(payments).graph.adjacency != read(payments, KNOWN, None).graph.adjacency).nnz == 0


def test_by_direction_and_kind_as_pandas_groups_them(trades):
    found = features(trades, {0: "x"}, ["amount"], directed=True, edge_type_column="way")
    names = {"total": "sum", "mean": "mean", "smallest": "min", "largest": "max"}
    names["standard deviation of"] = lambda amounts: amounts.std(ddof=0)
    for direction, end in (("outgoing", "source"), ("incoming", "target")):
        for which, rows in (("", trades), (", cash", trades[trades["way"] == "cash"])):
            for name, statistic in names.items():
                expected = rows.groupby(end)["amount"].agg(statistic)
                ours = found[f"{name} amount ({direction}{which})"][expected.index]
                np.testing.assert_allclose(ours, expected, rtol=1e-6)
    lacking = ~found.index.isin(trades[trades["way"] == "cash"]["target"])
    assert lacking.any()
    assert found["amount of incoming cash edges: missing"].tolist() == lacking.tolist()


def test_a_sign_is_a_kind_and_the_weight_stays_the_weight(write):
    ratings = write("r.csv", "from,to,rating\na,b,-2\nc,b,-5\nb,a,1\nc,a,3\nb,c,4\n")
    options = {"signed": True, "directed": True}
    found = features(ratings, **options)
    assert found["total rating (incoming, negative)"].tolist() == [0, -7, 0]
    network = read(ratings, **options)
    assert network.graph.is_signed
    assert Expected("features.also_the_weight", name="rating") in network.notes


def test_two_modes_with_the_second_side_predicted_and_a_node_added(write):
    edges = write("e.csv", "amount,shop,user\n1,1,2\n20,2,1\n300,2,3\n")
    labels = write("l.csv", "user,kind\n1,x\n2,y\n9,y\n")
    totals = features(edges, labels, ["amount"], two_mode=True)["total amount"]
    assert totals.to_dict() == {"1": 20, "2": 1, "3": 300, "9": 0, "shop 1": 1, "shop 2": 320}


def as_graphs(folder):
    ends, amounts = np.array([[0, 1], [1, 2], [0, 1], [2, 3], [0, 3]]), [1.5, 2, 4, 8, 16]
    frame = pd.DataFrame(ends, columns=["source", "target"]).assign(amount=amounts)
    graph = networkx.from_pandas_edgelist(frame, edge_attr=True, create_using=networkx.MultiGraph)
    for name in ("graphml", "gexf", "gml"):
        getattr(networkx, f"write_{name}")(graph, folder / f"g.{name}")
    (folder / "g.json").write_text(json.dumps({"links": frame.to_dict("records")}))
    frame.to_parquet(folder / "g.parquet")
    np.savez(folder / "g.npz", edges=ends, amount=amounts, size=np.arange(4))
    yield from (frame, graph, *sorted(folder.glob("g.*")))
    yield SimpleNamespace(edge_index=ends.T, edge_attr=np.array(amounts)[:, None])
    yield pytest.importorskip("igraph").Graph(ends.tolist(), edge_attrs={"amount": amounts})


def test_every_form_gives_the_same(tmp_path):
    for graph in as_graphs(tmp_path):
        found = features(graph, {0: "x"}, id_type=int).sort_index()
        found.columns = found.columns.str.replace("edge_attr", "amount")
        assert found["total amount"].tolist() == [21.5, 7.5, 10, 24], graph
        assert all("amount" in name for name in found.columns[1:]), graph


def test_vectors_and_arrays_of_two_modes(tmp_path):
    ends, wide = np.array([[0, 0, 1], [0, 1, 2]]), np.arange(90.0).reshape(3, 30) ** 2
    np.savez(path := tmp_path / "g.npz", edge_index=ends, edge_attr=wide)
    found = features(path, {"0": "x"}, two_mode=True, id_column="source")
    assert found["mean edge_attr number 29"]["0"] == (29**2 + 59**2) / 2


def test_without_a_header_columns_go_by_number(write):
    edges = write("e.txt", "a b 3 1600000000\nb c 4 1600864000\nc a 9 1601728000\n")
    network = read(edges)
    assert not network.graph.is_weighted
    assert [facts["type"] for facts in network.feature_facts] == ["number", "time"]
    assert features(edges, KNOWN, [3])["total column 3"].tolist() == [12, 7, 13]


def test_unix_seconds_years_and_a_date_that_means_never():
    edges = pd.DataFrame({"source": [*"ab"] * 100, "target": "c", "year": [2001, 2011] * 100})
    edges["timestamp"] = [1.6e9, 1.6e9 + 20 * 86400] * 100
    found = features(edges, KNOWN, ["timestamp", "year"], feature_types={"year": "time"})
    assert found["days since the latest timestamp"].tolist() == [20, 0, 0]
    assert found["units since the latest year"].tolist() == [10, 0, 0]
    edges["until"] = ["2021-01-01", "2021-01-31"] * 99 + ["2021-01-01", "9999-12-31"]
    assert features(edges, KNOWN, "until")["days since the latest until"]["a"] == 30


def test_the_options_for_columns_apply_alone_and_beside_features(write):
    text = "source;target;amount;zip;note;row_id\na;b;1,5;7;p;1\nb;c;-999;7;q;2\nc;a;2;9;q;3\n"
    options = {"feature_missing": [-999], "drop_features": ["note"]}
    options["feature_types"] = {"zip": "category"}
    for own in (None, pd.Series({"a": 1.5, "b": 2, "c": 4}, name="age")):
        found = features(write("e.csv", text), features=own, **options)
        assert found["total amount"].tolist() == [3.5, 1.5, 2]
        assert found["share of edges with zip '7'"].tolist() == [0.5, 1, 0.5]
        assert not [name for name in found if "note" in name or "row_id" in name]
        assert ("age" in found) == (own is not None)
    with warns_notice("features.no_such_column", name="amuont", hint=" Did you mean 'amount'?"):
        read(write("e.csv", PAYMENTS), drop_features=["amuont"])


@pytest.mark.parametrize(
    ("graph", "asked", "message"),
    [
        (1 - np.eye(3), True, "features.no_edge_columns"),
        (networkx.path_graph(3), ["amount"], "features.no_edge_columns"),
        ("source,target\n0,1\n", True, "features.no_edge_columns"),
        (
            "source,target,amount\n0,1,5\n",
            ["amuont"],
            Expected("tables.no_such_column", hint=" Did you mean 'amount'?"),
        ),
        ("source,target,amount\n0,1,5\n", ["target"], "features.end_is_no_feature"),
        (
            "source,target,day\n0,1,01/02/2021\n",
            True,
            Expected("columns.ambiguous_date", role="edge feature", name="day"),
        ),
    ],
)
def test_errors(write, graph, asked, message):
    with raises_notice(message):
        read(write("e.csv", graph) if isinstance(graph, str) else graph, {"0": "x"}, asked)


def test_inspect_offers_and_then_shows_them(cli, payments):
    assert "The edges have 'amount', 'day', which --edge-features" in cli("inspect", payments).out
    shown = cli("inspect", payments, "--edge-features", "amount,day").out
    assert "not used: 'way'" in shown
    assert "'amount' (of edges)  number            1  5 to 100" in shown


@pytest.mark.filterwarnings("ignore:.*gives a class away")
def test_every_task_gains_from_them(trades):
    truth, options = pd.Series(np.arange(150) % 2), {"edge_features": "amount", "directed": True}
    known, hidden = truth[:40], truth[40:]
    model = wilnet.NodeClassifier(trades, "ridge", **options).fit(known.index, known)
    assert model.score(hidden.index, hidden) > 0.85
    assert wilnet.compare(trades, known, "ridge", **options)["accuracy"].iloc[0] > 0.8
    assert wilnet.estimate(trades, known, **options).values[hidden.index].corr(hidden) > 0.7
    ranking = wilnet.rank(trades, [*known.index[known == 1]], **options)
    assert truth[ranking.index[:30]].mean() > 0.8
    assert prepare(trades, truth, **options).graph.features.shape == (150, 12)


def test_quick_and_general_readings_of_dates_agree():
    days = ["2021-03-04T10:00:00+01:00", "", "2021-05-06T23:30:00Z", "2020-02-29T00:00:01.5Z"]
    edges = pd.DataFrame({"source": [*"abcd"], "target": [*"bcda"], "day": days})
    spelt = edges.assign(day=[*days[:3], "29 Feb 2020 00:00:01.5"])
    pd.testing.assert_frame_equal(features(edges), features(spelt))
