"""Metrics, one in each file. A metric scores the predictions for the test nodes:

    @metric("its title")
    def name(outcome: Outcome) -> float

The config chooses it with `metric: name`, once it is listed under `$defs.metrics` in the schema.
"""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from wilnet.errors import WilnetError
from wilnet.methods import import_function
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
    seconds: float = float("nan")  # these two are measured only for a metric that `is_cost`
    megabytes: float = float("nan")

    @cached_property
    def classification_scores(self) -> dict[str, float]:
        """The scores that come from one count of the hits in each class."""
        from wilnet.evaluation.metrics import classification_scores

        return classification_scores(self.truth, self.predicted, self.class_sizes)

    @cached_property
    def ranking_scores(self) -> dict[str, float]:
        """The scores of each class against the rest. Of two classes, only the smaller counts."""
        from wilnet.evaluation.metrics import one_against_the_rest

        return one_against_the_rest(self.truth, self.probabilities, self.class_sizes)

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
    higher_is_better: bool = True
    is_share: bool = True  # it lies between 0 and 1, and is printed in percent
    is_by_node: bool = False  # it is a mean over the nodes, so any group of them has it too
    is_cost: bool = False  # it does not repeat, and is drawn on a logarithmic axis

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


def metric(title: str, **traits: bool) -> Callable[[Callable[[Outcome], float]], Metric]:
    """Return a decorator that makes a `Metric` of a function. The traits are that class's."""
    return lambda compute: Metric(compute, title, **traits)


METRICS: Registry[Metric] = Registry(__name__, __path__)


def find_metric(name: str, definition: Mapping[str, Any] | None = None) -> Metric:
    """Return a built-in metric, or the user's own, which has a definition as under `metrics`.

    The user's function is imported only when it is first called.
    """
    if not definition:
        if not isinstance(METRICS[name], Metric):
            raise WilnetError(f'Decorate the function {name} with @metric("its title").')
        return METRICS[name]
    return Metric(
        partial(_users_metric, definition["function"]),
        definition.get("title", name.rpartition(":")[2].replace("_", " ")),
        higher_is_better=definition.get("higher_is_better", True),
        is_share=False,
    )


def metrics_of(experiments: Mapping[str, Mapping[str, Any]]) -> dict[str, Metric]:
    """Return the metrics of the experiments that a job is told about, by the metrics' names."""
    return {
        about["metric"]: find_metric(about["metric"], about.get("own_metric"))
        for about in experiments.values()
    }


def _users_metric(name: str, outcome: Outcome) -> float:
    function = import_function(name)
    wants_classes = "predicted" in inspect.signature(function).parameters
    further = {"predicted": outcome.predicted.copy()} if wants_classes else {}
    score = function(outcome.truth.copy(), outcome.probabilities.copy(), **further)
    try:
        return float(score)
    except (TypeError, ValueError):
        raise WilnetError(f"The metric {name} must return one number, not {score!r:.60}.") from None
