"""Read a file of labels, or a frame of them, as classes by node id."""

import re
from typing import Any

import pandas as pd

from wilnet.data.spellings import as_index, is_number
from wilnet.data.targets import Numbers, Target, TargetSource
from wilnet.errors import WilnetError
from wilnet.notices import Notice, Option
from wilnet.options import Input, InputOptions, as_list
from wilnet.readers.detect import TYPED_TABLES, WORKBOOKS, detect
from wilnet.readers.missing import SPREADSHEET_ERRORS
from wilnet.readers.nodes.id_column import ids_of, split_columns, with_index
from wilnet.readers.nodes.line_order import classes_by_line
from wilnet.readers.nodes.matching import NodeIds, NodeRegistry
from wilnet.readers.nodes.tables import header_test, open_node_table
from wilnet.readers.own_tables.layouts import ACTIVE, SUGGESTIONS
from wilnet.readers.own_tables.table import recognise
from wilnet.readers.source import Source, opened
from wilnet.readers.tables import names
from wilnet.readers.tables.lines import MARKS, split
from wilnet.readers.tables.names import has_edge_header
from wilnet.readers.tables.table import Table
from wilnet.readers.tables.typed import as_file_text, read_typed
from wilnet.readers.tables.workbook import sheet_names
from wilnet.readers.targets import label_columns
from wilnet.readers.targets.class_column import target_column
from wilnet.readers.targets.label_columns import Answers
from wilnet.readers.targets.own_labels import own_columns
from wilnet.readers.targets.stack import Stack
from wilnet.system.files import PathLike


def read_label_file(
    path: PathLike,
    registry: NodeRegistry,
    options: InputOptions,
    kind: type[Target],
    stack: Stack | None = None,
) -> Answers:
    """Read a file's classes or values as text, by node id."""
    registry.inputs |= Input.LABEL_FILE
    with opened(path, options.label_part, Option("label_part")) as source:
        source.notes, ids = registry.notes, registry.ids()

        def by_line(text: bytes) -> Answers:
            cells = classes_by_line(source.name, text, registry, options)
            return Answers(cells, TargetSource(is_by_line=True))

        format = detect(source)
        if stack is not None and format in WORKBOOKS and source.part is not None:
            source.part = stack.sheet_among(sheet_names(source), source.part)
        if format in TYPED_TABLES:
            frame = with_index(read_typed(source, format, options.encoding))
            cells, origin = from_label_frame(frame, registry, options, kind, stack)
            index = as_index([as_file_text(node) for node in cells.index])
            return Answers(label_columns.as_file_cells(cells, kind).set_axis(index), origin)
        if source.suffix == ".clu" or (format == "pajek" and not _has_edges(source)):
            return by_line(source.utf8(options.encoding))
        if format not in ("table", *WORKBOOKS):
            raise WilnetError(Notice("labels.graph_file", format=format))
        registry.inputs |= Input.LABEL_COLUMNS | Input.LABEL_TEXT | Input.TEXT
        table = open_node_table(source, ids, options)
        has_heading = header_test(table.sample[0], ids, options)
        is_konect = source.name.startswith("ent.") and not has_heading
        if len(table.used_columns) == 1 or is_konect:
            return by_line(table.text)
        may_be_rows = options.multilabel and not table.has_header and options.label_column is None
        if may_be_rows and len({len(list(filter(None, row))) for row in table.sample}) > 1:
            return Answers(_by_row(table), TargetSource())
        return _from_table(table, registry, ids, options, kind, stack)


def _has_edges(source: Source) -> bool:
    return re.search(rb"(?im)^\s*\*(edges|arcs|matrix)", source.content) is not None


def _from_table(
    table: Table,
    registry: NodeRegistry,
    ids: NodeIds,
    options: InputOptions,
    kind: type[Target],
    stack: Stack | None,
) -> Answers:
    first_row = table.sample[0]
    if (
        len(table.used_columns) == 2
        and has_edge_header([first_row])
        and not any(cell in ids for cell in first_row)
        and options.id_column is None
    ):
        raise WilnetError(Notice("labels.edge_list", row=first_row))
    frame = table.frame()
    chosen = map(str, (options.id_column, options.time_column, *as_list(options.label_column)))
    frame = frame if any(map(str.isdecimal, chosen)) else frame.iloc[:, table.used_columns]
    labels, source = from_label_frame(frame, registry, options, kind, stack, table.delimiter)
    nodes = labels.index
    is_faulty = (labels != "").to_numpy() & nodes.isin(SPREADSHEET_ERRORS)
    if b'"' in table.text:
        is_faulty |= ["\n" in f"{node}{label}" for node, label in labels.items()]
    if is_faulty.any():
        raise WilnetError(
            Notice("labels.row_without_id", place=table.place(frame.index[is_faulty][0]))
        )
    is_guessed = not table.has_header and options.label_header is None and len(labels) > 2
    is_lone = is_guessed and labels.iloc[0] not in ("", *labels.iloc[1:]) and nodes[0] not in ids
    if is_lone and ids.share(nodes) and not any(map(is_number, first_row)):
        raise WilnetError(Notice("labels.ambiguous_header", row=first_row))
    return Answers(labels, source)


