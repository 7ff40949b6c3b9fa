"""Kinds of edge, and signs."""

import json

import igraph
import networkx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.io import mmwrite
from scipy.sparse.linalg import cg
from sklearn.metrics import r2_score, roc_auc_score

import wilnet
from tests.expected import Expected, raises_notice
from tests.helpers import read
from tests.multiplex import multiplex
from wilnet.known import Known
from wilnet.methods.auto import auto
from wilnet.study import store

ROWS = [("a", "b", "pal"), ("b", "c", "foe"), ("a", "b", "foe"), ("c", "d", "pal")]
KINDS = {"pal": {("a", "b"): 1, ("c", "d"): 1}, "foe": {("a", "b"): 1, ("b", "c"): 1}}
SIGNS = {"positive": {("a", "b"): 2}, "negative": {("b", "c"): -3}}


def kinds_of(network):
    ids = dict(zip("012", "abc", strict=True)) if "a" not in network.nodes else {}
    first = min(map(int, network.nodes)) if ids else 0
    names = [ids[str(int(n) - first)] if ids else n for n in network.nodes]
    return {
        kind: {(names[i], names[j]): w for (i, j), w in sparse.triu(edges).todok().items()}
        for kind, edges in network.graph.kinds.items()
    }


def text(rows, separator=","):
    return "".join(separator.join(row) + "\n" for row in rows)


def multigraph():
    return networkx.MultiGraph([(u, v, {"sort": kind}) for u, v, kind in ROWS])


@pytest.mark.parametrize(
    ("make", "column"),
    [
        (lambda write: write("a.csv", "from,to,sort\n" + text(ROWS)), "sort"),
        (
            lambda write: write("a.csv", "one,sort,other\n" + text((u, k, v) for u, v, k in ROWS)),
            "sort",
        ),
        (lambda write: write("a.txt", text(((u, k, v) for u, v, k in ROWS), " ")), 2),
        (lambda write: write("a.sif", text(((u, k, v) for u, v, k in ROWS), " ")), "interaction"),
        (lambda write: write("a.gml", "\n".join(networkx.generate_gml(multigraph()))), "sort"),
        (
            lambda write: write("a.graphml", "".join(networkx.generate_graphml(multigraph()))),
            "sort",
        ),
        (
            lambda write: write(
                "a.json", json.dumps(networkx.node_link_data(multigraph(), edges="edges"))
            ),
            "sort",
        ),
        (lambda write: pd.DataFrame(ROWS, columns=["source", "target", "value"]), "value"),
        (lambda write: multigraph(), "sort"),
        (lambda write: networkx.MultiGraph([(*row, {}) for row in ROWS]), "key"),
        (lambda write: igraph.Graph.TupleList(ROWS, edge_attrs="sort"), "sort"),
    ],
)
def test_kinds_are_read_from(write, make, column):
    network = read(make(write), edge_type_column=column)
    assert kinds_of(network) == KINDS
    assert (network.graph.edge_count, network.cleaning.repeats) == (3, 0)


def matrix_file(write):
    mmwrite(path := write("a.mtx", ""), sparse.coo_array(MATRIX))
    return path


MATRIX = np.array([[0, 2, 0], [2, 0, -3], [0, -3, 0]])


@pytest.mark.parametrize(
    "make",
    [
        lambda write: write("a.csv", "source,target,weight\na,b,2\nb,c,-3\n"),
        lambda write: write("a.csv", "a,b,2,1289241911.7\nb,c,-3,1289241941.5\n"),
        lambda write: write("a.csv", ",a,b,c\na,1,2,0\nb,2,1,-3\nc,0,-3,1\n"),
        lambda write: networkx.Graph([("a", "b", {"weight": 2}), ("b", "c", {"weight": -3})]),
        lambda write: MATRIX,
        lambda write: sparse.csr_array(MATRIX),
        matrix_file,
    ],
)
def test_signs_are_read_and_without_the_option_it_is_named(write, make):
    network = read(make(write), signed=True)
    assert kinds_of(network) == SIGNS
    assert sorted(network.graph.adjacency.data) == [2, 2, 3, 3]
    with raises_notice("graph.bad_entry", "graph.may_be_signed", "graph.negative_weight"):
        read(make(write))


def test_the_summary_says_what_a_file_offers(write):
    rows = [(f"n{i}", f"n{i + 1}", "ab"[i % 2], str(i - 5)) for i in range(20)]
    notes = read(write("a.csv", "source,target,how,rating\n" + text(rows))).notes
    assert Expected("graph.kinds_offered", name="how", kinds=["a", "b"]) in notes
    assert Expected("graph.signs_offered", name="rating") in notes
    assert Expected("graph.kinds_offered") in read(multigraph()).notes


def test_rare_kinds_are_merged_with_a_note():
    edges = pd.DataFrame({"source": range(300), "target": range(1, 301)})
    network = read(edges.assign(kind=np.arange(300).clip(0, 100)), edge_type_column="kind")
    assert (len(network.graph.kinds), next(iter(network.graph.kinds))) == (6, "100")
    assert Expected("graph.rare_kinds_merged", kind_count=96) in network.notes


@pytest.mark.slow
@pytest.mark.parametrize("circles", [False, True])
def test_auto_learns_and_says_what_each_kind_joins(circles):
    edges, truth = multiplex([0.68, 0.03, 1 / 3], 0, nodes=900, circles=circles)
    result = wilnet.predict(edges, truth[::15], edge_type_column="kind")
    single = wilnet.predict(edges[edges["kind"] == "k0"].iloc[:, :2], truth[::15])
    scores = [np.mean(each.labels.reindex(truth.index) == truth) for each in (result, single)]
    assert scores[0] > scores[1] + 0.05
    said = str(result.summary())
    assert "join nodes of one class: 'k0'. Edges that mostly join different classes: 'k1'." in said
    assert "Edges without a clear pattern: 'k2'." in said
    assert "of edge" in said.split("It rests on")[1].partition(".")[0]


