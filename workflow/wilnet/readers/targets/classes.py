"""Read one class for each known node."""

import re
from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from wilnet.data.spellings import (
    as_index,
    as_texts,
    id_order,
    is_number,
    merge_spellings,
    merge_truth_values,
)
from wilnet.data.targets import Classes
from wilnet.errors import WilnetError, warn
from wilnet.graph import Array
from wilnet.notices import Notice, Option
from wilnet.options import InputOptions
from wilnet.readers.columns.numbers import Marks, read_numbers
from wilnet.readers.missing import MARKERS
from wilnet.readers.nodes.matching import NodeRegistry
from wilnet.readers.targets import label_columns
from wilnet.readers.targets.known_cells import known_cells
from wilnet.system import limits

_FEWEST_MEASUREMENTS, _NEARLY_ALL = 10, 0.7


class MeasurementsError(WilnetError):
    """The classes are numbers to estimate."""


def read_classes(
    registry: NodeRegistry, labels: Any, options: InputOptions, required: bool = True
) -> Classes:
    """Read the classes. Unless they are `required`, the graph need have no attribute of them."""
    cells, nodes, markers, source = known_cells(registry, labels, options, Classes, required)
    codes, class_names = encode(cells, markers, registry.notes)
    by_node, is_given = np.full(len(registry.nodes), -1, dtype=np.intp), codes >= 0
    by_node[nodes[is_given]] = codes[is_given]
    for row in np.flatnonzero(is_given & (by_node[nodes] != codes))[:1]:
        both = class_names[[codes[row], by_node[nodes[row]]]]
        raise WilnetError(
            Notice("labels.two_classes", node=str(registry.nodes[nodes[row]]), classes=both)
        )
    classes = Classes(by_node, class_names, source=source)
    _check_classes(classes)
    return classes


def encode(values: pd.Series, markers: list[Any], notes: list[Notice]) -> tuple[Array, pd.Index]:
    """Return each cell's position among the sorted classes, or -1 for a marker, and the classes.

    Spellings of one class are merged, and a list in a cell is refused. Each of several labels
    comes through here too.
    """
    if values.dtype == object:
        for position, value in enumerate(values.tolist()):
            if isinstance(value, label_columns.COLLECTIONS):
                raise WilnetError(
                    Notice("labels.list_in_cell", node=str(values.index[position]), classes=value)
                )
    codes, distinct = pd.factorize(values.astype(object) if values.dtype == "category" else values)
    if distinct.inferred_type == "string":
        merged, spellings = merge_spellings(as_texts(distinct), notes)
        if len(spellings) < distinct.size:
            codes, distinct = np.append(merged, -1)[codes], as_index(spellings)
    merged, distinct = merge_truth_values(distinct, notes)
    codes = np.append(merged, -1)[codes]
    texts = {"", *(str(marker).strip() for marker in markers)}
    texts |= {f"{text}.0" for text in texts if text.lstrip("-").isdecimal()}  # as pandas saves it
    classes = distinct.tolist()
    kept = [i for i, c in enumerate(classes) if str(c).strip() not in texts and c not in markers]
    check_measurements([classes[i] for i in kept], int(np.isin(codes, kept).sum()))
    limits.check_class_count(len(kept))
    class_names = as_index([classes[i] for i in kept])
    if all(is_number(str(name)) for name in class_names):
        order = id_order(class_names)
    else:
        order = np.array(sorted(range(len(kept)), key=lambda i: str(class_names[i])), dtype=np.intp)
    numbers = np.full(len(classes) + 1, -1)
    numbers[np.array(kept, dtype=np.intp)[order]] = np.arange(len(kept))
    return numbers[codes], class_names[order]


def check_measurements(classes: list[Any], label_count: int) -> None:
    """Whole numbers get only a warning, as one label for each class is a real use."""
    if len(classes) < max(_FEWEST_MEASUREMENTS, _NEARLY_ALL * label_count):
        return
    numbers = read_numbers([str(name) for name in classes[:2000]], Marks())
    if numbers.is_numeral.mean() < 0.9:
        return
    if np.nansum(numbers.values % 1):
        raise MeasurementsError(
            Notice(
                "labels.measurements", label_count=label_count, count=len(classes), classes=classes
            )
        )
    warn(
        Notice(
            "labels.like_measurements", label_count=label_count, count=len(classes), classes=classes
        )
    )


def _check_classes(classes: Classes) -> None:
    """Refuse classes that look like ids or like lists, and warn of those that may be slips."""
    texts, counts = [str(name) for name in classes.names], classes.counts
    is_mostly_known = counts.sum() > classes.codes.size / 2
    if len(texts) > 50 and len(texts) > 0.9 * counts.sum() and is_mostly_known:
        raise WilnetError(
            Notice(
                "labels.like_ids", label_count=counts.sum(), class_count=len(texts), classes=texts
            )
        )
    lists = {
        t: [part.strip(" '\"") for part in re.split("[;|,]", t.strip("[]{}()"))] for t in texts
    }
    seen = Counter(part for parts in lists.values() for part in set(parts))
    for text, parts in lists.items():
        # One such class could be a name with a comma; it is a list if its parts recur.
        if len(set(parts)) > 1 and all(seen[part] > 1 for part in parts) and not is_number(text):
            raise WilnetError(Notice("labels.class_is_list", text=text))
    spellings = Counter(text.casefold() for text in texts)
    if twins := [text for text in texts if spellings[text.casefold()] > 1]:
        warn(Notice("labels.differ_in_case", classes=twins))
    warn_of_markers(texts, counts)


def warn_of_markers(texts: list[str], counts: Array) -> None:
    suspects = [text for text in texts if text.casefold() in {*MARKERS, "-1", "-1.0"}]
    if sorted(texts) in (["+1", "-1"], ["-1", "1"]):  # the usual names of two classes
        suspects = []
    if "0" in texts and len(texts) > 2:
        among_words = not any(is_number(text) for text in texts if text != "0")
        if among_words or counts[texts.index("0")] > 0.75 * counts.sum():
            suspects.append("0")
    for text in suspects:
        warn(Notice("labels.marker_as_class", text=text, option=Option("unknown", [text])))
