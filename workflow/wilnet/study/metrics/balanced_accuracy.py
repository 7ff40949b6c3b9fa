"""Balanced accuracy."""

from wilnet.study.metrics import Outcome, metric


@metric("balanced accuracy")
def balanced_accuracy(outcome: Outcome) -> float:
    """Return the mean recall of the classes that have test nodes."""
    return outcome.classification_scores["balanced_accuracy"]
