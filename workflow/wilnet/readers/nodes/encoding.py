"""Turn columns of numbers, categories, text and tags into one matrix, without preparation."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from wilnet.errors import WilnetError
from wilnet.graph import Array
from wilnet.readers.graphs.weights import plain_numbers
from wilnet.readers.spellings import as_texts, is_missing
from wilnet.readers.tables.comments import SPREADSHEET_ERRORS
from wilnet.readers.tables.typed import as_file_text

_MISSING = {"", "na", "n/a", "nan", "null", "none", "?", "-", *map(str.lower, SPREADSHEET_ERRORS)}
_MOST_CATEGORIES = 50  # a column with more, whose cells have several words, is text
_WORD = re.compile(r"[\u3040-\u9fff]|[^\W\u3040-\u9fff]+")  # Chinese and Japanese go by character
_DATE = re.compile(r"\d{4}-\d\d-\d\d")


@dataclass(frozen=True, eq=False)
class Encoded:
    matrix: Any  # nodes x features, dense or CSR
    sources: Sequence[object]  # for each feature, the user's name for where it came from


def encode_matrix(matrix: Any, rows: Array | None, node_count: int) -> Encoded:
    """Row i describes node `rows[i]`, or node i."""
    if matrix.dtype.kind not in "biuf":
        frame = pd.DataFrame(matrix).infer_objects()
        return encode_table(frame, np.arange(len(frame)) if rows is None else rows, node_count)
    sources = [f"number {column}" for column in range(matrix.shape[1])]
    is_in_place = matrix.shape[0] == node_count and (rows is None or (np.diff(rows) > 0).all())
    rows = np.arange(matrix.shape[0]) if rows is None else rows
    if sparse.issparse(matrix):
        entries = sparse.coo_array(matrix)
        values = np.where(np.isfinite(entries.data), entries.data, 0).astype(np.float32)
        shape = node_count, matrix.shape[1]
        return Encoded(sparse.csr_array((values, (rows[entries.row], entries.col)), shape), sources)
    matrix = np.asarray(matrix)
    if is_in_place and np.isfinite(matrix).all():
        return Encoded(matrix if matrix.dtype.kind == "f" else matrix.astype(np.float32), sources)
    parts = [_numbers(_placed(column, rows, node_count)) for column in matrix.T]
    return _joined(parts, sources)


def encode_table(frame: pd.DataFrame, rows: Array, node_count: int) -> Encoded:
    """Row i describes node `rows[i]`. Other nodes' values count as missing."""
    if frame.shape[1] and all(isinstance(kind, pd.SparseDtype) for kind in frame.dtypes):
        accessor: Any = frame.sparse
        return Encoded(encode_matrix(accessor.to_coo(), rows, node_count).matrix, list(frame))
    is_narrow = frame.shape[1] <= _MOST_CATEGORIES
    columns = (frame.iloc[:, position] for position in range(frame.shape[1]))
    return _joined([_column(each, rows, node_count, is_narrow) for each in columns], list(frame))


def _column(values: pd.Series, rows: Array, node_count: int, may_be_codes: bool) -> list[Any]:
    if values.dtype == object and any(np.iterable(v) and not isinstance(v, str) for v in values):
        return _lists(values.tolist(), rows, node_count)
    numbers = None if values.dtype == "category" else _as_numbers(values)
    if numbers is not None:
        parts = _numbers(_placed(numbers, rows, node_count))
        # Whole numbers may be codes, as of a dormitory, so they also count as categories.
        if may_be_codes and (numbers[:1000] % 1 == 0).any() and not np.nansum(numbers % 1):
            codes, distinct = pd.factorize(numbers)
            if 2 < distinct.size <= min(numbers.size / 10, 500):
                parts.append(_indicators(rows[codes >= 0], codes[codes >= 0], node_count))
        return parts
    codes, distinct = pd.factorize(as_texts(values).to_pandas())
    is_text = len(distinct) > min(_MOST_CATEGORIES, len(values) / 3) or any(
        ";" in text or "|" in text for text in distinct
    )
    tokens = [
        _WORD.findall(text.lower()) * is_text + [f"={text}"] * bool(text) for text in distinct
    ]
    return [_bags([tokens[code] for code in codes], rows, node_count)]


