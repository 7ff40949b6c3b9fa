"""Read a list of edges, or a matrix, from delimited text, a sheet or a typed table."""

import re
from dataclasses import replace
from functools import partial

import pandas as pd

from wilnet.data.spellings import as_index, as_texts, is_number
from wilnet.errors import WilnetError
from wilnet.notices import Notice
from wilnet.options import Input, InputOptions
from wilnet.readers.detect import detect
from wilnet.readers.graphs import checks, edge_columns, matrices
from wilnet.readers.graphs.edge_columns import Columns
from wilnet.readers.graphs.edge_features import choose_edge_columns
from wilnet.readers.graphs.kinds import kinds_in
from wilnet.readers.graphs.numbering import Rows, from_ends
from wilnet.readers.graphs.weights import parse_weights
from wilnet.readers.network import Network
from wilnet.readers.source import Source
from wilnet.readers.tables import names
from wilnet.readers.tables.layout import Hints
from wilnet.readers.tables.table import Table
from wilnet.readers.tables.typed import read_typed
from wilnet.readers.tables.workbook import is_workbook

_NETWORKX_DATA = re.compile(rb"(?m)[ \t]\{(?:.*?'weight': (?:np\.\w+\()?([^,})]+))?.*\}$")
_MOST_SHORT_LINES = 0.1  # more than this share of them means another layout, not a few gaps


def read_edge_table(source: Source, options: InputOptions) -> Network:
    table = _open(source, options)
    in_table = matrices.incidence_in_table if options.two_mode else matrices.matrix_in_table
    if network := in_table(table, options):
        return network.with_inputs(Input.EDGE_TEXT | Input.TEXT | Input.WEIGHTS)
    if options.format == "matrix":
        raise WilnetError(Notice("graph.matrix_not_square"))
    if options.header is not None:
        table.has_header |= options.header
    else:
        table.has_header = table.has_header or edge_columns.starts_with_header(table, options)
    _check_last_heading(table, options)
    try:
        return _read_rows(table, options).with_inputs(Input.EDGE_TEXT | Input.TEXT)
    except WilnetError as error:
        if table.has_header or len({len(list(filter(None, row))) for row in table.sample}) == 1:
            raise
        hint = Notice("graph.may_be_adjacency_list")
        raise WilnetError(error.notice.followed_by(hint)) from None


def _open(source: Source, options: InputOptions) -> Table:
    test = partial(edge_columns.header_test, options=options)
    hints = Hints(test, delimiter=options.delimiter, comments=options.comments)
    if is_workbook(source):
        return Table.from_sheet(source, hints, names.has_edge_header)
    text = source.utf8(options.encoding)
    if _NETWORKX_DATA.search(text[:10_000]):
        text = _NETWORKX_DATA.sub(lambda found: found[0][:1] + (found[1] or b"1"), text)
        text = text if b"'weight'" in source.content else re.sub(rb"(?m)[ \t]1$", b"", text)
    table = Table(text, hints, source.notes)
    if options.delimiter is None:
        table.accept_stray_spaces()
    return table


def _check_last_heading(table: Table, options: InputOptions) -> None:
    """Refuse rows that mostly run on beyond the header, unless `header` confirms it."""
    if not table.has_header:
        return
    widths = [len(row) for row in table.sample[1:] if any(row[table.width :])]
    if 2 * len(widths) < len(table.sample) - 1 or not widths:
        return
    # A single further field is more likely to come from a comma in a name or a number.
    is_regular = table.width > 2 and min(widths) == max(widths) > table.width + 1
    if is_regular and options.header:
        table.spread_last_heading(widths[0])
        return
    remedy = Notice("graph.confirm_last_heading") if is_regular else Notice("graph.complete_header")
    row = next(i for i, cells in enumerate(table.sample[1:]) if any(cells[table.width :]))
    raise WilnetError(
        Notice(
            "graph.rows_beyond_header",
            width=table.width,
            line=table.line(row),
            found=widths[0],
            heading=table.columns[-1],
            remedy=remedy,
        )
    )


