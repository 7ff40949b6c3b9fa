"""Files on which a reader once guessed, or gave up."""

import json
from types import SimpleNamespace

import networkx
import numpy as np
import pandas as pd
import pytest

import wilnet
from tests.expected import Expected, raises_notice, warns_notice
from tests.helpers import edges_of, labels_of, read
from wilnet import WilnetError, WilnetWarning
from wilnet.data.targets import Numbers
from wilnet.notices import Option
from wilnet.options import InputOptions
from wilnet.readers import read_dataset

PATH = networkx.path_graph(30)


def values_of(graph, values=None, **options):
    network = read_dataset(graph, values, InputOptions(**options), kind=Numbers)
    return pd.Series(network.target.values, network.nodes).dropna().to_dict()


def test_a_marker_passes_on_no_class(write):
    edges = write("e.csv", "account,device\na1,NULL\na2,d1\na3,d1\na4,NULL\n")
    result = wilnet.predict(edges, {"a1": "fraud", "a2": "honest"})
    assert result.status.to_dict() == {
        **dict.fromkeys(["a1", "a2"], "known"),
        **dict.fromkeys(["a3", "d1"], "predicted"),
        "a4": "unreachable",
    }


def test_a_marker_that_may_be_an_id_stays_with_a_warning_and_an_option_decides(write):
    edges = write("e.csv", "source,target\nZA,NA\nNA,BW\nZA,BW\nBW,ZW\n")
    with warns_notice("ids.marker_as_node", text="NA", option=Option("missing_ids", ["NA"])):
        assert labels_of(read(edges, {"NA": "south"})) == {"NA": "south"}
    assert list(read(edges, missing_ids=["NA"]).nodes) == ["BW", "ZA", "ZW"]
    with warns_notice("ids.marker_as_node", text="-"):
        assert len(read(write("d.csv", "a1,-\na2,-\n")).nodes) == 3
    packages = write("p.csv", "source,target\nfs,nan\nnan,gyp\n")
    assert len(read(packages, missing_ids=[""]).nodes) == 3
    assert list(read(write("n.csv", "1,0\n2,0\n1,3\n3,2\n"), missing_ids=[0]).nodes) == [*"123"]


def test_formats_that_declare_their_nodes_follow_the_same_rule(write, tmp_path):
    pairs = [("a1", "NULL"), ("a2", "d1"), ("a3", "d1"), ("a4", "NULL")]
    links = [{"source": a, "target": None if b == "NULL" else b} for a, b in pairs]
    networkx.write_graphml(networkx.Graph(pairs), tmp_path / "g.graphml")
    for graph in (
        networkx.Graph(pairs),
        networkx.from_pandas_edgelist(pd.DataFrame(links).fillna(np.nan)),
        tmp_path / "g.graphml",
        write("g.sif", "".join(f"{a} uses {b}\n" for a, b in pairs)),
        write("g.json", json.dumps({"nodes": ["a1", "a2", "a3", "a4", "d1"], "links": links})),
    ):
        network = read(graph)
        assert sorted(network.nodes) == ["a1", "a2", "a3", "a4", "d1"]
        assert Expected("graph.skipped_to_markers", count=2) in network.notes
    networkx.write_gml(networkx.Graph(pairs), tmp_path / "g.gml")
    with pytest.warns(WilnetWarning, match="'NULL' is read as a node"):
        read(tmp_path / "g.gml")


def test_crosses_mark_and_a_column_of_no_marks_nothing(write):
    assert read(PATH, only=write("o.csv", "id,new\n3,\n4,x\n5,\n")).only.nonzero()[0] == [4]
    with raises_notice("members.none_given", what="chosen node"):
        read(PATH, only=write("o.csv", "id,is_new\n3,no\n4,no\n"))


def test_a_marker_among_several_labels_draws_the_same_warning():
    with warns_notice("labels.marker_as_class", option=Option("unknown", ["NULL"])):
        read(PATH, {0: "a;b", 1: "NULL"}, multilabel=True)


def test_whole_numbers_beside_a_gap_stay_whole():
    network = read(pd.DataFrame({"source": [1, 2, 3, 4], "target": [2, None, 1, 3]}))
    assert (network.nodes.tolist(), network.nodes.dtype.kind) == ([1, 2, 3, 4], "i")


