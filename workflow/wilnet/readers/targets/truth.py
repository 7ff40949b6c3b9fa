"""Checks that what was read as the true answers is not the predictions, or in another order."""

import re
from typing import Any

import numpy as np
import pandas as pd

from wilnet.data.spellings import as_texts, class_key, id_order, is_missing
from wilnet.errors import WilnetError, quote_some
from wilnet.graph import Array
from wilnet.readers.columns.numbers import Marks, read_numbers
from wilnet.readers.missing import NO, YES
from wilnet.readers.network import Network
from wilnet.readers.nodes.matching import positions
from wilnet.readers.tables import names
from wilnet.readers.targets.label_columns import option_name

_WORDS_FOR_TRUE = {"true", "truth", "groundtruth", "gt", "gold", "actual", "correct", "corrected"}
_PREDICTED_HEADINGS = ("label", "value")


def check_column(truth: Network, answers: pd.Series, is_counted: Array) -> None:
    """Ask if a usual name chose the column, while another also holds such answers.

    People add the truth to a copy of the predictions, whose own column has that usual name.
    """
    if truth.label_table is None or len(truth.class_sources) != 1:
        return
    heading = truth.class_sources[0]
    if _WORDS_FOR_TRUE.intersection(names.words(heading)):
        return
    is_suspect = names.plain(heading) in _PREDICTED_HEADINGS and (
        _has_word_classes(truth)
        or _agrees(truth, answers)[is_counted & (truth.classes[: len(answers)] >= 0)].all()
    )
    rivals = [
        name
        for name, column in truth.label_table.items()
        if (is_suspect or _WORDS_FOR_TRUE.intersection(names.words(name)))
        and _holds_other_answers(column, truth)
    ]
    if rivals:
        raise WilnetError(
            f"The true {truth.target} could be in {quote_some([heading, *rivals])}. Choose with "
            f"{option_name(truth)} when you score, or keep only that column."
        )


def check_order(truth: Network, answers: pd.Series, is_known: Array) -> None:
    """Refuse a truth without ids, unless a saved table's rows are evidently in its order."""
    if not truth.labels_by_line:
        return
    is_sorted = (np.diff(id_order(answers.index)) > 0).all()
    if not (is_sorted and _agrees(truth, answers)[is_known].all()):
        raise WilnetError(
            "The truth has no node ids, and the rows of the predictions may no longer be in the "
            "order of its lines. Add a column of ids to it, or give --truth to predict or estimate."
        )


def _has_word_classes(truth: Network) -> bool:
    """Return whether no column would hold the same classes by chance, as with 0 and 1."""
    texts = [str(name).lower() for name in truth.class_names]
    is_common = all(names.is_number(text) or text in (*YES, *NO) for text in texts)
    return truth.values is None and not is_common


def _agrees(truth: Network, answers: pd.Series) -> Array:
    """Return for each of the first nodes whether its true answer is this one."""
    count = len(answers)
    if truth.values is not None:
        return np.isclose(truth.values[:count], answers.to_numpy(dtype=np.float64), rtol=1e-4)
    keys = np.array([*map(class_key, truth.class_names), None], dtype=object)
    if truth.memberships is None:
        codes, distinct = pd.factorize(answers)
        given = np.array([*map(class_key, distinct), ""], dtype=object)[codes]
        return np.asarray(keys[truth.classes[:count]] == given)
    rows = truth.memberships[:count].tolil().rows
    pairs = zip(rows, answers, strict=True)
    return np.array([{*keys[row]} == {*map(class_key, _items(own))} for row, own in pairs])


def _holds_other_answers(column: pd.Series, truth: Network) -> bool:
    """Return whether most cells are answers of the truth's kind, and some differ from it."""
    column = column[as_texts(column).to_numpy(zero_copy_only=False) != ""]
    texts = as_texts(column).dictionary_encode()
    codes, distinct = texts.indices.to_numpy(), texts.dictionary.to_pylist()
    cells: Any = distinct
    if truth.values is not None:
        cells = read_numbers(distinct, Marks()).values
        is_answer = np.isfinite(cells)
    else:
        keys = set(map(class_key, truth.class_names))
        lists = [[text] if class_key(text) in keys else _items(text) for text in distinct]
        is_answer = np.array([{*map(class_key, each)} <= keys for each in lists], dtype=bool)
        cells = distinct if truth.memberships is None else lists
    if 2 * is_answer[codes].sum() <= len(column):
        return False
    rows = positions(truth.nodes, column.index)
    by_node = np.full(len(truth.nodes), None, dtype=object)
    by_node[rows[rows >= 0]] = pd.Series(cells, dtype=object).to_numpy()[codes[rows >= 0]]
    return not _agrees(truth, pd.Series(by_node))[rows[rows >= 0]].all()


def _items(cell: Any) -> list[Any]:
    if isinstance(cell, str):
        return [part.strip(" '\"") for part in re.split("[;|,]", cell.strip("[]()")) if part]
    return [] if is_missing(cell) else list(cell)
