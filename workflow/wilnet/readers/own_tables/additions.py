"""What people have added to one of wilnet's own tables: columns, and answers of their own."""

import re

import numpy as np

from wilnet.graph import Array
from wilnet.readers.own_tables import layouts
from wilnet.readers.own_tables.layouts import KNOWN, PREDICTED
from wilnet.readers.own_tables.predictions import SavedPredictions
from wilnet.readers.own_tables.table import OwnTable

_FURTHER_NUMBERS = re.compile(r"doubt|novelty|shortlist(_.*)?", re.DOTALL)


def saved_predictions(own: OwnTable) -> SavedPredictions | None:
    """Return the classes of a table of predictions, if it is one and still has its labels."""
    if own.layout is not layouts.PREDICTIONS or own.answer is None:
        return None
    return SavedPredictions(own, own.answer)


def added_columns(own: OwnTable, classes: SavedPredictions | None) -> list[int]:
    """Return the positions of the columns that wilnet did not fill, less any row numbers."""
    headings = (*own.layout.others, *own.layout.optional)
    if own.answer is not None:
        headings = tuple(name for name in headings if name not in own.layout.answers)
    written = {own.ids, own.marker, own.answer, *own.row_names, *map(own.position, headings)}
    if classes is not None:
        written |= {*classes.columns.values(), classes.set_column}
    others = [i for i in range(own.frame.shape[1]) if i not in written]
    return [i for i in others if not _is_optional(own, i)]


def _is_optional(own: OwnTable, position: int) -> bool:
    """Return whether an option added the column. People may use the same names for notes."""
    heading = str(own.frame.columns[position]).casefold()
    if heading == "reasons" and own.layout is layouts.RANKING:
        return bool(own.is_filled(position).all())
    if not own.has_statuses:
        return False
    if heading == "reasons":
        return bool(own.is_filled(position)[own.is_marked(PREDICTED)].all())
    if not _FURTHER_NUMBERS.fullmatch(heading):
        return False
    return not np.isnan(own.numbers(position)[own.is_filled(position)]).any()


def edited_rows(own: OwnTable, classes: SavedPredictions | None) -> Array:
    """Return a mask of the rows whose answer or status contradicts the rest of the row."""
    if classes is not None:
        return classes.is_edited
    if own.answer is None:
        return np.zeros(len(own.frame), dtype=bool)
    value, low, high = map(own.numbers, (own.answer, own.position("low"), own.position("high")))
    is_outside = (value < low) | (value > high) | np.isnan(value)
    is_uncertain = own.is_marked(KNOWN) & (low < high)
    is_unexpected = ~own.is_marked(KNOWN, PREDICTED)
    return np.asarray(own.is_filled(own.answer) & (is_outside | is_uncertain | is_unexpected))
