"""Read a number for each known node."""

from typing import Any

import numpy as np
import pandas as pd

from wilnet.data.targets import Numbers
from wilnet.errors import WilnetError, count_of, quote_some, warn
from wilnet.options import Input, InputOptions
from wilnet.readers.columns.deciding import Rules
from wilnet.readers.columns.doubts import likely_marker
from wilnet.readers.columns.numbers import Marks, measurements
from wilnet.readers.nodes.matching import NodeRegistry
from wilnet.readers.targets.cells import known_cells


def read_values(registry: NodeRegistry, values: Any, options: InputOptions) -> Numbers:
    """Read the numbers, which may have a unit and either decimal mark."""
    if options.multilabel:
        raise WilnetError("An estimate is one number for each node. Leave out --multilabel.")
    registry.inputs |= Input.NUMBERS
    cells, positions, markers, source = known_cells(registry, values, options, Numbers)
    cells = cells.astype(str) if cells.infer_objects().dtype == bool else cells.infer_objects()
    marks = Marks(options.decimal, source.delimiter)
    words = (str(marker).strip().lower() for marker in markers)
    # A cell that is a number already has no decimal mark to read, and says nothing of the others'.
    is_read = np.zeros(len(cells), dtype=bool)
    if cells.dtype == object:
        is_read[:] = [isinstance(cell, float) for cell in cells.tolist()]
    texts = cells.mask(is_read, "") if is_read.any() else cells
    numbers, is_blank, unit = measurements(
        texts, marks, lambda row: f"Node {str(cells.index[row])!r}", dict.fromkeys(words, "")
    )
    if is_read.any():
        numbers[is_read] = cells[is_read].to_numpy(dtype=np.float64)
        is_blank[is_read] = np.isnan(numbers[is_read])
    if (is_stray := ~np.isfinite(numbers) & ~is_blank).any():
        raise _strays(cells[is_stray], np.isfinite(numbers).sum())
    numbers = np.where(np.isin(numbers, Rules(missing=markers).missing_numbers), np.nan, numbers)
    by_node, given = np.full(len(registry.nodes), np.nan), ~np.isnan(numbers)
    by_node[positions[given]] = numbers[given]
    for row in np.flatnonzero(given & (by_node[positions] != numbers))[:1]:
        raise WilnetError(
            f"Node {str(cells.index[row])!r} has two values, {numbers[row]:.12g} and "
            f"{by_node[positions[row]]:.12g}. Keep one, or their mean."
        )
    if given.sum() > 2 and (marker := likely_marker(numbers[given])):
        warn(f"{marker} is read as a value. If it means 'not known', give --unknown={marker}")
    # A node that only the values name is beyond those of the graph.
    is_alone = (
        given.sum() > 3 and not registry.network.graph.neighbour_counts[positions[-1] :][:1].any()
    )
    if is_alone and numbers[-1] and np.isclose(numbers[-1], np.nansum(numbers[:-1]), 1e-4):
        warn(f"The last value, {numbers[-1]:g}, is the sum of the others. Remove it, if a total.")
    return Numbers(by_node, unit, source=source)


def _strays(cells: pd.Series, number_count: int) -> WilnetError:
    texts = cells.map(str).unique()
    if len(cells) > number_count:
        return WilnetError(
            f"The values are not numbers ({quote_some(texts, 3)}). Choose another --value-column, "
            "or for classes, use `wilnet predict`."
        )
    return WilnetError(
        f"{count_of(len(cells), 'value is', 'values are')} no finite number in the unit of the "
        f"others: node {str(cells.index[0])!r} has {quote_some(texts, 1).removesuffix(', ...')}. "
        "Correct it, or if it means 'not known', declare it with --unknown."
    )
