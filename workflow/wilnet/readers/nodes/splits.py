"""Published splits of a network's nodes."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from wilnet.errors import WilnetError
from wilnet.graph import Array
from wilnet.notices import Notice, Option
from wilnet.readers.arrays import as_array, load_arrays
from wilnet.readers.nodes.matching import positions
from wilnet.readers.source import opened
from wilnet.system.files import PathLike

_PARTS = {"train": "train", "test": "test", "validation": "val(id(ation)?)?"}
_PLANETOID_PER_CLASS, _PLANETOID_VALIDATION = 20, 500


def read_splits(path: PathLike, ids: pd.Index) -> Array:
    """Return masks of parts x splits x nodes, from a NumPy archive. See `splits_in`."""
    with opened(path, None, Option("part")) as source:
        return splits_in(load_arrays(source), ids)


def splits_in(arrays: Mapping[str, Any], ids: pd.Index) -> Array:
    """Return masks of parts x splits x nodes. The parts are training, test and validation.

    Each part is the nodes' numbers, a mask, or a row or a column of masks for each split. The
    validation nodes may be left out.
    """
    parts: list[Array] = []
    for name, pattern in _PARTS.items():
        keys = [key for key in arrays if re.fullmatch(f"{pattern}(_masks?|_idx)?", key)]
        if not keys and name == "validation":
            parts.append(np.zeros_like(parts[0]))
            continue
        if len(keys) != 1:
            raise WilnetError(Notice("splits.no_array", name=name, arrays=arrays))
        rows = _by_split(keys[0], as_array(arrays[keys[0]]), ids)
        parts.append(np.array([as_node_mask(row, ids) for row in rows]))
    training, test, validation = parts
    if not len(training) == len(test) == len(validation) or (training & test).any():
        raise WilnetError(Notice("splits.overlap"))
    # Some published splits validate on their test nodes, whose labels no method may see.
    return np.array([training, test, validation & ~training & ~test])


def read_planetoid_split(path: PathLike, ids: pd.Index, class_count: int) -> Array:
    """Return the split of Yang, Cohen and Salakhutdinov (2016), from its list of test nodes.

    In their order of the nodes, twenty for each class come first, and then 500 for validation.
    """
    try:
        test = np.loadtxt(path, dtype=np.int64, ndmin=1)
    except ValueError:
        raise WilnetError(Notice("splits.not_node_numbers", path=path)) from None
    training = _PLANETOID_PER_CLASS * class_count
    validation = np.arange(training, training + _PLANETOID_VALIDATION)
    return splits_in({"train": np.arange(training), "test": test, "validation": validation}, ids)


def _by_split(name: str, array: Array, ids: pd.Index) -> Array:
    """Return a row for each split. Entry i of a mask is about the node whose id is i."""
    rows = np.atleast_2d(array)
    if array.ndim > 2:
        raise WilnetError(Notice("splits.dimensions", name=name, ndim=array.ndim))
    if not _is_mask(rows):
        return rows
    last = pd.to_numeric(ids.to_series(), errors="coerce").max()
    length = len(ids) if pd.isna(last) else int(last) + 1
    if length not in rows.shape:
        raise WilnetError(Notice("splits.mask_length", name=name, shape=array.shape, length=length))
    return rows if rows.shape[1] == length else rows.T


def _is_mask(array: Array) -> bool:
    return bool(array.dtype.kind == "b" or (array.size > 2 and np.isin(array, (0, 1)).all()))


def as_node_mask(row: Array, ids: pd.Index) -> Array:
    """Return a mask from a yes or no for each node, or from the numbers of some."""
    nodes = positions(ids, pd.Index(np.flatnonzero(row) if _is_mask(row) else row))
    if (nodes < 0).any():
        raise WilnetError(Notice("splits.unknown_nodes"))
    return np.isin(np.arange(len(ids)), nodes)
