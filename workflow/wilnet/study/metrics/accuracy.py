"""Accuracy."""

from wilnet.study.metrics import Outcome, metric


@metric("accuracy", is_by_node=True)
def accuracy(outcome: Outcome) -> float:
    """Return the share of the test nodes whose class is predicted rightly."""
    return outcome.classification_scores["accuracy"]
