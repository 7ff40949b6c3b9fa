"""Paired comparisons of the study's methods.

Within a replicate all methods see the same graphs and labels, so each replicate gives one paired
difference in the metric. A cell is what is compared at once: an experiment, averaged over its grid,
or one point of it. The scores are those of `aggregate.with_headline`.
"""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtr

from wilnet.graph import Array
from wilnet.study.tables.aggregate import half_width

LEVEL = 0.05
BEST, NOT_SHOWN_WORSE, WORSE = "best", "not shown to be worse", "worse"
COLUMNS = ["method", "difference", "low", "high", "p_value", "replicates"]
BY_EXPERIMENT = ("experiment",)


def comparison(
    scores: pd.DataFrame,
    focus: str,
    cell: Sequence[str] = BY_EXPERIMENT,
    families: Mapping[str, str] | None = None,
) -> pd.DataFrame:
    """Return the focus's score minus each other method's, in each cell.

    Each interval is Student's at 95%, uncorrected. The p-values are Holm-corrected over all rows,
    or within each family if `families` gives one for each experiment.
    """
    rows = []
    for key, own in scores.groupby(list(cell), sort=False):
        table = _by_replicate(own, "score")
        for method in table.columns.drop(focus) if focus in table else ():
            sample = table[focus] - table[method]
            mean, count = sample.mean(), sample.count()
            p_value = _p_value(table[focus], table[method])
            spread = math.nan if math.isnan(p_value) else half_width(sample.std(), count)
            rows.append((*key, method, mean, mean - spread, mean + spread, p_value, count))
    found = pd.DataFrame(rows, columns=[*cell, *COLUMNS]).astype({"p_value": float})
    family = found["experiment"].map(lambda name: families[name] if families else "")
    by_family = found["p_value"].groupby(family)
    return found.assign(p_value=by_family.transform(lambda p_values: holm(p_values.to_numpy())))


def standings(scores: pd.DataFrame, cell: Sequence[str] = BY_EXPERIMENT) -> dict[Any, str]:
    """Say, by cell and method, which is best and which are shown to be worse than it.

    The best is chosen in hindsight, so Holm's correction runs over all pairs of methods.
    """
    found = {}
    for key, own in scores.dropna(subset="merit").groupby(list(cell), sort=False):
        merit = _by_replicate(own, "merit")
        best, pairs = merit.mean().idxmax(), list(combinations(merit.columns, 2))
        p_values = holm(np.array([_p_value(merit[a], merit[b]) for a, b in pairs]))
        differing = [set(pair) for pair, p in zip(pairs, p_values, strict=True) if p < LEVEL]
        for method in merit.columns:
            other = WORSE if {best, method} in differing else NOT_SHOWN_WORSE
            is_best = math.isclose(merit[method].mean(), merit[best].mean())
            found[*key, method] = BEST if is_best else other
    return found


def holm(p_values: Array) -> Array:
    """Return Holm's (1979) step-down adjustment. A missing p-value stays missing."""
    order = np.argsort(p_values)[: np.count_nonzero(~np.isnan(p_values))]
    adjusted = np.full(len(p_values), np.nan)
    adjusted[order] = np.maximum.accumulate(p_values[order] * np.arange(order.size, 0, -1))
    return np.minimum(adjusted, 1)


def _by_replicate(scores: pd.DataFrame, column: str) -> pd.DataFrame:
    return scores.pivot_table(column, "replicate", "method", sort=False)


def _p_value(first: pd.Series, second: pd.Series) -> float:
    """Return the two-sided p-value of the paired t-test."""
    sample = (first - second).dropna()
    # Methods without chance, on a single split, repeat one observation. That is no sample.
    is_repeated = first.nunique() == second.nunique() == 1 and sample.any()
    if len(sample) < 2 or is_repeated:
        return math.nan
    # Scores are stored with six digits, so equal differences can come back a little unequal.
    largest = max(first.abs().max(), second.abs().max(), 1e-300)
    rounding = 2.01 * 10.0 ** (math.ceil(math.log10(largest)) - 6)
    if np.ptp(sample) <= rounding:  # t is undefined, as on a small network; use the sign test
        return 2.0 ** (1 - len(sample)) if abs(sample.mean()) > rounding else 1.0
    return float(2 * stdtr(len(sample) - 1, -abs(sample.mean()) / sample.sem()))
