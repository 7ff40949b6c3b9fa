"""Numbers as people write them: with either decimal mark, thousands marks, a currency or a unit."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa

from wilnet.data.spellings import as_texts
from wilnet.errors import WilnetError
from wilnet.graph import Array
from wilnet.notices import Notice
from wilnet.readers.missing import NO_NUMBER

_CURRENCY = r"[A-Z]{0,2}[$€£¥₹₩₽₺₪]|USD|EUR|GBP|CHF|JPY|CNY|CAD|AUD|INR|SEK|NOK|DKK|PLN|BRL"
_CELL = re.compile(
    rf"(?P<open>\()?(?P<sign>[+-])? ?(?P<before>{_CURRENCY})? ?(?P<inner>[(+-])?"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,]|[ '](?=[0-9]{3}(?![0-9])))*(?:[eE][+-]?[0-9]+)?)"
    rf"(?P<minus>-)? ?(?P<after>{_CURRENCY}|[%‰]|°?[^\W\d_]{{0,8}}[23]?(?:/[^\W\d_]{{1,4}})?\.?)"
    r"(?P<close>\))?"
)
_PLAIN_FORMS = str.maketrans("−–’", "--'")
# In India, groups of two come before the last three.
_GROUPED = {
    mark: re.compile(rf"[1-9]\d{{0,2}}(\{mark}\d{{2}})*(\{mark}\d{{3}})+(?![\d{mark}])")
    for mark in ".,"
}
_OTHER_MARK = {".": ",", ",": "."}
_ENOUGH_GROUPS = 10


@dataclass(frozen=True)
class Marks:
    """What is known of the decimal mark from outside a column."""

    given: str | None = None  # by the user
    delimiter: str | None = None
    elsewhere: Callable[[], str | None] = lambda: None  # what the table's other columns show

    def __post_init__(self) -> None:
        if self.given not in (None, ".", ","):
            raise WilnetError(Notice("options.bad_decimal", given=self.given))

    @property
    def usual(self) -> str:
        return self.given or ("," if self.delimiter == ";" else ".")


@dataclass(frozen=True, eq=False)
class ParsedNumbers:
    values: Array  # NaN where a text is no number, or has another unit than most
    is_numeral: Array  # in any unit
    unit: str = ""
    shown: str | None = None  # the decimal mark, if these texts prove it
    ambiguous: int | None = None  # the position of a text that the other mark would read otherwise
    is_only_scale_in_doubt: bool = False  # then the two readings differ by 1000 throughout


def read_numbers(texts: Sequence[str], marks: Marks, *, obey: bool = False) -> ParsedNumbers:
    """The column's own evidence decides the mark, unless one is given and it must `obey`."""
    cells = [_split(text) for text in texts]
    digits, units = [cell[1] for cell in cells], [cell[2] for cell in cells]
    shown, ambiguous = _shown_mark(digits), None
    decimal = (obey and marks.given) or shown or marks.usual
    unit = next((u for u, _ in Counter(filter(None, units)).most_common(1)), "")
    is_money = re.fullmatch(_CURRENCY, unit) is not None
    other = _OTHER_MARK[decimal]
    if not (shown or marks.given):
        marked = [i for i, text in enumerate(digits) if np.isfinite(_number(text, other))]
        marked = [i for i in marked if other in digits[i]]
        if marked and not is_money and not _must_be_thousands(digits, marked):
            elsewhere = marks.elsewhere()
            decimal, ambiguous = elsewhere or decimal, None if elsewhere else marked[0]
    values = np.array([sign * _number(text, decimal) for sign, text, _ in cells], dtype=np.float64)
    is_numeral = np.isfinite(values)
    is_bare = np.array([not each for each in units], dtype=bool)
    # 950 beside 12k is on another scale. Beside a price it is not, and 0 never is.
    if not is_money and np.sum(is_numeral & is_bare) > np.sum(is_numeral & ~is_bare):
        unit = ""
    is_alike = np.array([each == unit for each in units], dtype=bool)
    values[~(is_alike | (is_bare & (is_money | (values == 0))))] = np.nan
    is_scale = all(other in text for text in digits if text.strip("0"))
    return ParsedNumbers(values, is_numeral, unit, shown, ambiguous, is_scale)


