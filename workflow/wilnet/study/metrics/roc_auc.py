"""The area under the ROC curve."""

import numpy as np

from wilnet.errors import WilnetError
from wilnet.evaluation.metrics import ranking_scores
from wilnet.study.metrics import Outcome, metric


@metric("ROC AUC")
def roc_auc(outcome: Outcome) -> float:
    """Return the chance that a node of the second class ranks above one of the first."""
    if (count := outcome.known.class_count) != 2:
        raise WilnetError(f"ROC AUC takes two classes, not {count}. Choose another `metric`.")
    # Where probabilities round to 1, their ratio still orders the nodes.
    odds = np.diff(np.log(outcome.probabilities + 1e-300))[:, 0]
    return ranking_scores(outcome.truth == 1, odds)["roc_auc"]
