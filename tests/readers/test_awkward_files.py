"""Blanks, repeats, odd names and unusual headers are read as they were meant, or refused."""

import csv
import io

import networkx
import numpy as np
import openpyxl
import pandas as pd
import pytest

import wilnet
from tests.expected import Expected, raises_notice, warns_notice
from tests.helpers import edges_of, labels_of, read
from wilnet.graph import Cleaning


def test_blank_is_unknown(write):
    network = read(write("e.txt", "a b\nb c\n"), write("l.csv", "id,class\na,cat\nb,\nc,dog\n"))
    assert labels_of(network) == {"a": "cat", "c": "dog"}


@pytest.mark.parametrize("marker", ["NA", "?", "-1", "0"])
def test_a_likely_marker_warns_until_it_is_declared(write, marker):
    files = write("e.txt", "a b\nb c\n"), write("l.csv", f"id,class\na,cat\nb,{marker}\nc,dog\n")
    with warns_notice("labels.marker_as_class", text=marker, naming="unknown"):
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
        (np.ones((2, 3)), {0: "a"}, "graph.not_square"),
        (np.array([[0, -1], [-1, 0]]), {0: "a"}, Expected("graph.bad_entry", row=0, column=1)),
        (
            pd.DataFrame({"source": [1, None], "target": [2, 3]}),
            {1: "a"},
            Expected("graph.lacks_an_end", place="Row 1"),
        ),
        (
            networkx.Graph([(0, 1, {"weight": "x"})]),
            {0: "a"},
            Expected("graph.bad_weight", text="x"),
        ),
        (np.ones((2, 2)), {0: ["a", "b"], 1: ["a"]}, "labels.list_in_cell"),
        (np.ones((2, 2)), {}, "tasks.no_class"),
        ([[0, 1]], {0: "a"}, Expected("graph.wrong_type", type="list")),
    ],
)
def test_bad_objects(graph, labels, message):
    with raises_notice(message):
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


def test_an_unusual_header_is_pointed_out(write):
    edges = write("e.csv", "mentor,pupil\nann,bob\nbob,cy\n")
    assert Expected("graph.lone_first_row") in read(edges).notes
    assert len(read(edges, header=True).nodes) == 3


@pytest.mark.parametrize(("first", "nodes"), [("von;nach", 41), ("q1;q2", 43)])
def test_words_above_ids_that_all_have_a_digit_are_a_header(write, first, nodes):
    rows = "".join(f"p{i};p{i + 1}\n" for i in range(40))
    network = read(write("e.csv", f"{first}\n{rows}"))
    assert len(network.nodes) == nodes
    assert (Expected("graph.header_guessed") in network.notes) == (nodes == 41)


def test_classes_may_come_before_ids(write):
    assert labels_of(read(write("e", "a b\nb c\n"), write("l", "X,a\nY,c\n"))) == {
        "a": "X",
        "c": "Y",
    }
