"""No trouble with the cache of compiled kernels stops a prediction."""

import errno
import importlib
import sys

import numpy as np
import pytest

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
