"""Metrics of classification, regression, ranking and calibration."""

import numpy as np

from wilnet.graph import Array

CALIBRATION_BINS = 10
MIN_PROBABILITY = 1e-6  # in the log loss, so that one class without a label leaves it finite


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


def detection_scores(is_positive: Array, is_claimed: Array) -> dict[str, float]:
    """Return the precision and the recall of one class. Each is NaN if it has nothing to count."""
    hits = np.sum(is_positive & is_claimed)
    counts = {"precision": is_claimed.sum(), "recall": is_positive.sum()}
    return {name: float(hits / count) if count else np.nan for name, count in counts.items()}


def log_loss(truth: Array, probabilities: Array) -> float:
    own = probabilities[np.arange(truth.size), truth]
    return float(-np.log(own.clip(MIN_PROBABILITY)).mean())


def multilabel_scores(truth: Array, predicted: Array) -> dict[str, float]:
    """Score two masks of nodes x labels. Macro-F1 is over the labels that either has."""
    hits, sizes = np.sum(truth * predicted, axis=0), truth.sum(axis=0) + predicted.sum(axis=0)
    return {
        "micro_f1": float(2 * hits.sum() / max(sizes.sum(), 1)),
        "macro_f1": float(np.sum(2 * hits / sizes.clip(1)) / max(np.count_nonzero(sizes), 1)),
        "exact_match": float(np.all(truth == predicted, axis=1).mean()),
    }


def regression_scores(truth: Array, estimates: Array) -> dict[str, float]:
    """R² is NaN if the truth is constant, and so is the correlation if either is."""
    from scipy.stats import spearmanr

    squared, varies = float(np.mean((truth - estimates) ** 2)), np.ptp(truth) > 0
    return {
        "mean_absolute_error": float(np.abs(truth - estimates).mean()),
        "root_mean_squared_error": squared**0.5,
        "r2": float(1 - squared / truth.var()) if varies else np.nan,
        "spearman": float(spearmanr(truth, estimates)[0])
        if varies and np.ptp(estimates)
        else np.nan,
    }


def ranking_scores(is_positive: Array, scores: Array) -> dict[str, float]:
    from sklearn.metrics import average_precision_score, roc_auc_score

    if is_positive.all() or not is_positive.any():
        return {"roc_auc": np.nan, "average_precision": np.nan}
    return {
        "roc_auc": float(roc_auc_score(is_positive, scores)),
        "average_precision": float(average_precision_score(is_positive, scores)),
    }


def one_against_the_rest(
    truth: Array, probabilities: Array, class_sizes: Array
) -> dict[str, float]:
    """Return the means of `ranking_scores` over the classes present, or the smaller of two's."""
    scores, classes = probabilities, np.unique(truth)
    if class_sizes.size == 2:
        # Where probabilities round to 1, their ratio still orders the nodes.
        logarithms = np.log(probabilities + 1e-300)
        scores, classes = logarithms - logarithms[:, ::-1], np.array([class_sizes.argmin()])
    each = [ranking_scores(truth == number, scores[:, number]) for number in classes]
    return {name: float(np.mean([found[name] for found in each])) for name in each[0]}


def calibration_bins(confidence: Array, correct: Array) -> Array:
    """Return three rows over equal bins of confidence: counts, summed confidence and hits."""
    bins = np.minimum((confidence * CALIBRATION_BINS).astype(int), CALIBRATION_BINS - 1)
    return np.array([np.bincount(bins, w, CALIBRATION_BINS) for w in (None, confidence, correct)])


def calibration_error(bins: Array) -> float:
    """Return the expected calibration error: the mean gap between confidence and accuracy."""
    counts, confidence, hits = bins
    return float(np.abs(confidence - hits).sum() / counts.sum())


def wilson_interval(hits: float, trials: float) -> tuple[float, float]:
    """Return Wilson's 95% interval. SciPy's takes no effective, fractional sample size."""
    z = 1.959964
    centre = (hits + z**2 / 2) / (trials + z**2)
    spread = z * (hits * (trials - hits) / trials + z**2 / 4) ** 0.5 / (trials + z**2)
    return float(max(centre - spread, 0)), float(min(centre + spread, 1))
