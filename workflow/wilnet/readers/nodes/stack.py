"""Several tables of labels, whose columns need not have the same names."""

from dataclasses import dataclass, field
from typing import Any

from wilnet.errors import WilnetError, quote_some
from wilnet.options import InputOptions, as_list
from wilnet.readers.tables import names
from wilnet.readers.unused import changed


@dataclass
class Stack:
    """An option that names a column or a sheet holds where there is one, and there must be."""

    tables: list[list[Any]] = field(default_factory=list)  # the headings of each table so far
    answers: list[Any] = field(default_factory=list)  # those of their classes or values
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
            present = options.label_column
        id_column = options.id_column if has(options.id_column) else None
        return changed(options, label_column=present or None, id_column=id_column)

    def sheet_among(self, sheets: list[str], wanted: str) -> str | None:
        """Return the sheet that was asked for, if this workbook has it."""
        self.sheets += sheets
        return wanted if str(wanted) in sheets else None

    def check(self, options: InputOptions, label_option: str) -> None:
        """Refuse a column or a sheet that no table has."""
        if self.sheets and str(options.label_part) not in self.sheets:
            raise WilnetError(
                f"No sheet is named {options.label_part!r}. There are: "
                f"{quote_some(self.sheets, 20)}. Choose one with --label-part."
            )
        if not self.tables:
            return
        headings = [*dict.fromkeys(name for table in self.tables for name in table)]
        widest = max(self.tables, key=len)
        named = {label_option: options.label_column, "--id-column": options.id_column}
        for option, wanted in named.items():
            for name in as_list(wanted):
                if names.position_of(headings, name) is None:
                    names.find_column(widest if str(name).isdecimal() else headings, name, option)
