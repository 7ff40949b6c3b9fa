"""Paired comparisons of the study's methods.

Within a replicate all methods see the same graphs and labels, so each replicate gives one paired
difference in accuracy, averaged over the experiment's grid. Replicates are independent.
"""

import math
from itertools import combinations

import numpy as np
import pandas as pd
from scipy.special import stdtr

from wilnet.graph import Array
from wilnet.study.tables.aggregate import half_width

LEVEL = 0.05
BEST, NOT_SHOWN_WORSE, WORSE = "best", "not shown to be worse", "worse"
COLUMNS = ["experiment", "method", "difference", "low", "high", "p_value", "replicates"]


def comparison(scores: pd.DataFrame, focus: str) -> pd.DataFrame:
    """Return the focus's accuracy minus each other method's, in each experiment.

    Each interval is Student's at 95%, uncorrected. The p-values are Holm-corrected over all rows.
    """
    rows = []
    for experiment, own in scores.groupby("experiment", sort=False):
        accuracy = _by_replicate(own)
        for method in accuracy.columns.drop(focus) if focus in accuracy else ():
            sample = accuracy[focus] - accuracy[method]
            mean, count = sample.mean(), sample.count()
            spread = half_width(sample.std(), count)
            rows.append(
                (experiment, method, mean, mean - spread, mean + spread, _p_value(sample), count)
            )
    table = pd.DataFrame(rows, columns=COLUMNS)
    return table.assign(p_value=holm(table["p_value"].to_numpy(float)))


def standings(scores: pd.DataFrame) -> dict[tuple[str, str], str]:
    """Say, by experiment and method, which is best and which are shown to be worse than it.

    The best is chosen in hindsight, so Holm's correction runs over all pairs of methods.
    """
    found = {}
    for experiment, own in scores.groupby("experiment", sort=False):
        accuracy = _by_replicate(own)
        best, pairs = accuracy.mean().idxmax(), list(combinations(accuracy.columns, 2))
        p_values = holm(np.array([_p_value(accuracy[a] - accuracy[b]) for a, b in pairs]))
        differing = [set(pair) for pair, p in zip(pairs, p_values, strict=True) if p < LEVEL]
        for method in accuracy.columns:
            other = WORSE if {best, method} in differing else NOT_SHOWN_WORSE
            is_best = math.isclose(accuracy[method].mean(), accuracy[best].mean())
            found[str(experiment), method] = BEST if is_best else other
    return found


def holm(p_values: Array) -> Array:
    """Return Holm's (1979) step-down adjustment. A missing p-value stays missing."""
    order = np.argsort(p_values)[: np.count_nonzero(~np.isnan(p_values))]
    adjusted = np.full(len(p_values), np.nan)
    adjusted[order] = np.maximum.accumulate(p_values[order] * np.arange(order.size, 0, -1))
    return np.minimum(adjusted, 1)


def _by_replicate(scores: pd.DataFrame) -> pd.DataFrame:
    return scores.pivot_table("accuracy", "replicate", "method", sort=False)


def _p_value(differences: pd.Series) -> float:
    """Return the two-sided p-value of the paired t-test."""
    sample = differences.dropna().round(12)  # so that equal differences are equal
    if len(sample) < 2:
        return math.nan
    if sample.nunique() == 1:  # t is undefined, as happens on a small network; use the sign test
        return 2.0 ** (1 - len(sample)) if sample.iloc[0] else 1.0
    return float(2 * stdtr(len(sample) - 1, -abs(sample.mean()) / sample.sem()))
