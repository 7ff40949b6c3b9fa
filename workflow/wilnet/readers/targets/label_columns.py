"""The cells that hold labels: lists, and columns that say yes or no to their own heading."""

import re
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from wilnet.data.spellings import as_texts, is_text
from wilnet.data.targets import Numbers, Target, TargetSource
from wilnet.errors import WilnetError, warn
from wilnet.notices import Notice
from wilnet.options import InputOptions, as_list
from wilnet.readers.columns.lists import items_of, named_separator, separator_of
from wilnet.readers.missing import marks_in
from wilnet.readers.tables import names
from wilnet.readers.tables.typed import as_file_text

COLLECTIONS = (list, set, frozenset, tuple, dict, np.ndarray)
_PRINTED_LIST = re.compile(r"""\[\s*((?P<quoted>["'].*["'])|-?\d+)?\s*\]""")


class Answers(NamedTuple):
    """The cells that hold classes, labels or values, by node id, and where they came from."""

    cells: pd.Series
    source: TargetSource


def chosen(options: InputOptions) -> list[Any]:
    """Return the columns that the options name as the labels."""
    wanted = as_list(options.label_column)
    if len(wanted) > 1 and not options.multilabel:
        warn(Notice("labels.several_columns", used=wanted[-1]))
        return wanted[-1:]
    return wanted


def as_file_cells(cells: pd.Series, kind: type[Target]) -> pd.Series:
    """Return typed cells as a CSV file would hold them, but leave known values as numbers."""
    kept = float if kind is Numbers else ()
    texts = [cell if isinstance(cell, kept) else as_file_text(cell) for cell in cells.tolist()]
    return pd.Series(texts, cells.index, dtype=object)


def without_lists(cells: pd.Series) -> pd.Series:
    """Return `["ham"]` as its one class and `[]` as not known, as annotation tools mean them."""
    if is_text(cells):
        texts = [text for text in as_texts(cells).unique().to_pylist() if text]
        found = [match for match in map(_PRINTED_LIST.fullmatch, texts) if match]
        # Among other names, [1] is a name too.
        if not found or not (len(found) == len(texts) or any(each["quoted"] for each in found)):
            return cells
        lists = {match[0]: items_of(match[0], ",") for match in found}
        items = [lists.get(text, text) for text in cells.tolist()]
    elif cells.dtype.kind == "O" and cells.dtype != "category":
        items = cells.tolist()
    else:
        return cells
    if not any(isinstance(cell, COLLECTIONS) for cell in items):
        return cells
    return pd.Series([*map(_only_item, items)], cells.index, dtype=object)


def _only_item(cell: Any) -> Any:
    items = cell.tolist() if isinstance(cell, np.ndarray) else cell
    if not isinstance(items, COLLECTIONS) or isinstance(items, dict) or len(items) > 1:
        return items
    return next(iter(items), None)


def evident_columns(frame: pd.DataFrame, options: InputOptions) -> list[int]:
    """Return the yes/no columns, or the one of lists, if these are evidently the labels."""
    is_named = [names.plain(name) in names.CLASS_NAMES for name in frame]
    if any(is_named) and not options.multilabel:
        return []
    flags = [i for i in range(frame.shape[1]) if marks_in(frame.iloc[:, i]) is not None]
    others = [i for i in range(frame.shape[1]) if i not in flags]
    if not options.multilabel and not others:
        raise WilnetError(Notice("labels.only_flags"))
    if not options.multilabel or any(is_named[i] for i in others):
        return []
    for i in others if flags else ():
        words = as_texts(frame.iloc[:, i]).to_pandas().value_counts()
        strays = [word for word in words.index[:100] if marks_in(pd.Series([word])) is None]
        if words[strays].sum() + words.iloc[100:].sum() <= len(frame) / 4:
            raise WilnetError(
                Notice("labels.flag_with_strays", column=str(frame.columns[i]), strays=strays)
            )
    lists = [i for i in others if _holds_lists(frame.iloc[:, i])]
    if lists and (lists[1:] or flags[1:]):
        raise WilnetError(
            Notice("labels.ambiguous_label_columns", columns=frame.columns[lists + flags])
        )
    return lists or flags


def is_label(column: pd.Series, ids: pd.Index) -> bool:
    """Return whether it says yes or no to its heading, and holds no labels called 0 and 1."""
    is_named = names.plain(column.name) in names.CLASS_NAMES
    return ids.is_unique and not is_named and marks_in(column) is not None


def from_columns(frame: pd.DataFrame, options: InputOptions) -> pd.Series:
    """Return each row's labels, or None if it is blank."""
    rows: list[Any] = [None] * len(frame)
    for name, column in frame.items():
        cells: list[Any]
        if (marks := marks_in(column)) is not None:
            cells = [None if mark != mark else [name] * int(mark) for mark in marks.tolist()]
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


def _holds_lists(column: pd.Series) -> bool:
    return bool(pc.any(pc.match_substring_regex(as_texts(column), r"[;|]|^\s*\[")).as_py())
