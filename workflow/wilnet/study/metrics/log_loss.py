"""The logarithmic loss."""

from wilnet.evaluation import metrics
from wilnet.study.metrics import Outcome, metric


@metric("log loss", higher_is_better=False, is_share=False, is_by_node=True)
def log_loss(outcome: Outcome) -> float:
    """Return the mean negative logarithm of the probability of the true class."""
    return metrics.log_loss(outcome.truth, outcome.probabilities)
