"""Several tables of labels, whose columns need not have the same names."""

import os
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from wilnet.data.spellings import as_index, truth_spelling, whole_number
from wilnet.data.targets import Classes, Numbers, Target, TargetSource
from wilnet.errors import WilnetError, warn
from wilnet.notices import Notice, Option
from wilnet.options import InputOptions, as_list
from wilnet.readers.columns.numbers import Marks
from wilnet.readers.nodes.matching import NodeRegistry
from wilnet.readers.own_tables.table import as_plain_numbers
from wilnet.readers.tables import names
from wilnet.readers.tables.typed import as_file_text
from wilnet.readers.targets.label_columns import Answers, as_file_cells


@dataclass
class Stack:
    """An option that names a column or a sheet holds where there is one, and there must be."""

    tables: list[list[Any]] = field(default_factory=list)  # the headings of each table so far
    answer_headings: list[Any] = field(default_factory=list)  # those of their classes or values
    sheets: list[str] = field(default_factory=list)  # the names of those in the workbooks so far

    def options_for(self, columns: list[Any], options: InputOptions, is_own: bool) -> InputOptions:
        """Return the options without the columns that this table lacks."""
        self.tables.append(columns)

        def has(wanted: Any) -> bool:
            if names.position_of(columns, wanted) is not None:
                return True
            # A number is meant for the user's own tables, and not for the index of a frame.
            width = len(columns) - names.is_row_names(columns[-1])
            return not is_own and str(wanted).isdecimal() and 1 <= int(wanted) <= width

        present = [name for name in as_list(options.label_column) if has(name)]
        if present and options.multilabel:  # a missing column would read as a no
            present = as_list(options.label_column)
        id_column = options.id_column if has(options.id_column) else None
        return replace(options, label_column=present or None, id_column=id_column)

    def sheet_among(self, sheets: list[str], wanted: str | int) -> str | int | None:
        """Return the sheet that was asked for, if this workbook has it."""
        self.sheets += sheets
        return wanted if str(wanted) in sheets else None

    def check(self, options: InputOptions, label_option: Option) -> None:
        """Refuse a column or a sheet that no table has."""
        if self.sheets and str(options.label_part) not in self.sheets:
            raise WilnetError(
                Notice("labels.no_such_sheet", given=options.label_part, sheets=self.sheets)
            )
        if not self.tables:
            return
        headings = [*dict.fromkeys(name for table in self.tables for name in table)]
        widest = max(self.tables, key=len)
        named = {label_option: options.label_column, Option("id_column"): options.id_column}
        for option, wanted in named.items():
            for name in as_list(wanted):
                if names.position_of(headings, name) is None:
                    names.find_column(widest if str(name).isdecimal() else headings, name, option)


Reader = Callable[[Any, NodeRegistry, InputOptions, type[Target], Stack], Answers]


def read_stacked(
    sources: Sequence[Any],
    read: Reader,
    registry: NodeRegistry,
    options: InputOptions,
    kind: type[Target],
) -> Answers:
    """Stack several sources, such as earlier labels and those that `wilnet suggest` asked for."""
    stack = Stack()
    parts = _read_parts(sources, read, registry, options, kind, stack)
    cells = [part.cells for part in parts]
    if any(isinstance(source, str | os.PathLike) for source in sources):  # so that 1 is "1"
        cells = [
            as_file_cells(each, kind).set_axis(as_index([*map(as_file_text, each.index)]))
            for each in cells
        ]
    if kind is Classes:
        _warn_of_disjoint_classes(cells)
    ids = as_index([node for each in cells for node in each.index.tolist()])
    stacked = pd.Series([cell for each in cells for cell in each.tolist()], ids, dtype=object)
    return Answers(stacked, _joined([part.source for part in parts], stack))


def _joined(sources: list[TargetSource], stack: Stack) -> TargetSource:
    tables = [each.other_columns for each in sources if each.other_columns is not None]
    tables = [each.loc[:, ~each.columns.duplicated()] for each in tables if each.shape[1]]
    delimiters = [each.delimiter for each in sources]
    return TargetSource(
        headings=[*dict.fromkeys(stack.answer_headings)],
        other_columns=pd.concat([each.astype(object) for each in tables]) if tables else None,
        time_heading=sources[-1].time_heading,
        delimiter=";" if ";" in delimiters else next(filter(None, delimiters), None),
        is_by_line=any(each.is_by_line for each in sources),
        active_ids=[node for each in sources for node in each.active_ids],
    )


def _read_parts(
    sources: Sequence[Any],
    read: Reader,
    registry: NodeRegistry,
    options: InputOptions,
    kind: type[Target],
    stack: Stack,
) -> list[Answers]:
    """Read each source. One that leaves doubt is tried again after the others have been seen."""

    def read_part(given: Any) -> Answers:
        cells, source = read(given, registry, options, kind, stack)
        stack.answer_headings += source.headings
        if kind is Numbers and Marks(options.decimal, source.delimiter).usual == ".":
            numbers = as_plain_numbers(cells)  # now, as another table may have a decimal comma
            cells = cells if numbers is None else pd.Series(numbers, cells.index)
        return Answers(cells.astype(object), source)

    parts: list[Answers | None] = []
    for source in sources:
        notes, seen = len(registry.notes), len(stack.tables) + len(stack.sheets)
        try:
            parts.append(read_part(source))
        except WilnetError:
            if len(stack.tables) + len(stack.sheets) == seen:
                raise  # the fault is not in the choice of its sheet or its columns
            del registry.notes[notes:]
            parts.append(None)
    stack.check(options, kind.column_option)
    return [part or read_part(source) for part, source in zip(parts, sources, strict=True)]


def _warn_of_disjoint_classes(parts: list[pd.Series]) -> None:
    """Warn of a source that shares no class with the others, as with yes and no beside 1 and 0."""

    def spelling(cell: Any) -> Any:
        cell = truth_spelling(cell)
        return (whole_number(cell) or cell.strip().casefold()) if isinstance(cell, str) else cell

    earlier: dict[Any, Any] = {}
    for part in parts:
        distinct = dict.fromkeys(cell for cell in part.dropna() if isinstance(cell, Hashable))
        own = {spelling(cell): cell for cell in distinct if cell != ""}
        if min(len(own), len(earlier)) > 1 and not own.keys() & earlier.keys():
            warn(Notice("labels.disjoint_classes", earlier=earlier.values(), later=own.values()))
        earlier |= own
