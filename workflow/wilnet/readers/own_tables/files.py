"""Find one of wilnet's own tables in a file, however it has been saved since."""

from contextlib import suppress
from copy import copy

import pandas as pd

from wilnet.readers.detect import TYPED_TABLES, WORKBOOKS, detect
from wilnet.readers.nodes.id_column import with_index
from wilnet.readers.own_tables.layouts import SUGGESTIONS, fitting_layouts, stem
from wilnet.readers.source import Source
from wilnet.readers.tables.layout import DELIMITERS, TITLE_LINES, Hints
from wilnet.readers.tables.lines import SPACES, split
from wilnet.readers.tables.table import Table
from wilnet.readers.tables.typed import read_typed


def header_test(row: list[str]) -> int:
    """Return 2, which is beyond doubt, for the headings of one of wilnet's own tables."""
    return 2 if len(row) > 1 and fitting_layouts(row) else 0


def has_own_header(rows: list[list[str]]) -> bool:
    """Return whether these first rows of a table include wilnet's headings."""
    return any(_starts_with_header(rows[start:]) for start in range(min(len(rows), TITLE_LINES)))


def _starts_with_header(rows: list[list[str]]) -> bool:
    header, *body = rows
    if not header_test(header):
        return False
    if fitting_layouts(header) != [SUGGESTIONS]:
        return True
    # One word could also be a class in a row of the user's, so the cells below must agree.
    column = [*map(stem, header)].index(SUGGESTIONS.marker)
    cells = [cell.strip().lower() for row in body for cell in row[column : column + 1] if cell]
    return 2 * sum(cell in SUGGESTIONS.words for cell in cells) > len(cells)


def open_own_text(source: Source, hints: Hints, encoding: str | None) -> Table | None:
    """Open delimited text that has wilnet's headings, or else return None.

    A delimiter or an encoding that was given for the user's other files does not hold for it.
    """
    lines = source.head.decode(errors="replace").split("\n")[: 2 * TITLE_LINES]
    delimiters = (d for d in (*DELIMITERS, SPACES) if has_own_header([split(t, d) for t in lines]))
    if (delimiter := next(delimiters, None)) is None:
        return None
    with suppress(UnicodeDecodeError):
        source.content.decode()
        encoding = None
    own = Hints(header_test, hints.is_node, delimiter, hints.comments)
    return Table(source.utf8(encoding), own, source.notes)


def accept_header(table: Table) -> bool:
    """Return whether the first row has wilnet's headings, and if so, make it the header."""
    header = table.sample[0]
    if not _starts_with_header(table.sample):
        return False
    table.has_header = True
    # People write notes beside a table without giving them a heading.
    width = max(i + 1 for row in table.sample for i, cell in enumerate(row) if cell)
    named = max(i + 1 for i, cell in enumerate(header) if cell)
    header[named:width] = [f"column {i + 1}" for i in range(named, width)]
    return True


def open_own(source: Source, encoding: str | None = None) -> Table | pd.DataFrame | None:
    """Open a file that needs no network to be understood. None means that it is not wilnet's."""
    kind, hints = detect(source), Hints(header_test, comments=False)
    if kind in TYPED_TABLES:
        frame = read_typed(source, kind, encoding)
        return with_index(frame) if any(frame.index.names) else frame
    table = None
    if kind in WORKBOOKS:
        table = Table.from_sheet(copy(source), hints, has_own_header)
    elif kind == "table":
        table = open_own_text(source, hints, encoding)
    return table if table is not None and accept_header(table) else None


def as_loaded(opened: Table | pd.DataFrame) -> pd.DataFrame:
    return opened.frame().reset_index(drop=True) if isinstance(opened, Table) else opened
