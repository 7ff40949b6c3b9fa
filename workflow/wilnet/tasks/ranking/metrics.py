"""Score a ranking by how soon the members came back that were left out of it."""

import numpy as np

from wilnet.graph import Array
from wilnet.uncertainty.performance import ranking_auc


def recovery(ahead: Array, candidate_count: int) -> dict[str, float]:
    """Return the median rank and the ROC AUC, from the share of nodes `ahead` of each member."""
    area, low, high = ranking_auc(ahead)
    median = round(float(np.median(ahead)) * candidate_count) + 1
    return {"median_rank": median, "roc_auc": area, "low": low, "high": high}
