"""Which node a row describes, and which columns are an edge's ends."""

import io
from types import SimpleNamespace

import numpy as np
import openpyxl
import pandas as pd
import pytest

import wilnet
from tests.expected import Expected, raises_notice, warns_notice
from tests.helpers import edges_of, labels_of, read
from wilnet import WilnetError


@pytest.fixture
def chain(write):
    return write("e.csv", "0,1\n1,2\n2,3\n")


def by_node(network):
    features = network.graph.features
    rows = features.toarray() if hasattr(features, "toarray") else features
    return dict(zip(map(str, network.nodes), rows.tolist(), strict=True))


@pytest.mark.parametrize(
    "text",
    [
        "account,x\n3,0.9\n1,0.2\n0,0.1\n2,0.8\n3,0.9\n",
        "x,account\n0.9,3\n0.2,1\n0.1,0\n0.8,2\n",
        "3,0.9\n1,0.2\n0,0.1\n2,0.8\n3,0.9\n",
        "4 1\n3 0.9\n1 0.2\n0 0.1\n2 0.8\n",
        "account,feature,value\n3,x,0.9\n1,x,0.2\n0,x,0.1\n2,x,0.8\n0,y,\n1,y,\n",
        "x\n0.1\n0.2\n0.8\n0.9\n",
        "NA 0.1\nNA 0.2\nNA 0.8\nNA 0.9\n",
        '{"id": [3, 1, 0, 2], "x": [0.9, 0.2, 0.1, 0.8]}',
    ],
)
def test_ids_outrank_line_order(chain, write, text):
    found = by_node(read(chain, features=write("f", text)))
    assert found == {"0": [0.1], "1": [0.2], "2": [0.8], "3": [0.9]}


def test_a_file_reads_as_the_same_frame_does(chain, write):
    text = "account,x\n3,0.9\n1,0.2\n0,0.1\n2,0.8\n3,0.9\n"
    frame = pd.read_csv(io.StringIO(text))
    expected = by_node(read(chain, features=write("f", text)))
    assert by_node(read(chain, features=frame, id_type=int)) == expected


def test_node2vecs_size_line_is_skipped(chain, write):
    network = read(chain, features=write("f.emb", "3 2\n3 0.9 0.8\n0 0.1 0.2\n2 0.7 0.9\n"))
    assert [by_node(network)[node][::2] for node in "30"] == [[0.9, 0.8], [0.1, 0.2]]
    assert len(network.nodes) == 4


@pytest.mark.parametrize("header", ["", "tx,x\n"])
def test_a_table_that_goes_far_beyond_the_graph(write, header):
    rows = "".join(f"{230_425_000 + 7 * i},{i / 4}\n" for i in range(100))
    edges = write("e.csv", "230425014,230425021\n230425021,230425070\n")
    assert by_node(read(edges, features=write("f.csv", header + rows)))["230425070"] == [2.5]


@pytest.mark.parametrize("text", ["0.1\n0.2\n0.3\n0.4\n0.5\n", "0.1 0.2\n0.3 0.4\n0.5 0.6\n"])
def test_line_order_needs_the_counts_to_agree(chain, write, text):
    with raises_notice("ids.row_count", node_count=4):
        read(chain, features=write("f.txt", text))


def test_a_line_too_many_among_labels_invents_no_node(chain, write):
    network = read(chain, write("l.txt", "2\n0\n0\n1\n1\n"))
    assert labels_of(network) == {"0": "0", "1": "0", "2": "1", "3": "1"}
    assert Expected("labels.skipped_first_line", line="2") in network.notes
    with pytest.raises(WilnetError, match="5 rows for 4 nodes"):
        read(chain, write("l.txt", "1\n0\n0\n1\n1\n"))


def test_a_long_table(chain, write):
    rows = "".join(f"{node},{key},{node + 1}\n" for node in range(4) for key in range(node, 60))
    found = by_node(read(chain, features=write("f.csv", "node_id,feature_id,value\n" + rows)))
    assert [(sum(row), len(row)) for row in found.values()] == [
        (60, 60),
        (118, 60),
        (174, 60),
        (228, 60),
    ]
    tags = read(chain, features=write("f.csv", "id,tag\n0,a\n0,b\n1,a\n2,b\n2,a\n3,c\n"))
    assert by_node(tags) == {"0": [1, 1], "1": [1, 0], "2": [1, 1], "3": [0, 0]}


def test_rows_that_disagree_are_refused_with_advice_that_loses_nothing(chain, write):
    with raises_notice("features.rows_differ", node="3"):
        read(chain, features=write("f.csv", "account,x\n3,0.9\n1,0.2\n0,0.1\n2,0.8\n3,0.5\n"))


