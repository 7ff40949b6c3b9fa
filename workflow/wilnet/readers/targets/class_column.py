"""Choose the column or the node attribute that holds the classes, or the values."""

import re

import pandas as pd
import pyarrow.compute as pc

from wilnet.data.spellings import as_texts
from wilnet.data.targets import Numbers, Target
from wilnet.errors import WilnetError
from wilnet.notices import Notice
from wilnet.readers.columns.numbers import Marks, read_numbers
from wilnet.readers.missing import NO_NUMBER
from wilnet.readers.tables import names
from wilnet.system import limits
from wilnet.wording import count_of

_MOST_LISTED = 8
_NODE_TYPE = re.compile(r"(?i:labels)(\(\w+\))?$|:LABEL$")


def target_column(frame: pd.DataFrame, kind: type[Target]) -> int:
    """Return the position of the one column that can hold this kind of target, or else ask."""
    return value_column(frame) if kind is Numbers else class_column(frame)


def value_column(frame: pd.DataFrame) -> int:
    """Return the one column of numbers; a usual name decides among several."""
    numeric = []
    for position in range(frame.shape[1]):
        texts = as_texts(frame.iloc[:, position]).unique().to_pylist()[:200]
        texts = [text for text in texts if text.lower() not in NO_NUMBER]
        if texts and read_numbers(texts, Marks()).is_numeral.mean() > 0.5:
            numeric.append(position)
    named = [i for i in numeric if names.plain(frame.columns[i]) in ("value", "values", "target")]
    if len(candidates := named or numeric) == 1:
        return candidates[0]
    if not frame.shape[1]:
        raise WilnetError(Notice("values.none_given"))
    raise WilnetError(
        Notice("values.ambiguous_column", columns=frame.columns[candidates])
        if candidates
        else Notice("values.no_column", columns=frame.columns)
    )


def class_column(frame: pd.DataFrame) -> int:
    """Return the one column whose values repeat as classes do. A usual name decides a tie."""
    if frame.shape[1] == 1 and names.plain(frame.columns[0]) in ("group", "groups", "labels"):
        return 0  # even with many values, as lists of labels have
    counts = {}
    for position in range(frame.shape[1]):
        values = as_texts(frame.iloc[:, position])
        values = values.filter(pc.not_equal(values, ""))
        distinct = len(values.unique())
        is_sparse = len(values) < len(frame) or len(frame) < 4
        if 0 < distinct <= limits.limit("WILNET_MAX_CLASSES") and (
            is_sparse or distinct < len(values)
        ):
            counts[position] = (distinct, len(values))
    plain = [names.plain(column) for column in frame.columns]
    # In network tools `label` is most often a name, and `y` a coordinate.
    named = [
        i
        for i, (distinct, filled) in counts.items()
        if plain[i] in names.CLASS_NAMES
        and not (plain[i] == "y" and "x" in plain)
        and (distinct <= filled / 2 or filled < len(frame) or plain[i] != "label")
    ]
    grouping = [
        i for i, (n, filled) in counts.items() if 2 * n <= filled or 2 * filled < len(frame)
    ]
    # A graph database calls a node's type its labels. Unlike a class, every node has one.
    if named and all(
        _NODE_TYPE.search(str(frame.columns[i])) and counts[i][1] == len(frame) for i in named
    ):
        named += [i for i, (_, filled) in counts.items() if filled < len(frame)]
    candidates = named or grouping or list(counts)
    if len(candidates) == 1:
        return candidates[0]
    if not frame.shape[1]:
        raise WilnetError(Notice("labels.none_given"))
    if len(candidates) > _MOST_LISTED:  # among many yes/no features, a class has more values
        candidates = sorted(candidates, key=lambda i: not 2 < counts[i][0] <= 50)
    listed = [
        f"{str(frame.columns[i])[:60]!r} ({count_of(counts[i][0], 'value')})"
        for i in candidates[:_MOST_LISTED]
    ]
    if len(candidates) > _MOST_LISTED:
        listed.append(f"or {len(candidates) - _MOST_LISTED:,} more")
    raise WilnetError(
        Notice("labels.ambiguous_column", columns=", ".join(listed))
        if listed
        else Notice("labels.no_column", columns=frame.columns)
    )
