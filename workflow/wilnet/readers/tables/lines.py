"""Split a line into its cells, and tell a comment from a row that starts with a hashtag."""

import csv
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from wilnet.data.spellings import is_number
from wilnet.errors import WilnetError
from wilnet.notices import Notice
from wilnet.readers.missing import SPREADSHEET_ERRORS

SPACES, ALIGNED = " ", "  "  # any run of blanks; runs of two or more, around text with single ones

MARKS = ("#", "%")


@dataclass
class Comments:
    text: bytes
    delimiter: str
    width: int
    is_node: Callable[[str], bool]
    option: bool | None

    def include(self, line: str, *, is_leading: bool = False) -> bool:
        """Return whether the line is a comment. `is_leading` lines come before all plain rows."""
        if not line.startswith(MARKS) or self.option is not None:
            return line.startswith(MARKS) and bool(self.option)
        cells = split(line, self.delimiter)
        first, bare = cells[0], cells[0][1:]
        if first in SPREADSHEET_ERRORS or self.is_node(first):
            return False
        if len(cells) != self.width or not bare or bare[0] in " #%":
            return True
        if first in self._later_cells or any(cell.startswith(first[0]) for cell in cells[1:2]):
            return False
        if is_leading or is_number(bare) or self._is_known(bare):
            return True  # a header, or a row that was commented out
        is_prose = self.delimiter == SPACES or " " in line.replace(f"{self.delimiter} ", "")
        if is_prose and not any(map(self._is_known, cells[1:])):
            return True
        raise WilnetError(Notice("tables.ambiguous_comment", line=line[:60], first=first[:40]))

    def _is_known(self, cell: str) -> bool:
        return self.is_node(cell) or cell in self._plain_cells

    @cached_property
    def _separators(self) -> bytes:
        is_blank = self.delimiter in (SPACES, ALIGNED)
        return rb" \t" if is_blank else re.escape(self.delimiter).encode()

    @cached_property
    def _later_cells(self) -> set[str]:
        """The marked cells that do not start their line, and so are surely data."""
        cell = rb'[%s] *"?([#%%][^%s"\n]+)' % (self._separators, self._separators)
        return {found.decode().strip() for found in set(re.findall(cell, self.text))}

    @cached_property
    def _plain_cells(self) -> set[str]:
        rows = re.sub(rb"(?m)^[#%].*", b"", self.text)
        cells = set(re.split(rb"[%s\n]" % self._separators, rows))
        return {cell.decode().strip(' "') for cell in cells}


def split(text: str, delimiter: str) -> list[str]:
    """Return the cells of one line, without the blanks around them."""
    if delimiter == ALIGNED:
        return re.split(r" {2,}", text.strip())
    if delimiter == SPACES:
        text = text.replace("\t", " ").strip()
    cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]
