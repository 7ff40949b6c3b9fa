"""Score predictions against held-back labels, beside guessing and beside what was stated.

A metric NAME has the score of guessing as `baseline_NAME`, and what was stated as `expected_NAME`.
Guessing gives every node the commonest known class, or the mean of the known values.
"""

import numpy as np
import pandas as pd

from wilnet.data.dataset import Dataset
from wilnet.data.spellings import as_index, class_key
from wilnet.data.targets import Classes, Multilabel
from wilnet.errors import WilnetError, warn
from wilnet.graph import Array
from wilnet.notices import Notice
from wilnet.options import OPTIONS
from wilnet.readers.nodes.matching import positions
from wilnet.uncertainty.performance import Estimate

# The input options that concern a table of true answers.
TRUTH_OPTIONS = [name for name, option in OPTIONS.items() if option.reads_truth]


def stated(name: str, expected: Estimate | float | None) -> dict[str, float]:
    """Return the entries for what was stated of a metric. They are NaN if it was withheld."""
    if isinstance(expected, float):
        return {f"expected_{name}": expected}
    keys = (f"expected_{name}{ending}" for ending in ("", "_low", "_high"))
    return dict(zip(keys, expected or [np.nan] * 3, strict=True))


def beside_guessing(
    rows: Array, own: dict[str, float], guessed: dict[str, float]
) -> dict[str, float]:
    """Return each metric followed by its score for guessing, after the number of nodes."""
    found: dict[str, float] = {"nodes": rows.size}
    for name, value in own.items():
        found |= {name: value, f"baseline_{name}": guessed[name]}
    return found


def scored_rows(truth: Dataset, is_counted: Array) -> Array:
    """Return the rows of the counted nodes that have a true answer."""
    has_truth = truth.target.is_known[: is_counted.size]
    if strangers := truth.nodes[is_counted.size :].tolist():
        warn(Notice("truth.strangers", count=len(strangers), ids=strangers))
    if not (rows := np.flatnonzero(is_counted & has_truth)).size:
        raise WilnetError(Notice("truth.nothing_to_score", count=int(has_truth.sum())))
    return rows


def true_columns(truth: Dataset, names: pd.Index, rows: Array) -> Array:
    """Return the column of each true class. Those that were not predicted come after the others."""
    columns = positions(names, truth.class_names)
    ours, theirs = (as_index([*map(class_key, each)]) for each in (names, truth.class_names))
    columns = np.where(columns < 0, positions(ours, theirs), columns)
    if (columns < 0).all():
        raise WilnetError(Notice("truth.other_classes", actual=truth.class_names, predicted=names))
    if isinstance(truth.target, Classes):
        is_present = np.isin(np.arange(columns.size), truth.target.codes[rows])
    else:
        is_present = truth.target.narrowed(Multilabel).matrix[rows].sum(axis=0) > 0
    if (is_new := (columns < 0) & is_present).any():
        warn(
            Notice("truth.new_classes", count=int(is_new.sum()), classes=truth.class_names[is_new])
        )
    return np.where(is_new, len(names) + np.cumsum(is_new) - 1, columns)
