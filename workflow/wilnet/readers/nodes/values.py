"""Attach known numbers to a network's nodes."""

from typing import Any

import numpy as np
import pandas as pd

from wilnet.errors import WilnetError, count_of, quote_some, warn
from wilnet.graph import Array
from wilnet.options import InputOptions
from wilnet.readers.columns.deciding import Rules
from wilnet.readers.columns.doubts import likely_marker
from wilnet.readers.columns.numbers import Marks, read_numbers
from wilnet.readers.missing import NO_NUMBER
from wilnet.readers.network import Network
from wilnet.readers.nodes.labels import known_cells


def attach_values(network: Network, labels: Any, options: InputOptions) -> None:
    """Set `network.values`; `classes` is 0 for a known node."""
    if options.multilabel:
        raise WilnetError("An estimate is one number for each node. Leave out --multilabel.")
    network.values = np.empty(0)
    cells, positions, markers = known_cells(network, labels, options)
    numbers = _numbers(cells, markers, Marks(options.decimal, network.label_delimiter), network)
    network.values, given = np.full(len(network.nodes), np.nan), ~np.isnan(numbers)
    network.values[positions[given]] = numbers[given]
    for row in np.flatnonzero(given & (network.values[positions] != numbers))[:1]:
        raise WilnetError(
            f"Node {str(cells.index[row])!r} has two values, {numbers[row]:.12g} and "
            f"{network.values[positions[row]]:.12g}. Keep one, or their mean."
        )
    network.classes = np.where(np.isnan(network.values), -1, 0)
    network.class_names = pd.Index(["value"])
    if given.sum() > 2 and (marker := likely_marker(numbers[given])):
        warn(f"{marker} is read as a value. If it means 'not known', give --unknown={marker}")
    is_alone = given.sum() > 3 and not network.graph.neighbour_counts[positions[-1]]
    if is_alone and numbers[-1] and np.isclose(numbers[-1], np.nansum(numbers[:-1]), 1e-4):
        warn(f"The last value, {numbers[-1]:g}, is the sum of the others. Remove it, if a total.")


def _numbers(cells: pd.Series, markers: list[Any], marks: Marks, network: Network) -> Array:
    """NaN where one is not known."""
    cells = cells.infer_objects()
    if cells.dtype.kind in "iuf":
        numbers = cells.to_numpy(dtype=np.float64, na_value=np.nan, copy=True)
        is_stray = np.isinf(numbers)
    else:
        codes, distinct = pd.factorize(cells.map(str, na_action="ignore").astype(object))
        declared = {str(marker).strip() for marker in markers}
        texts = [text.strip() for text in distinct]
        texts = ["" if text.lower() in NO_NUMBER or text in declared else text for text in texts]
        found = read_numbers(texts, marks, obey=True)
        if found.doubtful is not None:
            raise WilnetError(
                f"The value {texts[found.doubtful]!r} can be read in two ways. Give the decimal "
                "mark with --decimal . or --decimal ,"
            )
        numbers, network.value_unit = np.append(found.values, np.nan)[codes], found.unit
        is_stray = np.array([*map(bool, texts), False])[codes] & np.isnan(numbers)
    if is_stray.any():
        raise _strays(cells[is_stray], np.isfinite(numbers).sum())
    return np.where(np.isin(numbers, Rules(missing=markers).missing_numbers), np.nan, numbers)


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
