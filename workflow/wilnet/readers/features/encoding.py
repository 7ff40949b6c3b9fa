"""Turn columns of decided types into one matrix."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from wilnet.data.dataset import FeatureName
from wilnet.graph import Array
from wilnet.numerics.arrays import narrowed
from wilnet.readers.columns.column import ID, NUMBER, TEXT, TIME, VECTOR, Column
from wilnet.readers.columns.times import DATE, DURATION

_MOST_CODES = 500


@dataclass(frozen=True, eq=False)
class Encoded:
    matrix: Any  # nodes x features, dense or sparse
    names: Sequence[FeatureName]


def joined(encoded: Sequence[Encoded]) -> tuple[Any, list[FeatureName]]:
    """Return the matrix, which is CSR if any part is sparse, and its features' names."""
    parts = [each.matrix for each in encoded if each.names]
    names = [name for each in encoded for name in each.names]
    if any(map(sparse.issparse, parts)):
        return sparse.hstack(list(map(sparse.csc_array, parts))).tocsr(), names
    return (parts[0] if len(parts) == 1 else np.hstack(parts) if parts else None), names


def numbered(column: str, count: int) -> list[FeatureName]:
    return [FeatureName(column, (f"number {i}" if count > 1 else "")) for i in range(count)]


def encode_matrix(
    matrix: Any, rows: Array, node_count: int, names: Sequence[FeatureName]
) -> Encoded:
    """Row i describes node `rows[i]`. Other nodes' values count as missing."""
    if sparse.issparse(matrix):
        entries = sparse.coo_array(matrix)
        values = narrowed(np.where(np.isfinite(entries.data), entries.data, 0))
        shape = node_count, matrix.shape[1]
        return Encoded(sparse.csr_array((values, (rows[entries.row], entries.col)), shape), names)
    matrix = np.asarray(matrix)
    order = slice(None) if (np.diff(rows) > 0).all() else np.argsort(rows)
    if np.array_equal(rows[order], np.arange(node_count)) and np.isfinite(matrix).all():
        matrix = matrix[order]
        return Encoded(matrix if matrix.dtype.kind == "f" else matrix.astype(np.float32), names)
    placed = np.full((node_count, matrix.shape[1]), np.nan)
    placed[rows] = matrix
    return _filled(placed, names)


def encode_column(
    column: Column, rows: Array, node_count: int, may_be_codes: bool
) -> list[Encoded]:
    name, values = column.name, column.values
    if column.type in (NUMBER, VECTOR, TIME):
        table = values.reshape(len(values), -1)
        names = numbered(name, table.shape[1])
        if column.type == TIME and column.unit != DURATION and np.nansum(values % 1):
            angles = 2 * np.pi * (values % 1)  # midnight is next to a minute before it
            clock, of_clock = (
                [np.cos(angles), np.sin(angles)],
                [FeatureName(name, "time of day")] * 2,
            )
            if column.unit == DATE:
                table, names = np.column_stack([values, *clock]), names + of_clock
            else:
                table, names = np.column_stack(clock), of_clock
        parts = [encode_matrix(table, rows, node_count, names)]
        # Whole numbers may be codes, as of a dormitory, so they also count as categories.
        if column.type == NUMBER and may_be_codes and not np.nansum(values % 1):
            codes, distinct = pd.factorize(values, sort=True)
            if 2 < distinct.size <= min(values.size / 10, _MOST_CODES):
                names = [FeatureName(name, f"{code:.0f}") for code in distinct]
                parts.append(_indicators(rows[codes >= 0], codes[codes >= 0], node_count, names))
        return parts
    if column.type == ID or not column.items:
        return []
    if all(items in (["yes"], ["no"]) for items in column.items):
        flags = np.array([*(items == ["yes"] for items in column.items), np.nan])
        return [encode_matrix(flags[values, None], rows, node_count, [FeatureName(name)])]
    return [_bags(column, column.items, rows, node_count)]


def _filled(block: Array, names: Sequence[FeatureName]) -> Encoded:
    """A missing number becomes the median, beside a feature that says it was missing."""
    missing = ~np.isfinite(block)
    kept = np.flatnonzero(~missing.all(axis=0))
    block, missing, names = block[:, kept], missing[:, kept], [names[i] for i in kept.tolist()]
    patterns: dict[bytes, tuple[Array, FeatureName]] = {}
    for column in np.flatnonzero(missing.any(axis=0)):
        gaps = missing[:, column]
        block[gaps, column] = np.median(block[~gaps, column])
        # A missing vector needs one such feature, not many.
        patterns.setdefault(gaps.tobytes(), (gaps, FeatureName(names[column].column, "missing")))
    return Encoded(
        np.column_stack([block, *(gaps for gaps, _ in patterns.values())]),
        names + [name for _, name in patterns.values()],
    )


def _bags(column: Column, items: list[list[str]], rows: Array, node_count: int) -> Encoded:
    codes = column.values
    tokens, words = pd.factorize(np.array([w for bag in items for w in bag], object), sort=True)
    starts = np.cumsum([0, *map(len, items)])
    bags = sparse.csr_array((np.ones(tokens.size), tokens, starts), (len(items), len(words)))
    held = bags[codes[codes >= 0]].tocoo()
    # A text's first item is all of it, behind a mark that keeps it apart from its words.
    mark = "=" if column.type == TEXT else ""
    names = [FeatureName(column.name, word.removeprefix(mark)) for word in words]
    return _indicators(rows[codes >= 0][held.row], held.col, node_count, names)


def _indicators(
    nodes: Array, codes: Array, node_count: int, names: Sequence[FeatureName]
) -> Encoded:
    """Encode codes as 0 or 1, without those that only one node has, as they teach nothing."""
    kept = np.flatnonzero(np.bincount(codes, minlength=len(names)) > 1)
    matrix = sparse.csr_array((np.ones(codes.size), (nodes, codes)), (node_count, len(names)))
    return Encoded(matrix[:, kept], [names[i] for i in kept.tolist()])
