"""Each stands for a kind of fault that users of network tools run into."""

import copy
import csv
import io

import networkx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy import sparse

import wilnet
from tests.helpers import edges_of, labels_of, read
from tests.tiers import quick_only
from wilnet import WilnetError, WilnetWarning
from wilnet.graph import Cleaning
from wilnet.methods import builtin_names

METHODS = builtin_names()


@pytest.mark.parametrize("method", METHODS)
def test_unreachable_nodes(cli, write, method):
    edges, labels = write("e.txt", "a b\nb c\nd e\n"), write("l.txt", "a X\nc Y\n")
    rows = list(csv.reader(io.StringIO(cli("predict", edges, "-l", labels, "-m", method).out)))
    assert rows[0] == ["node", "label", "status", "confidence", "X", "Y"]
    assert rows[1] == ["a", "X", "known", "1", "1", "0"]
    assert rows[2][2] == "predicted"
    assert rows[4:] == [[node, "", "unreachable", "0.5", "0.5", "0.5"] for node in "de"]


def test_scores_fall_linearly_along_a_chain():
    chain, labels = networkx.path_graph(200), {0: "X", 199: "Y"}
    result = wilnet.predict(chain, labels, "hmn")
    np.testing.assert_allclose(result.probabilities["X"], np.linspace(1, 0, 200), atol=1e-7)
    with pytest.warns(wilnet.ConvergenceWarning, match="max_iterations"):
        wilnet.predict(chain, labels, "hmn", max_iterations=20)


def forms_of(graph, folder):
    """A weighted networkx graph on 0..n-1 in every input form."""
    matrix = networkx.to_scipy_sparse_array(graph, nodelist=sorted(graph))
    frame = networkx.to_pandas_edgelist(graph)
    frame.to_csv(folder / "g.csv", index=False)
    frame.to_excel(folder / "g.xlsx", index=False)
    sparse.save_npz(folder / "g.npz", matrix)
    for name in ("gml", "graphml", "gexf", "pajek", "edgelist"):
        getattr(networkx, f"write_{name}")(graph, folder / f"g.{name}")
    in_memory = [graph, networkx.MultiDiGraph(graph), frame, matrix, matrix.toarray()]
    return [*in_memory, sparse.coo_matrix(sparse.triu(matrix)), *folder.glob("g.*")]


@pytest.mark.parametrize("method", ["hmn", "auto"])
def test_weights_count_through_every_form(tmp_path, method):
    graph = networkx.Graph([(0, 2, {"weight": 9}), (1, 2, {"weight": 1})])
    for form in forms_of(graph, tmp_path):
        result = wilnet.predict(form, {0: "X", 1: "Y"}, method, id_type=str)
        assert result.labels.rename(str)["2"] == "X"
        assert method == "auto" or result.confidence.rename(str)["2"] == pytest.approx(0.9)


@pytest.mark.parametrize("method", quick_only(METHODS, "wil", "bp", "link"))
def test_every_form_gives_one_result_and_is_left_unchanged(tmp_path, method):
    karate = networkx.karate_club_graph()
    graph = networkx.Graph(list(karate.edges(data=True))[::-1])
    labels = {node: karate.nodes[node]["club"] for node in range(0, 34, 3)}
    expected = wilnet.predict(karate, labels, method).probabilities.rename(str).sort_index()
    for form in forms_of(graph, tmp_path):
        before = copy.deepcopy(form)
        found = wilnet.predict(form, pd.Series(labels), method, id_type=int).probabilities
        pd.testing.assert_frame_equal(found.rename(str).sort_index(), expected, atol=1e-6)
        assert edges_of(read(form)) == edges_of(read(before))
        assert not sparse.issparse(form) or np.array_equal(form.data, before.data)


@pytest.mark.parametrize("method", METHODS)
def test_known_labels_come_back_as_given(method):
    labels = {0: 7, 1: 7, 2: 7, 3: -2, 4: 7}  # node 3 contradicts all its neighbours
    graph = networkx.complete_graph(6)
    graph.add_node("alone")
    result = wilnet.predict(graph, labels, method)
    assert result.labels.iloc[:5].to_dict() == labels
    assert type(result.labels.iloc[0]) is int
    assert result.labels.isna().tolist() == [False] * 6 + [True]


def test_blank_is_unknown(write):
    network = read(write("e.txt", "a b\nb c\n"), write("l.csv", "id,class\na,cat\nb,\nc,dog\n"))
    assert labels_of(network) == {"a": "cat", "c": "dog"}


