"""What `predict` returns."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from wilnet.data.dataset import Dataset
from wilnet.data.targets import Classes, Multilabel, Target
from wilnet.graph import Array
from wilnet.progress.display import with_progress
from wilnet.readers.own_tables.layouts import SEPARATOR
from wilnet.tasks.classes.metrics import score_classes
from wilnet.tasks.common import scoring
from wilnet.tasks.common.result import NodeResult, noting_inputs, ranked_doubt
from wilnet.tasks.common.shortlists import DEFAULT_LENGTH, Candidates, check_length, class_column
from wilnet.uncertainty.classes import ClassUncertainty
from wilnet.uncertainty.means import class_shares
from wilnet.uncertainty.performance import Estimate
from wilnet.uncertainty.precision import Curve, class_curve
from wilnet.uncertainty.sample import LabelledSample, sample_of_classes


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
    _kind: ClassVar[type[Target]] = Classes
    _hint = "See .labels, .class_shares, .top(name), .summary() and .explain(node)."

    @property
    def is_multilabel(self) -> bool:
        """Whether each node has a list of labels."""
        return self._kind is Multilabel

    @property
    def confidence(self) -> pd.Series:
        """The probability of each node's label, or of its likeliest one."""
        own = self.label_probabilities
        return (self.probabilities.max(axis=1) if own is None else own).rename("confidence")

    @cached_property
    @with_progress("Estimating the accuracy")
    def expected_accuracy(self) -> Estimate | None:
        """The accuracy to expect on the predicted nodes, as (estimate, low, high).

        The interval is a 95% one. This is None where the labels cannot support an estimate, and
        with `multilabel`. The first use, of this or of `doubt`, runs the method again with labels
        held out.
        """
        expected = self.uncertainty.expected_accuracy if self.uncertainty else None
        self.warn_if_unreliable()
        return expected

    @cached_property
    @with_progress("Checking the labels")
    def doubt(self) -> pd.Series | None:
        """The probability that each known label is wrong (label noise), highest first.

        This is None with `multilabel`.
        """
        if (found := self.uncertainty) is None:
            return None
        return ranked_doubt(*found.doubt(everyone=True), self.ids, found.known.nodes)

    @cached_property
    @with_progress("Estimating the accuracy")
    def held_out_probabilities(self) -> pd.DataFrame | None:
        """Known nodes x classes, each row predicted without that node's label.

        These are the out-of-fold predictions that the expected accuracy, the sets and the shares
        rest on. This is None if too few labels can be tested, and with `multilabel`.
        """
        if (found := self.uncertainty) is None or not found.can_be_evaluated:
            return None
        order, names = np.argsort(found.held_out.nodes), self.probabilities.columns
        nodes = self.ids[found.held_out.nodes[order]].rename(self.probabilities.index.name)
        table = pd.DataFrame(found.held_out.probabilities[order], nodes, names)
        return noting_inputs(table, self.dataset)

    @cached_property
    def sample(self) -> LabelledSample | None:
        """The held-out answers behind totals and shortlists, or None if those are withheld."""
        return None if self.uncertainty is None else sample_of_classes(self.uncertainty)

    @cached_property
    @with_progress("Estimating the shares")
    def class_shares(self) -> pd.DataFrame:
        """Each class's `share` of the predicted nodes, with a 95% interval from `low` to `high`.

        This is prediction-powered inference; counting the predicted labels would overstate the
        common classes. With `only`, it speaks of the chosen nodes. Where the labels cannot tell,
        all are NaN. The first use runs the method again with labels held out.
        """
        sample, names = self.sample, self.probabilities.columns.rename("class")
        found = class_shares(sample, is_exclusive=not self.is_multilabel) if sample else None
        table = pd.DataFrame(found, names, ["share", "low", "high"], dtype=np.float64)
        return noting_inputs(table, self.dataset)

    @with_progress("Shortlisting")
    def top(self, name: Any, count: int = DEFAULT_LENGTH) -> pd.DataFrame:
        """Return the predicted nodes that are likeliest to be of a class.

        Parameters
        ----------
        name : object
            The class.
        count : int, default 20
            How many nodes to list. With `only`, they are among the chosen ones.

        Returns
        -------
        DataFrame
            By node, likeliest first: its `rank` and its `probability`. In `attrs`,
            "expected_precision" is the share of them that is of the class, as (estimate, low,
            high) with a 95% interval, and "expected_recall" is the share of the class's predicted
            nodes that they hold. Both are None where the accuracy is withheld.
        """
        check_length(count)
        return noting_inputs(self._candidates(name, count).first(count), self.dataset)

    @with_progress("Shortlisting")
    def recall_curve(self, name: Any) -> pd.DataFrame | None:
        """Return how much of a class is found by inspecting its likeliest nodes.

        Parameters
        ----------
        name : object
            The class.

        Returns
        -------
        DataFrame or None
            By the number of nodes `inspected`, the `recall` and the `precision` to expect, and the
            precision's 95% interval from `low` to `high`. It is None where the accuracy is
            withheld.
        """
        curve = self._candidates(name, 1).curve()
        return None if curve is None else noting_inputs(curve, self.dataset)

    def _candidates(self, name: Any, count: int) -> Candidates:
        column = class_column(names := self.probabilities.columns, name)

        def expect(order: Array, counts: Array) -> Curve | None:
            return class_curve(self.sample, column, order, counts) if self.sample else None

        table = self.probabilities.iloc[:, column].to_frame("probability")
        return self._in_order(names[column], table, expect)

    @property
    def known_shares(self) -> Array:
        """Each class's share of the known nodes."""
        return self.probabilities[self.status == "known"].to_numpy().mean(axis=0, dtype=np.float64)

    def _answers(self) -> pd.Series:
        return self.labels

    def scored(self, truth: Dataset) -> pd.Series:
        found = score_classes(
            truth, self.is_counted, self.labels, self.probabilities, self.known_shares, self.sets
        )
        expected = self.uncertainty.expected_accuracy if self.uncertainty else None
        found |= scoring.stated("accuracy", expected)
        if "coverage" in found and "coverage" in self.settings:
            found |= scoring.stated("coverage", self.settings["coverage"])
        return pd.Series(found, dtype=np.float64, name="score")

    def _label_column(self) -> pd.Series:
        return self.labels

    def _table(self, more: dict[str, Array]) -> pd.DataFrame:
        labels, last = self._label_column(), dict[Any, Any]()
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