def test_kinds_that_are_all_alike_cost_nothing():
    edges, truth = multiplex([0.7] * 20, 0, nodes=1000, degree=0.3)
    used = wilnet.predict(edges, truth[::15], edge_type_column="kind").labels
    assert np.mean(used == wilnet.predict(edges.iloc[:, :2], truth[::15]).labels) > 0.97


@pytest.mark.parametrize("directed", [False, True])
def test_a_held_out_opinion_never_depends_on_the_nodes_own_label(directed):
    edges, truth = multiplex([0.7, 0.03], 0, nodes=300)
    graph = read(edges, edge_type_column="kind", directed=directed).graph
    nodes = np.arange(0, 300, 10)

    def held_out(classes):
        found = auto(graph, Known(300, 3, nodes, classes)).held_out(False)
        return found.probabilities[found.nodes == 0]

    classes = truth.to_numpy()[nodes]
    np.testing.assert_array_equal(held_out(classes), held_out((classes + (nodes == 0)) % 3))


def signed(seed=0):
    edges, truth = multiplex([0.8, 0.15], seed, nodes=600, classes=2, degree=5)
    return edges.assign(weight=np.where(edges.pop("kind") == "k0", 1, -1)), truth


def test_a_method_that_cannot_use_signs_leaves_those_edges_out_and_says_so(cli, tmp_path):
    edges, truth = signed()
    result = wilnet.predict(edges, truth[::10], "wil", signed=True)
    without = wilnet.predict(edges.assign(weight=edges["weight"].clip(0)), truth[::10], "wil")
    assert result.labels.equals(without.labels)
    assert "wil cannot use signs, so it leaves the negative edges out." in result.notes
    edges.to_csv(tmp_path / "edges.csv", index=False)
    truth[::10].to_csv(tmp_path / "known.csv", header=["class"], index_label="id")
    files = tmp_path / "edges.csv", "-l", tmp_path / "known.csv", "--signed"
    assert "cannot use signs" in cli("predict", *files, "-m", "lgc").err
    outcome = cli("compare", *files, "-m", "bp", "-m", "wil")
    assert "leave the negative edges out: wil." in outcome.err
    assert outcome.out.splitlines()[1].split()[:2] == ["1", "bp"]


def test_rank_uses_kinds():
    edges, truth = signed()
    members = truth.index[truth == 0][:20]
    areas = [
        roc_auc_score(truth[table.index] == 0, table["score"])
        for table in (
            wilnet.rank(edges, members, signed=True),
            wilnet.rank(edges, members, unweighted=True),
        )
    ]
    assert areas[0] > max(areas[1] + 0.1, 0.7), areas


@pytest.mark.slow
def test_estimate_uses_kinds():
    generator = np.random.default_rng(0)
    graph = networkx.grid_2d_graph(25, 25)
    matrix = sparse.triu(networkx.to_scipy_sparse_array(graph, dtype=float), format="coo")
    matrix.data[matrix.col - matrix.row == 1] = -1
    matrix = (matrix + matrix.T).tocsr()
    system = sparse.diags_array(abs(matrix).sum(axis=1)) - 0.97 * matrix
    truth = pd.Series(cg(system, generator.standard_normal(625))[0])
    known = truth.sample(180, random_state=0)
    used, merged = (
        r2_score(truth.drop(known.index), found.values.drop(known.index))
        for found in (
            wilnet.estimate(matrix, known, signed=True),
            wilnet.estimate(abs(matrix), known),
        )
    )
    assert used > max(merged + 0.3, 0.7), (used, merged)


@pytest.mark.parametrize("ending", ["graphml", "gexf"])
def test_a_saved_graph_keeps_its_kinds(tmp_path, ending):
    result = wilnet.predict(multigraph(), {"a": 0, "d": 1}, edge_type_column="sort")
    wilnet.save(result, path := tmp_path / f"out.{ending}")
    assert kinds_of(read(path, edge_type_column="kind", label_column="status")) == KINDS


def test_a_stored_graph_keeps_its_kinds(tmp_path):
    graph = read(signed()[0], signed=True, directed=True).graph
    store.save(tmp_path / "a.npz", [store.Instance(graph, np.zeros(graph.node_count), {})])
    (loaded,) = store.load(tmp_path / "a.npz")
    assert list(loaded.graph.kinds) == list(graph.kinds)
    assert not any((loaded.graph.kinds[k] != edges).nnz for k, edges in graph.kinds.items())


def test_bitcoin_otc(real_file):
    labels = pd.read_csv(real_file("otc_gt.csv"), header=None, dtype=str).set_index(0)[1]
    known = labels.sample(32, random_state=0)
    result = wilnet.predict(real_file("otc_network.csv"), known, signed=True, directed=True)
    hidden = labels.drop(known.index)
    assert np.mean(result.labels[hidden.index.astype(str)].to_numpy() == hidden) > 0.9


def test_signs_may_be_words_and_a_pair_may_have_both(write):
    network = read(write("a.csv", "from,to,sign\na,b,+\nb,c,-\nb,a,-\n"), signed=True)
    assert kinds_of(network) == {
        "negative": {("a", "b"): -1, ("b", "c"): -1},
        "positive": {("a", "b"): 1},
    }
    assert Expected("graph.both_signs", count=1) in network.notes
