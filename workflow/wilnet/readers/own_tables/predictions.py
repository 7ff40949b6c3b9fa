"""The classes, probabilities and sets in a saved table of predictions."""

from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from wilnet.data.spellings import is_number
from wilnet.graph import Array
from wilnet.readers.own_tables.layouts import (
    KNOWN,
    PREDICTED,
    SEPARATOR,
    STATUSES,
    UNREACHABLE,
    stem,
    without_mark,
)
from wilnet.readers.own_tables.table import OwnTable

ROUNDING = 0.0051  # a spreadsheet may have kept only two decimals
_MAX_ROUNDING_OF_SUM = 0.3
_MAX_DAMAGED_SHARE = 0.02
_PREFIXES = ("class_", "probability_")  # of a class that is called like a column; in graph files


class SavedPredictions:
    """A class's column is known by its heading, which is also among the labels."""

    def __init__(self, own: OwnTable, answer: int) -> None:
        self._own, self._answer = own, answer
        self._codes, self._distinct = _distinct_texts(own, answer)
        self._confidence = own.numbers(own.position("confidence"))
        self._has_status = own.is_marked(*STATUSES)  # as a row of totals has not

    @cached_property
    def columns(self) -> dict[Any, int]:
        """The position of each class's probabilities, by the name of the class."""
        own = self._own
        taken = {own.ids, self._answer, *map(own.position, ("status", "confidence"))}
        others = [i for i in range(own.frame.shape[1]) if i not in taken]
        found: dict[Any, list[int]] = {}
        for position in others:
            if (name := self._class_named(own.frame.columns[position])) is not None:
                found.setdefault(name, []).append(position)
        columns = {name: self._most_like_confidence(each) for name, each in found.items()}
        columns = {name: i for name, i in columns.items() if self._is_probability(i)}
        # With some rows deleted, a class may be nobody's label. It is what the others leave.
        if not self._add_up([*columns.values()]):
            spare = [i for i in others if i not in columns.values() and self._is_unused_class(i)]
            if spare and self._add_up([*columns.values(), *spare]):
                columns |= {own.frame.columns[i]: i for i in spare}
        # In the order in which they were written, since that decides a tie between two shares.
        by_length = all(is_number(str(name)) for name in columns)
        ordered = sorted(columns, key=lambda name: (len(str(name)) * by_length, str(name)))
        return {name: columns[name] for name in ordered}

    def _class_named(self, heading: Any) -> Any:
        """Return the class that a heading stands for, or None."""
        listed, spellings, by_case = self._label_spellings
        while str(heading):
            if f"{SEPARATOR}{heading}{SEPARATOR}" in listed or _loose(heading) in spellings:
                return heading
            if str(heading).casefold() in by_case:
                return by_case[str(heading).casefold()]
            prefix = next(filter(str(heading).startswith, _PREFIXES), None)
            heading = "" if prefix is None else str(heading).removeprefix(prefix)
        return None

    @cached_property
    def _label_spellings(self) -> tuple[str, set[object], dict[str, str]]:
        """The labels as one text, in their loose spellings, and their parts by lower case."""
        listed = "\n".join(f"{SEPARATOR}{text}{SEPARATOR}" for text in self._distinct)
        parts = {part for text in self._distinct for part in text.split(SEPARATOR)}
        return listed, set(map(_loose, self._distinct)), {p.casefold(): p for p in sorted(parts)}

    def _most_like_confidence(self, positions: list[int]) -> int:
        """Choose between a class's column and one of the same name, such as `doubt`."""
        if len(positions) == 1:
            return positions[0]
        return max(positions, key=lambda i: _is_close(self._own.numbers(i), self._confidence).sum())

    def _is_probability(self, position: int) -> bool:
        numbers = self._own.numbers(position)
        numbers = numbers[self._has_status & ~np.isnan(numbers)]
        return bool(numbers.size and numbers.min() >= 0 and numbers.max() <= 1 + ROUNDING)

    def _is_unused_class(self, position: int) -> bool:
        numbers = self._own.numbers(position)
        is_zero_if_known = (numbers[self._own.is_marked(KNOWN)] == 0).all()
        return bool(is_zero_if_known and np.nansum(numbers % 1) and self._is_probability(position))

    def _add_up(self, positions: list[int]) -> bool:
        """Return whether nearly all rows add up to 1, as closely as their decimals allow."""
        if not positions:
            return False
        numbers = np.column_stack([self._own.numbers(position) for position in positions])
        head = np.nan_to_num(numbers[self._own.is_marked(PREDICTED)][:1000])
        tolerance = min(sum(map(_last_digit, head.T)), _MAX_ROUNDING_OF_SUM)
        is_off = np.abs(numbers.sum(axis=1) - 1) > tolerance
        return bool(np.mean(is_off & self._has_status) <= _MAX_DAMAGED_SHARE)

    @cached_property
    def names(self) -> pd.Index:
        return pd.Index([*self.columns], dtype=object, tupleize_cols=False)

    @cached_property
    def probabilities(self) -> Array:
        """Rows x classes."""
        table = np.empty((len(self._own.frame), len(self.columns)), order="F")
        for column, position in enumerate(self.columns.values()):
            table[:, column] = self._own.numbers(position)
        return table

    @cached_property
    def _by_spelling(self) -> dict[object, Any]:
        return {_loose(name): name for name in self.names} | {str(n): n for n in self.names}

    def _items(self, text: str) -> list[Any]:
        """Split a list of classes, whose own names may hold the separator."""
        for spelling in (text, _loose(text)):
            if spelling in self._by_spelling:
                return [self._by_spelling[spelling]]
        parts, items = text.split(SEPARATOR) if text else [], []
        while parts:
            starts = (SEPARATOR.join(parts[:count]) for count in range(len(parts), 0, -1))
            item = next((start for start in starts if start in self._by_spelling), parts[0])
            items.append(self._by_spelling.get(item, item.strip()))
            parts = parts[item.count(SEPARATOR) + 1 :]
        return items

    @cached_property
    def _lists(self) -> list[list[Any]]:
        """The classes in each distinct label."""
        return [self._items(text) for text in self._distinct]

    @cached_property
    def _is_valid(self) -> Array:
        """Whether all classes in each distinct label have a column."""
        return np.array([{*each} <= self.columns.keys() for each in self._lists], dtype=bool)

    def _indicator(self, lists: list[list[Any]]) -> Array:
        rows = [[name in each for name in self.columns] for each in map(set, lists)]
        return np.array(rows, dtype=bool).reshape(len(lists), len(self.columns))

    @cached_property
    def _is_exclusive(self) -> bool:
        """Whether each row's probabilities add up to 1, as they do for one class a node."""
        return self._add_up([*self.columns.values()])

    @cached_property
    def is_multilabel(self) -> bool:
        has_several = np.array([len(each) > 1 for each in self._lists]) & self._is_valid
        if self._is_exclusive:
            return bool(has_several[self._codes[self._own.is_marked(KNOWN)]].any())
        # Otherwise, the columns of some classes were deleted.
        return bool(self.columns) and bool(self._is_valid.all() or has_several.any())

    def labels(self, *, as_lists: bool) -> pd.Series:
        """Return each row's class, or its list of classes, as the headings spell them."""
        if as_lists or self.is_multilabel:
            distinct: list[Any] = self._lists
        else:
            pairs = zip(self._distinct, self._lists, strict=True)
            distinct = [each[0] if len(each) == 1 else text or None for text, each in pairs]
        return pd.Series(distinct, dtype=object).take(self._codes).reset_index(drop=True)

    @cached_property
    def known_shares(self) -> Array:
        known = self._codes[self._own.is_marked(KNOWN)]
        counts = np.bincount(known, minlength=len(self._distinct))
        return np.asarray(counts @ self._indicator(self._lists) / max(known.size, 1))

    @property
    def is_complete(self) -> Array:
        """A mask of the rows that have a label, and a probability for each class."""
        has_label = self._own.is_filled(self._answer) | self.is_multilabel
        has_numbers = ~np.isnan(self.probabilities).any(axis=1)
        has_numbers &= self._is_exclusive or self.is_multilabel
        return np.asarray(self._is_valid[self._codes] & has_label & has_numbers)

    @cached_property
    def set_column(self) -> int | None:
        """The position of the conformal sets. A user's column `set` holds other words."""
        for position, heading in enumerate(self._own.frame.columns):
            if stem(heading) == "set" and position not in self.columns.values():
                items = {n for t in _distinct_texts(self._own, position)[1] for n in self._items(t)}
                if items <= self.columns.keys():
                    return position
        return None

    def sets(self) -> Array | None:
        """Return rows x classes, true for the classes in a row's set."""
        if self.set_column is None:
            return None
        codes, texts = _distinct_texts(self._own, self.set_column)
        return np.asarray(self._indicator([*map(self._items, texts)])[codes])

    @cached_property
    def is_edited(self) -> Array:
        """A mask of the rows whose label or status is not the one that their numbers give."""
        own = self._own
        has_label, is_known = own.is_filled(self._answer), own.is_marked(KNOWN)
        is_edited = has_label & ~own.is_marked(KNOWN, PREDICTED)
        if not (self._is_exclusive or self.is_multilabel):  # some classes' columns were deleted
            return np.asarray(is_edited)
        given, numbers = self._indicator(self._lists)[self._codes], self.probabilities
        is_certain = _is_close(numbers, given).all(axis=1)
        fits = np.where(is_known, is_certain, self._fits_prediction(given))
        fits &= self._is_valid[self._codes]
        return np.asarray(is_edited | (has_label & ~own.is_marked(UNREACHABLE) & ~fits))

    def _fits_prediction(self, given: Array) -> Array:
        numbers = self.probabilities
        if not self.is_multilabel:
            of_label = np.where(given, numbers, 0).sum(axis=1)
            return np.asarray(_is_close(of_label, self._confidence) | np.isnan(self._confidence))
        # A label is given if it is the likeliest, or above a threshold that the objective sets.
        is_likeliest = _is_close(numbers, numbers.max(axis=1, keepdims=True))

        def fits(threshold: Any) -> Array:
            may_be_given = is_likeliest | (numbers > threshold - ROUNDING)
            may_be_lacking = numbers < threshold + ROUNDING
            return np.asarray(np.where(given, may_be_given, may_be_lacking).all(axis=1))

        is_predicted = self._own.is_marked(PREDICTED)
        return max(fits(0.5), fits(self.known_shares), key=lambda each: each[is_predicted].sum())


def _distinct_texts(own: OwnTable, position: int) -> tuple[Array, list[str]]:
    encoded = own.texts(position).dictionary_encode()
    texts = [str(without_mark(text)) for text in encoded.dictionary.to_pylist()]
    return encoded.indices.to_numpy(), texts


def _loose(name: object) -> object:
    """Return what stays the same when a program takes a class for a number or a truth value."""
    text = str(name).strip()
    with suppress(ValueError):
        if np.isfinite(number := float(text.replace(",", "."))):
            return (number,)
    return (text.lower(),) if text.lower() in ("true", "false") else text


def _last_digit(numbers: Array) -> float:
    """Return the step to which these probabilities were rounded, or about that of a fresh file."""
    return 10.0 ** -next((n for n in (1, 2, 3, 4) if np.allclose(numbers, numbers.round(n), 0)), 5)


def _is_close(first: Array, second: Array) -> Array:
    return np.asarray(np.abs(first - second) <= ROUNDING)
