"""Macro-averaged F1."""

from wilnet.study.metrics import Outcome, metric


@metric("macro-F1")
def macro_f1(outcome: Outcome) -> float:
    """Return the mean F1 of the classes that have test nodes or are predicted."""
    return outcome.classification_scores["macro_f1"]
