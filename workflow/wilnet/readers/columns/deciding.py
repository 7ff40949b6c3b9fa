"""Decide a column's type, from all its cells: number, time, category, tags, text, vector or id."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from wilnet.data.spellings import as_seen, as_texts, words_in
from wilnet.errors import WilnetError
from wilnet.graph import Array
from wilnet.notices import Notice, Option
from wilnet.readers.columns import checks, lists, times
from wilnet.readers.columns.column import CATEGORY, ID, NUMBER, TAGS, TEXT, TIME, VECTOR, Column
from wilnet.readers.columns.numbers import Marks, ParsedNumbers, plain_numbers, read_numbers
from wilnet.readers.missing import BLANKS, MARKERS, NO, YES
from wilnet.readers.tables.typed import as_file_text

_BLANKS_AMONG_NUMBERS = {*MARKERS, ".", "inf", "-inf", "infinity", "-infinity"}
_MOST_STRAYS = 0.02  # of the cells may be of another type, and count as missing
_MOST_CATEGORIES, _FEWEST_IDS, _SAMPLE = 50, 20, 200
_ENCODED = re.compile(  # bytes, and shapes in well-known text
    r"(?s)b['\"].*\\x.*|.*[\0-\x08\x0e-\x1f].*|(SRID=\d+;)?(?i:(MULTI)?(POINT|LINESTRING|POLYGON)"
    r"|GEOMETRYCOLLECTION) ?Z?M? ?(\(.*[\d)] ?\)|EMPTY)"
)
_KEY = re.compile(r"(?i)[0-9a-f-]{16,}")


@dataclass(frozen=True)
class Rules:
    """What the user, or the file, says beside the cells."""

    marks: Marks = Marks()  # noqa: RUF009  (it is frozen)
    missing: Sequence[object] = ()
    date_order: str | None = None
    role: str = "feature"  # what messages call the column

    @property
    def missing_numbers(self) -> Array:
        """Those that the user says mean 'not known'."""
        return read_numbers(list(map(str, self.missing)), Marks()).values


def decide(name: str, values: pd.Series, rules: Rules, wanted: str | None = None) -> Column:
    """Read a column as the `wanted` type, or else as the first that fits."""
    cells = _Cells(name, values, rules, wanted)
    readers: dict[str, Callable[[_Cells], Column | None]] = {
        NUMBER: _numbers,
        TIME: _times,
        "encoded": _encoded,
        VECTOR: _vectors,
        TAGS: _tags,
        ID: _ids,
        CATEGORY: _categories,
        TEXT: _text,
    }
    if wanted is None and values.dtype == "category":
        wanted = CATEGORY
    for reader in [readers[wanted]] if wanted else readers.values():
        if (column := reader(cells)) is not None:
            warning = column.warning or cells.warning
            if wanted is None and column.items is not None and not cells.has_near_miss:
                warning = checks.about_texts(rules.role, name, column.type, cells.sample) or warning
            return replace(column, warning=warning)
    raise WilnetError(
        Notice("columns.not_of_type", role=rules.role, name=name, type=wanted, texts=cells.texts)
    )


def marks_of(columns: Iterable[pd.Series], decimal: str | None, delimiter: str | None) -> Marks:
    """Return the marks of a table, in which one column may prove the others' decimal mark."""

    @cache
    def elsewhere() -> str | None:
        shown = {*map(shown_mark, columns)} - {None}
        return shown.pop() if len(shown) == 1 else None

    return Marks(decimal, delimiter, elsewhere)


def shown_mark(values: pd.Series) -> str | None:
    """Return the decimal mark that a column of text proves."""
    cells = _Cells("", values, Rules(), None)
    if values.dtype.kind in "biufmM" or cells.has_lists:
        return None
    numbers = read_numbers(cells.sample, Marks())
    return numbers.shown if numbers.is_numeral.size and numbers.is_numeral.mean() > 0.9 else None


