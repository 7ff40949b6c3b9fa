"""Members, and several labels for a node, as they are meant."""

import json

import networkx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import wilnet
from tests.expected import raises_notice
from tests.helpers import read, read_lists
from wilnet import WilnetWarning

GRAPH = networkx.path_graph("ABCDEFGH")
ONE, TWO = {None: "ABC"}, {"s1": "AB", "s2": "FG"}


def lists(members, graph=GRAPH, **options):
    network, found = read_lists(graph, members, **options)
    return {name: "".join(map(str, network.nodes[each.nodes])) for name, each in found.items()}


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("m.csv", "gene,score\nA,0.9\nB,0.9\nC,0.7\n", ONE),
        ("m.csv", "gene,score\nA,9\nB,9\nC,9\n", ONE),
        ("m.csv", "A,0.9\nB,0.9\nC,0.9\n", ONE),
        ("m.csv", "gene,is_hit\nA,1\nB,1\nC,1\nD,0\n", ONE),
        ("m.txt", "1\n1\n1\n0\n0\n0\n0\n0\n", ONE),
        ("m.txt", "s1\tabout it\tA\tB\ns2\thttp://x\tF\tG\n", TWO),
        ("m.txt", "s1\tA\tB\ns2\tF\tG\n", TWO),
        ("m.gmt", "s1\tA\tB\ns2\tna\tF\tG\n", TWO),
        ("m.gmx", "s1\ts2\nna\tna\nA\tF\nB\tG\n", TWO),
        ("m.csv", "s1,s2\nA,F\nB,G\n", TWO),
        ("m.csv", "s1,s2\nA,F\nB,G\nC,\n", {"s1": "ABC", "s2": "FG"}),
        ("m.csv", "gene,score,set\nA,1.5,s1\nB,1.5,s1\nF,2,s2\nG,2,s2\n", TWO),
        ("m.csv", "gene,cluster\nA,0\nB,0\nF,1\n", {"0": "AB", "1": "F"}),
    ],
)
def test_one_list_or_several(write, name, text, expected):
    assert lists(write(name, text)) == expected


def test_what_could_be_either_is_asked_for_and_can_be_overruled(write):
    remarks = write("m.csv", "gene,remark\nA,weak\nB,weak\nC,strong\n")
    with raises_notice("members.ambiguous_lists"):
        lists(remarks)
    assert lists(remarks, one_list=True) == ONE
    assert lists(remarks, label_column="remark") == {"weak": "AB", "strong": "C"}
    assert lists(write("m.csv", "s1,s2\nA,F\nB,G\n"), one_list=True) == {None: "ABFG"}
    numbers, graph = write("m.csv", "s1,s2\n1,5\n2,6\n"), networkx.path_graph(8)
    with raises_notice("members.ambiguous_columns"):
        lists(numbers, graph)
    assert lists(numbers, graph, one_list=False) == {"s1": "12", "s2": "56"}


@pytest.mark.parametrize(
    "text", ['"","x"\n"1",101\n"2",102\n', '"x"\n"1" 101\n"2" 102\n', ",0\n0,101\n1,102\n"]
)
def test_row_numbers_are_no_members(write, text):
    assert lists(write("m.csv", text), networkx.path_graph(200)) == {None: "101102"}


@pytest.mark.parametrize(
    "wrap", [list, np.array, pd.Series, lambda m: np.array(m, bool), lambda m: dict(enumerate(m))]
)
def test_a_mask_is_a_mask(wrap):
    assert lists(wrap([0, 0, 1, 0, 1]), networkx.path_graph(5)) == {None: "24"}


def test_a_mask_of_another_length_is_refused_and_two_ids_are_no_mask():
    with raises_notice("ids.row_count", row_count=3, node_count=5):
        lists([True, False, True], networkx.path_graph(5))
    assert lists([0, 1], networkx.path_graph(5)) == {None: "01"}


def test_near_misses_get_a_hint():
    graph = networkx.path_graph(["TP53", "SEPT2", "MARCH1", "EGFR", "MYC"])
    hint = "Did you mean 'TP53' for 'tp53', 'SEPT2' for '2-Sep', 'MARCH1' for '2021-03-01'"
    with pytest.warns(WilnetWarning) as caught:
        wilnet.rank(graph, ["EGFR", "tp53", "2-Sep", "2021-03-01"])
    assert all(part in str(caught[0].message) for part in hint.split(", "))
    with raises_notice("ids.none_match", hint=" Did you mean 'MYC' for 'myc'?"):
        wilnet.rank(graph, ["myc"])


