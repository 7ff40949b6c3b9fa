"""Tables of features: which node a row describes, and one row for each node."""

import json
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from wilnet.data.spellings import as_texts, is_missing, is_number
from wilnet.errors import WilnetError
from wilnet.notices import Notice, Option
from wilnet.options import Input, InputOptions
from wilnet.readers.columns.numbers import parse_numbers
from wilnet.readers.detect import WORKBOOKS, detect
from wilnet.readers.missing import BLANKS
from wilnet.readers.nodes.id_column import ids_of, names_nodes, split_columns
from wilnet.readers.nodes.matching import NodeRegistry
from wilnet.readers.nodes.tables import open_node_table
from wilnet.readers.source import Source
from wilnet.readers.tables import names

_SIZE_LINE = re.compile(rb"(\d+) (\d+) *\n(.*)")
_ROWS_PER_NODE = 1.3  # from here on, repeated ids are a layout and no slip
_MOST_PIVOTED = 50


@dataclass(frozen=True, eq=False)
class Described:
    """Columns by node id, or `is_by_line`, for the nodes in turn."""

    frame: pd.DataFrame
    delimiter: str | None = None
    is_by_line: bool = False


def read_feature_table(source: Source, registry: NodeRegistry, options: InputOptions) -> Described:
    registry.inputs |= Input.FEATURE_TABLE | Input.TEXT
    ids = registry.ids()
    is_embedding = detect(source) not in WORKBOOKS and _drop_size_line(source, options)
    own = InputOptions(
        id_column=options.feature_id_column,
        label_column=options.label_column,
        time_column=options.time_column,
        label_header=False if is_embedding else None,
        delimiter="space" if is_embedding else options.delimiter,
        comments=False if is_embedding else options.comments,
        encoding=options.encoding,
    )
    table = open_node_table(source, ids, own, "features")
    table.has_header |= not is_embedding and table.has_word_over_numbers
    frame = table.frame()
    is_named = any(names.plain(name) in names.ID_NAMES for name in frame.columns)
    if options.feature_id_column is None and not is_named:
        naming = names_nodes(frame, ids)
        if is_embedding or (not table.has_header and 0 in naming):
            rest = frame.iloc[:, 1:].set_axis(ids_of(frame.iloc[:, 0]))
            return Described(rest, table.delimiter)
        filled = [cell for cell in table.sample[-1] if cell.lower() not in BLANKS]
        if not naming and all(map(is_number, filled)):
            return Described(frame, table.delimiter, is_by_line=True)
    return Described(by_id(frame, registry, options), table.delimiter)


def _drop_size_line(source: Source, options: InputOptions) -> bool:
    """Drop word2vec's and node2vec's first line, which counts the rows and the dimensions."""
    text = source.utf8(options.encoding) if source.head[:1].isdigit() else b""
    found = _SIZE_LINE.match(text)
    if not found or len(found[3].split()) != int(found[2]) + 1:
        return False
    if int(found[2]) == 1 and int(found[1]) != text.strip().count(b"\n"):
        return False  # a node and its one feature
    source.notes.append(Notice("features.skipped_size_line", name=source.name))
    source.content = text[found.start(3) :]
    return True


def by_id(frame: pd.DataFrame, registry: NodeRegistry, options: InputOptions) -> pd.DataFrame:
    """Return a table's other columns, by its column of node ids."""
    registry.inputs |= Input.FEATURE_TABLE
    chosen = options.feature_id_column
    if (
        chosen is None
        and options.id_column in frame.columns
        and not str(options.id_column).isdecimal()
    ):
        chosen = options.id_column
    time = names.position_of(frame.columns, options.time_column)
    position, rest = split_columns(
        frame, registry.ids(), chosen, time, option=Option("feature_id_column")
    )
    rest = [i for i in rest if frame.columns[i] != "" or (as_texts(frame.iloc[:, i]).unique()[1:])]
    return frame.iloc[:, rest].set_axis(ids_of(frame.iloc[:, position]))


def without_repeats(frame: pd.DataFrame) -> pd.DataFrame:
    if frame.index.is_unique:
        return frame
    texts = pd.DataFrame({i: as_texts(frame.iloc[:, i]) for i in range(frame.shape[1])})
    return frame[~texts.assign(node=frame.index.factorize()[0]).duplicated().to_numpy()]


def one_row_each(frame: pd.DataFrame, notes: list[Notice]) -> pd.DataFrame:
    """Return the table without rows that only repeat others, and wide if it is long."""
    if (frame := without_repeats(frame)).index.is_unique:
        return frame
    nodes, ids = frame.index.factorize()
    if len(frame) >= _ROWS_PER_NODE * len(ids) and frame.shape[1] <= 2:
        keys, distinct = pd.factorize(as_texts(frame.iloc[:, 0]).to_pandas(), sort=True)
        is_unique = not pd.Index(nodes * len(distinct) + keys).has_duplicates
        is_measure = bool(np.nansum(parse_numbers(pd.Series(distinct, dtype=object)) % 1))
        is_valued = frame.shape[1] == 1 or names.plain(frame.columns[1]) in names.VALUE_NAMES
        if is_unique and is_valued and not is_measure:
            notes.append(Notice("features.long_table", column=str(frame.columns[0])))
            return _widened(frame, nodes, keys, distinct).set_axis(ids)
    raise WilnetError(
        Notice("features.rows_differ", node=str(frame.index[frame.index.duplicated()][0]))
    )


def _widened(frame: pd.DataFrame, nodes: Any, keys: Any, distinct: pd.Index) -> pd.DataFrame:
    shape, name = (nodes.max() + 1, len(distinct)), frame.columns[0]
    if frame.shape[1] == 1:
        tags = pd.Series(distinct[keys].tolist(), dtype=object).groupby(nodes).agg(list)
        return tags.to_frame(name)
    values = frame.iloc[:, 1]
    headings = [f"{name}={key}" if key.isdecimal() else key for key in distinct]
    # Of many features, those not listed are 0, as in a sparse matrix. Of few, they are missing.
    if len(distinct) > _MOST_PIVOTED and np.isfinite(numbers := parse_numbers(values)).all():
        matrix = sparse.csc_array((numbers.astype(np.float64), (nodes, keys)), shape)
        return pd.DataFrame.sparse.from_spmatrix(matrix, columns=headings)  # type: ignore[attr-defined]
    cells = np.full(shape, None, dtype=object)
    cells[nodes, keys] = values.to_numpy(dtype=object)
    return pd.DataFrame(cells, columns=headings)


def flattened(frame: pd.DataFrame) -> pd.DataFrame:
    """A column of records (nested JSON, a struct) becomes one for each field, as `column.field`."""
    parts = [_fields(frame.iloc[:, position]) for position in range(frame.shape[1])]
    if all(part is None for part in parts):
        return frame
    columns = [frame.iloc[:, [i]] if part is None else part for i, part in enumerate(parts)]
    joined = pd.concat([each.reset_index(drop=True) for each in columns], axis=1)
    return joined.set_axis(frame.index)


def _fields(column: pd.Series) -> pd.DataFrame | None:
    if column.dtype.kind not in "OU":
        return None
    first = next((cell for cell in column if not is_missing(cell) and str(cell)), None)
    if isinstance(first, str) and first.startswith('{"'):
        with suppress(ValueError):
            column = column.map(lambda text: json.loads(text or "null"), na_action="ignore")
            first = {}
    if not isinstance(first, Mapping):
        return None
    records = [cell if isinstance(cell, Mapping) else {} for cell in column]
    return flattened(pd.DataFrame(records, dtype=object)).add_prefix(f"{column.name}.")
