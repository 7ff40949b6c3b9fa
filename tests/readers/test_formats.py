"""Other layouts and valid variants are read; foreign formats are refused by name."""

import bz2
import json

import igraph
import networkx
import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
from scipy import io as scipy_io
from scipy import sparse

from tests.expected import Expected, raises_notice
from tests.helpers import edges_of, labels_of, read
from wilnet import WilnetError
from wilnet.notices import Option

PATH = {("a", "b"): 1, ("b", "c"): 1}
WEIGHTED = {("a", "b"): 2, ("b", "c"): 1}
NUMBERED = {("0", "1"): 2, ("1", "2"): 1}
MATRIX = np.array([[0, 2.0, 0], [2, 0, 1], [0, 1, 0]])
FRAME = pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"], "weight": [2, 1]})


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ('"","V1","V2"\n"1",1,2\n', {("1", "2"): 1}),
        ('"from" "to"\n"1" "a" "b"\n', {("a", "b"): 1}),
        ('"V1" "V2" "V3"\n"4" "a" "b" 2\n"9" "b" "c" 1\n', WEIGHTED),
        ("from to\n1 a b\n2 b c\n", PATH),
        ("Unnamed: 0,mentor,pupil\n0,a,b\n1,b,c\n", PATH),
        ("0,1\na,b\nb,c\n", PATH),
        ("0,1,2\na,b,2\nb,c,1\n", WEIGHTED),
        (",0,1\n0,a,b\n1,b,c\n", PATH),
        ("V1,V2\na,b\nb,c\n", PATH),
        ("0,1\n1,2\n", {("0", "1"): 1, ("1", "2"): 1}),
        ("source,target\n#ai,data\nmath,#ai\n", {("#ai", "data"): 1, ("#ai", "math"): 1}),
        ("#ai data\n# a real comment\nmath #ai\n", {("#ai", "data"): 1, ("#ai", "math"): 1}),
        ("#a,#b\n#b,#c\n", {("#a", "#b"): 1, ("#b", "#c"): 1}),
        ("source,target\na,b\n#a,c\n# then, later\nb,c\n", PATH),
        ("a b\n#second part\nb c\n", PATH),
        ("source,target,weight:float\na,b,2\nb,c,1\n", WEIGHTED),
        (":START_ID(P),weight:int,:END_ID(P),:TYPE\na,2,b,KNOWS\nb,1,c,KNOWS\n", WEIGHTED),
        (",a,b,c\na,0,2,0\nb,2,0,1\nc,0,1,0\n", WEIGHTED),
        (";c;a;b\na;;;2\nb;1;2;\nc;;;1\n", WEIGHTED),
        ("node,a,b,c\na,0,2,0\nb,2,0,1\nc,0,1,0\n", WEIGHTED),
        ("a,b,c\n0,2,0\n2,0,1\n0,1,0\n", WEIGHTED),
        ('"a" "b" "c"\n"a" 0 2 0\n"b" 2 0 1\n"c" 0 1 0\n', WEIGHTED),
        ('"","X0","X1","X2"\n"0",0,2,0\n"1",2,0,1\n"2",0,1,0\n', NUMBERED),
        (",0,1,2\n0,0,2,0\n1,2,0,1\n2,0,1,0\n", NUMBERED),
        ("0,1,2\n0,2,0\n2,0,1\n0,1,0\n", NUMBERED),
        ("0 2 0\n2 0 1\n0 1 0\n", NUMBERED),
        ("0 2 0 0\n0 0 1 0\n0 0 0 0\n0 0 0 0\n", NUMBERED),
        ("1 2 1\n2 3 1\n3 1 1\n", {("1", "2"): 1, ("2", "3"): 1, ("1", "3"): 1}),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 1.5D+01\n", {("1", "2"): 15}),
        ('*Vertices 2\n1 "a" [1-3]\n2 "b"\n*Arcs :1 "x"\n1: 1 2 2 [1-3, 5]\n', {("a", "b"): 2}),
        ("*Vertices 3\n*Edges\n1 2 [4-*]\n2 3 h1 0 c Red\n", {("1", "2"): 1, ("2", "3"): 1}),
        ("*Vertices 2\n*Matrix\n0\n2 0\n0\n", {("1", "2"): 2}),
        ("graph [ node [ id 01 ] node [ id 2 ] edge [ source 1 target 02 ] ]", {("01", "2"): 1}),
        (
            '{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 0, "target": 1}]}',
            {("a", "b"): 1},
        ),
        ('{"a": ["b"], "b": ["c"]}', PATH),
        ('[["a", "b", 2], ["b", "c", 1]]', WEIGHTED),
        *(
            (FRAME.to_json(orient=layout), WEIGHTED)
            for layout in ("records", "columns", "split", "table")
        ),
        (FRAME.to_json(orient="records", lines=True), WEIGHTED),
    ],
)
def test_text(write, text, edges):
    network = read(write("edges", text))
    assert edges_of(network) == edges
    assert len(network.nodes) <= len({node for edge in edges for node in edge}) + (
        "0 0 0 0" in text
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("source,target\n#ai,data\nmath,data\n", "tables.ambiguous_comment"),
        ("source,target\n#N/A,b\n", Expected("graph.spreadsheet_error", place="Line 2")),
        ("source,target\na,b,1\nb,c,2\n", Expected("graph.rows_beyond_header", width=2)),
        ('source,target,note\na,b,"open\nb,c,x\n', Expected("tables.open_quote", line=2)),
        ("1 2 3\n2 4\n", "graph.may_be_adjacency_list"),
        ("1 2\n2 3 4 5\n3 4\n", "graph.may_be_adjacency_list"),
        (
            "*Vertices 3\n*Matrix\n0 1 0\n1 0 1\n",
            Expected("files.pajek_matrix_cut", place="Line 2", count=6),
        ),
        (
            ",a,b\na,0,-1\nb,1,0\n",
            Expected("graph.negative_weight", place="Row 1, column 2 of the matrix"),
        ),
        (
            "#Pair ID\tGene One\tGene Two\tSystem\n1\ta\tb\tx\n",
            Expected("graph.ambiguous_ends", columns=["Pair ID", "Gene One", "Gene Two", "System"]),
        ),
    ],
)
def test_refusals(write, text, message):
    with raises_notice(message):
        read(write("edges", text))


