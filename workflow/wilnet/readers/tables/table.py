"""Load a delimited table with pandas, keeping cells as text and rows tied to their lines."""

import csv
import io
import re
from collections.abc import Callable
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from wilnet.errors import WilnetError, count_of
from wilnet.readers.tables import layout
from wilnet.readers.tables.layout import ALIGNED, SPACES, HeaderTest

if TYPE_CHECKING:
    from wilnet.readers.scanner import Scan

_COMMENT = re.compile(rb"\n[#%][^\n]*")
SCANNED_BYTES = 8_000_000  # from here on, the scanner repays the time to load it


class Table:
    """A table of which only `sample` is parsed until `load` is called."""

    def __init__(
        self,
        text: bytes,
        delimiter: str | None,
        header_test: HeaderTest,
        notes: list[str],
        is_data: Callable[[str], bool] = lambda cell: False,
    ) -> None:
        self._text, self.notes = text, notes
        self._layout = layout.find_layout(text, delimiter, header_test, is_data)
        self.delimiter = self._layout.delimiter
        self.sample = self._layout.rows
        self.has_commented_header = self._layout.has_commented_header
        self.has_header = self.has_commented_header
        for title in self._layout.titles:
            notes.append(f"Skipped line {title.number} as a title: {title.text[:60]!r}.")

    @property
    def width(self) -> int:
        """The header's width, or else that of most rows; empty cells at the end do not count."""
        widths = [
            max((i + 1 for i, cell in enumerate(row) if cell), default=0) for row in self.sample
        ]
        if self.has_header:
            return widths[0]
        return int(np.bincount([width for width in widths if width > 1] or [1]).argmax())

    @property
    def columns(self) -> list[str]:
        if self.has_header:
            return [name or str(i + 1) for i, name in enumerate(self.sample[0][: self.width])]
        return [str(i + 1) for i in range(self.width)]

    @property
    def used_columns(self) -> list[int]:
        """Those with anything in them: a spreadsheet's table need not start in column A."""
        return [i for i in range(self.width) if any(self.cells(i, 0))]

    def cells(self, column: int, first_row: int = 1) -> list[str]:
        return [row[column] if column < len(row) else "" for row in self.sample[first_row:]]

    def accept_stray_spaces(self) -> None:
        """Let spaces stand for tabs on lines that have no tab, if no other cell holds a space."""
        if self.delimiter != "\t" or self._text.find(b" ", self._layout.lines[0].end) < 0:
            return
        spaced = re.findall(rb"(?m)^[^ \n]*[^ \t\n] +[^\s][^\n]*", self._body())
        if spaced and not any(b"\t" in line for line in spaced):
            self.delimiter = SPACES
            self.notes.append(f"Split {count_of(len(spaced), 'line')} without a tab at spaces.")

    def scan_edges(self, first: int, second: int, weight: int | None) -> "Scan | None":
        """Read a large table by the compiled scanner, if it is plain enough for that."""
        is_plain = self.delimiter != ALIGNED and self.delimiter.isascii()
        if len(self._text) < SCANNED_BYTES or not is_plain or len({first, second, weight}) < 3:
            return None
        from wilnet.readers.scanner import scan

        found = scan(self._text, self._start, self.delimiter, self.width, (first, second, weight))
        has_header_again = (
            found is not None
            and found[2] is not None
            and self.has_header
            and self.sample[0][first] in found[2]
        )
        return None if has_header_again else found

    def load(self) -> pd.DataFrame:
        """The rows below the header as text, indexed by position in the file, less blank ones."""
        frame = self._without_filler(self._parse(self._body()))
        for column in range(self.width, frame.shape[1]):
            filled = frame.index[frame[column].str.strip() != ""]
            if len(filled):
                raise self._too_wide(self.line(filled[0]))
        return frame.iloc[:, : self.width]

    def line(self, row: int) -> int:
        """The line on which a row of `load` starts."""
        offset = row
        if b'"' in self._text and self.delimiter not in (SPACES, ALIGNED):
            reader = csv.reader(io.StringIO(self._body().decode()), delimiter=self.delimiter)
            offset = row if sum(1 for _ in islice(reader, row)) < row else reader.line_num
        return self._layout.lines[0].number + self.has_header + int(offset)

    @property
    def _start(self) -> int:
        first = self._layout.lines[0]
        return first.end if self.has_header else first.start

    def _body(self) -> bytes:
        body = self._text[self._start :]
        if b"#" in body or b"%" in body:
            blanked, comments = _COMMENT.subn(b"\n", b"\n" + body)
            note = f"Skipped {count_of(comments, 'line')} among the rows for starting with # or %."
            if comments and note not in self.notes:
                self.notes.append(note)
            body = blanked[1:]
        if self.delimiter == ALIGNED:
            body = re.sub(rb" {2,}", b"\t", re.sub(rb"(?m)^ +", b"", body))
        return body.rstrip() if body.endswith(b"\n\n") else body

    def _parse(self, body: bytes) -> pd.DataFrame:
        columns = range(max(len(row) for row in self.sample))
        try:
            return pd.read_csv(
                io.BytesIO(body),
                sep={SPACES: r"\s+", ALIGNED: "\t"}.get(self.delimiter, self.delimiter),
                header=None,
                names=list(columns),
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
                    f"Line {self.line(int(found[1]))} opens a quotation mark that never closes. "
                    "Close or remove it."
                ) from None
            raise

    def _without_filler(self, frame: pd.DataFrame) -> pd.DataFrame:
        """Drop blank rows, and the header where joined files repeat it."""
        key = self.used_columns[0]
        header = self.sample[0] if self.has_header else [""] * (key + 1)
        first = frame[key].to_numpy()
        suspects = frame[(first == "") | (first == header[key]) | (first == "\xa0")]
        cells = suspects.map(str.strip).to_numpy()
        header = header + [""] * (frame.shape[1] - len(header))
        filler = (cells == "").all(axis=1) | (cells == np.array(header, dtype=object)).all(axis=1)
        return frame.drop(suspects.index[filler]) if filler.any() else frame

    def _too_wide(self, line: int) -> WilnetError:
        return WilnetError(
            f"Line {line} has more than the {count_of(self.width, 'field')} of the other lines. "
            "Quote text that contains the delimiter, or name the delimiter with --delimiter. "
            "(Several classes for one node, or multi-label data, are not supported.)"
        )