def test_a_first_row_that_lacks_its_source_is_no_header(write):
    assert (
        Expected("graph.skipped_without_end", place="line 1")
        in read(write("e.csv", ",c\na,b\nb,c\n")).notes
    )


def test_a_total_below_the_edges_is_no_node(write):
    assert len(read(write("e.csv", "source,target,weight\na,b,1\nb,c,2\nTotal,,3\n")).nodes) == 3


def test_a_column_that_is_mostly_blank_holds_no_weights(write):
    with raises_notice("graph.bad_weight"):
        read(write("e.csv", "source,target,weight\na,b,\nb,c,\nc,d,1\n"))


def test_negative_values_are_known_where_negative_classes_are_not():
    data = SimpleNamespace(edge_index=np.array([[0, 1], [1, 2]]), y=np.array([-2.5, 1, 0]))
    assert values_of(data) == {0: -2.5, 1: 1, 2: 0}
    data.y = np.array([-1, 1, 0])
    assert labels_of(read(data)) == {1: 1, 2: 0}


def test_a_total_in_any_language_is_noticed(write):
    with warns_notice("values.total_as_value", value=231.0):
        values_of(PATH, write("v.csv", "id,x\n0,31\n1,100\n2,60\n3,40\nGesamt,231\n"))


@pytest.mark.parametrize("header", ["shop,supplier", "customer,product", "drug,gene"])
def test_two_modes_under_an_unusual_header(write, header):
    edges = write("e.csv", f"{header}\nAsh,Mill\nBay,Mill\nElm,Forge\n")
    for heading in (header.partition(",")[0], "id"):
        labels = write("l.csv", f"{heading},sector\nAsh,food\nElm,tools\n")
        network = read(edges, labels, two_mode=True)
        assert (len(network.nodes), list(network.class_names)) == (5, ["food", "tools"])


def test_a_header_in_doubt_is_pointed_out_and_shared_data_is_none(write):
    edges = write("e.csv", "Ash,Forge\nBay,Mill\nElm,Mill\n")
    network = read(edges, write("l.csv", "Ash,food\nBay,food\nElm,tools\n"), two_mode=True)
    assert len(network.nodes) == 5
    assert Expected("graph.lone_first_row") in network.notes


def test_no_class_has_only_the_header_for_its_member(write):
    edges = write("e.csv", "source,target\nlaw,art\nart,music\n")
    with raises_notice("labels.ambiguous_header"):
        read(edges, write("l.csv", "subject,law\nart,0\nmusic,1\nlaw,1\n"))
    with raises_notice("ids.row_count", row_count=2, node_count=3):
        read(networkx.path_graph(3), write("l.txt", "class\na\nb\n"))


@pytest.mark.parametrize(
    "text",
    [
        "hour,type,amount,payer,shop\n1,card,9.5,p1,s1\n1,cash,3,p2,s1\n",
        "order_id,customer_id,product_id\n1,7,3\n2,7,4\n",
        "receipt,buyer,seller\n1,7,3\n2,7,4\n3,8,4\n",
        "region,buyer,seller\nn,b1,s1\nn,b2,s2\ns,b1,s3\n",
        "buyer,spent\nb1,9.5\nb2,3.25\n",
        "north,east\n1.5,2.5\n3.5,4.25\n",
        "b1 9.5\nb2 3.25\nb3 1.5\n",
    ],
)
def test_ends_in_doubt_draw_a_question(write, text):
    with raises_notice("graph.ambiguous_ends", "graph.fractions_as_ends", "graph.not_weights"):
        read(write("e.csv", text), two_mode=True)


@pytest.mark.parametrize(
    "header", ["user,item,rating,timestamp", "who,what,clicks,seconds", "userId,movieId,tag,n"]
)
def test_the_first_two_are_the_ends_where_the_others_describe_the_edge(write, header):
    text = f"{header}\n1,7,4,100\n1,8,5,101\n2,7,4,102\n"
    sides = read(write("e.csv", text), two_mode=True).sides
    assert [(name, len(ids)) for name, ids in sides] == [(n, 2) for n in header.split(",")[:2]]


