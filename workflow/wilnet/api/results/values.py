"""What `estimate` returns."""

from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from wilnet.api.explainers import ValueExplainer
from wilnet.api.results.base import NodeResult, ranked_doubt
from wilnet.api.summary.findings import Summary
from wilnet.graph import Array
from wilnet.readers.network import Network
from wilnet.uncertainty.performance import Estimate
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
    network: Network = field()
    explainer: ValueExplainer = field()
    _hint = "See .values, .intervals, .summary(), .explain(node) and .to_frame()."

    @property
    def expected_error(self) -> Estimate | None:
        """(estimate, low, high) of the mean absolute error, or None where it cannot be known."""
        return self.uncertainty.expected_error

    @property
    def r2(self) -> float:
        """The coefficient of determination on held-out values. Guessing the mean has 0."""
        return self.uncertainty.r2()

    @cached_property
    def doubt(self) -> pd.Series:
        """By known node, highest first, the probability that its value is wrong (label noise)."""
        found = self.uncertainty
        return ranked_doubt(*found.doubt(everyone=True), self.ids, found.known.nodes)

    def summarise(self, *, evaluate: bool = True) -> Summary:
        from wilnet.api.summary.values import summarise

        return summarise(self)

    def _table(self, more: dict[str, Array]) -> pd.DataFrame:
        """Estimates are rounded to the digits that can matter."""
        frame, found = pd.concat([self.values, self.intervals], axis=1), self.uncertainty
        lower, middle, upper = np.quantile(found.known.values, [0.1, 0.5, 0.9])
        step = min(filter(None, (middle - lower, upper - middle)), default=found.scale.std)
        rounded = frame.round(5 - int(np.floor(np.log10(step))))
        frame = frame.where(self.status == "known", rounded, axis=0)
        frame.insert(1, "status", self.status)
        return frame.reset_index(names="node").assign(**more)