def _split(text: str) -> tuple[int, str, str]:
    """Return the sign, the digits with their marks, and the unit. A non-number has no digits."""
    text = text if text.isascii() else unicodedata.normalize("NFKC", text.translate(_PLAIN_FORMS))
    cell = _CELL.fullmatch(text.strip())
    if cell is None or bool(cell["open"] or cell["inner"] == "(") != bool(cell["close"]):
        return 1, "", ""
    is_negative = bool(cell["close"]) or "-" in (cell["sign"], cell["inner"], cell["minus"])
    digits = cell["digits"].replace(" ", "").replace("'", "")
    return -1 if is_negative else 1, digits, (cell["before"] or "") + cell["after"]


def _shown_mark(digits: list[str]) -> str | None:
    """A mark is shown to be decimal by a number in which it cannot separate thousands."""
    loose = {m: [t for t in digits if m in t and not _GROUPED[m].match(t)] for m in ".,"}
    shown = [m for m, texts in loose.items() if any(np.isfinite(_number(t, m)) for t in texts)]
    return shown[0] if len(shown) == 1 else None


def _must_be_thousands(digits: list[str], marked: list[int]) -> bool:
    """Whoever writes 950 without decimals would write 12,5 and not 12,500."""
    has_bare = any(text.isdecimal() and 0 < int(text) < 1000 for text in digits)
    has_last_zero = any(digits[i].endswith("0") for i in marked)
    return has_bare and (len(marked) >= _ENOUGH_GROUPS or has_last_zero)


def _number(text: str, decimal: str) -> float:
    thousands = _OTHER_MARK[decimal]
    if grouped := thousands in text and _GROUPED[thousands].match(text):
        text = grouped[0].replace(thousands, "") + text[grouped.end() :]
    try:
        return np.nan if thousands in text else float(text.replace(",", "."))
    except ValueError:
        return np.nan


def measurements(
    cells: pd.Series, marks: Marks, place: Callable[[int], str], words: Mapping[str, str] = {}
) -> tuple[Array, Array, str]:
    """Return weights or known values, which of them are blank, and their unit.

    `words` has the numbers that some texts stand for. Any other text is NaN, and not blank.
    """
    if cells.dtype.kind in "biuf":
        numbers = cells.to_numpy(dtype=np.float64, na_value=np.nan, copy=True)
        return numbers, np.isnan(numbers), ""
    if marks.usual == "." and (plain := plain_numbers(cells)) is not None:
        return plain, np.isnan(plain), ""
    encoded = as_texts(cells).dictionary_encode()
    codes, texts = encoded.indices.to_numpy(), [t.strip() for t in encoded.dictionary.to_pylist()]
    texts = ["" if t.lower() in NO_NUMBER else words.get(t.lower(), t) for t in texts]
    found = read_numbers(texts, marks, obey=True)
    if found.ambiguous is not None:
        raise WilnetError(
            Notice(
                "columns.ambiguous_number",
                place=place(int(np.argmax(codes == found.ambiguous))),
                text=texts[found.ambiguous],
            )
        )
    return found.values[codes], (np.array(texts) == "")[codes], found.unit


def plain_numbers(values: pd.Series) -> Array | None:
    """Return the numbers in a column of text, quickly, if it holds nothing else."""
    if not isinstance(values.dtype, pd.ArrowDtype) or values.dtype.kind not in "OU":
        return None
    try:
        return np.asarray(pa.array(values).cast(pa.float64()))
    except pa.ArrowException:
        return None


def parse_numbers(texts: pd.Series) -> Array:
    """Parse numbers as programs write them, with NaN for whatever is no number."""
    numbers = plain_numbers(texts)
    return np.asarray(pd.to_numeric(texts.astype(object), "coerce")) if numbers is None else numbers