@pytest.mark.parametrize("role", ["labels", "features"])
def test_the_code_column_that_matches_wins_despite_its_blanks(write, role):
    edges = write("e.csv", "source,target\nAAA,BBB\nBBB,CCC\nCCC,DDD\n")
    rows = "AAA,KAAA,x\nBBB,KBBB,y\n\\N,DDD,x\n\\N,KEEE,y\nCCC,KCCC,x\n\\N,KFFF,x\n"
    path = write("t.csv", "iata,icao,class\n" + rows)
    network = read(edges, **{role: path})
    assert len(network.nodes) == 4
    if role == "labels":
        assert labels_of(network) == {"AAA": "x", "BBB": "y", "CCC": "x"}
    else:
        assert by_node(network)["AAA"] == by_node(network)["CCC"] != by_node(network)["DDD"]


@pytest.mark.parametrize("period", ["2020-01-01,2020-02-01", "3,7"])
def test_a_period_is_no_edge(write, period):
    rows = f"1,10,11,{period}\n2,11,12,{period}\n"
    with raises_notice("graph.ambiguous_ends"):
        read(write("e.csv", "TXN_ID,ACCOUNT_ID,COUNTER_PARTY,start,end\n" + rows))


@pytest.mark.parametrize(
    "text",
    [
        "hash,to_address,from_address,gas\nx,b,a,5\n",
        "bike,startStation,endStation,start_time,end_time\n7,a,b,1,2\n",
        "start,end,length,lanes\na,b,1,2\n",
        "sender,receiver,start,end\na,b,2020-01-01,2020-01-02\n",
    ],
)
def test_ends_that_need_no_question(write, text):
    network = read(write("e.csv", text), directed=True)
    assert network.graph.arcs.toarray().tolist() == [[0, 1], [0, 0]]
    assert list(network.nodes) == ["a", "b"]


def test_two_kinds_of_thing_with_the_same_numbers(write):
    with warns_notice("graph.modes_merged", first="userId", id="1", second="movieId"):
        read(write("e.csv", "userId,movieId\n1,1\n1,2\n2,1\n"))
    for header in ("user_id,friend_id", "source_id,target_id", "author_a_id,author_b_id"):
        read(write("e.csv", f"{header}\n1,2\n2,3\n"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            "*Vertices 4\n*Edge\n1 2\n",
            Expected("files.skipped_pajek_section", section="*Edge", hint=" Did you mean 'edges'?"),
        ),
        ("source,target\na,a\nb,b\n", Expected("graph.self_loops_dropped", count=2)),
        ("source,target,weight\na,b,0\n", Expected("graph.zero_weights_dropped", count=1)),
        ("graph [ node [ id 1 ] ]", Expected("graph.edges_lost", count=1)),
    ],
)
def test_a_graph_that_is_none(write, text, cause):
    with raises_notice(cause):
        wilnet.predict(write("graph", text), {"1": "x", "a": "y"})


def test_ids_as_numpy_saves_them_come_back_plain(tmp_path):
    np.savetxt(tmp_path / "e.txt", [[1, 2], [2, 3], [3, 10]])
    assert sorted(read(tmp_path / "e.txt", {"1": "a", "2": "b"}).nodes) == ["1", "10", "2", "3"]


def test_a_train_mask_of_indices():
    data = SimpleNamespace(edge_index=np.array([[0, 1, 2], [1, 2, 3]]), y=np.array([0, 0, 1, 1]))
    data.train_mask = np.array([3, 0])
    assert labels_of(read(data)) == {0: 0, 3: 1}


def test_only_the_sheet_that_is_read_needs_its_formulas_worked_out(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["total", "=1+1"])
    edges = book.create_sheet("R&D")
    for row in (["source", "target"], ["a", "b"]):
        edges.append(row)
    book.save(tmp_path / "e.xlsx")
    assert edges_of(read(tmp_path / "e.xlsx")) == {("a", "b"): 1}
    edges.append(["b", "=A2"])
    book.save(tmp_path / "e.xlsx")
    with raises_notice("tables.formula_without_result", cell="B3"):
        read(tmp_path / "e.xlsx")


def test_a_warning_is_not_reported_as_damage(write, monkeypatch):
    def warn(*arguments):
        raise DeprecationWarning("soon")

    monkeypatch.setattr("wilnet.readers.graphs.formats.detect", warn)
    with pytest.raises(DeprecationWarning):
        read(write("e.csv", "a,b\n"))


def test_features_without_a_row(chain, write):
    with raises_notice("features.no_row"):
        read(chain, features=write("f.csv", "id,x\n"))


def test_a_matrix_has_no_row_beyond_a_graph_that_counts_its_nodes():
    with raises_notice("ids.row_count", row_count=5, node_count=4):
        read(1 - np.eye(4), features=np.eye(5))
