"""Dates, times of day and durations. pandas parses them; the patterns only tell which they are."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa

from wilnet.data.spellings import as_texts, is_text, without_blanks
from wilnet.errors import WilnetError
from wilnet.graph import Array
from wilnet.notices import Notice

DATE, CLOCK, DURATION = "date", "time of day", "duration"
ORDERS = ("dmy", "mdy")
SECONDS_PER_DAY = 86400

_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_CLOCK = r"\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[ap]m)?"
_ZONE_NAME = r"(?:utc?|gmt|(?-i:[A-Z]{2,3}T))"
_ZONE = rf" ?(?:Z|{_ZONE_NAME})?(?: ?[+-]\d\d:?(?:\d\d)?(?: \(.+\)| {_ZONE_NAME})?)?"
_LATER = rf"(?P<clock>(?:,?[ T]| at ){_CLOCK}(?:,\d{{3}})?{_ZONE})?"
_YEAR = r"(?:[12]\d{3}|0001|9999)"  # databases write the last two for "always" and "never"
_YEAR_FIRST = re.compile(rf"(?i){_YEAR}(?:([-/.])\d\d?\1\d\d?{_LATER}|-(?:0[1-9]|1[0-2]))")
_YEAR_LAST = re.compile(
    r"(?i)(?P<first>\d\d?)(?P<mark>[-/.])(?P<second>\d\d?)(?P=mark)"
    rf"(?P<year>{_YEAR}|(?<!\.)\d\d){_LATER}"
)
_NAMED = re.compile(
    rf"(?i)\[?(?:[a-z]{{3,9}},? +)?(?:{_MONTH} +\d\d? {_CLOCK}{_ZONE} \d{{4}}{_ZONE}"  # ctime
    rf"|\d\d/{_MONTH}/\d{{4}}:{_CLOCK}{_ZONE}"  # Apache's log
    rf"|(?:\d\d?[ /-]{_MONTH}[ /-](?:\d\d)?\d\d|{_MONTH} +(?:\d\d?,? )?\d{{4}}){_LATER})\]?"
)
# What pandas refuses, or misreads: it takes GMT+0100 to be west of Greenwich.
_CLUTTER = re.compile(rf"(?i)[][]|\(.+\)|(?<=/\d{{4}}):|(?<=\.\d{{6}})\d+|{_ZONE_NAME}")
_AMERICAN = re.compile(r"\b([ECMP])([SD])T\b")  # of RFC 2822; other zones' names are ignored
_OF_DAY = re.compile(rf"(?i){_CLOCK}")
_SPAN = re.compile(r"-?\d+ days?,?(?: \+?\d+:\d\d:\d\d(?:\.\d+)?)?|\d+:\d\d:\d\d(?:\.\d+)?")


@dataclass(frozen=True, eq=False)
class Times:
    days: Array  # since 1970 in UTC, since midnight, or of length; NaN for what is none
    kind: str
    ambiguous: int | None = None  # the position of a date whose day and month could be swapped


def looks_like_time(text: str) -> bool:
    return any(each.fullmatch(text) for each in (_YEAR_FIRST, _YEAR_LAST, _NAMED, _OF_DAY, _SPAN))


def typed_times(values: pd.Series) -> Times | None:
    kind = {"m": DURATION, "M": DATE}.get(values.dtype.kind)
    return Times(_days(values), kind) if kind else None


def iso_dates(values: pd.Series) -> Times | None:
    """Return the dates in a column of text that has only ISO 8601 and blanks: the quick way."""
    if not is_text(values) or not any(
        map(looks_like_time, as_texts(values.iloc[:100]).to_pylist())
    ):
        return None
    texts = without_blanks(as_texts(values))
    for zone in (None, "UTC"):  # Arrow takes an offset only for the second
        with suppress(pa.ArrowException):
            counts = texts.cast(pa.timestamp("us", zone)).cast(pa.int64())
            return Times(counts.to_numpy(zero_copy_only=False) / (SECONDS_PER_DAY * 1e6), DATE)
    return None


def read_times(texts: Sequence[str], order: str | None) -> Times:
    """`order` says whether the day or the month comes first, where no date shows it."""
    if order not in (None, *ORDERS):
        raise WilnetError(
            Notice("options.bad_date_order", choices=" or ".join(ORDERS), given=order)
        )
    cells = pd.Series(texts, dtype=object)
    is_clock, is_span = (cells.map(each.fullmatch).notna() for each in (_OF_DAY, _SPAN))
    if is_span.sum() > max(is_clock.sum(), len(cells) / 2):
        spans = pd.to_timedelta(cells.where(is_span).str.replace(",", ""), errors="coerce")
        return Times(_days(spans), DURATION)
    if is_clock.mean() > 0.5:
        return Times(_parsed("1970-01-01 " + cells.where(is_clock)), CLOCK)

    parts = [_YEAR_LAST.fullmatch(text) for text in texts]
    pairs = {i: (int(p["first"]), int(p["second"])) for i, p in enumerate(parts) if p}
    shown = [name for side, name in enumerate(ORDERS) if any(p[side] > 12 for p in pairs.values())]
    # Points between the parts are used only where the day comes first.
    shown = shown or (["dmy"] if any(p and p["mark"] == "." for p in parts) else [])
    ambiguous = (
        None if shown or order else next((i for i, p in pairs.items() if p[0] != p[1]), None)
    )
    is_day_first = (shown[0] if len(shown) == 1 else order or "dmy") == "dmy"

    def year_first(text: str, found: re.Match[str] | None) -> str | None:
        if found is None:
            return text if _YEAR_FIRST.fullmatch(text) or _NAMED.fullmatch(text) else None
        day, month = found.group("first", "second")[:: 1 if is_day_first else -1]
        year = found["year"].rjust(4, " ").replace("  ", "19" if found["year"] > "68" else "20")
        is_valid = int(month) <= 12  # or the parser would swap it with the day
        return f"{year}-{month:0>2}-{day:0>2}{found['clock'] or ''}" if is_valid else None

    ordered = pd.Series(list(map(year_first, texts, parts)), dtype=object)
    return Times(_parsed(ordered), DATE, ambiguous)


def _parsed(texts: pd.Series) -> Array:
    """ISO 8601 is quick to parse; whatever is left takes the general parser."""
    days = _days(pd.to_datetime(texts, format="ISO8601", errors="coerce", utc=True))
    is_left = np.isnan(days) & texts.notna().to_numpy()
    days[is_left] = list(map(_day, texts[is_left]))
    return days


def _day(text: str) -> float:
    """In pandas 2, a single time may lie outside the years 1677 to 2262, but a parsed list not."""
    try:
        moment = pd.Timestamp(" ".join(_CLUTTER.sub(" ", text).split()))
    except (ValueError, OverflowError):
        return np.nan
    if moment.year == 2001 and re.search(r"(?<![.\d])0001", text):  # taken for the year '01
        moment = moment.replace(year=1)
    zone = None if moment.tzinfo else _AMERICAN.search(text)
    hours = 5 + "ECMP".index(zone[1]) - (zone[2] == "D") if zone else 0
    return (moment.timestamp() + 3600 * hours) / SECONDS_PER_DAY


def _days(values: pd.Series) -> Array:
    """Convert to days through microseconds, as in nanoseconds pandas 2 takes 9999 for 1816."""
    unit = (pa.duration if values.dtype.kind == "m" else pa.timestamp)("us")
    counts = pa.array(values).cast(unit, safe=False).cast(pa.int64())
    return counts.to_numpy(zero_copy_only=False) / (SECONDS_PER_DAY * 1e6)


def as_words(days: float, kind: str) -> str:
    """Write a time for a reader, to the second."""
    seconds = min(round(days * SECONDS_PER_DAY), 253402300799)  # the end of 9999 is not rounded up
    if kind == DURATION:
        return str(pd.Timedelta(seconds, "s")).removeprefix("0 days ")
    moment = str(np.datetime64(seconds, "s")).replace("T", " ")
    return moment[11:] if kind == CLOCK else moment.removesuffix(" 00:00:00")
