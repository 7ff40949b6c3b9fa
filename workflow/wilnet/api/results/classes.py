"""What `predict` returns."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from wilnet.api.results.base import SEPARATOR, NodeResult, ranked_doubt
from wilnet.api.summary.findings import Summary
from wilnet.graph import Array
from wilnet.uncertainty.classes import ClassUncertainty
from wilnet.uncertainty.performance import Estimate


@dataclass(frozen=True, eq=False, repr=False)
class Result(NodeResult):
    """Predicted classes by node.

    Attributes
    ----------
    labels : Series
        Each node's class, or with `multilabel` a list of them. It is missing where no known label
        can reach the node.
    probabilities : DataFrame
        Nodes x classes. They are calibrated for `auto` and its base learners, the model's own for
        `bp`, and merely normalised scores for the other methods.
    status : Series
        Known, predicted or unreachable.
    params : dict
        What the method used or chose.
    notes : list of str
        What was decided, merged or dropped while reading.
    sets : DataFrame or None
        With `coverage`, the conformal sets: nodes x classes, true for the classes in a node's set.
    """

    labels: pd.Series
    probabilities: pd.DataFrame
    status: pd.Series
    params: dict[str, Any]
    notes: list[str]
    sets: pd.DataFrame | None = None
    _: KW_ONLY
    uncertainty: ClassUncertainty | None = None
    label_probabilities: pd.Series | None = None  # where a label need not be the likeliest class
    ignored: Sequence[str] = ()  # sentences on what the method was given and cannot use
    _hint = "See .labels, .probabilities, .expected_accuracy, .summary() and .explain(node)."

    @property
    def is_multilabel(self) -> bool:
        """Whether each node has a list of labels."""
        return self.network is not None and self.network.memberships is not None

    @property
    def confidence(self) -> pd.Series:
        """The probability of each node's label, or of its likeliest one."""
        own = self.label_probabilities
        return (self.probabilities.max(axis=1) if own is None else own).rename("confidence")

    @cached_property
    def expected_accuracy(self) -> Estimate | None:
        """(estimate, low, high) on the predicted nodes, or None where it cannot be known.

        The first use, of this or of `doubt`, runs the method again with labels held out.
        """
        expected = self.uncertainty.expected_accuracy if self.uncertainty else None
        self.warn_if_unreliable()
        return expected

    @cached_property
    def doubt(self) -> pd.Series | None:
        """By known node, highest first, the probability that its label is wrong (label noise)."""
        if (found := self.uncertainty) is None:
            return None
        return ranked_doubt(*found.doubt(everyone=True), self.ids, found.known.nodes)

    def summarise(self, *, evaluate: bool = True) -> Summary:
        from wilnet.api.summary.classes import summarise

        return summarise(self, evaluate=evaluate)

    def _table(self, more: dict[str, Array]) -> pd.DataFrame:
        labels = self.labels
        last: dict[Any, Any] = {}
        if self.is_multilabel:
            labels = labels.map(lambda names: SEPARATOR.join(map(str, names)), na_action="ignore")
        if self.sets is not None:
            patterns, rows = np.unique(self.sets.to_numpy(), axis=0, return_inverse=True)
            texts = [SEPARATOR.join(map(str, self.sets.columns[row])) for row in patterns]
            last["set"] = np.array(texts, dtype=object)[rows.ravel()]
        last |= more
        frame = pd.concat([labels, self.status, self.confidence], axis=1).reset_index(names="node")
        reserved = {*frame.columns, *last}
        taken = {*reserved, *map(str, self.probabilities.columns)}
        columns: dict[Any, Any] = {}
        for name, values in self.probabilities.items():
            heading = name
            while name in reserved and heading in taken:
                heading = f"class_{heading}"
            columns[heading] = values.to_numpy()
        return pd.concat([frame, pd.DataFrame({**columns, **last}, copy=False)], axis=1)
