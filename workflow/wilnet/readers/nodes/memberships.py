"""Attach several labels to each node: from repeated rows, lists in a cell, or a 0/1 matrix."""

import os
import re
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from wilnet.errors import WilnetError
from wilnet.options import InputOptions
from wilnet.readers.graphs.matrices import memberships
from wilnet.readers.network import Network
from wilnet.readers.nodes.labels import as_series, encode, from_attributes, unknown_markers
from wilnet.readers.nodes.matching import find_or_add_nodes
from wilnet.readers.nodes.members import lists_by_line
from wilnet.readers.source import opened
from wilnet.readers.spellings import as_index, is_missing
from wilnet.readers.tensors import as_matrix


def attach_memberships(network: Network, labels: Any, options: InputOptions) -> None:
    """A node with an empty list is known to have no label; a blank one is not known."""
    markers = unknown_markers(options)
    if labels is None:
        values = from_attributes(network, options, required=True)
        markers += network.unknown_markers
    else:
        values = _as_series(labels, network, options)
    nodes = find_or_add_nodes(network, values.index)
    lists = _lists(values.tolist())
    items = pd.Series([item for each in lists for item in each or ()], dtype=object)
    codes, network.class_names = encode(items, markers, network.notes)
    rows = np.repeat(nodes, [len(each or ()) for each in lists])[codes >= 0]
    shape = len(network.nodes), len(network.class_names)
    network.memberships = (
        sparse.csr_array((np.ones(rows.size), (rows, codes[codes >= 0])), shape) > 0
    )
    network.classes = np.full(len(network.nodes), -1, dtype=np.intp)
    network.classes[np.append(rows, nodes[[each == [] for each in lists]])] = 0


def _as_series(labels: Any, network: Network, options: InputOptions) -> pd.Series:
    if isinstance(labels, str | os.PathLike):
        with opened(labels, options.label_part, "--label-part") as source:
            lists = lists_by_line(source, options)
        if lists is not None:
            ids = as_index([node for each in lists.values() for node in each])
            return pd.Series(
                [[name] for name, each in lists.items() for _ in each], ids, dtype=object
            )
    elif getattr(labels, "ndim", 1) == 2 and not hasattr(labels, "columns"):
        if labels.shape[0] != len(network.nodes):
            raise WilnetError(
                f"A matrix of labels needs a row for each of the {len(network.nodes):,} nodes."
            )
        matrix = as_matrix(labels)
        matrix = matrix if sparse.issparse(matrix) else np.nan_to_num(matrix)
        return pd.Series(memberships(matrix), network.nodes, dtype=object)
    return as_series(labels, network, options)


def _lists(cells: list[Any]) -> list[list[Any] | None]:
    """One separator serves all cells, so that `Law, Ethics;Art` is two labels."""
    texts = [cell.strip().strip("[]{}()") for cell in cells if isinstance(cell, str)]
    separator = next((mark for mark in ";|," if any(mark in text for text in texts)), "\0")
    if separator == "\0" and all(re.fullmatch(r"[\d ]*", text) for text in texts):
        separator = " "

    def items(cell: Any) -> list[Any] | None:
        if is_missing(cell) or (isinstance(cell, str) and not cell.strip()):
            return None
        if not isinstance(cell, str):
            return list(cell) if isinstance(cell, Iterable) else [cell]
        text = cell.strip()
        is_bracketed = text[0] + text[-1] in ("[]", "()", "{}")
        parts = (text[1:-1] if is_bracketed else text).split(separator)
        return [part.strip(" '\"" if is_bracketed else " ") for part in parts if part.strip()]

    return [items(cell) for cell in cells]
