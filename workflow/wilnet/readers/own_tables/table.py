"""Recognise one of wilnet's own tables in a frame, and find its columns."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from wilnet.data.spellings import as_seen, as_texts, is_text, without_blanks
from wilnet.errors import WilnetError, warn
from wilnet.graph import Array
from wilnet.notices import Notice
from wilnet.readers.columns.numbers import Marks, plain_numbers, read_numbers
from wilnet.readers.missing import is_among
from wilnet.readers.own_tables.layouts import NODE, Layout, fitting_layouts, stem, without_mark
from wilnet.readers.tables import names


@dataclass(frozen=True, eq=False)
class OwnTable:
    """A table that wilnet wrote. People may since have sorted, extended or edited it."""

    layout: Layout
    frame: pd.DataFrame
    marker: int  # the position of the layout's marker
    _numbers: dict[int, Array] = field(default_factory=dict)

    def position(self, heading: str) -> int | None:
        """Return where a column is. A class may have the same name in another case."""
        if heading == self.layout.marker:
            return self.marker
        headings = [*map(str, self.frame.columns)]
        if heading in headings:
            return headings.index(heading)
        stems = [*map(stem, headings)]
        return stems.index(heading) if heading in stems else None

    @cached_property
    def row_names(self) -> list[int]:
        """The positions of the row numbers that pandas, R or Polars added."""

        def holds_numbers(position: int) -> bool:
            return bool(pc.all(pc.match_substring_regex(self.texts(position), r"^\d*$")).as_py())

        headings = enumerate(self.frame.columns)
        return [i for i, name in headings if names.is_row_names(name) and holds_numbers(i)]

    @cached_property
    def ids(self) -> int:
        """The position of the ids, as far as the table alone tells. They were written first."""
        if (position := self.position(NODE)) is not None:
            return position
        return next(i for i in range(self.frame.shape[1]) if i not in self.row_names)

    def before_marker(self, ids: int) -> list[int]:
        """Return the columns between the ids and the marker, where the answers were written."""
        start = ids + 1 if ids < self.marker else 0  # a frame's index comes last
        return [i for i in range(start, self.marker) if i not in self.row_names]

    @cached_property
    def answer(self) -> int | None:
        """The position of the labels or values in a table of predictions or estimates."""
        if not self.has_statuses:
            return None
        between = self.before_marker(self.ids)
        if len(between) == 1 and self.position("confidence") != between[0]:
            return between[0]  # even if it was renamed, and another column now has its name
        found = (self.position(heading) for heading in self.layout.answers)
        return next((position for position in found if position is not None), None)

    @property
    def has_statuses(self) -> bool:
        return self.layout.marker == "status"

    @cached_property
    def words(self) -> pa.Array:
        """The marker's cells in lower case."""
        return _words(self.frame.iloc[:, self.marker])

    def is_marked(self, *words: str) -> Array:
        """Return a mask of the rows that have one of these words as their marker."""
        return is_among(self.words, words)

    def check_words(self) -> None:
        """Refuse a status of the user's own, and warn of such a way of sampling."""
        strays = self.words.filter(~self.is_marked("", *self.layout.words)).unique().to_pylist()
        if strays and self.has_statuses:
            raise WilnetError(Notice("own_tables.unknown_status", words=strays))
        if strays:
            warn(Notice("own_tables.unknown_sampling", words=strays))

    def texts(self, position: int) -> pa.Array:
        return as_texts(self.frame.iloc[:, position])

    def is_filled(self, position: int) -> Array:
        return ~is_among(pc.utf8_trim_whitespace(self.texts(position)), [""])

    def cells(self, position: int) -> pd.Series:
        """Return a column without the apostrophes that kept its texts from being formulas."""
        column = self.frame.iloc[:, position]
        if column.dtype == "category":
            column = column.astype(object)
        if is_text(column) and pc.any(pc.starts_with(self.texts(position), "'")).as_py():
            return column.astype(object).map(without_mark)
        return column

    def numbers(self, position: int | None) -> Array:
        """Return a column as numbers, with NaN for other cells, or throughout if it is absent."""
        if position is None:
            return np.full(len(self.frame), np.nan)
        if position not in self._numbers:
            self._numbers[position] = self._parsed(position)
        return self._numbers[position]

    def _parsed(self, position: int) -> Array:
        column = self.frame.iloc[:, position]
        if column.dtype.kind in "iuf":
            return column.to_numpy(dtype=np.float64, na_value=np.nan)
        if (plain := as_plain_numbers(column)) is not None:
            return plain
        # A spreadsheet may have saved them with decimal commas, or as percentages.
        encoded = self.texts(position).dictionary_encode()
        found = read_numbers(encoded.dictionary.to_pylist(), Marks())
        return np.asarray(found.values[encoded.indices] / (100 if found.unit == "%" else 1))


def as_plain_numbers(column: pd.Series) -> Array | None:
    """Return a column as numbers, if all its cells are blank or as programs write them."""
    texts = without_blanks(as_texts(column))
    return plain_numbers(pd.Series(pd.arrays.ArrowExtensionArray(texts)))


def recognise(frame: pd.DataFrame) -> OwnTable | None:
    """Return the frame as one of wilnet's own tables, or None if it is the user's."""
    layouts = fitting_layouts(frame.columns)
    if not layouts:
        return None
    frame = frame.set_axis(pd.Index([*map(without_mark, frame.columns)], dtype=object), axis=1)
    stems = [*map(stem, frame.columns)]
    found = [
        OwnTable(layout, frame, position)
        for layout in layouts
        for position, heading in enumerate(stems)
        if heading == layout.marker and _has_words(frame.iloc[:, position], layout, {*stems})
    ]
    # Classes may be called low and high, and a user may add labels to estimates.
    in_order = (own for own in found if stems[own.marker - 1] in own.layout.answers)
    return next(in_order, found[0] if found else None)


def _has_words(column: pd.Series, layout: Layout, headings: set[str]) -> bool:
    """Return whether a marker holds its layout's words. With all its headings, some will do."""
    if not layout.words:
        return True
    words = _words(column)
    own, filled = is_among(words, layout.words).sum(), np.sum(~is_among(words, [""]))
    if own == filled or layout.share_in(headings) < 1:
        return bool(own == filled > 0)
    # One or two headings are less evidence than four.
    return bool(own > (0 if layout.fewest_others else filled / 2))


def _words(column: pd.Series) -> pa.Array:
    encoded = as_texts(column).dictionary_encode()
    return pc.utf8_lower(as_seen(encoded.dictionary)).take(encoded.indices)
