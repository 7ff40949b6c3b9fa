"""The area under the ROC curve."""

from wilnet.study.metrics import Outcome, metric


@metric("ROC AUC")
def roc_auc(outcome: Outcome) -> float:
    """Return the chance that a class's node ranks above another, averaged over the classes."""
    return outcome.ranking_scores["roc_auc"]
