"""Read a file of labels, or a frame of them, as classes by node id."""

import re

import pandas as pd

from wilnet.errors import WilnetError, quote_some
from wilnet.options import InputOptions
from wilnet.readers.detect import TYPED_TABLES, WORKBOOKS, detect
from wilnet.readers.graphs.edge_columns import has_edge_header
from wilnet.readers.network import Network
from wilnet.readers.nodes.class_column import class_column
from wilnet.readers.nodes.id_column import ids_of, split_columns, with_index
from wilnet.readers.nodes.line_order import classes_by_line
from wilnet.readers.nodes.matching import NodeIds
from wilnet.readers.source import Source, opened
from wilnet.readers.spellings import as_index
from wilnet.readers.tables import names
from wilnet.readers.tables.cells import split
from wilnet.readers.tables.comments import MARKS, SPREADSHEET_ERRORS
from wilnet.readers.tables.layout import Hints
from wilnet.readers.tables.table import Table
from wilnet.readers.tables.typed import as_file_text, read_typed
from wilnet.support.files import PathLike

_YES = ("1", "true", "yes")


def read_label_file(path: PathLike, network: Network, options: InputOptions) -> pd.Series:
    """Classes as text, indexed by node id."""
    with opened(path, options.label_part, "--label-part") as source:
        source.notes, ids = network.notes, NodeIds(network)
        kind = detect(source)
        if kind in TYPED_TABLES:
            frame = with_index(read_typed(source, kind, options.encoding))
            labels = from_label_frame(frame, network, options)
            index = as_index([as_file_text(node) for node in labels.index])
            return pd.Series([as_file_text(label) for label in labels], index, dtype=object)
        if source.suffix == ".clu" or (kind == "pajek" and not _has_edges(source)):
            return classes_by_line(source.name, source.utf8(options.encoding), network, options)
        if kind not in ("table", *WORKBOOKS):
            raise WilnetError(
                f"It is a {kind} file, not a table of labels. Give it as the graph, or export its "
                "nodes as CSV."
            )
        table = open_node_table(source, ids, options)
        is_konect = source.name.startswith("ent.") and not _header_test(
            table.sample[0], ids, options
        )
        if len(table.used_columns) == 1 or is_konect:
            return classes_by_line(source.name, table.text, network, options)
        if options.multilabel and not table.has_header and options.label_column is None:
            return _by_row(table, network, ids, options)
        return _from_table(table, network, ids, options)


def _has_edges(source: Source) -> bool:
    return re.search(rb"(?im)^\s*\*(edges|arcs|matrix)", source.content) is not None


def open_node_table(source: Source, ids: NodeIds, options: InputOptions) -> Table:
    def names_nodes(rows: list[list[str]]) -> bool:
        cells = [cell.strip() for row in rows for cell in row]
        return not has_edge_header(rows) and ids.share(as_index(cells)) > 0

    hints = Hints(
        lambda row: _header_test(row, ids, options),
        ids.__contains__,
        options.delimiter,
        options.comments,
    )
    if detect(source) in WORKBOOKS:
        table = Table.from_sheet(source, hints, names_nodes)
    else:
        table = Table(source.utf8(options.encoding), hints, source.notes)
    if options.label_header is not None:
        table.has_header |= options.label_header
    elif len(table.used_columns) > 1:
        table.has_header = table.has_header or _starts_with_header(table, ids, options)
    return table


def _from_table(table: Table, network: Network, ids: NodeIds, options: InputOptions) -> pd.Series:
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
    frame = table.load().set_axis(table.columns, axis=1)
    is_by_number = any(str(c).isdecimal() for c in (options.id_column, options.label_column))
    labels = from_label_frame(
        frame if is_by_number else frame.iloc[:, table.used_columns], network, options
    )
    nodes = labels.index
    is_faulty = (labels != "").to_numpy() & nodes.isin(["", *SPREADSHEET_ERRORS])
    if b'"' in table.text:
        is_faulty |= nodes.str.contains("\n") | labels.map(
            lambda label: "\n" in (label or "")
        ).to_numpy(bool)
    if is_faulty.any():
        raise WilnetError(
            f"{table.place(frame.index[is_faulty][0])} has a class but no node id, or a cell "
            "that runs over several lines. Complete it, or look for a stray quotation mark."
        )
    return labels[~nodes.isin(["", *SPREADSHEET_ERRORS])]


