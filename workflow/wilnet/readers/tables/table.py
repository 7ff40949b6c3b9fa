"""Load a delimited table, keeping cells as text and rows tied to their lines.

pyarrow parses a regular table. pandas takes those that it refuses or would read otherwise:
ragged or padded rows, and cells of several lines.
"""

import csv
import io
import re
from dataclasses import replace
from functools import cached_property
from itertools import islice

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow_csv

from wilnet.data.spellings import is_number
from wilnet.errors import WilnetError
from wilnet.notices import Notice
from wilnet.readers.missing import MARKERS
from wilnet.readers.source import Source
from wilnet.readers.tables import layout
from wilnet.readers.tables.layout import Hints
from wilnet.readers.tables.lines import ALIGNED, SPACES
from wilnet.readers.tables.workbook import SheetTest, sheet_text
from wilnet.system.threads import thread_count

_MARKED_LINE = re.compile(rb"\n[#%][^\n]*")


class Table:
    """A table of which only `sample` is parsed until `load` is called."""

    def __init__(
        self, text: bytes, hints: Hints, notes: list[Notice], is_sheet: bool = False
    ) -> None:
        self.text, self.notes, self.is_sheet = text, notes, is_sheet
        self._layout = layout.find_layout(text, hints)
        self.delimiter = self._layout.delimiter
        self.sample = self._layout.rows
        self.has_header = self._layout.has_header
        for title in self._layout.titles:
            notes.append(Notice("tables.skipped_title", line=title.number, text=title.text[:60]))

    @classmethod
    def from_sheet(cls, source: Source, hints: Hints, is_likely: SheetTest) -> "Table":
        text = sheet_text(source, is_likely)
        return cls(text, replace(hints, delimiter="\t"), source.notes, is_sheet=True)

    def place(self, row: int, column: int | None = None) -> str:
        """Return where a row of `load`, or one of its cells, is in the file."""
        if self.is_sheet and column is not None:
            from openpyxl.utils import get_column_letter

            return f"Cell {get_column_letter(column + 1)}{self.line(row)}"
        return f"Line {self.line(row)}"

    @property
    def width(self) -> int:
        """The header's width, or else that of most rows; empty cells at the end do not count."""
        if self.has_header:
            return self._row_widths[0]
        return int(np.bincount([width for width in self._row_widths if width > 1] or [1]).argmax())

    @cached_property
    def _row_widths(self) -> list[int]:
        return [max((i + 1 for i, c in enumerate(row) if c), default=0) for row in self.sample]

    @property
    def columns(self) -> list[str]:
        if self.has_header:
            return self.sample[0][: self.width]
        return [str(i + 1) for i in range(self.width)]

    @property
    def used_columns(self) -> list[int]:
        """Those with anything in them: a spreadsheet's table need not start in column A."""
        return [i for i in range(self.width) if any(i < len(row) and row[i] for row in self.sample)]

    def cells(self, column: int, first_row: int = 1) -> list[str]:
        return [row[column] if column < len(row) else "" for row in self.sample[first_row:]]

    @property
    def has_word_over_numbers(self) -> bool:
        """Whether the first row heads a column of numbers, whatever the table describes."""
        for column, top in enumerate(self.sample[0][:50]):
            is_word = top.lower() not in MARKERS and not is_number(top)
            cells = [cell for cell in self.cells(column) if cell.lower() not in MARKERS]
            if is_word and cells and all(map(is_number, cells)):
                return True
        return False

    def spread_last_heading(self, width: int) -> None:
        """Give each field that the last heading covers a column: `features 1`, `features 2`..."""
        *others, last = self.columns
        numbered = [f"{last} {number + 1}" for number in range(width - len(others))]
        self.sample = [[*others, *numbered], *self.sample[1:]]
        self._row_widths[0] = width
        self.notes.append(
            Notice("tables.last_heading_spread", heading=last, first=numbered[0], last=numbered[-1])
        )

    def frame(self) -> pd.DataFrame:
        """Return `load` under the columns' names."""
        return self.load().set_axis(self.columns, axis=1)

    def accept_stray_spaces(self) -> None:
        """Let spaces stand for tabs on lines that have no tab, if no other cell holds a space."""
        if self.delimiter != "\t" or self.text.find(b" ", self._layout.lines[0].end) < 0:
            return
        spaced = re.findall(rb"(?m)^[^ \n]*[^ \t\n] +[^\s][^\n]*", self._body())
        if spaced and not any(b"\t" in line for line in spaced):
            self.delimiter = SPACES
            self.notes.append(Notice("tables.split_at_spaces", count=len(spaced)))

    def load(self) -> pd.DataFrame:
        """Return the filled rows below the header as text, indexed by position in the file."""
        body = self._body()
        cells = self._parse_regular(body) or self._parse_ragged(body)
        blanks = {b" ", b"\t"} - {self.delimiter.encode()}
        if not self.text.isascii() or any(blank in self.text for blank in blanks):
            cells = pa.table([*map(pc.utf8_trim_whitespace, cells.columns)], cells.column_names)
        frame = cells.to_pandas(types_mapper=pd.ArrowDtype)
        frame = self._without_filler(frame.set_axis(range(frame.shape[1]), axis=1))
        for column in range(self.width, frame.shape[1]):
            if len(filled := frame.index[frame[column] != ""]):
                raise self._too_wide(self.line(filled[0]))
        return frame.iloc[:, : self.width]

    def line(self, row: int) -> int:
        """Return the line on which a row of `load` starts."""
        offset = row
        if b'"' in self.text and self.delimiter not in (SPACES, ALIGNED):
            reader = csv.reader(io.StringIO(self._body().decode()), delimiter=self.delimiter)
            offset = row if sum(1 for _ in islice(reader, row)) < row else reader.line_num
        return self._layout.lines[0].number + self.has_header + int(offset)

    @property
    def _start(self) -> int:
        first = self._layout.lines[0]
        return first.end if self.has_header else first.start

    def _body(self) -> bytes:
        body = self.text[self._start :]
        if b"#" in body or b"%" in body:
            body = self._without_comments(body)
        if self.delimiter == ALIGNED:
            body = re.sub(rb" {2,}", b"\t", re.sub(rb"(?m)^ +", b"", body))
        return body.rstrip() if body.endswith(b"\n\n") else body

    def _without_comments(self, body: bytes) -> bytes:
        skipped = []

        def blank(line: re.Match[bytes]) -> bytes:
            if not self._layout.comments.include(line[0][1:].decode()):
                return line[0]
            skipped.append(line)
            return b"\n"

        body = _MARKED_LINE.sub(blank, b"\n" + body)[1:]
        note = Notice("tables.skipped_comments", count=len(skipped))
        if skipped and note not in self.notes:
            self.notes.append(note)
        return body

    @property
    def _column_names(self) -> list[str]:
        return [str(column) for column in range(max(len(row) for row in self.sample))]

    def _parse_regular(self, body: bytes) -> pa.Table | None:
        delimiter, names = "\t" if self.delimiter == ALIGNED else self.delimiter, self._column_names
        has_quotes = b'"' in body
        is_padded = (self.delimiter == SPACES and (b"\t" in body or b"  " in body)) or (
            has_quotes and delimiter != SPACES and b" " in body and b' "' in body
        )
        if is_padded or not delimiter.isascii():
            return None
        try:
            cells = arrow_csv.read_csv(
                pa.BufferReader(body),
                arrow_csv.ReadOptions(column_names=names, use_threads=thread_count() > 1),
                arrow_csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
                arrow_csv.ConvertOptions(
                    column_types=dict.fromkeys(names, pa.large_string()), check_utf8=False
                ),
            )
        except pa.ArrowInvalid:
            return None
        if delimiter == SPACES and (body.startswith(b" ") or b"\n " in body):
            return None
        # A stray quotation mark swallows the lines after it.
        if has_quotes and cells.num_rows != body.count(b"\n") + (not body.endswith(b"\n")):
            return None
        return cells

    def _parse_ragged(self, body: bytes) -> pa.Table:
        try:
            frame = pd.read_csv(
                io.BytesIO(body),
                sep={SPACES: r"\s+", ALIGNED: "\t"}.get(self.delimiter, self.delimiter),
                header=None,
                names=self._column_names,
                index_col=False,
                dtype=object,
                na_filter=False,
                skip_blank_lines=False,
                skipinitialspace=True,
            )
        except pd.errors.ParserError as error:
            if found := re.search(r"fields in line (\d+)", str(error)):
                raise self._too_wide(self.line(int(found[1]) - 1)) from None
            if found := re.search(r"inside string starting at row (\d+)", str(error)):
                raise WilnetError(
                    Notice("tables.open_quote", line=self.line(int(found[1])))
                ) from None
            raise
        return pa.table({name: pa.array(frame[name], pa.large_string()) for name in frame})

    def _without_filler(self, frame: pd.DataFrame) -> pd.DataFrame:
        """Drop blank rows, and the header where joined files repeat it."""
        key = self.used_columns[0]
        header = self.sample[0] if self.has_header else [""] * (key + 1)
        is_suspect = (frame[key] == "") | (frame[key] == header[key])
        if not is_suspect.any():  # Arrow would copy the whole table to take no row from it
            return frame
        suspects = frame[is_suspect]
        cells = suspects.to_numpy(dtype=object)
        header = header + [""] * (frame.shape[1] - len(header))
        filler = (cells == "").all(axis=1)
        if not all(map(is_number, filter(None, header))):  # a row may equal the header 0,1
            filler |= (cells == np.array(header, dtype=object)).all(axis=1)
        return frame.drop(suspects.index[filler]) if filler.any() else frame

    def _too_wide(self, line: int) -> WilnetError:
        remedy = Notice("tables.quote_cells")
        if self.has_header:
            return WilnetError(
                Notice(
                    "tables.wider_than_header",
                    line=line,
                    count=self.width,
                    heading=self.columns[-1],
                    remedy=remedy,
                )
            )
        return WilnetError(
            Notice("tables.wider_than_others", line=line, count=self.width, remedy=remedy)
        )