def _read_rows(table: Table, options: InputOptions) -> Network:
    columns = edge_columns.table_columns(table, options, is_konect=table.text.startswith(b"% "))
    frame, last = table.load(), max(column or 0 for column in columns)
    is_few = sum(len(row) <= last for row in table.sample) <= _MOST_SHORT_LINES * len(table.sample)

    def place(position: int, side: int | None = None) -> str:
        return table.place(frame.index[position], None if side is None else columns[side])

    if table.text.startswith(b"% bip") and not options.two_mode:  # KONECT numbers each side from 1
        for column, prefix in zip(columns, ("left:", "right:"), strict=False):
            frame[column] = prefix + frame[column].astype(str)
        table.notes.append(Notice("graph.bipartite"))
    rows = Rows(place, table.notes, True, table.delimiter, is_few, table.has_header)
    network = _from_rows(frame.set_axis(table.columns, axis=1), columns, options, rows)
    if options.header is None and not table.has_header:
        ends = [table.cells(column, 0)[0] for column in columns[:2]]
        are_words = ends == ["0", "1"] or not any(map(is_number, ends))
        is_lone = are_words and all(
            sum((frame[c] == e).sum() for c in columns[:2]) == 1 for e in ends
        )
        if is_lone and network.graph.edge_count > 1:
            return replace(network, lone_first_row=ends)
    return network


def read_typed_edges(source: Source, options: InputOptions) -> Network:
    frame = read_typed(source, options.format or detect(source))
    return from_frame(frame, options, source.notes, as_text=True)


def from_frame(
    frame: pd.DataFrame, options: InputOptions, notes: list[Notice], *, as_text: bool
) -> Network:
    rows = frame.index
    if rows.nlevels > 1 and all(rows.names) and options.format != "matrix":
        frame = frame.reset_index(allow_duplicates=True)  # as osmnx and groupby keep the ends
    elif options.two_mode and (network := matrices.incidence_in_frame(frame, options, as_text)):
        return network
    elif not options.two_mode and (network := matrices.matrix_in_frame(frame, options)):
        return replace(network, nodes=as_index(as_texts(network.nodes))) if as_text else network
    elif frame.shape[1] < 2:
        frame = frame.reset_index(allow_duplicates=True)

    def sample(column: int) -> list[str]:
        return list(as_texts(frame.iloc[:1000, column]).to_pylist())

    headings = list(frame.columns)
    columns = edge_columns.choose_columns(headings, range(len(headings)), sample, options, notes)
    return _from_rows(frame, columns, options, Rows(lambda i, *_: f"Row {rows[i]}", notes, as_text))


def _from_rows(frame: pd.DataFrame, columns: Columns, options: InputOptions, rows: Rows) -> Network:
    first, second, weight = columns
    if not rows.has_header or names.is_default_header(list(frame.columns)):
        checks.check_unnamed_ends(frame, (first, second), options)
    last, weights = [as_texts(frame.iloc[-1:, end]).to_pylist() for end in (first, second)], None
    if last[1] == [""] and names.plain(last[0][0]) in names.TOTALS:
        frame = frame.iloc[:-1]
        rows.notes.append(Notice("graph.skipped_total"))
    if weight is not None:
        cells = frame.iloc[:, weight]
        weights = parse_weights(cells, rows.place, options, rows.delimiter, gaps=rows.may_have_gaps)
        checks.warn_of_zero_weights(weights, frame.columns[weight], options)
    kinds = kinds_in(frame, columns, options, rows.notes)
    ends = [frame.iloc[:, first], frame.iloc[:, second]]
    chosen = choose_edge_columns([*frame.items()], weight, options, rows.notes, (first, second))
    network = from_ends(ends, options, rows, weights, kinds, chosen)
    if weight is None:
        return network.with_inputs(Input.EDGE_TABLE)
    if rows.has_header and not is_number(str(frame.columns[weight])):
        network = replace(network, weight_name=str(frame.columns[weight]))
    return network.with_inputs(Input.EDGE_TABLE | Input.WEIGHTS)