@pytest.mark.parametrize("marker", ["NA", "?", "-1", "0"])
def test_a_likely_marker_warns_until_it_is_declared(write, marker):
    files = write("e.txt", "a b\nb c\n"), write("l.csv", f"id,class\na,cat\nb,{marker}\nc,dog\n")
    with pytest.warns(WilnetWarning, match="--unknown"):
        assert labels_of(read(*files))["b"] == marker
    assert labels_of(read(*files, unknown=[marker])) == {"a": "cat", "c": "dog"}


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("# note\nC# Java\n", {("C#", "Java"): 1}),
        ("San Remo\tLa Paz\n", {("La Paz", "San Remo"): 1}),
        ("7,007\nN,7\n", {("007", "7"): 1, ("7", "N"): 1}),
        ("node1 node2\nnode2 node3\n", {("node1", "node2"): 1, ("node2", "node3"): 1}),
        ("node1,node2\nx,y\n", {("x", "y"): 1}),
        ("u v\n1 2\n", {("1", "2"): 1}),
        (",source,target\n0,a,b\n", {("a", "b"): 1}),
        ('"","from","to"\n"1","a, b","c"\n', {("a, b", "c"): 1}),
        ("a b 1,5\nb c 2,5\n", {("a", "b"): 1.5, ("b", "c"): 2.5}),
        ("1\t2\n2 3\n3\t4\n", {("1", "2"): 1, ("2", "3"): 1, ("3", "4"): 1}),
        ("a b {}\nb c {}\na b {}\n", {("a", "b"): 1, ("b", "c"): 1}),
        ("a;b;1\u00a0200,5\n", {("a", "b"): 1200.5}),
        ("to;weight;from\na;1.234,5;b\n", {("a", "b"): 1234.5}),
        (
            "graph [ node [ id 1 ] node [ id 2 ]\nedge [ source 1 target 2 ] edge [ source 1 "
            "target 2 ] ]",
            {("1", "2"): 1},
        ),
        ("*Vertices 3\n*Edgeslist\n1 2 3\n", {("1", "2"): 1, ("1", "3"): 1}),
        ("*Vertices 2\n*Matrix\n0 2\n0 0\n", {("1", "2"): 2}),
    ],
)
def test_edges(write, text, edges):
    assert edges_of(read(write("edges", text))) == edges


def test_repeats_add_and_directions_take_the_larger(write):
    network = read(write("e.txt", "a b 1\na b 2\nb a 2.5\nc c 1\nb c 0\n"))
    assert edges_of(network) == {("a", "b"): 3}
    assert network.cleaning == Cleaning(self_loops=1, zero_weights=1, repeats=1, reciprocal=1)
    assert list(network.nodes) == ["a", "b", "c"]


def test_nodes_in_no_edge_are_kept(write):
    network = read(write("e.txt", "a b\n"), write("l.txt", "z,X\na,X\nb,Y\nw,\n"))
    assert list(network.nodes) == ["a", "b", "z", "w"]


def test_a_graphml_default_applies(write):
    text = """<graphml><key id="k" for="node" attr.name="kind"><default>plain</default></key>
    <graph><node id="a"/><node id="b"><data key="k">007</data></node><edge source="a" target="b"/>
    </graph></graphml>"""
    assert labels_of(read(write("g.graphml", text), label_column="kind")) == {
        "a": "plain",
        "b": "007",
    }


@pytest.mark.parametrize(
    ("edges", "labels", "message"),
    [
        ("a b\n", "x X\ny Y\n", "The labels have 'x', 'y'; the graph has 'a', 'b'"),
        ("a b\n", "a X\nb Y\na Y\n", "Node 'a' has two classes"),
        ("a b\nb c\n", "id,class\na,X;Y\nb,X\nc,Y\n", "Multi-label"),
        ("a b\nb c\n", "a 1\nb 1 2\nc 2\n", "multi-label"),
        ("a b\n", "a\nb\n", "two columns"),
        ("# note\na b 1\n\nb c -2\n", "a X\nb Y\n", "Line 4: the weight '-2'"),
        ("a b 1\nb c inf\n", "a X\nb Y\n", "Line 2: the weight 'inf'"),
        ("a b heavy\nb c 1\n", "a X\nb Y\n", "Line 1: the weight 'heavy'"),
        ('source,target,note,weight\na,b,"x\ny",1\nb,c,,?\n', "a X\nb Y\n", "Line 4: the weight"),
        ("a\tb\t1,234\n", "a X\nb Y\n", "--decimal"),
        ("a,b\nc\nd,e\n", "a X\nb Y\n", "Line 2 lacks one end"),
        ("a b\nSan Remo c\nd e\n", "a X\nb Y\n", "Line 2 has more than the 2 fields"),
        ('a,b\n"c,d\ne,f\n', "a X\nb Y\n", "Line 2 opens a quotation mark"),
        ("1 2 3 4\n", "1 X\n2 Y\n", "--source-column"),
        (
            "source,target,score,count\na,b,1,2\n",
            "a X\nb Y\n",
            "'score', 'count'. Choose with --weight-column",
        ),
        ("", "a X\n", "empty"),
        ("a pp b\nb pp c\n", "a X\nb Y\n", "--target-column"),
        ("id,class\na,X\nb,Y\n", "source,target\na,b\n", "those of an edge list"),
    ],
)
def test_bad_input_exits_2_with_one_message(cli, write, edges, labels, message):
    outcome = cli("predict", write("edges", edges), "--labels", write("labels", labels))
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert message in outcome.err


