"""What `estimate` returns."""

from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from wilnet.data.dataset import Dataset
from wilnet.data.targets import Numbers
from wilnet.explain.values import ValueExplainer
from wilnet.graph import Array
from wilnet.progress.display import with_progress
from wilnet.tasks.common import scoring
from wilnet.tasks.common.result import NodeResult, noting_inputs, ranked_doubt
from wilnet.tasks.common.shortlists import DEFAULT_LENGTH, Candidates, check_length
from wilnet.tasks.values.metrics import score_values
from wilnet.uncertainty.means import mean_value
from wilnet.uncertainty.performance import Estimate
from wilnet.uncertainty.precision import Curve, value_curve
from wilnet.uncertainty.sample import LabelledSample, sample_of_values
from wilnet.uncertainty.values import ValueUncertainty


@dataclass(frozen=True, eq=False, repr=False)
class Estimation(NodeResult):
    """Estimated numbers by node.

    Attributes
    ----------
    values : Series
        Each node's value. It is missing where no known value can reach the node.
    intervals : DataFrame
        The conformal intervals, `low` to `high`.
    status : Series
        Known, predicted or unreachable.
    coverage : float
        The share of the nodes whose interval should hold the true value.
    params : dict
        What the estimate rests on.
    notes : list of str
        What was decided, merged or dropped while reading.
    """

    values: pd.Series
    intervals: pd.DataFrame
    status: pd.Series
    coverage: float
    params: dict[str, Any]
    notes: list[str]
    _: KW_ONLY
    uncertainty: ValueUncertainty
    dataset: Dataset = field()
    explainer: ValueExplainer = field()
    _kind = Numbers
    _hint = "See .values, .intervals, .total, .top(), .summary() and .explain(node)."

    @property
    @with_progress("Estimating the error")
    def expected_error(self) -> Estimate | None:
        """The mean absolute error to expect, as (estimate, low, high), or None if withheld."""
        return self.uncertainty.expected_error

    @property
    def r2(self) -> float:
        """The coefficient of determination on held-out values. Guessing the mean has 0."""
        return self.uncertainty.r2()

    @cached_property
    @with_progress("Checking the values")
    def doubt(self) -> pd.Series:
        """The probability that each known value is wrong (label noise), highest first."""
        found = self.uncertainty
        return ranked_doubt(*found.doubt(everyone=True), self.ids, found.known.nodes)

    @cached_property
    def sample(self) -> LabelledSample | None:
        """The held-out answers behind totals and shortlists, or None if those are withheld."""
        return sample_of_values(self.uncertainty)

    @cached_property
    @with_progress("Estimating the mean")
    def mean(self) -> Estimate | None:
        """The predicted nodes' true mean, as (estimate, low, high), or None if withheld.

        This is prediction-powered inference, with a 95% interval; the estimates' own mean is too
        low where values have a long tail. With `only`, it speaks of the chosen nodes.
        """
        return mean_value(self.sample, self.uncertainty.scale.bounds) if self.sample else None

    @property
    def total(self) -> Estimate | None:
        """The predicted nodes' true sum, in the same form as `mean`. It omits the known values."""
        count = int(self.is_counted.sum())
        return self.mean and Estimate._make(count * each for each in self.mean)

    @with_progress("Shortlisting")
    def top(self, count: int = DEFAULT_LENGTH) -> pd.DataFrame:
        """Return the predicted nodes with the highest estimates.

        Parameters
        ----------
        count : int, default 20
            How many nodes to list. With `only`, they are among the chosen ones.

        Returns
        -------
        DataFrame
            By node, highest first: its `rank`, and its `value` from `low` to `high`.
            `attrs["expected_precision"]` is the share of them that truly is among the `count`
            highest, as (estimate, low, high) with a 95% interval. It is None where the error is
            withheld.
        """
        check_length(count)
        return noting_inputs(self._candidates(None, count).first(count), self.dataset)

    @with_progress("Shortlisting")
    def recall_curve(self, count: int = DEFAULT_LENGTH) -> pd.DataFrame | None:
        """Return how many of the highest true values are found by inspecting the highest estimates.

        Parameters
        ----------
        count : int, default 20
            How many of the predicted nodes' highest values are looked for.

        Returns
        -------
        DataFrame or None
            By the number of nodes `inspected`, the `recall` and the `precision` to expect, and the
            precision's 95% interval from `low` to `high`. It is None where the error is withheld.
        """
        check_length(count)
        curve = self._candidates(None, count).curve()
        return None if curve is None else noting_inputs(curve, self.dataset)

    def _candidates(self, name: Any, count: int) -> Candidates:
        def expect(order: Array, counts: Array) -> Curve | None:
            return value_curve(self.sample, count, order, counts) if self.sample else None

        table = pd.concat([self.values.rename("value"), self.intervals], axis=1)
        return self._in_order(None, table, expect)

    def _answers(self) -> pd.Series:
        return self.values

    def scored(self, truth: Dataset) -> pd.Series:
        mean = float(self.uncertainty.known.values.mean())
        found = score_values(truth, self.is_counted, self.values, self.intervals, mean)
        found |= scoring.stated("mean_absolute_error", self.expected_error)
        found |= scoring.stated("coverage", float(self.coverage))
        if self.expected_error is not None:
            found |= scoring.stated("r2", self.r2)
        return pd.Series(found, dtype=np.float64, name="score")

    def _table(self, more: dict[str, Array]) -> pd.DataFrame:
        """Return the columns, with the estimates rounded to the digits that can matter."""
        frame, found = pd.concat([self.values, self.intervals], axis=1), self.uncertainty
        lower, middle, upper = np.quantile(found.known.values, [0.1, 0.5, 0.9])
        step = min(filter(None, (middle - lower, upper - middle)), default=found.scale.std)
        rounded = frame.round(5 - int(np.floor(np.log10(step))))
        frame = frame.where(self.status == "known", rounded, axis=0)
        frame.insert(1, "status", self.status)
        return frame.reset_index(names="node").assign(**more)