def test_options_settle_marked_lines(write):
    path = write("e.csv", "source,target\n#ai,data\nmath,data\n")
    assert [read(path, comments=choice).graph.edge_count for choice in (True, False)] == [1, 2]
    biogrid = write("b.txt", "#Pair ID\tGene One\tGene Two\tSystem\n1\ta\tb\tx\n2\tb\tc\tx\n")
    assert edges_of(read(biogrid, source_column="Gene One", target_column="Gene Two")) == PATH


def test_a_hashtag_can_have_a_label(write):
    network = read(write("e.csv", "x,#ai\n"), write("l.csv", "#ai,A\nx,B\n"))
    assert labels_of(network) == {"#ai": "A", "x": "B"}


@pytest.mark.parametrize("text", ["# made by hand\nb a c\na\nd\n", "b: a, c\nd:\n", "b\ta\tc\nd\n"])
def test_adjacency_lists(write, text):
    for network in (read(write("g.adjlist", text)), read(write("g.txt", text), format="adjlist")):
        assert (edges_of(network), len(network.nodes)) == (PATH, 4)


@pytest.mark.parametrize(
    "export", [networkx.node_link_data, networkx.cytoscape_data, networkx.adjacency_data]
)
def test_json_graphs(write, export):
    graph = networkx.from_pandas_edgelist(FRAME, edge_attr="weight")
    networkx.set_node_attributes(graph, {"a": 7, "c": 8}, "kind")
    options = {"edges": "links"} if export is networkx.node_link_data else {}
    network = read(write("g.json", json.dumps(export(graph, **options))), label_column="kind")
    assert (edges_of(network), labels_of(network)) == (WEIGHTED, {"a": "7", "c": "8"})


