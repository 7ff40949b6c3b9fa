"""The accuracy of guessing, which is the same for every method."""

from wilnet.study.metrics import Outcome, metric


@metric("accuracy of guessing")
def commonest_accuracy(outcome: Outcome) -> float:
    """Return the share of the test nodes that are of the commonest known class."""
    _, by_frequency = outcome.known.by_frequency()
    return float((outcome.truth == by_frequency[0]).mean())
