"""Features and direction: from every kind of source to the methods, and only when asked for."""

import json

import networkx
import numpy as np
import pandas as pd
import polars
import pytest
from scipy import io as scipy_io
from scipy import sparse

import wilnet
from tests.expected import Expected, raises_notice, warns_notice
from tests.helpers import read
from tests.tiers import quick_only
from wilnet.study import store

METHODS = quick_only(["ridge", "auto"], "ridge")
SIZE = 120
GENERATOR = np.random.default_rng(0)
TRUTH = GENERATOR.integers(2, size=SIZE)
LABELS = dict(enumerate(TRUTH[:40].tolist()))
# The edges say nothing, and the last twenty nodes have none.
GRAPH = networkx.union(
    networkx.cycle_graph(SIZE - 20), networkx.empty_graph(range(SIZE - 20, SIZE))
)
SIGNAL = np.where(np.arange(SIZE) % 10 > 0, TRUTH, 1 - TRUTH)
MATRIX = np.column_stack([SIGNAL + GENERATOR.normal(0, 0.1, SIZE), GENERATOR.normal(size=SIZE)])
FRAME = pd.DataFrame(MATRIX, columns=["size", "noise"])
TAGS = {node: [f"kind{kind}", f"other{node % 50}"] for node, kind in enumerate(SIGNAL)}


def accuracy(result):
    assert "unreachable" not in set(result.status)
    labels = result.labels.rename(int).sort_index().astype(int)
    return np.mean(labels.to_numpy()[40:] == TRUTH[40:])


def with_gaps(values):
    return pd.Series(values, dtype=object).where(np.arange(SIZE) % 17 > 0, None)


@pytest.mark.parametrize(
    "features",
    [
        MATRIX,
        1e12 * MATRIX + 1e15,
        np.where(np.arange(SIZE)[:, None] % 17, MATRIX, np.nan),
        sparse.coo_matrix(MATRIX),
        FRAME.sample(frac=1, random_state=0),
        FRAME.sample(frac=1, random_state=0).reset_index(names="node"),
        polars.DataFrame({"id": range(SIZE), "size": MATRIX[:, 0]}).reverse(),
        pd.DataFrame({"colour": with_gaps(np.array(["red", "blue"])[SIGNAL])}),
        pd.DataFrame({"flag": SIGNAL == 1, "empty": None, "same": 3}),
        pd.DataFrame({"text": [f"A {['cat', 'dog'][k]}, no. {i}" for i, k in enumerate(SIGNAL)]}),
        pd.DataFrame(
            {
                "since": with_gaps(
                    [f"20{10 + 9 * k}-03-{1 + i % 28:02}" for i, k in enumerate(SIGNAL)]
                )
            }
        ),
        TAGS,
        dict(enumerate(MATRIX.tolist())),
    ],
)
@pytest.mark.parametrize("method", METHODS)
def test_objects(features, method):
    assert accuracy(wilnet.predict(GRAPH, LABELS, method, features=features)) > 0.75


@pytest.mark.parametrize(
    ("name", "save"),
    [
        ("f.csv", lambda path: FRAME[::-1].to_csv(path, index_label="id")),
        ("f.csv", lambda path: FRAME[::-1].to_csv(path, sep=";", decimal=",")),
        ("f.txt", lambda path: FRAME[::-1].to_csv(path, sep=" ", header=False)),
        ("f.xlsx", lambda path: FRAME.to_excel(path, index_label="node")),
        ("f.parquet", lambda path: FRAME[::-1].to_parquet(path)),
        ("f.json", lambda path: path.write_text(json.dumps(TAGS))),
        ("f.npy", lambda path: np.save(path, MATRIX)),
        ("f.npz", lambda path: sparse.save_npz(path, sparse.csr_array(MATRIX))),
        ("f.mtx", lambda path: scipy_io.mmwrite(path, sparse.csr_array(MATRIX))),
    ],
)
@pytest.mark.parametrize("method", METHODS)
def test_files(tmp_path, name, save, method):
    save(path := tmp_path / name)
    edges = tmp_path / "edges.csv"
    networkx.to_pandas_edgelist(GRAPH)[::-1].to_csv(edges, index=False)
    assert accuracy(wilnet.predict(edges, LABELS, method, features=path, id_type=int)) > 0.75


def test_lines_without_ids_need_every_node_to_be_named(tmp_path):
    np.savetxt(path := tmp_path / "f.txt", MATRIX)
    edges = networkx.to_pandas_edgelist(GRAPH)
    with raises_notice("ids.row_count", row_count=120, node_count=100):
        read(edges, LABELS, features=path)
    everyone = dict.fromkeys(range(SIZE)) | LABELS
    assert accuracy(wilnet.predict(edges, everyone, features=path)) > 0.75


@pytest.fixture
def files(write):
    table = FRAME.assign(**{"class": pd.Series(LABELS, dtype="Int64")})
    edges = write("e.csv", networkx.to_pandas_edgelist(GRAPH).to_csv(index=False))
    return edges, "--labels", write("l.csv", table.to_csv(index_label="id"))


@pytest.mark.slow
def test_they_are_pointed_out_but_used_only_when_asked_for(cli, files):
    plain = cli("predict", *files, "--no-validation")
    assert "Not used as features: 'size', 'noise'" in plain.err
    assert plain.out.count("unreachable") == 20
    for flags in (["--features"], ["--feature-columns", "size,noise"], ["--features", files[2]]):
        outcome = cli("predict", *files, "--no-validation", *flags)
        assert "Features from 'size', 'noise'." in outcome.err
        assert "rests on" in outcome.err
        assert "unreachable" not in outcome.out
    assert "does not use the features" in cli("predict", *files, "--features", "-m", "wil").err


