"""Score estimates against held-back values."""

import numpy as np
import pandas as pd

from wilnet.data.dataset import Dataset
from wilnet.data.targets import Numbers
from wilnet.evaluation import metrics
from wilnet.graph import Array
from wilnet.tasks.common.scoring import beside_guessing, scored_rows


def score_values(
    truth: Dataset, is_counted: Array, values: pd.Series, intervals: pd.DataFrame, known_mean: float
) -> dict[str, float]:
    """Return the metrics, and how often the intervals hold the true value."""
    rows = scored_rows(truth, is_counted)
    actual, estimates = truth.target.narrowed(Numbers).values[rows], values.to_numpy()[rows]
    both = (
        metrics.regression_scores(actual, x) for x in (estimates, np.full(rows.size, known_mean))
    )
    low, high = intervals.to_numpy()[rows].T
    return beside_guessing(rows, *both) | {
        "coverage": float(np.mean((low <= actual) & (actual <= high)))
    }
