"""Read a number for each known node."""

from typing import Any

import numpy as np
import pandas as pd

from wilnet.data.targets import Numbers
from wilnet.errors import WilnetError, warn
from wilnet.notices import Notice, Option
from wilnet.options import Input, InputOptions
from wilnet.readers.columns.checks import likely_marker
from wilnet.readers.columns.deciding import Rules
from wilnet.readers.columns.numbers import Marks, measurements
from wilnet.readers.nodes.matching import NodeRegistry
from wilnet.readers.targets.known_cells import known_cells


def read_values(registry: NodeRegistry, values: Any, options: InputOptions) -> Numbers:
    """Read the numbers, which may have a unit and either decimal mark."""
    if options.multilabel:
        raise WilnetError(Notice("values.multilabel"))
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
            Notice(
                "values.two_values",
                node=str(cells.index[row]),
                first=numbers[row],
                second=by_node[positions[row]],
            )
        )
    if given.sum() > 2 and (marker := likely_marker(numbers[given])):
        warn(Notice("values.marker_as_value", marker=marker, option=Option("unknown", [marker])))
    edge_counts = registry.network.graph.neighbour_counts  # without the nodes that were added
    is_alone = given.sum() > 3 and (
        positions[-1] >= edge_counts.size or not edge_counts[positions[-1]]
    )
    if is_alone and numbers[-1] and np.isclose(numbers[-1], np.nansum(numbers[:-1]), 1e-4):
        warn(Notice("values.total_as_value", value=numbers[-1]))
    return Numbers(by_node, unit, source=source)


def _strays(cells: pd.Series, number_count: int) -> WilnetError:
    texts = cells.map(str).unique()
    if len(cells) > number_count:
        return WilnetError(Notice("values.not_numbers", texts=texts))
    return WilnetError(
        Notice("values.strays", count=len(cells), node=str(cells.index[0]), texts=texts[:1])
    )
