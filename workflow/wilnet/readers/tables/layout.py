"""Work out a delimited table's layout from its first lines: delimiter, title and header."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

from wilnet.errors import WilnetError

SPACES, ALIGNED = " ", "  "  # any run of blanks; runs of two or more, around text with single ones
_DELIMITERS = ("\t", ";", ",", "|")
_SAMPLE_LINES = 1000
_TITLE_LINES = 12

# How much a row looks like a header: 0 not, 1 somewhat, 2 surely.
HeaderTest = Callable[[list[str]], int]


@dataclass(frozen=True)
class Line:
    number: int
    start: int
    end: int
    text: str

    @property
    def is_comment(self) -> bool:
        return self.text.startswith(("#", "%"))


@dataclass(frozen=True)
class Layout:
    delimiter: str
    titles: list[Line]
    lines: list[Line]  # the first row, which may be a header, and a sample of the rest
    rows: list[list[str]]
    has_commented_header: bool


def split(text: str, delimiter: str) -> list[str]:
    if delimiter == ALIGNED:
        return re.split(r" {2,}", text.strip())
    if delimiter == SPACES:
        text = text.replace("\t", " ").strip()
    cells = next(csv.reader([text[:100_000]], delimiter=delimiter, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def find_layout(
    text: bytes, delimiter: str | None, header_test: HeaderTest, is_data: Callable[[str], bool]
) -> Layout:
    """`is_data` tells a lone first cell that is data from one that is a title."""
    lines = list(islice(_filled_lines(text), _SAMPLE_LINES))
    delimiter = _named_delimiter(delimiter)
    if lines and (hint := re.fullmatch(r'"?sep=(.)"?[;,\t]*', lines[0].text, re.IGNORECASE)):
        delimiter, lines = delimiter or hint[1], lines[1:]
    data = [line for line in lines if not line.is_comment]
    if not data:
        raise WilnetError("It holds only comments and blank lines. Check that it is complete.")

    for comment in reversed([line for line in lines if line.number < data[0].number]):
        for candidate in [delimiter] if delimiter else [*_DELIMITERS, SPACES, ALIGNED]:
            names = split(comment.text.lstrip("#% "), candidate)
            if len(names) > 1 and header_test(names):
                rows = [split(line.text, candidate) for line in data]
                if _usual_width(rows) == len(names) and header_test(rows[0]) < 2:
                    return Layout(candidate, [], [comment, *data], [names, *rows], True)

    delimiter = delimiter or _sniff([line.text for line in data], header_test)
    rows = [split(line.text, delimiter) for line in data]
    first = _first_row(rows, header_test, is_data)
    return Layout(delimiter, data[:first], data[first:], rows[first:], False)


def _filled_lines(text: bytes) -> Iterator[Line]:
    start = 0
    for number, raw in enumerate(io.BytesIO(text), 1):
        if raw.strip(b' \t\n,;"'):
            yield Line(number, start, start + len(raw), raw.decode().rstrip("\n"))
        start += len(raw)


def _named_delimiter(name: str | None) -> str | None:
    words = {"tab": "\t", "\\t": "\t", "space": SPACES, "comma": ",", "semicolon": ";"}
    if name is not None and name not in words and (len(name) != 1 or name in '"\r\n'):
        raise WilnetError(f"--delimiter is one character, 'tab' or 'space', not {name!r}.")
    return None if name is None else words.get(name, name)


def _usual_width(rows: list[list[str]]) -> int:
    return Counter(len(row) for row in reversed(rows)).most_common(1)[0][0]


def _sniff(texts: list[str], header_test: HeaderTest) -> str:
    for text in texts[:_TITLE_LINES]:
        for delimiter in (*_DELIMITERS, SPACES):
            if header_test(split(text, delimiter)) == 2:
                return delimiter
    if all(re.fullmatch(r"[^\s,;]+ +[^\s,;]+ +\d+(,\d+)?\s*", text) for text in texts) and not all(
        "," in text and not re.search(r"\s\d+,", text) for text in texts
    ):
        return SPACES  # its commas are decimal marks
    blank_widths = {len(text.split()) for text in texts}
    agreement = {}
    for delimiter in _DELIMITERS:
        widths = Counter(len(split(text.strip(" "), delimiter)) for text in texts)
        agreement[delimiter] = max((n for width, n in widths.items() if width > 1), default=0)
    best = max(agreement.values())
    if 2 * best < len(texts):
        return SPACES
    chosen = next(d for d in _DELIMITERS if agreement[d] >= 0.8 * best)
    mixes_tabs_and_spaces = chosen == "\t" and best < len(texts) and len(blank_widths) == 1
    return SPACES if mixes_tabs_and_spaces else chosen


def _first_row(
    rows: list[list[str]], header_test: HeaderTest, is_data: Callable[[str], bool]
) -> int:
    for position, row in enumerate(rows[:_TITLE_LINES]):
        if header_test(row) == 2:
            return position
    filled = [[cell for cell in row if cell] for row in rows[:_TITLE_LINES]]
    for position, cells in enumerate(filled):
        if len(cells) > 1 or (cells and is_data(cells[0])):
            return position if _usual_width(rows) > 1 or len(rows) < 4 else 0
        if cells and not rows[position][0] and len(rows[position]) == _usual_width(rows) == 2:
            return position  # the header of a pandas Series
    return 0
