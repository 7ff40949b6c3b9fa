"""What holds for every built-in method, whatever form its input has."""

import copy
import csv
import io

import networkx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import wilnet
from tests.helpers import edges_of, read
from tests.tiers import quick_only
from wilnet.methods import builtin_names

METHODS = builtin_names()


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


def vandal(graph, known):
    graph.adjacency.data[:] = 0
    return known.indicator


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


@pytest.mark.parametrize("method", ["wil", "auto", vandal])
@pytest.mark.parametrize("unweighted", [False, True])
@pytest.mark.parametrize("dtype", [float, int])
@pytest.mark.parametrize("indices", [[1, 2, 0, 2, 0, 1], [2, 1, 1, 0, 0, 0]])
def test_a_matrix_is_not_even_tidied(indices, dtype, unweighted, method):
    matrix = sparse.csr_array((np.full(6, 2, dtype), indices, [0, 2, 4, 6]))
    wilnet.predict(matrix, {0: "a", 1: "b"}, method, unweighted=unweighted)
    assert (matrix.data.tolist(), matrix.indices.tolist()) == ([2] * 6, indices)
