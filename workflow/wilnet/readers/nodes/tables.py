"""Open a table about nodes, and find out whether it has a header."""

import os
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import pandas as pd

from wilnet.data.spellings import as_index, is_number
from wilnet.errors import WilnetError
from wilnet.notices import Notice, Option
from wilnet.options import InputOptions, as_list
from wilnet.readers.detect import TYPED_TABLES, WORKBOOKS, detect
from wilnet.readers.nodes.matching import NodeIds
from wilnet.readers.own_tables.files import accept_header, open_own_text
from wilnet.readers.source import Source, opened
from wilnet.readers.tables import names
from wilnet.readers.tables.layout import Hints
from wilnet.readers.tables.names import has_edge_header
from wilnet.readers.tables.table import Table
from wilnet.readers.tables.typed import as_frame, read_typed

_MOST_LOOKED_AT = 2  # a mistyped name beside a real one gets the error for a missing file


def open_node_table(
    source: Source, ids: NodeIds, options: InputOptions, what: str = "labels"
) -> Table:
    """Open delimited text or a sheet. `what` it holds is named in a note."""

    def names_nodes(rows: list[list[str]]) -> bool:
        cells = [cell.strip() for row in rows for cell in row]
        return not has_edge_header(rows) and ids.share(as_index(cells)) > 0

    test = partial(header_test, ids=ids, options=options)
    hints = Hints(test, ids.__contains__, options.delimiter, options.comments)
    if detect(source) in WORKBOOKS:
        table = Table.from_sheet(source, hints, names_nodes)
    else:
        own = open_own_text(source, hints, options.encoding)
        table = own or Table(source.utf8(options.encoding), hints, source.notes)
    is_header_given = options.label_header is not None
    if accept_header(table):
        return table
    if is_header_given:
        table.has_header |= bool(options.label_header)
    elif len(table.used_columns) > 1:
        table.has_header = table.has_header or _starts_with_header(table, ids, options, what)
    else:
        top = table.sample[0][table.used_columns[0]]
        table.has_header |= ids.is_heading(top) or (top == options.id_column and top not in ids)
    return table


def is_several(labels: Any) -> bool:
    """Return whether it is a list of files, tables or dicts, and not of each node's class."""

    def is_source(item: Any) -> bool:
        is_file = isinstance(item, str) and os.path.isfile(os.path.expanduser(item))
        is_table = isinstance(item, pd.Series | Mapping) or hasattr(item, "columns")
        return is_file or is_table or isinstance(item, os.PathLike)

    return isinstance(labels, list | tuple) and any(map(is_source, labels[:_MOST_LOOKED_AT]))


def headings_of(
    source: Any, part: str | int | None, ids: NodeIds, options: InputOptions
) -> list[Any]:
    """Return the names of a node table's columns, or a first row that may be those."""
    if is_several(source):
        return [name for each in source for name in headings_of(each, part, ids, options)]
    if isinstance(source, str | os.PathLike):
        with (
            suppress(WilnetError),
            opened(source, part, Option("label_part")) as file,
        ):  # said again later
            if (kind := detect(file)) not in TYPED_TABLES:
                own = InputOptions(delimiter=options.delimiter, encoding=options.encoding)
                table = open_node_table(file, ids, own)
                if table.width > 1 or kind in WORKBOOKS:
                    row = table.sample[0]
                    is_data = any(is_number(c) or c in table.cells(i) for i, c in enumerate(row))
                    return [] if is_data and not table.has_header else row
                # Above a single column, the table takes a heading for a title.
                return [table.text.strip().partition(b"\n")[0].decode().strip(' "')]
            source = read_typed(file, kind)
    frame = source.to_frame() if isinstance(source, pd.Series) else as_frame(source)
    return [] if frame is None else [*filter(None, frame.index.names), *frame.columns]


def header_test(row: list[str], ids: NodeIds, options: InputOptions) -> int:
    """Return how many of two signs of a header a row has: a heading of ids, and one of classes."""
    plain = {names.plain(cell) for cell in row if not is_number(cell)} - {""}
    id_names = {*names.ID_NAMES, names.plain(options.id_column or "")}
    named = [*as_list(options.label_column), *as_list(options.time_column)]
    class_names = {*names.CLASS_NAMES, *map(names.plain, named)} - {"y"}
    verdict = bool(plain & id_names) + bool(plain & class_names)
    return 0 if verdict and row[0] in ids else verdict


def _starts_with_header(table: Table, ids: NodeIds, options: InputOptions, what: str) -> bool:
    row, used = table.sample[0], table.used_columns
    if header_test(row, ids, options) or not row[used[0]]:
        return True
    first, *rest = [column for column in used if column < len(row)]
    if names.is_default_header(row) and row[first] == "0":
        # pandas' 0,1 is no label if node 0 has another, or if the classes are words.
        classes = [cell for cell in table.cells(rest[-1]) if cell]
        if "0" in table.cells(first) and ("0", row[rest[-1]]) not in zip(
            table.cells(first), table.cells(rest[-1]), strict=True
        ):
            return True
        return len(used) > 3 or "0" not in ids or not any(map(is_number, classes))
    if ids.share(as_index(row)) or is_number(row[first]):
        return False
    if any(row[column] in table.cells(column) or not row[column] for column in rest):
        return False
    if not ids.share(as_index([cell for cells in table.sample[1:50] for cell in cells])):
        return False
    if what == "features":
        table.notes.append(Notice("features.header_guessed", row=row))
    else:
        table.notes.append(Notice("labels.header_guessed", what=what, row=row))
    return True
