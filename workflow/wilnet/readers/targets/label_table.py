"""Read a file of labels, or a frame of them, as classes by node id."""

import os
import re
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import pandas as pd

from wilnet.data.spellings import as_index
from wilnet.errors import WilnetError, quote_some
from wilnet.options import InputOptions, as_list
from wilnet.readers.detect import TYPED_TABLES, WORKBOOKS, detect
from wilnet.readers.graphs.edge_columns import has_edge_header
from wilnet.readers.missing import SPREADSHEET_ERRORS
from wilnet.readers.network import Network
from wilnet.readers.nodes.id_column import ids_of, split_columns, with_index
from wilnet.readers.nodes.line_order import classes_by_line
from wilnet.readers.nodes.matching import NodeIds
from wilnet.readers.own_tables.files import accept_header, open_own_text
from wilnet.readers.own_tables.table import recognise
from wilnet.readers.source import Source, opened
from wilnet.readers.tables import names
from wilnet.readers.tables.cells import split
from wilnet.readers.tables.comments import MARKS
from wilnet.readers.tables.layout import Hints
from wilnet.readers.tables.table import Table
from wilnet.readers.tables.typed import as_file_text, as_frame, read_typed
from wilnet.readers.tables.workbook import sheet_names
from wilnet.readers.targets import label_columns
from wilnet.readers.targets.class_column import target_column
from wilnet.readers.targets.own_labels import own_columns
from wilnet.readers.targets.stack import Stack
from wilnet.system.files import PathLike

_MOST_LOOKED_AT = 2  # a mistyped name beside a real one gets the error for a missing file


def read_label_file(
    path: PathLike, network: Network, options: InputOptions, stack: Stack | None = None
) -> pd.Series:
    """Classes as text, indexed by node id."""
    with opened(path, options.label_part, "--label-part") as source:
        source.notes, ids = network.notes, NodeIds(network)
        kind = detect(source)
        if stack is not None and kind in WORKBOOKS and source.part is not None:
            source.part = stack.sheet_among(sheet_names(source), source.part)
        if kind in TYPED_TABLES:
            frame = with_index(read_typed(source, kind, options.encoding))
            labels = from_label_frame(frame, network, options, stack)
            index = as_index([as_file_text(node) for node in labels.index])
            return label_columns.as_file_cells(labels, network).set_axis(index)
        if source.suffix == ".clu" or (kind == "pajek" and not _has_edges(source)):
            return classes_by_line(source.name, source.utf8(options.encoding), network, options)
        if kind not in ("table", *WORKBOOKS):
            raise WilnetError(
                f"It is a {kind} file, not a table of labels. Give it as the graph, or export its "
                "nodes as CSV."
            )
        table = open_node_table(source, ids, options)
        has_heading = _header_test(table.sample[0], ids, options)
        is_konect = source.name.startswith("ent.") and not has_heading
        if len(table.used_columns) == 1 or is_konect:
            return classes_by_line(source.name, table.text, network, options)
        may_be_rows = options.multilabel and not table.has_header and options.label_column is None
        if may_be_rows and len({len(list(filter(None, row))) for row in table.sample}) > 1:
            return _by_row(table)
        return _from_table(table, network, ids, options, stack)


def _has_edges(source: Source) -> bool:
    return re.search(rb"(?im)^\s*\*(edges|arcs|matrix)", source.content) is not None