def test_kinds_that_share_ids_in_a_long_table(write):
    text = "payment_id,variable,value\np1,card,100\np2,card,100\np4,postcode,100\n"
    with warns_notice("graph.kinds_share_ids", heading="value", ids=["100"]):
        read(write("e.csv", text), two_mode=True, edge_type_column="variable")


def test_neo4js_id_spaces_are_two_modes(write):
    edges = write("e.csv", ":START_ID(User),:END_ID(Film)\n1,1\n1,2\n2,1\n")
    with warns_notice("graph.modes_merged"):
        read(edges)
    labels = write("l.csv", "filmId:ID(Film),genre\n1,noir\n2,farce\n")
    assert read(edges, labels, two_mode=True).sides[0].name == ":END_ID(Film)"
    read(write("e.csv", ":START_ID(User),:END_ID(User)\n1,2\n2,1\n"))


def test_two_rows_or_columns_of_numbers_are_edges(tmp_path):
    ends = np.array([[0, 0, 1, 2], [0, 1, 1, 5]])
    np.save(tmp_path / "e.npy", ends)
    for graph in (ends, ends.T, tmp_path / "e.npy"):
        network = read(graph, two_mode=True)
        assert ([len(ids) for _, ids in network.sides], network.graph.edge_count) == ([3, 3], 4)
        assert edges_of(read(graph)) == {("0", "1"): 1, ("2", "5"): 1}
    assert read(ends, two_mode=True, format="matrix").graph.edge_count == 5


@pytest.mark.parametrize("columns", [["length"], ["length", "lanes"], ["length", "lanes", "name"]])
def test_the_ends_may_be_the_index(tmp_path, columns):
    streets = pd.DataFrame({"u": [5, 6], "v": [6, 7], "key": 0, "length": 9.5, "lanes": [1, 2]})
    streets.assign(name="High").set_index(["u", "v", "key"])[columns].to_parquet(tmp_path / "e.pq")
    assert edges_of(read(tmp_path / "e.pq")) == {("5", "6"): 1, ("6", "7"): 1}


@pytest.mark.parametrize("form", ["csv", "frame"])
def test_a_training_and_a_test_file_are_stacked(write, form):
    table = pd.DataFrame({"id": range(30), "x": np.arange(30) / 4, "town": [*"abc"] * 10})
    parts = [table[:12], table[11:][["town", "id", "x"]]]
    if form == "csv":
        parts = [write(f"{n}.csv", part.to_csv(index=False)) for n, part in enumerate(parts)]
    found, expected = (read(PATH, features=each).graph.features for each in (parts, table))
    assert (found != expected).nnz == 0
    assert read(PATH, features=[table, table[5:]]).graph.features.shape == expected.shape
    twice = read(PATH, features=[table, table.assign(x=table["x"] ** 2)])
    assert twice.graph.features.shape[1] == 2 * expected.shape[1]


@pytest.mark.parametrize("heading", ["labels", ":LABEL"])
def test_a_databases_node_type_is_not_taken_for_the_class(write, heading):
    rows = "0,Film,noir\n1,Film,\n2,Person,\n3,Film,farce\n"
    with pytest.raises(WilnetError, match=f"'{heading}'.*'genre'.*`label_column`"):
        read(PATH, write("l.csv", f"nodeId,{heading},genre\n{rows}"))


