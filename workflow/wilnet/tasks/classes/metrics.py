"""Score predicted classes against held-back ones."""

import numpy as np
import pandas as pd

from wilnet.data.dataset import Dataset
from wilnet.data.targets import Classes
from wilnet.evaluation import metrics
from wilnet.graph import Array
from wilnet.tasks.common.scoring import beside_guessing, scored_rows, true_columns


def score_classes(
    truth: Dataset,
    is_counted: Array,
    labels: pd.Series,
    probabilities: pd.DataFrame,
    known_shares: Array,
    sets: pd.DataFrame | None,
) -> dict[str, float]:
    """Return the metrics. A true class without a known node counts as never predicted."""
    rows, names = scored_rows(truth, is_counted), probabilities.columns
    columns = true_columns(truth, names, rows)
    count, actual = (
        max(len(names), columns.max() + 1),
        columns[truth.target.narrowed(Classes).codes[rows]],
    )
    padding = (0, 0), (0, count - len(names))
    scores = np.pad(probabilities.to_numpy(dtype=np.float64)[rows], padding)
    predicted, shares = names.get_indexer(pd.Index(labels.iloc[rows].tolist())), known_shares

    def scored(classes: Array, scores: Array) -> dict[str, float]:
        found = metrics.classification_scores(actual, classes, np.bincount(actual, minlength=count))
        del found["minority_recall"]
        if count == 2:
            rare = 1 - int(shares.argmax())
            found |= metrics.detection_scores(actual == rare, classes == rare)
            found |= metrics.ranking_scores(actual == rare, scores[:, rare])
        return found | {"log_loss": metrics.log_loss(actual, scores)}

    guesses = np.pad(np.tile(shares, (rows.size, 1)), padding)
    found = beside_guessing(
        rows, scored(predicted, scores), scored(guesses.argmax(axis=1), guesses)
    )
    everyone, is_correct = np.arange(rows.size), predicted == actual
    confidence = scores[everyone, predicted]
    found["mean_confidence"] = confidence.mean()
    found["calibration_error"] = metrics.calibration_error(
        metrics.calibration_bins(confidence, is_correct)
    )
    if sets is not None:
        found["coverage"] = np.pad(sets.to_numpy()[rows], padding)[everyone, actual].mean()
    return found