def open_node_table(
    source: Source, ids: NodeIds, options: InputOptions, what: str = "labels"
) -> Table:
    def names_nodes(rows: list[list[str]]) -> bool:
        cells = [cell.strip() for row in rows for cell in row]
        return not has_edge_header(rows) and ids.share(as_index(cells)) > 0

    test = partial(_header_test, ids=ids, options=options)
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
    source: Any, part: str | None, network: Network, options: InputOptions
) -> list[Any]:
    """Return the names of a node table's columns, or a first row that may be those."""
    if is_several(source):
        return [name for each in source for name in headings_of(each, part, network, options)]
    if isinstance(source, str | os.PathLike):
        with (
            suppress(WilnetError),
            opened(source, part, "--label-part") as file,
        ):  # said again later
            if (kind := detect(file)) not in TYPED_TABLES:
                own = InputOptions(delimiter=options.delimiter, encoding=options.encoding)
                table = open_node_table(file, NodeIds(network), own)
                if table.width > 1 or kind in WORKBOOKS:
                    row = table.sample[0]
                    is_data = any(
                        names.is_number(c) or c in table.cells(i) for i, c in enumerate(row)
                    )
                    return [] if is_data and not table.has_header else row
                # Above a single column, the table takes a heading for a title.
                return [table.text.strip().partition(b"\n")[0].decode().strip(' "')]
            source = read_typed(file, kind)
    frame = source.to_frame() if isinstance(source, pd.Series) else as_frame(source)
    return [] if frame is None else [*filter(None, frame.index.names), *frame.columns]


def _from_table(
    table: Table, network: Network, ids: NodeIds, options: InputOptions, stack: Stack | None
) -> pd.Series:
    first_row = table.sample[0]
    if (
        len(table.used_columns) == 2
        and has_edge_header([first_row])
        and not any(cell in ids for cell in first_row)
        and options.id_column is None
    ):
        raise WilnetError(
            f"Its columns ({quote_some(first_row)}) are those of an edge list. Give the "
            "edges first and the classes after --labels, or name the ids with --id-column."
        )
    frame = table.frame()
    chosen = map(str, (options.id_column, options.time_column, *as_list(options.label_column)))
    frame = frame if any(map(str.isdecimal, chosen)) else frame.iloc[:, table.used_columns]
    network.label_delimiter = table.delimiter
    labels = from_label_frame(frame, network, options, stack)
    nodes = labels.index
    is_faulty = (labels != "").to_numpy() & nodes.isin(SPREADSHEET_ERRORS)
    if b'"' in table.text:
        is_faulty |= ["\n" in f"{node}{label}" for node, label in labels.items()]
    if is_faulty.any():
        raise WilnetError(
            f"{table.place(frame.index[is_faulty][0])} has a class but no node id, or a cell "
            "that runs over several lines. Complete it, or look for a stray quotation mark."
        )
    is_guessed = not table.has_header and options.label_header is None and len(labels) > 2
    is_lone = is_guessed and labels.iloc[0] not in ("", *labels.iloc[1:]) and nodes[0] not in ids
    if is_lone and ids.share(nodes) and not any(map(names.is_number, first_row)):
        raise WilnetError(
            f"Its first row ({quote_some(first_row)}) names no node, and no other has its "
            "class. Give --label-header if it is a header, or else --no-label-header."
        )
    return labels


def _by_row(table: Table) -> pd.Series:
    """Rows of unequal length are a node and then its labels."""
    lines = [line for line in table.text.decode().split("\n") if line.strip()]
    rows = [split(line, table.delimiter) for line in lines if not line.startswith(MARKS)]
    labels = [list(filter(None, row[1:])) or None for row in rows]
    return pd.Series(labels, as_index([row[0] for row in rows]), dtype=object)


def _header_test(row: list[str], ids: NodeIds, options: InputOptions) -> int:
    plain = {names.plain(cell) for cell in row if not names.is_number(cell)} - {""}
    id_names = {*names.ID_NAMES, names.plain(options.id_column or "")}
    named = [*as_list(options.label_column), *as_list(options.time_column)]
    class_names = {*names.CLASS_NAMES, *map(names.plain, named)} - {"y"}
    verdict = bool(plain & id_names) + bool(plain & class_names)
    return 0 if verdict and row[0] in ids else verdict