def save_xls(frame, path, index):
    workbook = xlwt.Workbook()
    sheet = workbook.add_sheet("data")
    for i, row in enumerate([list(frame.columns), *frame.to_numpy(dtype=object).tolist()]):
        for j, value in enumerate(row):
            sheet.write(i, j, value)
    workbook.save(path)


@pytest.mark.parametrize(
    ("ending", "save"),
    [
        ("parquet", pd.DataFrame.to_parquet),
        ("feather", lambda frame, path, index: frame.to_feather(path)),
        ("ods", pd.DataFrame.to_excel),
        ("xls", save_xls),
    ],
)
def test_binary_tables(tmp_path, ending, save):
    edges, labels = tmp_path / f"e.{ending}", tmp_path / f"l.{ending}"
    save(pd.DataFrame({"source": [0, 1], "target": [1, 2], "weight": [2, 1]}), edges, index=False)
    save(pd.DataFrame({"id": [2, 0], "class": [7.0, 8.0]}), labels, index=False)
    network = read(edges.rename(tmp_path / "no ending"), labels)
    assert (edges_of(network), labels_of(network)) == (NUMBERED, {"2": "7", "0": "8"})


def test_a_matrix_in_a_sheet_or_a_frame(tmp_path):
    frame = pd.DataFrame(MATRIX, list("abc"), list("abc"))
    frame.to_excel(tmp_path / "m.xlsx")
    frame.to_parquet(tmp_path / "m.parquet")
    for form in (*tmp_path.iterdir(), frame, frame.reset_index(), frame[list("cab")]):
        assert edges_of(read(form)) == WEIGHTED


def workbook(tmp_path, rows, **formats):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cell, number_format in formats.items():
        book.active[cell].number_format = number_format
    book.save(path := tmp_path / "book.xlsx")
    return path


@pytest.mark.parametrize(("row", "cell"), [(["b", "#N/A"], "B3"), (["#REF!", "#N/A"], "A3")])
def test_an_error_cell_is_named(tmp_path, row, cell):
    with raises_notice("graph.spreadsheet_error", place=f"Cell {cell}"):
        read(workbook(tmp_path, [["source", "target"], ["a", "b"], row]))


def test_zeros_that_a_sheet_shows_are_kept(tmp_path):
    path = workbook(tmp_path, [["source", "target"], [7, 7]], A2="000")
    assert edges_of(read(path)) == {("007", "7"): 1}