def _by_row(table: Table, network: Network, ids: NodeIds, options: InputOptions) -> pd.Series:
    """Rows of unequal length are a node and then its labels."""
    if len({len(list(filter(None, row))) for row in table.sample}) == 1:
        return _from_table(table, network, ids, options)
    lines = [line for line in table.text.decode().split("\n") if line.strip()]
    rows = [split(line, table.delimiter) for line in lines if not line.startswith(MARKS)]
    labels = [list(filter(None, row[1:])) or None for row in rows]
    return pd.Series(labels, as_index([row[0] for row in rows]), dtype=object)


def _flags(frame: pd.DataFrame, options: InputOptions) -> pd.Series | None:
    """With a yes/no column for each label: each row's labels, or None if it is blank."""

    def word(cell: object) -> str:
        return (as_file_text(cell) or "").lower().removesuffix(".0")

    if not frame.head(200).map(word).isin([*_YES, "0", "false", "no", ""]).all(axis=None):
        return None
    if not options.multilabel:
        if any(names.plain(name) in names.CLASS_NAMES for name in frame):
            return None
        raise WilnetError(
            "Every column is one of yes or no. Choose one with --label-column, or for multi-label "
            "data give --multilabel."
        )
    cells = frame.map(word)
    pairs = zip(cells.isin(_YES).to_numpy(), (cells != "").any(axis=1), strict=True)
    return pd.Series(
        [frame.columns[row].tolist() if is_known else None for row, is_known in pairs], dtype=object
    )


def _header_test(row: list[str], ids: NodeIds, options: InputOptions) -> int:
    plain = {names.plain(cell) for cell in row if not names.is_number(cell)} - {""}
    id_names = {*names.ID_NAMES, names.plain(options.id_column or "")}
    class_names = {*names.CLASS_NAMES, names.plain(options.label_column or "")} - {"y"}
    verdict = bool(plain & id_names) + bool(plain & class_names)
    return 0 if verdict and row[0] in ids else verdict


def _starts_with_header(table: Table, ids: NodeIds, options: InputOptions) -> bool:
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
    table.notes.append(
        f"Took the labels' first row ({quote_some(row)}) as a header; see --no-label-header."
    )
    return True


def from_label_frame(frame: pd.DataFrame, network: Network, options: InputOptions) -> pd.Series:
    columns, wanted = list(frame.columns), None
    if options.label_column is not None:
        wanted = names.find_column(columns, options.label_column, "--label-column")
    position, rest = split_columns(
        frame,
        NodeIds(network),
        options.id_column,
        class_position=wanted,
        may_repeat=options.multilabel,
    )
    if not rest or (
        len(rest) == 1 and wanted is None and names.plain(columns[rest[0]]) in ("id", "node")
    ):
        raise WilnetError("The labels need a column of classes beside the node ids. Add one.")
    if (
        wanted is None
        and len(rest) > 1
        and (flags := _flags(frame.iloc[:, rest], options)) is not None
    ):
        network.notes.append(f"Ids from column {columns[position]!r}, and a label from each other.")
        return flags.set_axis(ids_of(frame.iloc[:, position]))
    if wanted is None:
        wanted = rest[0] if len(rest) == 1 else rest[class_column(frame.iloc[:, rest])]
    origin = f"column {columns[position]!r}" if columns[position] != "" else "the row names"
    network.notes.append(f"Ids from {origin}, classes from {columns[wanted]!r}.")
    ids = ids_of(frame.iloc[:, position])
    network.class_source = columns[wanted]
    network.label_table = frame.iloc[:, [i for i in rest if i != wanted]].set_axis(ids)
    return pd.Series(frame.iloc[:, wanted].to_numpy(dtype=object), ids, dtype=object)
