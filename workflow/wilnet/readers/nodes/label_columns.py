"""Several labels from several columns: each a yes or no for its heading, or the name of a label."""

from typing import Any

import pandas as pd

from wilnet.errors import WilnetError, quote_some, warn
from wilnet.options import InputOptions, as_list
from wilnet.readers.columns.deciding import BLANKS, NO, YES
from wilnet.readers.columns.lists import items_of, named_separator, separator_of
from wilnet.readers.columns.numbers import Marks, read_numbers
from wilnet.readers.spellings import as_texts
from wilnet.readers.tables import names
from wilnet.readers.tables.typed import as_file_text

_FLAG_WORDS = {*YES, *NO, "0", "1", *BLANKS}


def label_columns(options: InputOptions) -> list[Any]:
    chosen = as_list(options.label_column)
    if len(chosen) > 1 and not options.multilabel:
        warn(f"Several label columns need --multilabel, so only {chosen[-1]!r} is used.")
        return chosen[-1:]
    return chosen


def evident_columns(frame: pd.DataFrame, options: InputOptions) -> list[int]:
    """Yes/no columns, or one of lists, if these are the labels; a title may stand beside them."""
    is_named = [names.plain(name) in names.CLASS_NAMES for name in frame]
    if any(is_named) and not options.multilabel:
        return []
    flags = [i for i in range(frame.shape[1]) if _is_flag(frame.iloc[:, i])]
    others = [i for i in range(frame.shape[1]) if i not in flags]
    if not options.multilabel and not others:
        raise WilnetError(
            "Every column is one of yes or no. Choose one with --label-column, or for multi-label "
            "data give --multilabel."
        )
    if not options.multilabel or any(is_named[i] for i in others):
        return []
    for i in others if flags else ():
        strays = [word for word in _words(frame.iloc[:, i]) if word not in _FLAG_WORDS]
        if len(strays) <= len(frame) / 4:
            raise WilnetError(
                f"{str(frame.columns[i])!r} is yes or no but for {quote_some(strays, 3)}. Correct "
                "that, or give --label-column for each column that holds labels."
            )
    lists = [i for i in others if _holds_lists(frame.iloc[:, i])]
    if lists and (lists[1:] or flags[1:]):
        raise WilnetError(
            f"The labels could be in {quote_some(frame.columns[lists + flags])}. Give "
            "--label-column for each column that holds them."
        )
    return lists or flags


def is_label(column: pd.Series, ids: pd.Index) -> bool:
    """Whether it says yes or no to its own heading, and does not hold labels called 0 and 1."""
    return ids.is_unique and names.plain(column.name) not in names.CLASS_NAMES and _is_flag(column)


def from_columns(frame: pd.DataFrame, options: InputOptions) -> pd.Series:
    """Each row's labels, or None if it is blank."""
    rows: list[Any] = [None] * len(frame)
    for name, column in frame.items():
        cells: list[Any]
        if _is_flag(column):
            cells = [
                None if word in BLANKS else [name] * (word in (*YES, "1"))
                for word in _words(column)
            ]
        else:
            texts = [as_file_text(cell) for cell in column]
            separator = _separator(texts, options)
            cells = [items_of(text, separator) for text in texts]
        pairs = zip(rows, cells, strict=True)
        rows = [row if cell is None else (row or []) + cell for row, cell in pairs]
    return pd.Series(rows, dtype=object)


def _separator(texts: list[Any], options: InputOptions) -> str | None:
    if options.label_separator is not None:
        return named_separator(options.label_separator)
    found = separator_of([text for text in texts if isinstance(text, str)])
    # With a column for each label, a comma is part of its name.
    return None if found in (",", " ") else found


def _words(column: pd.Series) -> list[str]:
    """In lower case, and with 0 and 1 in their plain spelling."""
    cells = as_texts(column).dictionary_encode()
    words = [text.strip().lower() for text in cells.dictionary.to_pylist()]
    if len(words) <= len(_FLAG_WORDS):
        numbers = read_numbers(words, Marks()).values
        words = [
            f"{n:.0f}" if n in (0, 1) else word for word, n in zip(words, numbers, strict=True)
        ]
    return [words[code] for code in cells.indices.to_pylist()]


def _is_flag(column: pd.Series) -> bool:
    return all(set(_words(part)) <= _FLAG_WORDS for part in (column.head(50), column))


def _holds_lists(column: pd.Series) -> bool:
    return any(";" in word or "|" in word or word.startswith("[") for word in _words(column))