def _starts_with_header(table: Table, ids: NodeIds, options: InputOptions, what: str) -> bool:
    row, used = table.sample[0], table.used_columns
    if _header_test(row, ids, options) or not row[used[0]]:
        return True
    first, *rest = [column for column in used if column < len(row)]
    if names.is_default_header(row) and row[first] == "0":
        # pandas' 0,1 is no label if node 0 has another, or if the classes are words.
        classes = [cell for cell in table.cells(rest[-1]) if cell]
        if "0" in table.cells(first) and ("0", row[rest[-1]]) not in zip(
            table.cells(first), table.cells(rest[-1]), strict=True
        ):
            return True
        return len(used) > 3 or "0" not in ids or not any(map(names.is_number, classes))
    if ids.share(as_index(row)) or names.is_number(row[first]):
        return False
    if any(row[column] in table.cells(column) or not row[column] for column in rest):
        return False
    if not ids.share(as_index([cell for cells in table.sample[1:50] for cell in cells])):
        return False
    remedy = "; see --no-label-header" * (what != "features")
    table.notes.append(f"Took the {what}' first row ({quote_some(row)}) as a header{remedy}.")
    return True


def from_label_frame(
    frame: pd.DataFrame, network: Network, options: InputOptions, stack: Stack | None = None
) -> pd.Series:
    own = recognise(frame)
    columns = list((frame if own is None else own.frame).columns)
    if stack is not None:
        options = stack.options_for(columns, options, is_own=own is not None)
    option = label_columns.option_name(network)
    chosen = [names.find_column(columns, name, option) for name in label_columns.chosen(options)]
    time = _time_position(columns, options)
    network.time_source = None if time is None else columns[time]
    if own is None:
        position, rest = _ids_and_rest(frame, chosen, time, network, options)
    else:
        elsewhere = [] if stack is None else stack.answers
        frame, position, chosen, rest = own_columns(own, chosen, network, options, elsewhere)
    ids = ids_of(frame.iloc[:, position])
    origin = f"column {columns[position]!r}" if columns[position] != "" else "the row names"
    if not chosen and len(rest) > 1 and network.values is None:
        chosen = [rest[i] for i in label_columns.evident_columns(frame.iloc[:, rest], options)]
    if len(chosen) > 1 or (
        chosen and options.multilabel and label_columns.is_label(frame.iloc[:, chosen[0]], ids)
    ):
        listed = quote_some(columns[i] for i in chosen)
        network.notes.append(f"Ids from {origin}, labels from {listed}.")
        labels = label_columns.from_columns(frame.iloc[:, chosen], options).set_axis(ids)
    else:
        chosen = chosen or [rest[target_column(frame.iloc[:, rest], network) if rest[1:] else 0]]
        network.notes.append(f"Ids from {origin}, {network.target} from {columns[chosen[0]]!r}.")
        labels = pd.Series(frame.iloc[:, chosen[0]].to_numpy(dtype=object), ids, dtype=object)
    network.class_sources = [columns[i] for i in chosen]
    others = sorted({*rest, *as_list(time)} - {*chosen})
    network.label_table = frame.iloc[:, others].set_axis(ids)
    return labels


def _ids_and_rest(
    frame: pd.DataFrame,
    chosen: list[int],
    time: int | None,
    network: Network,
    options: InputOptions,
) -> tuple[int, list[int]]:
    position, rest = split_columns(
        frame,
        NodeIds(network),
        options.id_column,
        chosen[0] if chosen else None,
        may_repeat=options.multilabel,
        apart={time} - {*chosen},
    )
    if not rest or (
        len(rest) == 1 and not chosen and names.plain(frame.columns[rest[0]]) in ("id", "node")
    ):
        raise WilnetError(f"It needs a column of {network.target} beside the node ids. Add one.")
    return position, rest


def _time_position(columns: list[Any], options: InputOptions) -> int | None:
    """By name, or by number from 1. Another table may hold the times instead."""
    wanted = options.time_column
    if (found := names.position_of(columns, wanted)) is None and str(wanted).isdecimal():
        return int(str(wanted)) - 1 if 1 <= int(str(wanted)) <= len(columns) else None
    return found
