"""No trouble with Numba, or with the cache of its kernels, stops a prediction."""

import errno
import importlib
import sys

import numpy as np
import pytest

import wilnet
from tests.helpers import first_labels
from wilnet.evaluation.classify import classify
from wilnet.numerics import kernels
from wilnet.numerics.kernels import add_row, prefetch
from wilnet.solvers import popularity, sweep_kernel, walk_kernel

SOURCE = """
from wilnet.numerics.kernels import kernel

@kernel
def total(values):
    return values.sum()
"""


@pytest.fixture
def load(write, monkeypatch):
    """The kernel afresh, as a new process would see it."""
    path = write("summing.py", SOURCE)
    monkeypatch.syspath_prepend(path.parent)
    monkeypatch.delitem(sys.modules, "summing", raising=False)
    return lambda: importlib.reload(importlib.import_module("summing")).total


@pytest.mark.parametrize(
    "error",
    [PermissionError(errno.EACCES, "theirs"), OSError(errno.ENOLCK, "none"), NotImplementedError()],
)
def test_a_lock_that_cannot_be_had(load, monkeypatch, error):
    def refuse(*arguments, **keywords):
        raise error

    monkeypatch.setattr(kernels, "FileLock", refuse)
    assert load()(np.arange(4)) == 6


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
def test_a_damaged_cache_is_replaced(load, tmp_path, ending):
    assert load()(np.arange(4)) == 6
    (file,) = tmp_path.glob(f"__pycache__/*.{ending}")
    file.write_bytes(file.read_bytes()[:20])
    assert load()(np.arange(5)) == 10
    assert file.stat().st_size > 20


def test_each_type_gets_its_own_code(load):
    total = load()
    assert (total(np.arange(4)), total(np.full(2, 0.25)), total(np.arange(4)[::2])) == (6, 0.5, 2)


def labelled_afresh(monkeypatch):
    """By bp, with its kernels compiled anew and no cache."""
    monkeypatch.setattr(kernels, "FileLock", None)
    for kernel in (sweep_kernel.update_nodes, popularity._reweigh):
        monkeypatch.setattr(kernel, "_ready", {})
    return labelled()


def labelled():
    sample = wilnet.pdcbm(60, mean_degree=6)
    return classify(sample.graph, first_labels(sample, 12), "bp", {"max_sweeps": 5}).probabilities


@pytest.fixture
def without_fallback(monkeypatch):
    """The fallback is silent, and the cache would still hold what older intrinsics compiled."""
    monkeypatch.setattr(kernels, "FileLock", None)
    monkeypatch.setattr(kernels, "_plain_helpers", kernels._tuned_helpers)


def add_second_row(sums, block, width):
    prefetch(block, 1)
    add_row(sums, 0, block, 1, np.float32(0.5), width)


@pytest.mark.parametrize(("columns", "widest"), [(3, 8), (8, 8), (11, 8)])
def test_the_intrinsics_compile_to_what_they_promise(without_fallback, columns, widest):
    block = np.arange(3 * columns, dtype=np.float32).reshape(3, columns)
    sums, width = np.ones_like(block), kernels.fixed_width(columns, widest)
    kernel = kernels.Kernel(add_second_row)
    kernel(sums, block, width)
    assert sums.tolist() == [(1 + block[1] / 2).tolist(), *[[1] * columns] * 2]
    (code,) = kernel.compiled((sums, block, width)).inspect_llvm().values()
    assert "call void @llvm.prefetch" in code
    assert not width or f"<{columns} x float>" in code


@pytest.mark.slow
def test_the_kernels_that_use_the_intrinsics_compile_with_them(without_fallback, monkeypatch):
    for kernel in (sweep_kernel.update_nodes, walk_kernel._step_rows):
        monkeypatch.setattr(kernel, "_ready", {})
    labelled()
    graph = wilnet.Graph(wilnet.pdcbm(60, mean_degree=6).adjacency)
    walk_kernel.step(graph, 0.5, *np.ones((3, 60, 2), np.float32), 1, 0.1)
    assert all(sweep_kernel.update_nodes._ready.values()) and sweep_kernel.update_nodes._ready
    assert all(walk_kernel._step_rows._ready.values())


@pytest.mark.slow
def test_a_numba_with_other_internals_gives_the_same_answer(monkeypatch):
    expected = labelled()
    monkeypatch.setattr("wilnet.numerics.intrinsics.cgutils", None)
    assert labelled_afresh(monkeypatch) == pytest.approx(expected, abs=1e-4)


def test_without_numba_it_is_slow_and_says_so(monkeypatch):
    expected = labelled()
    monkeypatch.setitem(sys.modules, "numba", None)
    with pytest.warns(wilnet.WilnetWarning, match="Numba does not work here"):
        assert labelled_afresh(monkeypatch) == pytest.approx(expected, abs=1e-4)