def _as_numbers(values: pd.Series) -> Array | None:
    if values.dtype.kind in "biuf":
        return values.to_numpy(dtype=np.float64, na_value=np.nan)
    if (numbers := plain_numbers(values)) is not None:
        return numbers
    codes, distinct = pd.factorize(as_texts(values).to_pandas())
    texts = pd.Series(distinct, dtype=object).str.strip()
    is_given = ~texts.str.lower().isin(_MISSING)
    if is_given.any() and texts[is_given].str.match(_DATE).all():
        dates = pd.to_datetime(texts.str[:10], errors="coerce", format="%Y-%m-%d")
        return np.asarray((dates - pd.Timestamp(0)) / pd.Timedelta(days=1) + 0.5)[codes]
    numbers = pd.to_numeric(texts.str.replace(",", "."), errors="coerce").to_numpy(np.float64)
    return numbers[codes] if np.isnan(numbers[is_given]).sum() <= 0.02 * is_given.sum() else None


def _lists(cells: list[Any], rows: Array, node_count: int) -> list[Any]:
    """Lists of one length that hold fractions or repeats are vectors; others are tags."""
    lists: list[list[Any]] = [
        [] if is_missing(c) else [c] if np.isscalar(c) else list(c) for c in cells
    ]
    filled = [items for items in lists if items]
    is_vector = (
        len({len(items) for items in filled}) == 1
        and all(isinstance(item, int | float | np.number) for item in filled[0])
        and 2 * sum(len(set(v)) < len(v) or any(x % 1 for x in v) for v in filled) > len(filled)
    )
    if is_vector:
        vectors = np.array(filled, dtype=np.float64)
        return [encode_matrix(vectors, rows[list(map(bool, lists))], node_count).matrix]
    return [_bags([map(as_file_text, items) for items in lists], rows, node_count)]


def _placed(numbers: Array, rows: Array, node_count: int) -> Array:
    column = np.full(node_count, np.nan)
    column[rows] = numbers
    return column


def _numbers(column: Array) -> list[Any]:
    """A missing number becomes the median, beside a feature that says it was missing."""
    missing = ~np.isfinite(column)
    if not missing.any():
        return [column[:, None]]
    if missing.all():
        return []
    return [np.column_stack([np.where(missing, np.median(column[~missing]), column), missing])]


def _bags(bags: Sequence[Iterable[Any]], rows: Array, node_count: int) -> sparse.csr_array:
    distinct = [list(dict.fromkeys(bag)) for bag in bags]
    codes, _ = pd.factorize(
        np.array([str(item) for bag in distinct for item in bag], dtype=object), sort=True
    )
    return _indicators(np.repeat(rows, list(map(len, distinct))), codes, node_count)


def _indicators(nodes: Array, codes: Array, node_count: int) -> sparse.csr_array:
    """Without those that only one node has, as they can teach nothing."""
    counts = np.bincount(codes, minlength=1)
    matrix = sparse.csr_array((np.ones(codes.size), (nodes, codes)), (node_count, counts.size))
    return matrix[:, np.flatnonzero(counts > 1)]


def _joined(parts_by_column: list[list[Any]], names: Sequence[object]) -> Encoded:
    parts = [part for parts in parts_by_column for part in parts]
    widths = [sum(part.shape[1] for part in parts) for parts in parts_by_column]
    if not sum(widths):
        raise WilnetError(
            "The features say nothing that two nodes share. Choose others, or leave them out."
        )
    sources = [name for name, width in zip(names, widths, strict=True) for _ in range(width)]
    if any(map(sparse.issparse, parts)):
        return Encoded(sparse.hstack(list(map(sparse.csc_array, parts))).tocsr(), sources)
    return Encoded(np.hstack(parts), sources)