class _Cells:
    """A column's distinct texts, so that each is parsed once."""

    def __init__(self, name: str, values: pd.Series, rules: Rules, wanted: str | None) -> None:
        self.name, self.values, self.rules, self.is_forced = name, values, rules, bool(wanted)
        self.warning: Notice | None = None  # from a type that nearly fitted
        self.has_near_miss = False  # whether a few cells kept it from being numbers or times

    @cached_property
    def has_lists(self) -> bool:
        is_mixed = self.values.dtype.kind == "O" and not pd.api.types.is_string_dtype(self.values)
        return is_mixed and any(map(lists.is_collection, self.values))

    @cached_property
    def plain_times(self) -> times.Times | None:
        """Times that need no look at each cell, which matters where there are millions."""
        is_marked = any(times.looks_like_time(str(marker)) for marker in self.rules.missing)
        return times.typed_times(self.values) or (
            None if is_marked else times.iso_dates(self.values)
        )

    @cached_property
    def _distinct(self) -> tuple[Array, list[Any]]:
        if self.has_lists:
            cells = [lists.items_of(cell, None) for cell in self.values]
            is_given = np.array([cell is not None for cell in cells])
            given = [cell for cell in cells if cell is not None]
            return np.where(is_given, np.cumsum(is_given) - 1, -1), given
        is_typed = self.values.dtype.kind == "f" or pd.api.types.infer_dtype(self.values) == "bytes"
        values = self.values.map(as_file_text) if is_typed else self.values
        encoded = as_seen(as_texts(values)).dictionary_encode()
        texts = encoded.dictionary.to_pylist()
        declared = {str(marker).strip() for marker in self.rules.missing}
        is_given = np.array([t.lower() not in BLANKS and t not in declared for t in texts], bool)
        numbers = np.where(is_given, np.cumsum(is_given) - 1, -1)
        given = [text for text, keep in zip(texts, is_given, strict=True) if keep]
        return numbers[encoded.indices.to_numpy()], given

    @property
    def codes(self) -> Array:
        return self._distinct[0]

    @property
    def texts(self) -> list[Any]:
        return self._distinct[1]

    @property
    def sample(self) -> list[Any]:
        """Enough to rule a type out, but never to rule it in."""
        return self.texts[:: len(self.texts) // _SAMPLE + 1]

    @cached_property
    def uses(self) -> Array:
        return np.bincount(self.codes[self.codes >= 0], minlength=len(self.texts))

    def numerals(self) -> Array:
        return read_numbers(self.sample, self.rules.marks).is_numeral

    def by_row(self, values: Array) -> Array:
        return np.concatenate([values, np.full((1, *values.shape[1:]), np.nan)])[self.codes]

    def bags(self, kind: str, items: list[list[str]]) -> Column:
        return Column(self.name, kind, self.codes, items)

    def check_mark(self, found: ParsedNumbers, texts: list[str]) -> None:
        if found.ambiguous is not None and not found.is_only_scale_in_doubt:
            raise WilnetError(
                Notice(
                    "columns.ambiguous_decimal",
                    role=self.rules.role,
                    name=self.name,
                    text=texts[found.ambiguous],
                )
            )

    def admits(self, kind: str, values: Array, resembles: Array) -> bool:
        """Return whether so few texts gave no value that they count as missing, or else note it."""
        is_blank = np.array([text.lower() in _BLANKS_AMONG_NUMBERS for text in self.texts], bool)
        is_stray = np.isnan(values) & ~is_blank
        strays, total = self.uses[is_stray].sum(), self.uses[~is_blank].sum()
        examples = compress(self.texts, is_stray)
        is_varied = np.isfinite(values).sum() >= 3 or resembles.sum() >= 5
        is_admitted = strays < total if self.is_forced else strays <= _MOST_STRAYS * total
        if is_admitted and strays:
            self.warning = Notice(
                "columns.strays_taken_as_missing",
                role=self.rules.role,
                name=self.name,
                count=strays,
                kind=kind,
                examples=examples,
            )
        elif strays and self.uses[resembles].sum() > total / 2 and is_varied:
            self.has_near_miss = True
            self.warning = self.warning or (
                Notice(
                    "columns.strays_prevent_type",
                    role=self.rules.role,
                    name=self.name,
                    kind=kind,
                    examples=examples,
                    option=Option("feature_types", {self.name: kind}),
                )
            )
        return bool(is_admitted or not total)


def _numbers(cells: _Cells) -> Column | None:
    values, marks, unit = cells.values, cells.rules.marks, ""
    if values.dtype.kind in "iuf" or (values.dtype.kind == "b" and cells.is_forced):
        numbers = values.to_numpy(dtype=np.float64, na_value=np.nan)
    elif marks.usual == "." and (plain := plain_numbers(values)) is not None:
        numbers = plain
    elif cells.plain_times or cells.has_lists or not _could_be(cells, cells.numerals()):
        return None
    else:
        found = read_numbers(cells.texts, marks)
        if not cells.admits(NUMBER, found.values, found.is_numeral):
            return None
        cells.check_mark(found, cells.texts)
        numbers, unit = cells.by_row(found.values), found.unit
    is_given = np.isfinite(numbers) & ~np.isin(numbers, cells.rules.missing_numbers)
    numbers = np.where(is_given, numbers, np.nan)
    warning = (
        None if cells.is_forced else checks.about_numbers(cells.rules.role, cells.name, numbers)
    )
    return Column(cells.name, NUMBER, numbers, unit=unit, warning=warning)


def _could_be(cells: _Cells, fits: Sequence[bool] | Array) -> bool:
    return cells.is_forced or len(cells.texts) <= _SAMPLE or bool(np.mean(fits) > 0.3)


def _times(cells: _Cells) -> Column | None:
    if (found := cells.plain_times) is not None:
        return Column(cells.name, TIME, found.days, unit=found.kind)
    if cells.has_lists or not any(fits := list(map(times.looks_like_time, cells.sample))):
        return None
    if not _could_be(cells, fits):
        return None
    found = times.read_times(cells.texts, cells.rules.date_order)
    if not cells.admits(TIME, found.days, np.array(list(map(times.looks_like_time, cells.texts)))):
        return None
    if found.ambiguous is not None:
        raise WilnetError(
            Notice(
                "columns.ambiguous_date",
                role=cells.rules.role,
                name=cells.name,
                text=cells.texts[found.ambiguous],
            )
        )
    return Column(cells.name, TIME, cells.by_row(found.days), unit=found.kind)


def _encoded(cells: _Cells) -> Column | None:
    is_encoded = [bool("\ufffd" in str(t) or _ENCODED.fullmatch(str(t))) for t in cells.sample]
    if cells.has_lists or 2 * sum(is_encoded) <= len(is_encoded):
        return None
    cells.warning = Notice(
        "columns.encoded",
        role=cells.rules.role,
        name=cells.name,
        option=Option("drop_features", [cells.name]),
    )
    return cells.bags(ID, [[text] for text in cells.texts])


def _split(cells: _Cells, texts: list[Any]) -> list[list[Any]]:
    separator = None if cells.has_lists else lists.separator_of(texts)
    separator = separator or (" " if cells.is_forced and not cells.has_lists else None)
    return [lists.items_of(text, separator) or [] for text in texts]


def _vectors(cells: _Cells) -> Column | None:
    """Read lists of numbers that hold fractions or repeats. Other whole numbers are tags."""
    sample = _floats(cells, [items for items in _split(cells, cells.sample) if items])
    if not sample or any(vector is None for vector in sample):
        if any(
            isinstance(t, str) and re.search(r"\d\s+\.\.\.,?\s+-?\d.*\]", t) for t in cells.sample
        ):
            raise WilnetError(Notice("columns.vectors_cut", name=cells.name))
        return None
    rows: list[Any] = _floats(cells, _split(cells, cells.texts), is_whole=True)
    if any(row is None for row in rows):
        return None
    filled = [row for row in rows if row.size]
    fractions = sum(bool(np.nansum(row % 1)) for row in filled)
    repeats = sum(np.unique(row).size < row.size or np.isnan(row).any() for row in filled)
    lengths = sorted({row.size for row in filled})
    if lengths[1:] and (cells.is_forced or 2 * fractions > len(filled)):
        cells.warning = Notice(
            "columns.vectors_unequal",
            role=cells.rules.role,
            name=cells.name,
            shortest=lengths[0],
            longest=lengths[-1],
            option=Option("feature_types", {cells.name: "tags"}),
        )
    if lengths[1:] or not (cells.is_forced or fractions or 2 * repeats > len(filled)):
        return None
    vectors = np.array([row if row.size else np.full(lengths[0], np.nan) for row in rows])
    vectors[np.isin(vectors, cells.rules.missing_numbers)] = np.nan
    return Column(cells.name, VECTOR, cells.by_row(vectors))


def _floats(cells: _Cells, rows: list[list[Any]], is_whole: bool = False) -> list[Array | None]:
    """Return each row's numbers, or None if it holds anything else."""
    read: dict[str, float] = {}
    if any(isinstance(item, str) and "," in item for row in rows for item in row):
        texts = list(dict.fromkeys(item for row in rows for item in row if isinstance(item, str)))
        found = read_numbers(texts, cells.rules.marks)
        if is_whole and np.isfinite(found.values).mean() > 0.5:
            cells.check_mark(found, texts)
        read = {t: v for t, v in zip(texts, found.values.tolist(), strict=True) if np.isfinite(v)}

    def plain(item: Any) -> Any:
        if not isinstance(item, str):
            return None if item is pd.NA else item
        return None if item.lower() in (*BLANKS, "none") else read.get(item, item.replace("−", "-"))

    def vector(items: list[Any]) -> Array | None:
        try:
            numbers = np.array([plain(item) for item in items], dtype=np.float64).ravel()
        except (TypeError, ValueError):
            return None
        return np.where(np.isfinite(numbers), numbers, np.nan)

    return list(map(vector, rows))


def _tags(cells: _Cells) -> Column | None:
    """Read lists, or text whose parts are short and recur in other company."""
    is_sure = cells.is_forced or cells.has_lists
    is_sure = is_sure or all(lists.inside_brackets(text) is not None for text in cells.sample)
    separator = None if is_sure else lists.separator_of(cells.texts)
    if not is_sure and separator is None:
        return None
    bags = [[*dict.fromkeys(filter(None, map(_tag, each)))] for each in _split(cells, cells.texts)]
    counts = Counter(tag for bag in bags for tag in bag)
    if not is_sure:
        recurring = sum(count for count in counts.values() if count > 1)
        words = sum(len(tag.split()) * count for tag, count in counts.items())
        needed = 0.8 if separator == "," else 0.3
        if recurring < needed * counts.total() or words > 3 * counts.total():
            return None
    return cells.bags(TAGS, bags)


def _tag(item: Any) -> str | None:
    text = as_file_text(item)
    return text if text is None else str(text)


def _ids(cells: _Cells) -> Column | None:
    """Read short texts that all differ, and share no word but one that all have."""
    if not cells.is_forced:
        if len(cells.texts) < max(_FEWEST_IDS, 0.95 * cells.uses.sum()) or cells.warning:
            return None
        if not all(map(_KEY.fullmatch, cells.sample)):
            words = Counter(w for text in cells.texts for w in set(words_in(text)))
            shared = sum(count for count in words.values() if 1 < count < len(cells.texts))
            if shared > 0.2 * len(cells.texts) or words.total() > 4 * len(cells.texts):
                return None
            if shared:
                cells.warning = Notice(
                    "columns.texts_like_ids",
                    role=cells.rules.role,
                    name=cells.name,
                    option=Option("drop_features", [cells.name]),
                )
                return _text(cells)
        cells.warning = Notice(
            "columns.ids_left_out",
            role=cells.rules.role,
            name=cells.name,
            option=Option("drop_features", [cells.name]),
        )
    return cells.bags(ID, [[str(text)] for text in cells.texts])


def _categories(cells: _Cells) -> Column | None:
    texts = list(map(str, cells.texts))
    if all(text.lower() in (*YES, *NO) and text.isalpha() for text in texts):
        return cells.bags(CATEGORY, [["yes" if text.lower() in YES else "no"] for text in texts])
    is_few = len(texts) <= min(_MOST_CATEGORIES, len(cells.values) / 3)
    words = np.mean([len(words_in(text)) for text in texts[:: len(texts) // _SAMPLE + 1]])
    is_short = words <= 1 or (words < 1.5 and len(texts) <= len(cells.values) / 2)
    if cells.is_forced or cells.values.dtype == "category" or is_few or is_short:
        return cells.bags(CATEGORY, [[text] for text in texts])
    return None


def _text(cells: _Cells) -> Column:
    texts = map(str, cells.texts)
    return cells.bags(TEXT, [[f"={t}", *dict.fromkeys(words_in(t))] for t in texts])
