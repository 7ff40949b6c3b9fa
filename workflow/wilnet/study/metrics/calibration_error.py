"""The expected calibration error."""

from wilnet.evaluation import metrics
from wilnet.study.metrics import Outcome, metric


@metric("calibration error", higher_is_better=False)
def calibration_error(outcome: Outcome) -> float:
    """Return the mean gap between confidence and accuracy, over ten bins of confidence."""
    return metrics.calibration_error(outcome.calibration_bins)