@pytest.mark.parametrize(
    ("graph", "labels", "message"),
    [
        (np.ones((2, 3)), {0: "a"}, "square"),
        (np.array([[0, -1], [-1, 0]]), {0: "a"}, "row 0, column 1"),
        (pd.DataFrame({"source": [1, None], "target": [2, 3]}), {1: "a"}, "Row 1 lacks"),
        (networkx.Graph([(0, 1, {"weight": "x"})]), {0: "a"}, "the weight 'x'"),
        (np.ones((2, 2)), {0: ["a", "b"], 1: ["a"]}, "Multi-label"),
        (np.ones((2, 2)), {}, "no class"),
        ([[0, 1]], {0: "a"}, "Cannot read a graph from a list"),
    ],
)
def test_bad_objects(graph, labels, message):
    with pytest.raises(WilnetError, match=message):
        wilnet.predict(graph, labels)


def test_odd_class_names_stay_text(cli, write, tmp_path):
    names = ["=1+1", "<b>x</b>", "$a_$", "label", "-2.5"]
    files = [write("e.txt", "a b\nb c\nc d\nd e\ne @f\n"), "-l"]
    files.append(
        write(
            "l.csv", "".join(f"{node},{name}\n" for node, name in zip("abcde", names, strict=True))
        )
    )
    rows = list(csv.reader(io.StringIO(cli("predict", *files).out)))
    assert rows[0][4:] == ["$a_$", "-2.5", "<b>x</b>", "'=1+1", "class_label"]
    assert (rows[1][1], rows[6][0]) == ("'=1+1", "'@f")
    assert "\na,=1+1," in cli("predict", *files, "--verbatim").out

    assert (
        cli("predict", *files, "-o", tmp_path / "p.xlsx", "--plot", tmp_path / "p.svg").status == 0
    )
    cell = openpyxl.load_workbook(tmp_path / "p.xlsx").active["B2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
    assert "$a_$" in (tmp_path / "p.svg").read_text()


def test_spellings_that_look_the_same_are_one(write):
    edges = write("e.csv", "Zo\u00eb,Ann Lee\nAnn\u00a0Lee,c\n")
    network = read(edges, write("l.csv", "id,class\nZoe\u0308,th\u00e9\nc,the\u0301\n"))
    assert list(network.nodes) == ["c", "Zo\u00eb", "Ann Lee"]
    assert labels_of(network) == {"Zo\u00eb": "th\u00e9", "c": "th\u00e9"}


def vandal(graph, known):
    graph.adjacency.data[:] = 0
    return known.indicator


@pytest.mark.parametrize("method", ["wil", "auto", vandal])
@pytest.mark.parametrize("unweighted", [False, True])
@pytest.mark.parametrize("dtype", [float, int])
@pytest.mark.parametrize("indices", [[1, 2, 0, 2, 0, 1], [2, 1, 1, 0, 0, 0]])
def test_a_matrix_is_not_even_tidied(indices, dtype, unweighted, method):
    matrix = sparse.csr_array((np.full(6, 2, dtype), indices, [0, 2, 4, 6]))
    wilnet.predict(matrix, {0: "a", 1: "b"}, method, unweighted=unweighted)
    assert (matrix.data.tolist(), matrix.indices.tolist()) == ([2] * 6, indices)


def test_an_unusual_header_is_pointed_out(write):
    edges = write("e.csv", "mentor,pupil\nann,bob\nbob,cy\n")
    assert any("give --header" in note for note in read(edges).notes)
    assert len(read(edges, header=True).nodes) == 3


@pytest.mark.parametrize(("first", "nodes"), [("von;nach", 41), ("q1;q2", 43)])
def test_words_above_ids_that_all_have_a_digit_are_a_header(write, first, nodes):
    rows = "".join(f"p{i};p{i + 1}\n" for i in range(40))
    network = read(write("e.csv", f"{first}\n{rows}"))
    assert len(network.nodes) == nodes
    assert any("--no-header" in note for note in network.notes) == (nodes == 41)


def test_classes_may_come_before_ids(write):
    assert labels_of(read(write("e", "a b\nb c\n"), write("l", "X,a\nY,c\n"))) == {
        "a": "X",
        "c": "Y",
    }
