"""Metrics, one in each file. A metric scores the predictions for the test nodes:

    @metric("its title")
    def name(outcome: Outcome) -> float

The config chooses it with `metric: name`, once it is listed under `$defs.metrics` in the schema.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from wilnet.study.registry import Registry

if TYPE_CHECKING:
    from wilnet.graph import Array
    from wilnet.known import Known

DEFAULT_METRIC = "accuracy"
# Every file of scores has these, so choosing one of them reruns no method.
STANDARD_METRICS = (
    "accuracy",
    "balanced_accuracy",
    "macro_f1",
    "minority_recall",
    "commonest_accuracy",
    "calibration_error",
)


@dataclass(frozen=True, eq=False)
class Outcome:
    """What a method predicted for the test nodes, beside the truth. Classes are numbers from 0."""

    truth: "Array"
    predicted: "Array"
    probabilities: "Array"  # test nodes x classes
    known: "Known"  # the labels that the method was shown
    class_sizes: "Array"

    @cached_property
    def classification_scores(self) -> dict[str, float]:
        """The scores that come from one count of the hits in each class."""
        from wilnet.evaluation.metrics import classification_scores

        return classification_scores(self.truth, self.predicted, self.class_sizes)

    @cached_property
    def calibration_bins(self) -> "Array":
        """The count, the summed confidence and the hits in each bin of confidence."""
        from wilnet.evaluation.metrics import calibration_bins

        return calibration_bins(self.probabilities.max(axis=1), self.truth == self.predicted)


@dataclass(frozen=True)
class Metric:
    """A score, with what tables, tests and figures need to know about it."""

    compute: Callable[[Outcome], float]
    title: str  # as it stands inside a sentence
    higher_is_better: bool
    is_share: bool  # it lies between 0 and 1, and is printed in percent

    @property
    def sign(self) -> int:
        """The factor that makes a better score larger."""
        return 1 if self.higher_is_better else -1

    @property
    def scale(self) -> int:
        """The factor by which a score is multiplied for print."""
        return 100 if self.is_share else 1

    @property
    def heading(self) -> str:
        """The title as it starts a sentence."""
        return self.title[0].upper() + self.title[1:]

    @property
    def axis_title(self) -> str:
        """The title with its unit."""
        return f"{self.heading} (%)" if self.is_share else self.heading


def metric(
    title: str, *, higher_is_better: bool = True, is_share: bool = True
) -> Callable[[Callable[[Outcome], float]], Metric]:
    """Return a decorator that makes a `Metric` of a function."""
    return lambda compute: Metric(compute, title, higher_is_better, is_share)


METRICS: Registry[Metric] = Registry(__name__, __path__)
