"""Tell a comment from a row whose first id starts with # or %, as a hashtag does."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from wilnet.data.spellings import is_number
from wilnet.errors import WilnetError
from wilnet.notices import Notice
from wilnet.readers.missing import SPREADSHEET_ERRORS
from wilnet.readers.tables.cells import ALIGNED, SPACES, split

MARKS = ("#", "%")


@dataclass
class Comments:
    text: bytes
    delimiter: str
    width: int
    is_node: Callable[[str], bool]
    option: bool | None

    def include(self, line: str, *, is_leading: bool = False) -> bool:
        """Whether the line is a comment. `is_leading` lines come before all plain rows."""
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
