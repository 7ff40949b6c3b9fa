"""What other libraries write reads back whole; and damage gives a clean error."""

import csv
import gzip
import io
import json
import warnings

import networkx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import io as scipy_io
from scipy import sparse

from tests.helpers import edges_of, labels_of, read
from tests.tiers import slow_for
from wilnet import WilnetError, WilnetWarning

TEXT = st.text("abcXYZ0179 é中,;'&<>\"#.-", min_size=1, max_size=6).filter(
    lambda t: t == t.strip() and t[0] != "#"
)
WORDS = st.text("abcXYZ0179é中.-", min_size=1, max_size=6)


@st.composite
def graphs(draw, ids):
    nodes = draw(st.lists(ids, min_size=2, max_size=7, unique=True))
    graph = networkx.path_graph(nodes)
    graph.add_edges_from(
        (a, b)
        for a, b in draw(st.lists(st.tuples(*[st.sampled_from(nodes)] * 2), max_size=6))
        if a != b
    )
    for _, _, data in graph.edges(data=True):
        data["weight"] = draw(st.sampled_from([1.0, 0.25, 3.0, 1e-7, 1234.5]))
    for node in nodes:
        graph.nodes[node]["kind"] = draw(st.sampled_from(["007", "7", "a & <b>", "é"]))
    return graph


def delimited(rows, delimiter):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue().encode()


def written_by(writer, value, **options):
    stream = io.BytesIO()
    writer(
        *(
            (stream, value)
            if writer in (scipy_io.mmwrite, scipy_io.savemat, sparse.save_npz)
            else (value, stream)
        ),
        **options,
    )
    return stream.getvalue()


def edge_table(delimiter):
    return lambda graph: delimited(
        [("source", "target", "weight"), *graph.edges(data="weight")], delimiter
    )


WRITERS = {
    "comma": (TEXT, edge_table(",")),
    "semicolon": (TEXT, edge_table(";")),
    "tab": (TEXT, edge_table("\t")),
    "spaces": (WORDS, edge_table(" ")),
    "gz": (TEXT, lambda graph: gzip.compress(edge_table(",")(graph))),
    "gml": (TEXT, lambda graph: written_by(networkx.write_gml, graph)),
    "graphml": (TEXT, lambda graph: written_by(networkx.write_graphml, graph)),
    "gexf": (TEXT, lambda graph: written_by(networkx.write_gexf, graph)),
    "net": (WORDS, lambda graph: written_by(networkx.write_pajek, graph)),
}


def weighted_edges(graph):
    return {tuple(sorted((str(a), str(b)))): weight for a, b, weight in graph.edges(data="weight")}


@pytest.mark.parametrize("name", WRITERS)
@given(data=st.data())
def test_graph_and_labels(write, name, data):
    ids, writer = WRITERS[name]
    graph = data.draw(graphs(ids))
    kinds = dict(graph.nodes(data="kind"))
    path = write(f"graph.{name}", writer(graph))
    if name in ("gml", "graphml", "gexf"):
        network = read(path, label_column="kind")
    else:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", WilnetWarning)
            network = read(path, write("labels", delimited([("id", "class"), *kinds.items()], ",")))
    assert (edges_of(network), labels_of(network)) == (weighted_edges(graph), kinds)


@given(graphs(WORDS), st.sampled_from(["general", "symmetric"]), st.booleans())
def test_matrix_market(write, graph, symmetry, dense):
    matrix = networkx.to_scipy_sparse_array(graph)
    content = written_by(scipy_io.mmwrite, matrix.toarray() if dense else matrix, symmetry=symmetry)
    expected = weighted_edges(networkx.convert_node_labels_to_integers(graph, 1))
    assert edges_of(read(write("g.mtx", content))) == expected


@given(graphs(WORDS))
def test_sif(write, graph):
    text = "".join(f"{node} pp {' '.join(graph[node])}\n" for node in graph)
    assert set(edges_of(read(write("g.sif", text)))) == set(weighted_edges(graph))


def workbook(graph, **options):
    stream = io.BytesIO()
    networkx.to_pandas_edgelist(graph).to_excel(stream, index=False, **options)
    return stream.getvalue()


SOUND = networkx.relabel_nodes(networkx.karate_club_graph().subgraph(range(6)), str)
MATRIX = networkx.to_scipy_sparse_array(SOUND, dtype=float)
FILES = {name: writer(SOUND) for name, (_, writer) in WRITERS.items()} | {
    "mtx": written_by(scipy_io.mmwrite, MATRIX),
    "npz": written_by(sparse.save_npz, MATRIX),
    "mat": written_by(scipy_io.savemat, {"A": MATRIX}),
    "xlsx": workbook(SOUND),
    "ods": workbook(SOUND, engine="odf"),
    "parquet": networkx.to_pandas_edgelist(SOUND).to_parquet(),
    "json": json.dumps(networkx.node_link_data(SOUND, edges="links")).encode(),
}


def damage(data, content):
    start = data.draw(st.integers(0, len(content) - 1))
    removed = data.draw(st.sampled_from([0, 1, 8, len(content)]))
    inserted = data.draw(st.binary(max_size=4) | st.sampled_from([b'"', b"\n", b",", b"-", b"["]))
    return content[:start] + inserted + content[start + removed :]


@pytest.mark.parametrize("name", slow_for([*FILES, "labels"], "mat"))
@settings(max_examples=settings().max_examples // 2)
@given(data=st.data())
def test_damage_gives_a_result_or_one_clean_error(write, cli, name, data):
    if name == "labels":
        labels = write("labels.csv", damage(data, b"id,class\n0,a\n1,b\n2,\n3,a\n"))
        files = [write("graph.csv", FILES["comma"]), "--labels", labels]
    else:
        files = [write(f"graph.{name}", damage(data, FILES[name]))]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", WilnetWarning)
        outcome = cli("inspect", *files)
    assert outcome.status == 0 or (outcome.status == 2 and outcome.err.startswith("wilnet: "))


@pytest.mark.parametrize(
    "name", ["gz", "gml", "graphml", "gexf", "mtx", "npz", "mat", "xlsx", "ods", "parquet", "json"]
)
@pytest.mark.parametrize("kept", [0.3, 0.6, 0.9])
def test_a_cut_file_is_refused_where_the_format_can_tell(write, name, kept):
    with pytest.raises(WilnetError):
        read(write(f"graph.{name}", FILES[name][: int(kept * len(FILES[name]))]))
