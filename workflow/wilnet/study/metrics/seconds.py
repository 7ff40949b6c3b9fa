"""Processor time."""

from wilnet.study.metrics import Outcome, metric


@metric("processor seconds", higher_is_better=False, is_share=False, is_cost=True)
def seconds(outcome: Outcome) -> float:
    """Return the processor time of the prediction, without imports or compiling."""
    return outcome.seconds
