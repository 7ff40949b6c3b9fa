"""The compiled routes for large inputs against the plain ones, with the size limits lowered."""

import os
import subprocess
import sys

import numpy as np
import pytest

import wilnet
from tests.benchmarks.circles import circles
from tests.helpers import edges_of, first_labels, read
from wilnet import graph as graphs
from wilnet.evaluation.classify import classify
from wilnet.graph import Graph, from_edges, from_matrix
from wilnet.methods import wil
from wilnet.methods.auto import settings, stacking
from wilnet.methods.auto.learners.linear import quick_ridge
from wilnet.readers.tables import table
from wilnet.solvers import walk
from wilnet.system import limits


@pytest.fixture
def go_large(monkeypatch):
    def lower():
        monkeypatch.setattr(graphs, "LARGE_ENTRY_COUNT", 1)

    return lower


@pytest.mark.parametrize(("classes", "weighted"), [(2, False), (3, True), (17, False)])
def test_float32_wil_agrees_with_float64(go_large, classes, weighted):
    sample = wilnet.pdcbm(20_000, [1 / classes] * classes, mean_degree=6, out_in_ratio=0.1)
    graph, known = sample.graph, first_labels(sample, 1000)
    if weighted:
        edges = sample.adjacency.tocoo()
        weights = 1e-50 * np.random.default_rng(0).lognormal(size=edges.nnz)
        graph, _ = from_edges(20_000, edges.row, edges.col, weights)
    exact = classify(graph, known, "wil", {"rho": 0.4})
    go_large()
    fast = classify(Graph(graph.adjacency), known, "wil", {"rho": 0.4})
    assert np.mean(fast.classes == exact.classes) >= 0.999
    assert np.array_equal(fast.reachable, exact.reachable)
    assert not np.array_equal(fast.probabilities, exact.probabilities)


@pytest.mark.parametrize("shares", [(0.5, 0.5), (0.3, 0.7)])
def test_a_held_out_rho_is_as_good_as_leave_one_out(go_large, monkeypatch, shares):
    sample = wilnet.pdcbm(20_000, shares, unpopular_share=0.9)
    known = first_labels(sample, 1000)
    exact = classify(sample.graph, known, "wil")
    go_large()
    monkeypatch.setattr(walk, "diagonal", None)  # no solve per labelled node
    assert not wil.is_exact(sample.graph, known)
    held_out = classify(sample.graph, known, "wil")
    assert (
        np.mean(held_out.classes == sample.classes)
        > np.mean(exact.classes == sample.classes) - 0.005
    )


@pytest.mark.slow
@pytest.mark.parametrize(("method", "mean_degree"), [("wil", 8), ("auto", 8), ("auto", 300)])
def test_threads_change_no_bit(go_large, monkeypatch, method, mean_degree):
    sample = wilnet.pdcbm(mean_degree=mean_degree)
    go_large()
    results = []
    for threads in ("1", "2"):
        monkeypatch.setenv("OMP_NUM_THREADS", threads)
        results.append(classify(Graph(sample.adjacency), first_labels(sample, 200), method))
    assert np.array_equal(results[0].probabilities, results[1].probabilities)
    assert np.mean(results[0].classes == sample.classes) > 0.6


def test_a_long_tail_is_solved_to_its_end(go_large):
    core = wilnet.pdcbm(20_000).adjacency.tocoo()
    tail = np.array([5000, *range(20_000, 20_040)])
    graph, _ = from_edges(20_040, np.r_[core.row, tail[:-1]], np.r_[core.col, tail[1:]])
    go_large()
    sources = walk.zeros_for(graph, 4)
    sources[:1000] = 1
    assert walk.solve(graph, 0.78, sources)[-1].min() > 0


@pytest.mark.slow
@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("nodes", [3, 30, 3000])
def test_the_compiled_merge_equals_the_plain_one(go_large, nodes, weighted):
    generator = np.random.default_rng(nodes)
    edges = (
        *generator.integers(nodes - 1, size=(2, 5000)),
        generator.integers(4, size=5000) / 2 if weighted else None,
    )
    plain, plain_counts = from_edges(nodes, *edges)
    go_large()
    compiled, compiled_counts = from_edges(nodes, *edges)
    assert plain_counts == compiled_counts
    for part in ("indptr", "indices", "data"):
        assert np.array_equal(getattr(plain.adjacency, part), getattr(compiled.adjacency, part))


def test_one_lopsided_entry_is_noticed(go_large):
    adjacency = wilnet.pdcbm().adjacency
    go_large()
    assert np.shares_memory(from_matrix(adjacency)[0].adjacency.data, adjacency.data)
    adjacency.data[5] = 1.001
    assert np.sum(from_matrix(adjacency)[0].adjacency.data == 1.001) == 2


