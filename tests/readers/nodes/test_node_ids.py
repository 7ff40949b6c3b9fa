"""A label never lands on the wrong node."""

import networkx
import numpy as np
import pandas as pd
import pytest

import wilnet
import wilnet.methods
from tests.expected import Expected, raises_notice
from tests.helpers import labels_of, read
from wilnet import WilnetError, WilnetWarning
from wilnet.notices import Option

RING = "".join(f"{i},{(i + 1) % 8}\n" for i in range(8))


@pytest.mark.parametrize("name", ["node", "id"])
@pytest.mark.parametrize(
    "change", [pd.DataFrame.dropna, lambda f: f.dropna().sample(4, random_state=1)]
)
def test_a_leftover_index_is_no_id(name, change):
    frame = pd.DataFrame({name: [5, 3, 0, 7, 1, 2], "class": ["a", None, "b", "a", None, "b"]})
    network = read(networkx.cycle_graph(8), change(frame))
    assert labels_of(network) == {5: "a", 0: "b", 7: "a", 2: "b"}


@pytest.mark.parametrize(
    ("frame", "options"),
    [
        (pd.DataFrame({"topic": ["Y", "X"]}, [5, 1]), {}),
        (pd.DataFrame({"paper": [5, 1], "topic": ["Y", "X"]}), {}),
        (pd.DataFrame({"paper": [5, 1], "topic": ["Y", "X"]}).set_index("paper"), {}),
        (pd.DataFrame({"paper": [5, 1], "topic": ["Y", "X"]}).reset_index(), {}),
        (pd.DataFrame({"name": ["Ann", "Bo"], "class": ["Y", "X"]}, [5, 1]), {}),
        (pd.DataFrame({"age": [30, 41], "topic": ["Y", "X"]}, [5, 1]), {"label_column": "topic"}),
        (
            pd.DataFrame({"rank": [2, 3], "topic": ["Y", "X"]}, [5, 1]),
            {"id_column": "index", "label_column": "topic"},
        ),
    ],
)
def test_frames(frame, options):
    assert labels_of(read(networkx.cycle_graph(8), frame, **options)) == {5: "Y", 1: "X"}


def test_a_plausible_index_beside_a_plausible_column_is_refused():
    frame = pd.DataFrame({"paper": [5, 1], "topic": ["Y", "X"]}, [2, 6])
    with raises_notice(
        "ids.ambiguous_column", columns=["paper", "index"], option=Option("id_column")
    ):
        read(networkx.cycle_graph(8), frame)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ('"","paper","topic"\n"1",5,"Y"\n"2",1,"X"\n', {"label_column": "topic"}),
        ('"","paper","topic"\n"1",5,"Y"\n"2",1,"X"\n', {}),
        ('"paper" "topic"\n"1" 5 "Y"\n"2" 1 "X"\n', {}),
        ('"topic"\n"5" "Y"\n"1" "X"\n', {}),
        ("Unnamed: 0,paper,topic\n0,5,Y\n1,1,X\n", {}),
        (",node,topic\n6,5,Y\n2,1,X\n", {}),
        (",topic\n5,Y\n1,X\n", {}),
        ("0,1\n5,Y\n1,X\n", {}),
        ("V1,V2\n5,Y\n1,X\n", {}),
        ("id,class\n5.0,Y\n1.0,X\n", {}),
        ("node,class\n5,Y\n1,X\n5,Y\n", {}),
        ("id,new_id,class\n9001,5,Y\n9002,1,X\n", {}),
        ("personId:ID,:LABEL\n5,Y\n1,X\n", {}),
        ('{"5": "Y", "1": "X"}', {}),
        ('[{"node": 5, "class": "Y"}, {"node": 1, "class": "X"}, {"node": 2, "class": null}]', {}),
    ],
)
def test_label_files(write, text, options):
    network = read(write("e.csv", RING), write("labels", text), **options)
    assert (labels_of(network), len(network.nodes)) == ({"5": "Y", "1": "X"}, 8)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,class\n91,2\n94,3\n", Expected("ids.none_match", what="label")),
        ("paper,class\nP1,2\nP4,3\n", Expected("ids.none_match", what="label")),
        ("paper,topic\nP1,2\nP4,3\nP5,2\n", Expected("ids.none_match", what="label")),
        (",node,class\n0,P1,X\n1,P4,Y\n", Expected("ids.none_match", what="label")),
        (
            "id,paper,class\n1,5,X\n2,7,Y\n",
            Expected("ids.ambiguous_column", option=Option("id_column")),
        ),
        ("0,5,X\n1,7,Y\n2,3,X\n", Expected("ids.ambiguous_column", option=Option("id_column"))),
        (
            ",paper,topic\n6,5,X\n2,7,Y\n",
            Expected("ids.ambiguous_column", option=Option("id_column")),
        ),
        (",node,class\n0,5,X\n1,5,Y\n", "labels.two_classes"),
        ("node,class\n#N/A,X\n1,Y\n", Expected("labels.row_without_id", place="Line 2")),
    ],
)
def test_doubt_is_refused(write, text, message):
    with raises_notice(message):
        read(write("e.csv", RING), write("labels", text))