@pytest.mark.parametrize("index", [np.arange(30)[::-1] * 3, np.arange(30) % 15, np.arange(30) // 2])
def test_stored_row_numbers_are_no_feature(tmp_path, index):
    table = pd.DataFrame({"id": range(30), "x": np.arange(30) / 4, "class": [*"ab"] * 15}, index)
    table.drop(columns="class").to_parquet(tmp_path / "f.parquet")
    table.to_csv(tmp_path / "l.csv")
    for network in (
        read(PATH, features=tmp_path / "f.parquet"),
        read(PATH, tmp_path / "l.csv", features=True),
    ):
        assert [facts["name"] for facts in network.feature_facts] == ["x"]


@pytest.mark.parametrize("words", ["काम कम किताब", "কাজ কলম", "தமிழ் மொழி", "كَتَبَ قَلَم", "น้ำดื่ม"])
def test_vowel_signs_stay_in_the_word(words):
    texts = pd.Series([f"{words} {n // 2}" for n in range(30)], name="title")
    names = read(PATH, features=texts, feature_types={"title": "text"}).feature_names
    assert set(words.split()) <= {name.part for name in names}


@pytest.mark.parametrize(
    "cell",
    [
        lambda n: bytes([1, 1, 0, 200 + n % 5, 32, 97]),
        lambda n: str(bytes([1, 1, 0, 200 + n % 5, 32, 97])),
        lambda n: f"POINT ({n % 7}.5 -3.25)",
        lambda n: f"MULTIPOLYGON (((0 0, {n} 1, 1 1, 0 0)))",
    ],
)
def test_bytes_and_shapes_are_no_words(cell):
    table = pd.DataFrame({"id": range(30), "x": np.arange(30) / 4, "shape": map(cell, range(30))})
    with warns_notice("columns.encoded", name="shape"):
        assert read(PATH, features=table).graph.features.shape[1] == 1


def test_bytes_that_are_text_are_read_as_text():
    days = pd.Series([f"2021-03-{n + 1:02}".encode() for n in range(30)], name="day")
    assert read(PATH, features=days).feature_facts[0]["type"] == "time"


def test_geojson_is_a_table_of_its_properties(write):
    point = {"type": "Point", "coordinates": [0, 0]}
    items = [
        {"type": "Feature", "geometry": point, "properties": {"fips": n, "income": n / 4 + 9}}
        for n in range(30)
    ]
    file = write("c.geojson", json.dumps({"type": "FeatureCollection", "features": items}))
    assert values_of(PATH, file)[2] == read(PATH, features=file).graph.features[2, 0] == 9.5


@pytest.mark.parametrize(
    ("name", "text", "advice"),
    [
        ("w.gal", "3\n1 1\n2\n2 2\n1 3\n3 1\n2\n", "spatial weights.*libpysal"),
        ("w.txt", "0 3 towns POLYID\n1 1\n2\n2 2\n1 3\n3 1\n2\n", "spatial weights.*libpysal"),
        ("w.gwt", "0 2 towns POLYID\n1 2 0.5\n2 1 0.5\n", "spatial weights.*libpysal"),
        ("cells/.zgroup", "{}", "Zarr.*write_h5ad"),
        ("parts/part-0.csv", "a,b\n", "a folder.*'part-0.csv'"),
    ],
)
def test_refused_by_name_with_a_way_on(tmp_path, name, text, advice):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text(text)
    with pytest.raises(WilnetError, match=advice):
        read(tmp_path / name.partition("/")[0])


def test_an_error_names_the_option_that_was_given(write):
    for graph, values in (
        (PATH, write("v.csv", "id,a,b\n0,1,2\n")),
        (networkx.karate_club_graph(), None),
    ):
        with raises_notice("tables.no_such_column", name="c", option=Option("value_column")):
            wilnet.estimate(graph, values, value_column="c")


def test_integer_ids_join_the_callers_table(write):
    edges = write("e.csv", "source,target\n01001,01003\n01003,02005\n02005,02007\n")
    table = pd.DataFrame({"class": [1, None, None, 2, 2]}, [1001, 1003, 2005, 2007, 9009])
    result = wilnet.predict(edges, table["class"], "wil", id_type=int)
    assert table.assign(found=result.labels)["found"].tolist() == [1, 1, 2, 2, 2]
    assert result.dataset.origin.arguments["id_type"] == "int"  # as the report repeats the call
    labels = write("l.csv", "id,class\n01001,7\n02007,10\n")
    assert wilnet.predict(edges, labels, "wil", id_type=int).labels.to_dict()[1003] == 7
    for text, cause in (
        ("a,1\n", Expected("ids.not_integers", ids=["a"])),
        ("7,007\n", "ids.differ_in_zeros"),
    ):
        with raises_notice(cause):
            read(write("e.csv", text), id_type=int)


def test_a_decimal_comma_is_no_delimiter_though_a_whole_part_names_a_node(write):
    amounts = write("amounts.txt", "amount;id\n-1421,13;0\n2650,30;1\n3,07;2\n126,16;3\n")
    assert len(read(networkx.path_graph(4), features=amounts).nodes) == 4