@pytest.mark.parametrize(
    ("text", "is_regular"),
    [
        ("source,target\n1,2\n2,10\n\n10,0\n2,1", True),
        ("1 2 0.5\n2 3 12\n3 1 1e-05\n1 2 .25\n", True),
        ("source\tkind\ttarget\tweight\n1\t\t2\t3.5\n2\tx y\t3\t0\n", True),
        ("source,target\n7,007\n007,é\nSan Remo, 7\n12345678901,7\n", True),
        ("source,target\n5,900000000\n", True),
        ('source,target\n1,2\n"3,4",5\n', True),
        ('source,target\n1, "2,3"\n', False),
        ('source,target,note\n1,2,"a\nb"\n3,4,c\n', False),
        ("1 2 1\n 2 3 1\n", False),
        ("source,target\n1,2\n#3,4\n", True),
        ("1 2\n2  3\n", False),
        ("source,target\na,b\nsource,target\nb,c\n", True),
        ("source;target;weight\n1;2;1,5\n", True),
    ],
)
def test_pyarrow_and_pandas_read_alike(monkeypatch, write, text, is_regular):
    with monkeypatch.context() as patch:
        patch.setattr(table.Table, "_parse_regular", lambda self, body: None)
        expected = read(write("edges.txt", text))
    if is_regular:
        monkeypatch.setattr(table.Table, "_parse_ragged", None)
    found = read(write("edges.txt", text))
    assert found.nodes.equals(expected.nodes)
    assert (edges_of(found), found.cleaning) == (edges_of(expected), expected.cleaning)


@pytest.mark.parametrize("row", ["3,4,-1", "3,#REF!,1", "3,4,1,9", "3,4,1.2.3", "3"])
def test_a_fault_in_a_large_file_still_names_its_line(go_large, write, row):
    go_large()
    with pytest.raises(wilnet.WilnetError, match="Line 3"):
        read(write("edges.csv", f"source,target,weight\n1,2,1\n{row}\n5,6,1\n"))


@pytest.mark.slow
def test_jobs_can_compile_kernels_at_the_same_time(tmp_path):
    program = """
import sys, numpy, wilnet
from wilnet.solvers.walk_kernel import aligned_zeros, step
graph = wilnet.pdcbm(50, mean_degree=20).graph
sources, current, result = (aligned_zeros(50, int(sys.argv[1])) for _ in range(3))
current += 1
step(graph, 0.5, sources, current, result, 1.0, 0.0)
assert numpy.allclose(result, 0.5)
"""
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    for _cold_then_cached in range(2):
        jobs = [
            subprocess.Popen([sys.executable, "-c", program, width], env=environment)
            for width in "246"
        ]
        assert [job.wait() for job in jobs] == [0, 0, 0]
    assert len(list(tmp_path.rglob("*.nbc"))) == 3


@pytest.mark.parametrize("is_large", [False, True])
def test_nodes_beyond_the_range_of_floats_follow_the_nearer_label(go_large, is_large):
    graph, _ = from_edges(4000, np.arange(3999), np.arange(1, 4000))
    if is_large:
        go_large()
    classes = classify(
        graph, wilnet.Known(4000, 2, np.array([0, 3999]), np.arange(2)), "wil"
    ).classes
    assert (classes[:1990].max(), classes[2010:].min()) == (0, 1)


@pytest.mark.slow
def test_a_huge_graph_takes_one_pass_whatever_the_threads(go_large, monkeypatch):
    sources, targets, classes = circles(20_000)
    graph, _ = from_edges(20_000, sources, targets)
    known = wilnet.Known(20_000, 8, np.arange(1000), classes[:1000])
    go_large()
    monkeypatch.setattr(graphs, "HUGE_NODE_COUNT", 1)
    monkeypatch.setattr(settings, "MAX_FOLD_SIZE", 50)
    passes, fit_predict_all = [], stacking.fit_predict_all

    def counted(learners, train):
        passes.extend([train] * (learners != [quick_ridge]))
        return fit_predict_all(learners, train)

    monkeypatch.setattr(stacking, "fit_predict_all", counted)
    results = []
    for threads in ("1", "2"):
        monkeypatch.setenv("OMP_NUM_THREADS", threads)
        results.append(classify(Graph(graph.adjacency), known, "auto"))
    assert np.array_equal(results[0].probabilities, results[1].probabilities)
    assert results[0].held_out(False).nodes.size == 50
    assert len(set(passes)) == len(results)
    assert np.mean(results[0].classes == classes) > 0.7


def test_what_cannot_fit_in_memory_is_refused_before_any_work(monkeypatch):
    monkeypatch.setattr(limits, "usable_memory", lambda: 2 * 10**9)
    graph, _ = from_edges(200_000, np.arange(9), np.arange(1, 10))
    known = wilnet.Known(200_000, 500, np.arange(500), np.arange(500))
    with pytest.raises(wilnet.WilnetError, match=r"need at least 3.2 GB, and this .* has 2.0"):
        classify(graph, known, lambda graph, known: pytest.fail("the method ran"))