def test_names_outrank_overlap(write):
    network = read(write("e.csv", RING), write("l.csv", "id,class\n1.0,2\n4.0,3\n"))
    assert labels_of(network) == {"1": "2", "4": "3"}


def test_a_column_with_repeats_is_never_the_id(write):
    network = read(write("e.csv", RING), write("l", "0 7\n1 3\n0 5\n1 2\n"))
    assert labels_of(network) == {"7": "0", "3": "1", "5": "0", "2": "1"}


@pytest.mark.parametrize(
    ("rows", "nodes", "is_noted"),
    [
        ("1,2.0\n2,3.0\n", ["1", "2", "3.0"], True),
        ("100000,2\n2,1e+05\n", ["2", "100000"], True),
        ("7,007\n7.0,1\n", ["1", "7", "007"], True),
        ("1,2.0\n2,a\n", ["1", "2", "a", "2.0"], False),
        ("1,2.0\n2,2.5\n", ["1", "2", "2.0", "2.5"], False),
    ],
)
def test_one_number_in_two_spellings(write, rows, nodes, is_noted):
    network = read(write("e.csv", "source,target\n" + rows))
    assert list(network.nodes) == nodes
    assert (Expected("ids.spellings_merged") in network.notes) == is_noted


def test_the_plain_spelling_wins_across_files(write):
    network = read(write("e.csv", "1.0,2.0\n"), write("l.csv", "id,class\n1,3\n2,3.0\n"))
    assert labels_of(network) == {"1": "3", "2": "3"}


def test_a_frame_that_mixes_numbers_and_text():
    network = read(pd.DataFrame({"source": [1, "2"], "target": [2, 3.0]}))
    assert (list(network.nodes), network.graph.edge_count) == ([1, 2, 3], 2)
    assert Expected("ids.spellings_merged") in network.notes
    with pytest.warns(WilnetWarning, match="as number and as text"):
        assert len(read(pd.DataFrame({"source": ["a", "2"], "target": [2, 3]})).nodes) == 4


@pytest.mark.parametrize("unknown", [None, [pd.NA], [None, np.nan], pd.NA, {"?"}])
@pytest.mark.parametrize(
    "wrap", [pd.Categorical, lambda v: pd.Series(v, dtype="category"), pd.array]
)
def test_categories_and_missing_markers(unknown, wrap):
    result = wilnet.predict(
        networkx.path_graph(4), wrap(["a", None, None, "b"]), "wil", unknown=unknown
    )
    assert result.labels.tolist() == ["a", "a", "b", "b"]


@pytest.mark.parametrize(
    "index", [pd.MultiIndex.from_tuples, lambda t: pd.Index(t, tupleize_cols=False)]
)
def test_tuples_as_ids(index):
    frame = pd.DataFrame({"class": ["a", "b"]}, index([(0, 0), (2, 2)]))
    for labels in (frame, frame["class"]):
        result = wilnet.predict(networkx.grid_2d_graph(3, 3), labels, "wil")
        assert result.labels.to_dict()[0, 1] == "a"


@pytest.mark.slow
def test_a_wide_table_gets_a_short_message(write):
    cells = np.random.default_rng(0).integers(2, size=(8, 1400))
    frame = pd.DataFrame(cells).add_prefix("word").assign(topic=list("abcabcab"))
    with pytest.raises(WilnetError, match=r"'topic'.*`label_column`") as error:
        read(write("e.csv", RING), write("l.csv", frame.to_csv(index_label="id")))
    assert len(str(error.value)) < 600


@pytest.mark.parametrize("method", wilnet.methods.builtin_names())
@pytest.mark.parametrize("elsewhere", ["a", "abc"])
def test_no_class_comes_from_nowhere(method, elsewhere):
    graph = networkx.union(networkx.path_graph(200), networkx.path_graph("abc"))
    result = wilnet.predict(graph, {0: "Y"} | dict.fromkeys(elsewhere, "X"), method)
    assert set(result.labels.iloc[:200]) == {"Y"}
    assert (result.probabilities.idxmax(axis=1) == result.labels).all()


@pytest.mark.parametrize(
    ("rows", "note"),
    [
        ("1,2\n2,3\nl,1\n", Expected("ids.words_among_numbers", ids=["l"])),
        ("Cy,Bo\nBo,CY\n", Expected("ids.look_alike", ids=["CY", "Cy"])),
    ],
)
def test_a_likely_slip_in_an_id_is_pointed_out(write, rows, note):
    assert note in read(write("e.csv", "source,target\n" + rows)).notes