def labels(given, graph=GRAPH, **options):
    network = read(graph, given, multilabel=True, **options)
    rows = zip(network.nodes, network.target.matrix.toarray(), network.target.is_known, strict=True)
    return {node: list(network.class_names[row]) for node, row, known in rows if known}


XY = {"A": ["x", "y"], "B": ["y"]}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            'A,"binding, DNA"\nA,transport\nB,transport\n',
            {"A": ["binding, DNA", "transport"], "B": ["transport"]},
        ),
        ("id,topics\nA,['x' 'y']\nB,['y']\n", XY),
        ("id,topics\nA,\"['a, b', 'y']\"\nB,['y']\n", {"A": ["a, b", "y"], "B": ["y"]}),
        (json.dumps(XY), XY),
        ("id,topics,note\nA,x;y,checked\nB,y,checked\n", XY),
        ("About,Themes,Themes\nid,x,y\nA,1,1.0\nB,0,1e0\n", XY),
        (json.dumps({"A": ["x", "y"]}), {"A": ["x", "y"]}),
        ("id,topics\n" + "".join(f"{n},x;y\n" for n in "AB"), {n: ["x", "y"] for n in "AB"}),
        (
            "id,topics\n" + "".join(f"{n},x;y\n" for n in "ABCDEF"),
            {n: ["x", "y"] for n in "ABCDEF"},
        ),
        ("A,x;y\nB,x;y\n", {n: ["x", "y"] for n in "AB"}),
        ("id,title,x,y\nA,First one,1,1\nB,Second,0,1\nC,Third,,\n", XY),
    ],
)
def test_several_labels(write, text, expected):
    assert labels(write("labels", text)) == expected


def test_a_separator_and_several_columns_can_be_named(write, cli):
    commas = write("l.csv", 'id,topics\nA,"x, y"\nB,z\n')
    with raises_notice("labels.ambiguous_separator"):
        labels(commas)
    assert labels(commas, label_separator=",")["A"] == ["x", "y"]
    assert labels(commas, label_separator="none")["A"] == ["x, y"]
    assert labels(write("l.csv", "id,t\nA,x/y\nB,y\n"), label_separator="/") == XY
    wide = write("l.csv", "id,first,second,old\nA,x,y,1\nB,y,,0\n")
    assert labels(wide, label_column=["first", "second"]) == XY
    columns = "--label-column", "first", "--label-column", "old", "--multilabel", "--json"
    facts = json.loads(cli("inspect", write("e.csv", "A,B\n"), "-l", wide, *columns).out)
    assert facts["class_sizes"] == {"old": 1, "x": 1, "y": 1}


@pytest.mark.parametrize("wrap", [np.array, sparse.csr_array])
def test_nan_in_a_matrix_of_labels_is_unknown(wrap):
    matrix = wrap(np.array([[1, 1], [np.nan, np.nan], [np.nan, 1]]))
    assert labels(matrix, networkx.path_graph(3)) == {0: [0, 1], 2: [1]}


def test_a_stray_cell_does_not_turn_yes_and_no_into_labels(write):
    with raises_notice("labels.flag_with_strays", column="x", strays=["about 1"]):
        labels(write("l.csv", "id,x,y\nA,about 1,0\nB,1,1\nC,0,1\nD,0,1\n"))


@pytest.mark.parametrize(
    ("separator", "expected"),
    [
        ("none", {"art law", "nonesuch", "aerospace"}),
        ("space", {"art", "law", "nonesuch", "aerospace"}),
    ],
)
def test_a_separator_by_name_holds_for_several_label_columns(separator, expected):
    edges = pd.DataFrame({"source": list("abcd"), "target": list("bcde")})
    labels = pd.DataFrame(
        {"id": list("abc"), "main": ["art law", "nonesuch", "art law"], "side": ["aerospace"] * 3}
    )
    options = {"label_column": ["main", "side"], "label_separator": separator}
    result = wilnet.predict(edges, labels, multilabel=True, **options)
    assert set(result.probabilities.columns) == expected
