"""Average precision."""

from wilnet.study.metrics import Outcome, metric


@metric("average precision")
def average_precision(outcome: Outcome) -> float:
    """Return the area under the curve of precision and recall, averaged over the classes."""
    return outcome.ranking_scores["average_precision"]
