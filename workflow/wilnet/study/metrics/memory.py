"""Peak memory."""

from wilnet.study.metrics import Outcome, metric


@metric("peak memory in MB", higher_is_better=False, is_share=False, is_cost=True)
def memory(outcome: Outcome) -> float:
    """Return the most memory that the prediction took, beyond the libraries and the graph."""
    return outcome.megabytes