def test_the_class_is_never_a_feature(files):
    network = read(files[0], files[2], feature_columns=["class", "size"])
    assert network.graph.features.shape == (SIZE, 1)
    assert Expected("features.target_is_no_feature", name="class") in network.notes


def test_node_attributes_and_parts_of_an_archive(tmp_path):
    graph = GRAPH.copy()
    networkx.set_node_attributes(graph, FRAME.to_dict("index"))
    assert accuracy(wilnet.predict(graph, LABELS, feature_columns=["size"])) > 0.75
    np.savez(path := tmp_path / "g.npz", edges=list(GRAPH.edges), node_features=MATRIX)
    assert Expected("features.matrix_offered") in read(path).notes
    for features in (True, path):
        assert np.array_equal(read(path, features=features).graph.features, MATRIX)


def test_rows_follow_their_nodes_whatever_the_order():
    order = np.random.default_rng(1).permutation(SIZE).tolist()
    shuffled = networkx.empty_graph(order)
    shuffled.add_edges_from(GRAPH.edges)
    first = wilnet.predict(GRAPH, LABELS, "ridge", features=MATRIX)
    with warns_notice("ids.order_in_doubt"):
        second = wilnet.predict(shuffled, LABELS, "ridge", features=MATRIX[order])
    assert Expected("ids.by_order", ids=order[:100]) in second.dataset.notes
    pd.testing.assert_frame_equal(
        first.probabilities, second.probabilities.sort_index(), check_index_type=False
    )


def test_sparse_stays_sparse():
    features = sparse.random_array((SIZE, 200_000), density=1e-3, rng=0, format="csr")
    assert read(GRAPH, features=features).graph.features.nnz == features.nnz
    assert sparse.issparse(read(GRAPH, features=TAGS).graph.features)


@pytest.mark.parametrize(
    "leak", [TRUTH, 5 - TRUTH + MATRIX[:, 1] / 100, np.array(["a", "b"])[TRUTH]]
)
def test_a_feature_that_gives_the_labels_away(leak):
    with warns_notice("features.leak", name="copy", what="a class"):
        read(GRAPH, LABELS, features=FRAME.assign(copy=leak))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"features": MATRIX[:50]}, Expected("ids.row_count", row_count=50, node_count=120)),
        ({"features": FRAME[:40]}, "features.only_labelled_nodes"),
        (
            {"features": FRAME, "feature_columns": ["sise"]},
            Expected("tables.no_such_column", hint=" Did you mean 'size'?"),
        ),
        (
            {"features": FRAME.rename(lambda node: f"n{node}").reset_index(names="id")},
            Expected("ids.none_match", what="feature"),
        ),
        ({"features": True}, "features.none_offered"),
        ({"features": 3}, Expected("features.wrong_type", type="int")),
    ],
)
def test_refusals(options, message):
    with raises_notice(message):
        read(GRAPH, LABELS, **options)


def chain_of_command():
    """Each class sends as many edges as the other receives; only direction tells them apart."""
    senders, receivers = np.flatnonzero(TRUTH == 0), np.flatnonzero(TRUTH == 1)
    pairs = np.random.default_rng(2).integers(SIZE, size=(700, 2))
    is_turned = np.isin(pairs[:, 0], receivers) & np.isin(pairs[:, 1], senders)
    return pd.DataFrame(
        np.where(is_turned[:, None], pairs[:, ::-1], pairs), columns=["source", "target"]
    )


def test_direction_counts_only_when_asked_for():
    edges = chain_of_command()
    assert accuracy(wilnet.predict(edges, LABELS)) < 0.7
    assert accuracy(wilnet.predict(edges, LABELS, directed=True)) > 0.9
    results = [wilnet.predict(edges, LABELS, "wil", directed=choice) for choice in (False, True)]
    assert results[0].probabilities.equals(results[1].probabilities)


def test_direction_comes_through_every_form(tmp_path):
    graph = networkx.DiGraph([(0, 1, {"weight": 2}), (2, 1, {"weight": 1}), (1, 2, {"weight": 3})])
    expected = networkx.to_numpy_array(graph, [0, 1, 2])
    for name in ("gml", "graphml", "gexf", "pajek", "edgelist"):
        getattr(networkx, f"write_{name}")(graph, tmp_path / f"g.{name}")
    for form in (graph, expected, networkx.to_pandas_edgelist(graph), *tmp_path.iterdir()):
        assert np.array_equal(read(form, directed=True).graph.arcs.toarray(), expected)
        assert read(form).graph.arcs is None
        assert Expected("graph.direction_offered") in read(form).notes
    assert read(graph.to_undirected(), directed=True).graph.arcs is None


def test_both_reach_a_users_method():
    seen = []

    def by_graph(graph, known):
        seen.append((graph.features.shape, graph.arcs.nnz > 0))
        return known.indicator

    wilnet.predict(chain_of_command(), LABELS, by_graph, features=MATRIX, directed=True)
    assert seen == [((SIZE, 2), True)]


@pytest.mark.parametrize("features", [MATRIX, TAGS])
def test_both_are_stored(tmp_path, features):
    graph = read(chain_of_command(), features=features, directed=True).graph
    store.save(tmp_path / "g.npz", [store.Instance(graph, TRUTH, {})])
    (loaded,) = store.load(tmp_path / "g.npz")
    assert (loaded.graph.arcs != graph.arcs).nnz == 0
    assert type(loaded.graph.features) is type(graph.features)
    assert (loaded.graph.features != graph.features).sum() == 0
