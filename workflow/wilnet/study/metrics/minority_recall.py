"""The recall of the smallest class."""

from wilnet.study.metrics import Outcome, metric


@metric("recall of the smallest class")
def minority_recall(outcome: Outcome) -> float:
    """Return the share of the smallest class's test nodes that are found."""
    return outcome.classification_scores["minority_recall"]
