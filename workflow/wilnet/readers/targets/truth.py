"""Read held-back answers, and check that they are not the predictions, or in another order."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from wilnet.data.dataset import Dataset
from wilnet.data.spellings import as_texts, class_key, id_order, is_missing, is_number
from wilnet.data.targets import Classes, Multilabel, Numbers, Target
from wilnet.errors import WilnetError, recorded_notices, warn
from wilnet.graph import Array, Cleaning, Graph
from wilnet.notices import Notice
from wilnet.options import InputOptions
from wilnet.readers.columns.numbers import Marks, read_numbers
from wilnet.readers.missing import NO, YES
from wilnet.readers.network import Network
from wilnet.readers.nodes.matching import NodeRegistry, positions
from wilnet.readers.tables import names
from wilnet.readers.targets.classes import read_classes
from wilnet.readers.targets.multilabel import read_multilabel
from wilnet.readers.targets.values import read_values

_WORDS_FOR_TRUE = {"true", "truth", "groundtruth", "gt", "gold", "actual", "correct", "corrected"}
_PREDICTED_HEADINGS = ("label", "value")
_READERS: dict[type[Target], Callable[[NodeRegistry, Any, InputOptions], Target]] = {
    Classes: read_classes,
    Multilabel: read_multilabel,
    Numbers: read_values,
}


def read_truth(
    truth: Any,
    answers: pd.Series,
    is_counted: Array,
    options: Mapping[str, Any],
    kind: type[Target],
    like: Dataset | None = None,
) -> Dataset:
    """Read true answers, in any form that labels can have, into a dataset without edges.

    That starts with the nodes of the predicted `answers`, of which a mask says which are scored.
    `like` is the dataset that was predicted, if it is at hand. Its attributes may hold the truth,
    and its column of labels is tried first in a table.
    """
    if truth is None:
        raise WilnetError(Notice("truth.none_given"))
    network = Network(Graph(sparse.csr_array((len(answers),) * 2)), Cleaning(), answers.index)
    if like is not None and not like.sides:
        network = replace(
            network,
            attributes=like.attributes,
            other_ids=like.other_ids,
            id_headings=like.id_headings,
            in_id_order=like.sorted_count == len(like.nodes),
        )

    def read(given: Any, **more: Any) -> Dataset:
        registry = NodeRegistry.of(network)
        chosen = InputOptions(**{"multilabel": kind is Multilabel, **more, **options})
        return registry.dataset(_READERS[kind](registry, given, chosen))

    if like is not None and isinstance(truth, str) and truth in like.attributes:
        return read(None, label_column=truth)
    if options.get("label_column") is not None:
        return read(truth)
    headings = [] if like is None else list(like.target.source.headings)
    attempts = [headings] if kind is Multilabel and headings else [[each] for each in headings]
    for columns in [*attempts, None]:
        try:
            with recorded_notices(silent=True) as warnings:
                dataset = read(truth, label_column=columns)
            break
        except WilnetError:
            if columns is None:
                raise
    _check_column(dataset, answers, is_counted)
    for warning in warnings:
        warn(warning)
    return dataset


def _check_column(truth: Dataset, answers: pd.Series, is_counted: Array) -> None:
    """Ask if a usual name chose the column, while another also holds such answers.

    People add the truth to a copy of the predictions, whose own column has that usual name.
    """
    target, table = truth.target, truth.target.source.other_columns
    if table is None or len(target.source.headings) != 1:
        return
    heading = target.source.headings[0]
    if _WORDS_FOR_TRUE.intersection(names.words(heading)):
        return
    is_suspect = names.plain(heading) in _PREDICTED_HEADINGS and (
        _has_word_classes(truth)
        or _agrees(truth, answers)[is_counted & target.is_known[: len(answers)]].all()
    )
    rivals = [
        name
        for name, column in table.items()
        if (is_suspect or _WORDS_FOR_TRUE.intersection(names.words(name)))
        and _holds_other_answers(column, truth)
    ]
    if rivals:
        raise WilnetError(
            Notice(
                "truth.ambiguous_column",
                noun=target.noun,
                columns=[heading, *rivals],
                option=target.column_option,
            )
        )


def check_order(truth: Dataset, answers: pd.Series, is_known: Array) -> None:
    """Refuse a truth without ids, unless a saved table's rows are evidently in its order."""
    if not truth.target.source.is_by_line:
        return
    is_sorted = (np.diff(id_order(answers.index)) > 0).all()
    if not (is_sorted and _agrees(truth, answers)[is_known].all()):
        raise WilnetError(Notice("truth.order_in_doubt"))


def _has_word_classes(truth: Dataset) -> bool:
    """Return whether no column would hold the same classes by chance, as with 0 and 1."""
    texts = [str(name).lower() for name in truth.class_names]
    is_common = all(is_number(text) or text in (*YES, *NO) for text in texts)
    return not isinstance(truth.target, Numbers) and not is_common


def _agrees(truth: Dataset, answers: pd.Series) -> Array:
    """Return for each of the first nodes whether its true answer is this one."""
    count, target = len(answers), truth.target
    if isinstance(target, Numbers):
        return np.isclose(target.values[:count], answers.to_numpy(dtype=np.float64), rtol=1e-4)
    keys = np.array([*map(class_key, truth.class_names), None], dtype=object)
    if isinstance(target, Classes):
        codes, distinct = pd.factorize(answers)
        given = np.array([*map(class_key, distinct), ""], dtype=object)[codes]
        return np.asarray(keys[target.codes[:count]] == given)
    rows = target.narrowed(Multilabel).matrix[:count].tolil().rows
    pairs = zip(rows, answers, strict=True)
    return np.array([{*keys[row]} == {*map(class_key, _items(own))} for row, own in pairs])


def _holds_other_answers(column: pd.Series, truth: Dataset) -> bool:
    """Return whether most cells are answers of the truth's kind, and some differ from it."""
    column = column[as_texts(column).to_numpy(zero_copy_only=False) != ""]
    texts = as_texts(column).dictionary_encode()
    codes, distinct = texts.indices.to_numpy(), texts.dictionary.to_pylist()
    cells: Any = distinct
    if isinstance(truth.target, Numbers):
        cells = read_numbers(distinct, Marks()).values
        is_answer = np.isfinite(cells)
    else:
        keys = set(map(class_key, truth.class_names))
        lists = [[text] if class_key(text) in keys else _items(text) for text in distinct]
        is_answer = np.array([{*map(class_key, each)} <= keys for each in lists], dtype=bool)
        cells = distinct if isinstance(truth.target, Classes) else lists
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
