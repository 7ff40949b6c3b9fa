"""Work out a delimited table's layout from its first lines: delimiter, title and header."""

import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

from wilnet.data.spellings import is_number
from wilnet.errors import WilnetError
from wilnet.notices import Notice
from wilnet.readers.tables.lines import ALIGNED, MARKS, SPACES, Comments, split

DELIMITERS = ("\t", ";", ",", "|")
_SAMPLE_LINES, _SAMPLE_BYTES = 1000, 200_000
TITLE_LINES = 12

# How much a row looks like a header: 0 not, 1 somewhat, 2 surely.
HeaderTest = Callable[[list[str]], int]


@dataclass(frozen=True)
class Line:
    number: int
    start: int
    end: int
    text: str


@dataclass(frozen=True)
class Layout:
    delimiter: str
    titles: list[Line]
    lines: list[Line]  # the first row, which may be a header, and a sample of the rest
    rows: list[list[str]]
    comments: Comments
    has_header: bool = False  # beyond doubt: it was commented, or lacks the row names' column


@dataclass(frozen=True)
class Hints:
    """What the caller knows about the table that it expects."""

    header_test: HeaderTest
    is_node: Callable[[str], bool] = lambda cell: False
    delimiter: str | None = None
    comments: bool | None = None


def find_layout(text: bytes, hints: Hints) -> Layout:
    lines = list(_sample(text))
    delimiter = named_delimiter(hints.delimiter)
    if lines and (hint := re.fullmatch(r'"?sep=(.)"?[;,\t]*', lines[0].text, re.IGNORECASE)):
        delimiter, lines = delimiter or hint[1], lines[1:]
    plain = [line for line in lines if hints.comments is False or not line.text.startswith(MARKS)]
    plain = plain or [line for line in lines if re.match(r"[#%]\w", line.text)]
    if not plain:
        raise _only_comments()
    leading = [line for line in lines if line.number < plain[0].number]

    def data_of(delimiter: str) -> tuple[list[Line], Comments]:
        width = _usual_width([split(line.text, delimiter) for line in plain])
        comments = Comments(text, delimiter, width, hints.is_node, hints.comments)
        data = [n for n in lines if not comments.include(n.text, is_leading=n in leading)]
        return data, comments

    for comment in reversed(leading):
        for candidate in [delimiter] if delimiter else [*DELIMITERS, SPACES, ALIGNED]:
            names = split(comment.text.lstrip("#% "), candidate)
            # So many columns cannot be told apart without their names, however unusual.
            is_wide = len(names) > 3 and candidate in DELIMITERS and not any(map(is_number, names))
            if len(names) > 1 and (is_wide or hints.header_test(names)):
                rows = [split(line.text, candidate) for line in plain]
                if _usual_width(rows) == len(names) and hints.header_test(rows[0]) < 2:
                    data, comments = data_of(candidate)
                    if comment not in data:
                        rows = [names, *(split(line.text, candidate) for line in data)]
                        return Layout(candidate, [], [comment, *data], rows, comments, True)

    delimiter = delimiter or _sniff([line.text for line in plain], hints)
    data, comments = data_of(delimiter)
    if not data:
        raise _only_comments()
    rows = [split(line.text, delimiter) for line in data]
    if _lacks_row_name_column(data, rows):
        return Layout(delimiter, [], data, [["", *rows[0]], *rows[1:]], comments, True)
    first = _first_row(rows, hints.header_test, hints.is_node)
    return Layout(delimiter, data[:first], data[first:], rows[first:], comments)


def _only_comments() -> WilnetError:
    return WilnetError(Notice("tables.only_comments"))


def _lacks_row_name_column(lines: list[Line], rows: list[list[str]]) -> bool:
    """R's write.table starts each row with its name, and gives that column no heading."""
    header, *body = rows
    if not body or any(len(row) != len(header) + 1 for row in body) or not all(header):
        return False
    row_names = [row[0] for row in body]
    if len(set(row_names)) < len(body) or any(map(is_number, header)):
        return False
    if all(line.text.startswith('"') for line in lines):
        return True
    # Unquoted, only a count is evidence; in a few rows of numbers it could be chance.
    is_count = row_names == [str(number + 1) for number in range(len(body))]
    is_clear = len(body) >= 10 or not all(is_number(row[-1]) for row in body)
    return len(header) > 1 and (row_names == header or (is_count and is_clear))


