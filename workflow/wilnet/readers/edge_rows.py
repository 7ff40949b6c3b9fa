"""The edges as the user listed them, before repeats merge, with the columns that describe them."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from wilnet.graph import Array

# By heading, a cell for each edge. An array has a row of numbers for each.
EdgeColumns = dict[str, "pd.Series | Array"]


@dataclass(frozen=True, eq=False)
class EdgeRows:
    """An end is a node's number, or -1 where it is missing."""

    sources: Array
    targets: Array
    columns: EdgeColumns
    kinds: dict[str, Array] = field(default_factory=dict)  # the rows of each, the commonest first
    delimiter: str | None = None  # which hints at the decimal mark

    def renumbered(self, numbers: Array) -> "EdgeRows":
        """Node i becomes node `numbers[i]`."""
        sources, targets = (np.append(numbers, -1)[ends] for ends in (self.sources, self.targets))
        return replace(self, sources=sources, targets=targets)
