"""Other libraries' tables and graphs, and the formats that results are saved in."""

import gzip
import json
from types import SimpleNamespace

import igraph
import networkx
import numpy as np
import pandas as pd
import polars
import pyarrow
import pyarrow.parquet
import pytest
from scipy import sparse

import wilnet
from tests.expected import raises_notice
from tests.helpers import edges_of, labels_of, read
from wilnet.readers.arrays import as_matrix

EDGES = {"source": ["a", "b"], "target": ["b", "c"], "weight": [2.0, 1]}
WEIGHTED = {("a", "b"): 2, ("b", "c"): 1}


def categorical(columns):
    return polars.DataFrame(columns).with_columns(
        polars.col(polars.String).cast(polars.Categorical)
    )


@pytest.mark.parametrize(
    "table", [polars.DataFrame, polars.LazyFrame, categorical, pyarrow.table, pyarrow.record_batch]
)
def test_polars_and_arrow_tables(table):
    network = read(table(EDGES), table({"node": ["c", "b", "a"], "class": [7, None, 8]}))
    assert (edges_of(network), labels_of(network)) == (WEIGHTED, {"c": 7, "a": 8})
    assert all(type(name) is int for name in network.class_names.tolist())


@pytest.mark.parametrize("column", [polars.Series, pyarrow.array])
def test_a_column_of_classes(column):
    assert labels_of(read(networkx.path_graph(3), column(["X", None, "Y"]))) == {0: "X", 2: "Y"}


def test_igraph():
    graph = igraph.Graph.TupleList(zip(*EDGES.values(), strict=True), weights=True)
    graph.add_vertex("alone")
    graph.vs["club"] = ["X", None, "Y", None]
    network = read(graph)
    assert (edges_of(network), labels_of(network)) == (WEIGHTED, {"a": "X", "c": "Y"})
    assert len(network.nodes) == 4
    result = wilnet.predict(igraph.Graph.Famous("Zachary"), {0: "X", 33: "Y"}, "wil")
    assert result.labels[[1, 32]].tolist() == ["X", "Y"]


def test_pytorch_geometric():
    """By its attributes, which is all that wilnet looks at."""
    data = SimpleNamespace(
        edge_index=np.array([[0, 1, 1], [1, 0, 2]]), y=np.array([1, 0, 0, -1]), num_nodes=4
    )
    network = read(data)
    assert (len(network.nodes), network.graph.edge_count) == (4, 2)
    assert labels_of(network) == {0: 1, 1: 0, 2: 0}
    data.train_mask = np.array([True, False, True, False])
    assert labels_of(read(data)) == {0: 1, 2: 0}
    data.num_nodes = 2
    with raises_notice("graph.row_beyond_nodes", row=2):
        read(data)
    data.edge_index = None
    with raises_notice("graph.no_edge_index"):
        read(data)


@pytest.mark.filterwarnings("ignore::UserWarning", "ignore::DeprecationWarning")
@pytest.mark.parametrize(
    "kind", ["to_sparse", "to_sparse_csr", "bfloat16", "half", "requires_grad_"]
)
def test_every_kind_of_tensor_reads_like_a_plain_one(kind):
    torch = pytest.importorskip("torch")
    plain = torch.tensor([[1.0, 0, 0], [0, 1, 0], [0, 1, 1], [1, 0, 1]])
    other = getattr(plain.clone(), kind)()
    edges = torch.tensor([[0, 1, 2], [1, 2, 3]])

    def features(x, asked):
        data = SimpleNamespace(edge_index=edges, x=x)
        return read(data, {0: "a", 3: "b"}, features=asked).graph.features

    wanted = sparse.csr_array(features(plain, True)).toarray()
    for found in features(other, True), features(None, other):
        assert np.allclose(sparse.csr_array(found).toarray(), wanted)
    assert sparse.issparse(as_matrix(other)) == ("sparse" in kind)


@pytest.fixture
def files(write):
    graph = networkx.from_pandas_edgelist(pd.DataFrame(EDGES), edge_attr="weight")
    graph.add_node("007", status="theirs", age=30)
    networkx.write_graphml(graph, path := write("g.graphml", ""))
    return path, "--labels", write("l.csv", "id,class\na,=1+1\nc,<b>\n"), "-m", "hmn"


@pytest.mark.parametrize("ending", ["json", "json.gz", "parquet", "out"])
def test_tables(cli, files, tmp_path, ending):
    path = tmp_path / f"p.{ending}"
    assert cli("predict", *files, "-o", path).status == 0
    if ending == "out":
        assert path.read_text().startswith("node,label,status,confidence,<b>,'=1+1\n")
        return
    if ending == "parquet":
        rows = pyarrow.parquet.read_table(path).to_pylist()
    else:
        rows = json.loads((gzip.decompress if ending.endswith("gz") else bytes)(path.read_bytes()))
    assert {row["node"]: row["label"] for row in rows} == {
        "a": "=1+1",
        "b": "=1+1",
        "c": "<b>",
        "007": None,
    }
    assert rows[1]["=1+1"] == pytest.approx(2 / 3)
    assert labels_of(read(files[0], path, label_column="label")) == {"a": "=1+1", "c": "<b>"}


@pytest.mark.parametrize("ending", ["graphml", "gexf"])
def test_graphs(cli, files, tmp_path, ending):
    path = tmp_path / f"p.{ending}"
    assert cli("predict", *files, "-o", path).status == 0
    graph = getattr(networkx, f"read_{ending}")(path)
    assert list(graph.edges(data="weight")) == [("a", "b", 2), ("b", "c", 1)]
    assert graph.nodes["b"]["predicted_label"] == "=1+1"
    assert graph.nodes["b"]["probability_<b>"] == pytest.approx(1 / 3)
    alone = graph.nodes["007"]
    assert (alone["status"], alone["original_status"], alone["age"]) == (
        "unreachable",
        "theirs",
        30,
    )


def test_save_takes_any_ids(tmp_path):
    result = wilnet.predict(networkx.path_graph([(0, 1), 2, "c"]), {(0, 1): 1, "c": "b"}, "wil")
    for ending in ("csv", "json", "parquet", "graphml", "gexf", "xlsx"):
        wilnet.save(result, path := tmp_path / f"p.{ending}")
        assert path.stat().st_size > 50
