"""A column whose type has been decided, and what the user is told of it."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np

from wilnet.graph import Array
from wilnet.notices import Notice
from wilnet.options import COLUMN_TYPES
from wilnet.readers.columns.times import as_words

NUMBER, TIME, CATEGORY, TAGS, TEXT, VECTOR, ID = COLUMN_TYPES
_COMMONEST = 3


@dataclass(frozen=True, eq=False)
class Column:
    """By row, `values` holds:

    number, time : a float, NaN where it is missing. A time is in days, and `unit` is its kind;
        without a unit, it is in the user's own numbers.
    vector : a row of such floats.
    category, tags, text, id : the position of the cell in `items`, or -1 where it is missing.
        Each of `items` lists a distinct cell's category, tags or words.
    """

    name: str
    type: str
    values: Array
    items: list[list[str]] | None = None
    unit: str = ""
    warning: Notice | None = None  # why the user should look at it, and what to do

    @property
    def is_given(self) -> Array:
        """A mask of the rows that have a value."""
        if self.items is not None:
            return self.values >= 0
        return np.asarray(np.isfinite(self.values).reshape(len(self.values), -1).any(axis=1))

    def facts(self) -> dict[str, Any]:
        """Return what `wilnet inspect` shows of it."""
        found: dict[str, Any] = {"name": self.name, "type": self.type}
        if self.items is not None:
            counts: Counter[str] = Counter()
            uses = np.bincount(self.values[self.values >= 0], minlength=len(self.items))
            for items, count in zip(self.items, uses.tolist(), strict=True):
                for item in items[self.type == TEXT :]:  # a text's first item is all of it
                    counts[item] += count
            commonest = dict(sorted(counts.items(), key=lambda c: (-c[1], c[0]))[:_COMMONEST])
            missing = int(np.sum(self.values < 0))
            return found | {"missing": missing, "distinct": len(counts), "commonest": commonest}
        is_given = np.isfinite(self.values).reshape(len(self.values), -1)
        found["missing"] = int(np.sum(~is_given.any(axis=1)))
        if self.type == VECTOR:
            found["length"] = self.values.shape[1]
        if is_given.any():
            given = self.values if is_given.all() else self.values.ravel()[is_given.ravel()]
            ends = [float(given.min()), float(given.max())]
            is_dated = self.type == TIME and self.unit
            found["range"] = [as_words(e, self.unit) for e in ends] if is_dated else ends
        return found | ({"unit": self.unit} if self.unit else {})
