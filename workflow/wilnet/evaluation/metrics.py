"""Metrics of classification, ranking and calibration."""

import numpy as np

from wilnet.graph import Array

CALIBRATION_BINS = 10


def classification_scores(truth: Array, predicted: Array, class_sizes: Array) -> dict[str, float]:
    """Return accuracy, and means over the classes present. The minority is the smallest one."""
    count = class_sizes.size
    actual = np.bincount(truth, minlength=count)
    hits = np.bincount(truth[truth == predicted], minlength=count)
    claimed = np.bincount(predicted, minlength=count)
    present, involved = actual > 0, actual + claimed > 0
    recalls = hits[present] / actual[present]
    return {
        "accuracy": float(hits.sum() / truth.size),
        "balanced_accuracy": float(recalls.mean()),
        "macro_f1": float(np.mean(2 * hits[involved] / (actual + claimed)[involved])),
        "minority_recall": float(recalls[class_sizes[present].argmin()]),
    }


def ranking_scores(is_positive: Array, scores: Array) -> dict[str, float]:
    from sklearn.metrics import average_precision_score, roc_auc_score

    if is_positive.all() or not is_positive.any():
        return {"roc_auc": np.nan, "average_precision": np.nan}
    return {
        "roc_auc": float(roc_auc_score(is_positive, scores)),
        "average_precision": float(average_precision_score(is_positive, scores)),
    }


def calibration_bins(confidence: Array, correct: Array) -> Array:
    """Return three rows over equal bins of confidence: counts, summed confidence and hits."""
    bins = np.minimum((confidence * CALIBRATION_BINS).astype(int), CALIBRATION_BINS - 1)
    return np.array([np.bincount(bins, w, CALIBRATION_BINS) for w in (None, confidence, correct)])


def calibration_error(bins: Array) -> float:
    """Return the expected calibration error: the mean gap between confidence and accuracy."""
    counts, confidence, hits = bins
    return float(np.abs(confidence - hits).sum() / counts.sum())


def wilson_interval(hits: float, trials: float) -> tuple[float, float]:
    """Return Wilson's 95% interval. It is in scipy.stats, which takes half a second to import."""
    z = 1.959964
    centre = (hits + z**2 / 2) / (trials + z**2)
    spread = z * (hits * (trials - hits) / trials + z**2 / 4) ** 0.5 / (trials + z**2)
    return float(max(centre - spread, 0)), float(min(centre + spread, 1))
