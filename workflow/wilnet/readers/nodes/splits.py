"""Published splits of a network's nodes, as NumPy archives hold them."""

import re

import numpy as np
import pandas as pd

from wilnet.errors import WilnetError, quote_some
from wilnet.graph import Array
from wilnet.readers.array_files import load_arrays
from wilnet.readers.network import Network
from wilnet.readers.nodes.matching import positions
from wilnet.readers.source import opened
from wilnet.support.files import PathLike


def read_splits(path: PathLike, network: Network) -> Array:
    """Training and test x splits x nodes. Validation nodes are in neither.

    Each part is the nodes' numbers, a mask, or a row or a column of masks for each split.
    """
    with opened(path, None, "") as source:
        arrays, parts = load_arrays(source), []
        for name in ("train", "test"):
            keys = [key for key in arrays if re.fullmatch(f"{name}(_masks?|_idx)?", key)]
            if len(keys) != 1:
                raise WilnetError(
                    f"It needs one array `{name}` or `{name}_masks`: {quote_some(arrays)}."
                )
            rows = _by_split(keys[0], np.asarray(arrays[keys[0]]), network.nodes)
            parts.append([as_node_mask(row, network.nodes) for row in rows])
        if len(parts[0]) != len(parts[1]) or np.all(parts, axis=0).any():
            raise WilnetError("Each split needs its own training and test nodes. Check the file.")
    return np.array(parts)


def _by_split(name: str, array: Array, ids: pd.Index) -> Array:
    """Return a row for each split. Entry i of a mask is about the node whose id is i."""
    rows = np.atleast_2d(array)
    if array.ndim > 2:
        raise WilnetError(f"`{name}` has {array.ndim} dimensions. Give it a row for each split.")
    if not _is_mask(rows):
        return rows
    last = pd.to_numeric(ids.to_series(), errors="coerce").max()
    length = len(ids) if pd.isna(last) else int(last) + 1
    if length not in rows.shape:
        raise WilnetError(
            f"`{name}` has the shape {array.shape}, but a mask of this graph needs {length:,} "
            "entries, one for each node number from 0. Check that the splits are this graph's."
        )
    return rows if rows.shape[1] == length else rows.T


def _is_mask(array: Array) -> bool:
    return bool(array.dtype.kind == "b" or (array.size > 2 and np.isin(array, (0, 1)).all()))


def as_node_mask(row: Array, ids: pd.Index) -> Array:
    """Return a mask from a yes or no for each node, or from the numbers of some."""
    nodes = positions(ids, pd.Index(np.flatnonzero(row) if _is_mask(row) else row))
    if (nodes < 0).any():
        raise WilnetError(
            "A mask numbers nodes that the graph lacks. Check that it is this graph's."
        )
    return np.isin(np.arange(len(ids)), nodes)