def _sample(text: bytes) -> Iterator[Line]:
    for count, line in enumerate(islice(_filled_lines(text), _SAMPLE_LINES)):
        if count > 2 * TITLE_LINES and line.start > _SAMPLE_BYTES:
            return
        yield line


def _filled_lines(text: bytes) -> Iterator[Line]:
    start = 0
    for number, raw in enumerate(io.BytesIO(text), 1):
        if raw.strip(b' \t\n,;"'):
            yield Line(number, start, start + len(raw), raw.decode().rstrip("\n"))
        start += len(raw)


def named_delimiter(name: str | None) -> str | None:
    words = {"tab": "\t", "\\t": "\t", "space": SPACES, "comma": ",", "semicolon": ";"}
    if name is not None and name not in words and (len(name) != 1 or name in '"\r\n'):
        raise WilnetError(Notice("options.bad_delimiter", given=name))
    return None if name is None else words.get(name, name)


def _usual_width(rows: list[list[str]]) -> int:
    return Counter(len(row) for row in reversed(rows)).most_common(1)[0][0]


def _sniff(texts: list[str], hints: Hints) -> str:
    for text in texts[:TITLE_LINES]:
        for delimiter in (*DELIMITERS, SPACES):
            if hints.header_test(split(text, delimiter)) == 2:
                return delimiter
    if all(re.fullmatch(r"[^\s,;]+ +[^\s,;]+ +\d+(,\d+)?\s*", text) for text in texts) and not all(
        "," in text and not re.search(r"\s\d+,", text) for text in texts
    ):
        return SPACES  # its commas are decimal marks
    blank_widths = {len(text.split()) for text in texts}
    agreement = {}
    for delimiter in DELIMITERS:
        widths = Counter(len(split(text.strip(" "), delimiter)) for text in texts)
        agreement[delimiter] = max((n for width, n in widths.items() if width > 1), default=0)
    best = max(agreement.values())
    if 2 * best < len(texts):
        return SPACES
    fitting = [d for d in DELIMITERS if agreement[d] >= 0.8 * best]

    def evidence(delimiter: str) -> tuple[int, int, int]:
        """In `A,x;y` and in `3,07;10` either could part the cells, but one leaves whole ids."""
        are_nodes = [[*map(hints.is_node, split(text, delimiter)[:5])] for text in texts[-20:]]
        return sum(map(any, are_nodes)), agreement[delimiter], sum(row[0] for row in are_nodes)

    has_ids = fitting[1:] and any(evidence(each)[0] for each in fitting)
    chosen = max(fitting, key=evidence) if has_ids else fitting[0]
    mixes_tabs_and_spaces = chosen == "\t" and best < len(texts) and len(blank_widths) == 1
    return SPACES if mixes_tabs_and_spaces else chosen


def _first_row(
    rows: list[list[str]], header_test: HeaderTest, is_data: Callable[[str], bool]
) -> int:
    for position, row in enumerate(rows[:TITLE_LINES]):
        if header_test(row) == 2:
            return position
    if len(rows) > 2 and header_test(rows[1]) and not header_test(rows[0]):
        has_node = [any(map(is_data, row[:5])) for row in rows[:3]]
        if has_node == [False, False, True]:
            return 1  # under a row that groups the columns
    filled = [[cell for cell in row if cell] for row in rows[:TITLE_LINES]]
    for position, cells in enumerate(filled):
        if len(cells) > 1 or (cells and is_data(cells[0])):
            return position if _usual_width(rows) > 1 or len(rows) < 4 else 0
        if cells and not rows[position][0] and len(rows[position]) == _usual_width(rows) == 2:
            return position  # the header of a pandas Series
    return 0