def test_a_far_cell_cannot_fill_memory(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1000000"] = "a"
    book.save(tmp_path / "far.xlsx")
    with raises_notice("limits.exceeded", variable="WILNET_MAX_UNPACKED_BYTES"):
        read(tmp_path / "far.xlsx")


@pytest.mark.parametrize("level", [1, 5, 9])
def test_bzip2(write, level):
    assert edges_of(read(write("e.bz2", bz2.compress(b"a b\nb c\n", level)))) == PATH


@pytest.mark.parametrize("layout", ["bsr", "dia"])
def test_other_sparse_layouts(tmp_path, layout):
    sparse.save_npz(tmp_path / "g.npz", sparse.csr_array(MATRIX).asformat(layout))
    assert edges_of(read(tmp_path / "g.npz")) == NUMBERED


@pytest.mark.parametrize("edges", [{"edges": [[0, 1], [1, 2]]}, {"edge_index": [[0, 1], [1, 2]]}])
def test_an_array_of_edges(tmp_path, edges):
    np.savez(tmp_path / "g.npz", **edges, edge_weight=[2, 1], node_labels=[0, 1, 1, 0])
    network = read(tmp_path / "g.npz")
    assert (edges_of(network), len(labels_of(network))) == (NUMBERED, 4)


def test_matlab_structs_need_a_choice(tmp_path):
    structs = {"train": {"A": MATRIX, "y": [1, 1, 2]}, "test": {"A": 1 - np.eye(3), "y": [3, 4, 4]}}
    scipy_io.savemat(path := tmp_path / "g.mat", structs)
    with raises_notice("files.ambiguous_part", names=["train.A", "test.A"], option=Option("part")):
        read(path)
    network = read(path, part="train.A")
    assert (edges_of(network), list(network.class_names)) == (NUMBERED, ["1", "2"])
    scipy_io.savemat(path, {"Problem": structs["train"]})
    assert edges_of(read(path, part="A")) == NUMBERED


def graphml(kind, values, default=""):
    nodes = "".join(
        f'<node id="{i}">' + (f'<data key="k">{value}</data>' if value else "") + "</node>"
        for i, value in enumerate(values)
    )
    key = f'<key id="k" for="node" attr.name="k" attr.type="{kind}">{default}</key>'
    return f"<graphml>{key}<graph>{nodes}</graph></graphml>"


def gexf(kind, values):
    nodes = "".join(
        f'<node id="{i}"><attvalues><attvalue for="0" value="{value}"/></attvalues></node>'
        for i, value in enumerate(values)
    )
    key = f'<attributes class="node"><attribute id="0" title="k" type="{kind}"/></attributes>'
    return f"<gexf><graph>{key}<nodes>{nodes}</nodes></graph></gexf>"


@pytest.mark.parametrize("document", [graphml, gexf])
@pytest.mark.parametrize(
    ("kind", "values", "classes"),
    [
        ("double", ["nan", "1.5", "1.50", "NaN"], {"1": "1.5", "2": "1.5"}),
        ("boolean", ["0", "false", "1"], {"0": "false", "1": "false", "2": "1"}),
        ("string", ["0", "false"], {"0": "0", "1": "false"}),
    ],
)
@pytest.mark.filterwarnings("ignore:'0' is read as a class")
def test_declared_types_count(write, document, kind, values, classes):
    assert labels_of(read(write("g.xml", document(kind, values)), label_column="k")) == classes


def test_assumptions_are_noted(write):
    network = read(write("g.xml", graphml("string", ["a", "", ""], "<default>b</default>")))
    assert Expected("files.xml_default", name="k", default="b", count=2) in network.notes
    network = read(write("g.mtx", "%%MatrixMarket matrix coordinate pattern general\n1 2\n"))
    assert Expected("files.mtx_without_size") in network.notes


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("GDF", "nodedef>name VARCHAR,c VARCHAR\na,X\nedgedef>node1 VARCHAR,node2 VARCHAR\na,b\n"),
        ("LGL", "# a\nb 1.5\nc 2\n# b\nc 1\n"),
        ("UCINET DL", "DL n=3\nformat = edgelist1\ndata:\n1 2\n"),
        ("Neo4j", '"_id","_labels","name","_start","_end","_type"\n0,:P,a,,,\n,,,0,1,KNOWS\n'),
        ("DOT", "digraph G {\na -> b\n}\n"),
        ("RDF", "<http://x/a> <http://x/p> <http://x/b> .\n"),
        ("XGMML", '<?xml version="1.0"?><graph label="x"><node id="1"/></graph>'),
        ("CX", '[{"numberVerification": []}]'),
        ("R data", b"RDX3\nX\n\0\0"),
        ("HDF5", b"\x89HDF\r\n"),
    ],
)
def test_a_foreign_format_is_named(write, name, content):
    with pytest.raises(WilnetError, match=name):
        read(write("graph.txt", content))


@pytest.mark.parametrize("kind", ["lgl", "dot", "leda", "dimacs"])
def test_what_igraph_writes_is_never_taken_for_a_table(tmp_path, kind):
    options = {"source": 0, "target": 1, "capacity": [1] * 5} if kind == "dimacs" else {}
    graph = igraph.Graph.Ring(5)
    graph.vs["name"], graph.es["weight"] = list("abcde"), [1.5] * 5
    graph.write(str(tmp_path / "graph.txt"), kind, **options)
    with raises_notice("files.foreign_format"):
        read(tmp_path / "graph.txt")


def test_one_word_comments_are_no_lgl(write):
    assert edges_of(read(write("e", "# first\na b\n# second\nb c\n"))) == PATH
