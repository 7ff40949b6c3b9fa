"""No trouble with Numba, or with the cache of its kernels, stops a prediction."""

import errno
import importlib
import sys

import numpy as np
import pytest

import wilnet
from tests.helpers import first_labels
from wilnet.evaluation.classify import classify
from wilnet.solvers import popularity, sweep_kernel
from wilnet.support import kernels

SOURCE = """
from wilnet.support.kernels import kernel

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


def test_a_numba_with_other_internals_gives_the_same_answer(monkeypatch):
    expected = labelled()
    monkeypatch.setattr("wilnet.support.intrinsics.cgutils", None)
    assert labelled_afresh(monkeypatch) == pytest.approx(expected, abs=1e-4)


def test_without_numba_it_is_slow_and_says_so(monkeypatch):
    expected = labelled()
    monkeypatch.setitem(sys.modules, "numba", None)
    with pytest.warns(wilnet.WilnetWarning, match="Numba does not work here"):
        assert labelled_afresh(monkeypatch) == pytest.approx(expected, abs=1e-4)