def _by_row(table: Table) -> pd.Series:
    """Rows of unequal length are a node and then its labels."""
    lines = [line for line in table.text.decode().split("\n") if line.strip()]
    rows = [split(line, table.delimiter) for line in lines if not line.startswith(MARKS)]
    labels = [list(filter(None, row[1:])) or None for row in rows]
    return pd.Series(labels, as_index([row[0] for row in rows]), dtype=object)


def from_label_frame(
    frame: pd.DataFrame,
    registry: NodeRegistry,
    options: InputOptions,
    kind: type[Target],
    stack: Stack | None = None,
    delimiter: str | None = None,
) -> Answers:
    """Choose a table's column of ids and its answers. `delimiter` is that of its file."""
    registry.inputs |= Input.LABEL_COLUMNS
    own, active_ids = recognise(frame), list[Any]()
    columns = list((frame if own is None else own.frame).columns)
    if stack is not None:
        options = stack.options_for(columns, options, is_own=own is not None)
    option = kind.column_option
    chosen = [names.find_column(columns, name, option) for name in label_columns.chosen(options)]
    time = _time_position(columns, options)
    if own is None:
        position, rest = _ids_and_rest(frame, chosen, time, registry, options, kind)
    else:
        elsewhere = [] if stack is None else stack.answer_headings
        frame, position, chosen, rest = own_columns(
            own, chosen, registry, options, kind, elsewhere, delimiter
        )
        if own.layout is SUGGESTIONS:
            active_ids = ids_of(frame.iloc[:, position])[own.is_marked(ACTIVE)].tolist()
    ids = ids_of(frame.iloc[:, position])
    origin = f"column {columns[position]!r}" if columns[position] != "" else "the row names"
    if not chosen and len(rest) > 1 and kind is not Numbers:
        chosen = [rest[i] for i in label_columns.evident_columns(frame.iloc[:, rest], options)]
    if len(chosen) > 1 or (
        chosen and options.multilabel and label_columns.is_label(frame.iloc[:, chosen[0]], ids)
    ):
        registry.notes.append(
            Notice("labels.from_columns", ids=origin, columns=(columns[i] for i in chosen))
        )
        labels = label_columns.from_columns(frame.iloc[:, chosen], options).set_axis(ids)
    else:
        chosen = chosen or [rest[target_column(frame.iloc[:, rest], kind) if rest[1:] else 0]]
        registry.notes.append(
            Notice("labels.from_column", ids=origin, noun=kind.noun, column=columns[chosen[0]])
        )
        labels = pd.Series(frame.iloc[:, chosen[0]].to_numpy(dtype=object), ids, dtype=object)
    source = TargetSource(
        headings=[columns[i] for i in chosen],
        other_columns=frame.iloc[:, sorted({*rest, *as_list(time)} - {*chosen})].set_axis(ids),
        time_heading=None if time is None else columns[time],
        delimiter=delimiter,
        active_ids=active_ids,
    )
    return Answers(labels, source)


def _ids_and_rest(
    frame: pd.DataFrame,
    chosen: list[int],
    time: int | None,
    registry: NodeRegistry,
    options: InputOptions,
    kind: type[Target],
) -> tuple[int, list[int]]:
    position, rest = split_columns(
        frame,
        registry.ids(),
        options.id_column,
        chosen[0] if chosen else None,
        may_repeat=options.multilabel,
        apart={time} - {*chosen},
    )
    if not rest or (
        len(rest) == 1 and not chosen and names.plain(frame.columns[rest[0]]) in ("id", "node")
    ):
        raise WilnetError(Notice("labels.only_ids", noun=kind.noun))
    return position, rest


def _time_position(columns: list[Any], options: InputOptions) -> int | None:
    """Find the times by name or by number. It is None if another table may hold them."""
    wanted = options.time_column
    if (found := names.position_of(columns, wanted)) is None and str(wanted).isdecimal():
        return int(str(wanted)) - 1 if 1 <= int(str(wanted)) <= len(columns) else None
    return found
