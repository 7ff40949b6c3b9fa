"""Columns that may not be what they were read as: numbers that are codes, or unread times."""

import re
from collections.abc import Sequence

import numpy as np

from wilnet.graph import Array
from wilnet.notices import Notice, Option
from wilnet.readers.columns.times import looks_like_time

_FEWEST_IDS, _FEWEST_DAYS, _FAR = 20, 6, 3
_NINES = re.compile(r"-9+|9{2,}")
_ID_NAME = re.compile(r"(?i:(^|[\W_])(id|key|uid|no|nr|index))$|[a-z]I[dD]$|^Unnamed: \d+$")
_UNIX_SECONDS = 6.3e8, 2.2e9  # from 1990 to 2039
_UNIX_UNITS = {"seconds": 1, "milliseconds": 1e3, "microseconds": 1e6, "nanoseconds": 1e9}
_YEAR, _DAY, _WORD = r"(?:19|20)\d\d", r"(?:[0-2]?\d|3[01])", r"[^\W\d_]"
_MONTH = (
    "(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    r"|sep(?:t|tember)?|oct(?:ober)?|(?:nov|dec)(?:ember)?)\.?"
)
# How a time starts, in spellings that are not read. After it may come a clock and a zone.
_TIME_STARTS = (
    rf"{_YEAR}[-/. 年년]+{_DAY}[-/. 月월]+{_DAY}",  # 2022年9月1日
    rf"{_DAY}[-/. ]+{_DAY}[-/. ]+{_YEAR}",  # 1. 9. 2022
    rf"{_DAY}{_WORD}{{0,2}}[-/. ]*(?:de |of )?{_WORD}{{3,10}}[-/., ]+(?:de )?{_YEAR}",  # 1 mai 2022
    rf"{_DAY}?[-/ ]?{_MONTH}[-/ ']?(?:{_DAY}(?:st|nd|rd|th)?,? )?(?:{_YEAR}|\d\d)",  # 01SEP2022
    rf"{_YEAR}[-/ ]?(?:{_MONTH}|[WQMH]\d\d?|年\d\d?月)",  # 2022-W35
    rf"(?:{_DAY}[-/]|[WQH]\d\d?[-/ ]?){_YEAR}|{_YEAR}/{_DAY}",  # 09/2022, Q3 2022
    rf"{_YEAR}[01]\d[0-3]\d[-T_ ][0-2]\d:?[0-5]\d(?:[0-5]\d)?",  # 20220901T100000
    r"[^:]{0,24}\d:[0-5]\d:[0-5]\d(?!:)",  # a short text that leads up to a clock
)
_TIME_START = re.compile(rf"(?i)\W?(?:{_WORD}+\.?,? )??(?:{'|'.join(_TIME_STARTS)})(?!\d)")
_MOST_WORDS_AFTER_A_TIME = 4


def about_texts(role: str, name: str, kind: str, sample: Sequence[object]) -> Notice | None:
    """Say so if most of a column's distinct texts are times in a spelling that is not read."""
    times = [text for text in sample if isinstance(text, str) and resembles_time(text)]
    if 2 * len(times) <= len(sample):
        return None
    return Notice(
        "columns.texts_like_times",
        role=role,
        name=name,
        times=times,
        kind=kind,
        option=Option("feature_types", {name: kind}),
    )


def resembles_time(text: str) -> bool:
    """Return whether a reader would take the text for a time, though it may not be parsed."""
    if looks_like_time(text):
        return True
    start = _TIME_START.match(text)
    rest = text[start.end() :] if start else ""
    return bool(start) and len(re.findall(rf"{_WORD}{{3,}}", rest)) <= _MOST_WORDS_AFTER_A_TIME


def unix_unit(numbers: Array) -> str | None:
    """Return the unit in which all the numbers would be Unix times of recent years, if any."""
    earliest, latest = _UNIX_SECONDS
    for unit, per_second in _UNIX_UNITS.items():
        if earliest < numbers.min() / per_second <= numbers.max() / per_second < latest:
            return unit
    return None


def _likely_time(given: Array) -> str | None:
    """Name the spelling of times that the numbers fit, unless they serve as times as they are."""
    if (unit := unix_unit(given)) not in (None, "seconds"):
        return f"Unix times in {unit}"
    if given.min() < 1 or given.max() > 31_12_2100:
        return None
    has_fractions = bool((given % 1).any())
    digits = given * 10_000 if has_fractions else given
    if not np.allclose(digits, digits.round(), rtol=0, atol=0.01):
        return None
    first, last = np.divmod(digits.round(), 10_000)
    has_two_decimals = has_fractions and not (last % 100).any()
    if not has_two_decimals:
        is_year_last = _are_years(last) and first.min() >= 1 and np.ptp(first)
        return "dates with the year last, such as 11.2021 or 14032021" if is_year_last else None
    # Measurements that differ by whole units would not keep to a few decimals.
    is_narrow = last.min() > 0 and 0 < np.ptp(last) < 1200
    if is_narrow and first.max() <= 31 and np.unique(first).size >= _FEWEST_DAYS:
        return "dates of two parts, such as 14.03 or 11.21"
    # As numbers, 2021.9 comes after 2021.10.
    months = set(np.where(last > 1200, last / 1000, last / 100))
    if _are_years(first) and months <= set(range(1, 13)) and months & {11, 12}:
        return "years with their months, such as 2021.11"
    return None


def _are_years(numbers: Array) -> bool:
    return bool(1900 <= numbers.min() <= numbers.max() <= 2100)


def about_numbers(role: str, name: str, numbers: Array) -> Notice | None:
    """Say so if a column's numbers seem to hold a marker, or to be times or ids."""
    given = numbers[~np.isnan(numbers)]
    if given.size < 3:
        return None
    if marker := likely_marker(given):
        return Notice(
            "columns.likely_marker",
            role=role,
            name=name,
            marker=marker,
            option=Option("feature_missing", [marker]),
        )
    if not _ID_NAME.search(name) and (spelling := _likely_time(given)):
        return Notice(
            "columns.numbers_like_times",
            role=role,
            name=name,
            spelling=spelling,
            option=Option("feature_types", {name: "number"}),
        )
    is_counter = np.ptp(given) == given.size - 1 and given.min() in (0, 1)
    if (
        given.size >= _FEWEST_IDS
        and (is_counter or _ID_NAME.search(name))
        and not (given % 1).any()
        and np.unique(given).size == given.size
    ):
        return Notice(
            "columns.numbers_like_ids",
            role=role,
            name=name,
            option=Option("feature_types", {name: "number"}),
        )
    return None


def likely_marker(given: Array) -> str | None:
    """Return nines that are far beyond the other values, or a -1 well below positive ones."""
    for end in (given.min(), given.max()):
        text = f"{end:.0f}"
        if end % 1 or not (end == -1 or _NINES.fullmatch(text)):
            continue
        rest = given[given != end]
        if not rest.size or not np.ptp(rest):
            continue
        gap = np.abs(rest - end).min()
        if end != -1 and gap > _FAR * np.ptp(rest):
            return text
        if end < 0 <= rest.min() and np.unique(rest).size >= 10 and (gap > 2 or (rest % 1).any()):
            return text
    return None
