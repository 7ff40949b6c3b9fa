"""Score several predicted labels against held-back ones."""

import numpy as np
import pandas as pd

from wilnet.data.dataset import Dataset
from wilnet.data.targets import Multilabel
from wilnet.evaluation import metrics
from wilnet.graph import Array
from wilnet.tasks.common.scoring import beside_guessing, scored_rows, true_columns


def score_multilabel(
    truth: Dataset, is_counted: Array, labels: pd.Series, names: pd.Index, known_shares: Array
) -> dict[str, float]:
    """Return the metrics. Guessing gives the commonest label, and any that most nodes have."""
    rows = scored_rows(truth, is_counted)
    columns = true_columns(truth, names, rows)
    actual, predicted, guessed = np.zeros((3, rows.size, max(len(names), columns.max() + 1)), bool)
    actual[:, columns] = truth.target.narrowed(Multilabel).matrix[rows].toarray()
    numbers = {name: number for number, name in enumerate(names)}
    for row, own in zip(predicted, labels.iloc[rows], strict=True):
        row[[numbers[name] for name in own]] = True
    guessed[:, [known_shares.argmax(), *np.flatnonzero(known_shares > 0.5)]] = True
    return beside_guessing(
        rows, *(metrics.multilabel_scores(actual, each) for each in (predicted, guessed))
    )
