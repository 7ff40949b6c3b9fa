"""Turn columns of decided types into one matrix."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from wilnet.graph import Array
from wilnet.readers.columns.column import ID, NUMBER, TIME, VECTOR, Column
from wilnet.readers.columns.times import DATE, DURATION

_MOST_CODES = 500


@dataclass(frozen=True, eq=False)
class Encoded:
    parts: list[Any]  # each nodes x features, dense or sparse
    sources: Sequence[object]  # for each feature, the user's name for where it came from


def joined(encoded: Sequence[Encoded]) -> tuple[Any, list[object]]:
    """The matrix, which is CSR if any part is sparse, and its features' sources."""
    parts = [part for each in encoded for part in each.parts if part.shape[1]]
    sources = [source for each in encoded for source in each.sources]
    if any(map(sparse.issparse, parts)):
        return sparse.hstack(list(map(sparse.csc_array, parts))).tocsr(), sources
    return (parts[0] if len(parts) == 1 else np.hstack(parts) if parts else None), sources


def encode_matrix(matrix: Any, rows: Array | None, node_count: int) -> list[Any]:
    """Row i describes node `rows[i]`, or node i. Other nodes' values count as missing."""
    is_in_place = matrix.shape[0] == node_count and (rows is None or (np.diff(rows) > 0).all())
    rows = np.arange(matrix.shape[0]) if rows is None else rows
    if sparse.issparse(matrix):
        entries = sparse.coo_array(matrix)
        values = np.where(np.isfinite(entries.data), entries.data, 0).astype(np.float32)
        shape = node_count, matrix.shape[1]
        return [sparse.csr_array((values, (rows[entries.row], entries.col)), shape)]
    matrix = np.asarray(matrix)
    if is_in_place and np.isfinite(matrix).all():
        return [matrix if matrix.dtype.kind == "f" else matrix.astype(np.float32)]
    placed = np.full((node_count, matrix.shape[1]), np.nan)
    placed[rows] = matrix
    return _filled(placed)


def encode_column(column: Column, rows: Array, node_count: int, may_be_codes: bool) -> Encoded:
    values, parts = column.values, []
    if column.type in (NUMBER, VECTOR, TIME):
        if column.type == TIME and column.unit != DURATION and np.nansum(values % 1):
            angles = 2 * np.pi * (values % 1)  # midnight is next to a minute before it
            values = np.column_stack(
                [*[values] * (column.unit == DATE), np.cos(angles), np.sin(angles)]
            )
        parts = encode_matrix(values.reshape(len(values), -1), rows, node_count)
        # Whole numbers may be codes, as of a dormitory, so they also count as categories.
        if column.type == NUMBER and may_be_codes and not np.nansum(values % 1):
            codes, distinct = pd.factorize(values, sort=True)
            if 2 < distinct.size <= min(values.size / 10, _MOST_CODES):
                parts.append(_indicators(rows[codes >= 0], codes[codes >= 0], node_count))
    elif column.type != ID and column.items:
        if all(items in (["yes"], ["no"]) for items in column.items):
            flags = np.array([*(items == ["yes"] for items in column.items), np.nan])
            parts = encode_matrix(flags[values, None], rows, node_count)
        else:
            parts = [_bags(column.items, values, rows, node_count)]
    return Encoded(parts, [column.name] * sum(part.shape[1] for part in parts))


def _filled(block: Array) -> list[Any]:
    """A missing number becomes the median, beside a feature that says it was missing."""
    missing = ~np.isfinite(block)
    block, missing = block[:, ~missing.all(axis=0)], missing[:, ~missing.all(axis=0)]
    patterns = {}
    for column in np.flatnonzero(missing.any(axis=0)):
        gaps = missing[:, column]
        block[gaps, column] = np.median(block[~gaps, column])
        patterns[gaps.tobytes()] = gaps  # a missing vector needs one such feature, not many
    return [np.column_stack([block, *patterns.values()])]


def _bags(items: list[list[str]], codes: Array, rows: Array, node_count: int) -> sparse.csr_array:
    tokens, _ = pd.factorize(np.array([each for bag in items for each in bag], object), sort=True)
    starts = np.cumsum([0, *map(len, items)])
    shape = len(items), tokens.max(initial=0) + 1
    held = sparse.csr_array((np.ones(tokens.size), tokens, starts), shape)[
        codes[codes >= 0]
    ].tocoo()
    return _indicators(rows[codes >= 0][held.row], held.col, node_count)


def _indicators(nodes: Array, codes: Array, node_count: int) -> sparse.csr_array:
    """Without those that only one node has, as they can teach nothing."""
    counts = np.bincount(codes, minlength=1)
    matrix = sparse.csr_array((np.ones(codes.size), (nodes, codes)), (node_count, counts.size))
    return matrix[:, np.flatnonzero(counts > 1)]
