"""What `predict` returns."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from wilnet.api.explaining import Explainer, Explanation
from wilnet.api.problem import in_id_order
from wilnet.errors import WilnetError, count_of, warn
from wilnet.graph import Array
from wilnet.known import Known
from wilnet.methods import EXPLAINED_METHODS
from wilnet.readers.network import Network
from wilnet.uncertainty.classes import ClassUncertainty
from wilnet.uncertainty.novelty import novelty
from wilnet.uncertainty.performance import Estimate
from wilnet.uncertainty.settings import PRIOR_NOISE_RATE

STATUSES = ("known", "predicted", "unreachable")
SEPARATOR = ";"  # between the classes in one cell
_UNEXPLAINED = (
    "This method cannot be explained: its scores are no sum of evidence. These can: "
    f"{', '.join(EXPLAINED_METHODS)}."
)


@dataclass(frozen=True, eq=False)
class Assessment:
    """What `ClassUncertainty` needs to speak in the user's ids."""

    trust: ClassUncertainty
    ids: pd.Index  # of its graph's nodes
    coverage: float | None = None

    @property
    def typical(self) -> pd.Index:
        """A few of the nodes that are unlike any known one."""
        trust = self.trust
        return self.ids[trust.shift.typical(trust.known.rows)]

    def doubt(self, everyone: bool) -> pd.Series:
        known = self.trust.known.nodes if everyone else None
        return ranked_doubt(*self.trust.doubt(everyone), self.ids, known)


def ranked_doubt(nodes: Array, doubts: Array, ids: pd.Index, known: Array | None) -> pd.Series:
    """One of the `known` nodes that could not be tested has nothing to contradict it."""
    if known is not None:
        alone = np.setdiff1d(known, nodes)
        nodes, doubts = np.append(nodes, alone), np.append(doubts, [PRIOR_NOISE_RATE] * alone.size)
    return pd.Series(doubts, ids[nodes], name="doubt").sort_values(ascending=False, kind="stable")


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """Predictions by node.

    Attributes
    ----------
    labels : each node's class, or with `multilabel` a list of them; missing where no known label
        can reach the node.
    probabilities : nodes x classes. Calibrated for `auto` and its base learners, the model's own
        for `bp`, and merely normalised scores for the other methods.
    status : known, predicted or unreachable.
    params : what the method used or chose.
    notes : what was decided, merged or dropped while reading.
    sets : with `coverage`, nodes x classes, true for the classes in a node's set.
    """

    labels: pd.Series
    probabilities: pd.DataFrame
    status: pd.Series
    params: dict[str, Any]
    notes: list[str]
    sets: pd.DataFrame | None = None
    network: Network | None = field(default=None, repr=False)
    assessment: Assessment | None = field(default=None, repr=False)
    label_probabilities: pd.Series | None = field(default=None, repr=False)
    explainer: Explainer | None = field(default=None, repr=False)
    request: dict[str, Any] = field(default_factory=dict, repr=False)  # beside the inputs

    def __repr__(self) -> str:
        labels = self.labels[self.status == "predicted"].explode().dropna()
        counts = labels.value_counts()
        parts = [f"{str(name)[:40]!r} {count:,}" for name, count in counts.head(5).items()]
        lines = [f"Predicted: {', '.join(parts + ['...'] * (len(counts) > 5))}."] * bool(parts)
        # Showing a result must not start the work of holding labels out.
        if expected := vars(self).get("expected_accuracy"):
            lines.append("Expected accuracy: {:.1%} ({:.0%} to {:.0%}).".format(*expected))
        hint = "See .labels, .probabilities, .expected_accuracy, .explain(node) and .to_frame()."
        return "\n  ".join([f"Result for {status_counts(self.status)}", *lines, hint])

    def explain(self, node: Any) -> Explanation:
        """Why a node has its label. The first call runs a part of the method again."""
        if self.explainer is None:
            raise WilnetError(_UNEXPLAINED)
        return self.explainer.explain(node)

    @cached_property
    def reasons(self) -> pd.Series | None:
        """By predicted node: the kinds of evidence that speak most for its label, with shares."""
        return None if self.explainer is None else self.explainer.reasons()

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
        return self.assessment.trust.expected_accuracy if self.assessment else None

    @cached_property
    def doubt(self) -> pd.Series | None:
        """By known node, highest first: the probability that its label is wrong."""
        return self.assessment.doubt(everyone=True) if self.assessment else None

    @cached_property
    def novelty(self) -> pd.Series | None:
        """By predicted node, from 0 to 1: how unlike every known node it is."""
        return None if self.network is None else novelty_of(self.network, self.status)

    @property
    def chosen(self) -> pd.Series:
        """By node: whether `only` names it. Without that option, all are chosen."""
        only = None if self.network is None else self.network.only
        return chosen_of(only, self.status)

    def to_frame(
        self, *, doubt: bool = False, novelty: bool = False, reasons: bool = False
    ) -> pd.DataFrame:
        """The table that `wilnet predict` writes: node, label, status, confidence, the classes,
        and then `set` if there are sets, and `doubt`, `novelty` and `reasons` if asked for."""
        labels = self.labels
        last: dict[Any, Any] = {}
        if self.network is not None and self.network.memberships is not None:
            labels = labels.map(lambda names: SEPARATOR.join(map(str, names)), na_action="ignore")
        if self.sets is not None:
            patterns, rows = np.unique(self.sets.to_numpy(), axis=0, return_inverse=True)
            texts = [SEPARATOR.join(map(str, self.sets.columns[row])) for row in patterns]
            last["set"] = np.array(texts, dtype=object)[rows.ravel()]
        last |= further_columns(self, doubt=doubt, novelty=novelty, reasons=reasons)
        frame = pd.concat([labels, self.status, self.confidence], axis=1).reset_index(names="node")
        reserved = {*frame.columns, *last}
        taken = {*reserved, *map(str, self.probabilities.columns)}
        columns: dict[Any, Any] = {}
        for name, values in self.probabilities.items():
            heading = name
            while name in reserved and heading in taken:
                heading = f"class_{heading}"
            columns[heading] = values.to_numpy()
        frame = pd.concat([frame, pd.DataFrame({**columns, **last}, copy=False)], axis=1)
        return frame if self.network is None else self.network.origin.marked(frame)


def status_counts(status: pd.Series) -> str:
    counts = status.value_counts(sort=False)
    parts = ", ".join(f"{count:,} {name}" for name, count in counts.items() if count)
    return f"{count_of(len(status), 'node')}: {parts}."


def chosen_of(only: Array | None, status: pd.Series) -> pd.Series:
    return pd.Series(True if only is None else only[: len(status)], status.index, name="chosen")


def statuses(network: Network, reachable: Any) -> pd.Series:
    codes = np.where(network.classes[: len(reachable)] >= 0, 0, np.where(reachable, 1, 2))
    return pd.Series(
        pd.Categorical.from_codes(codes, pd.Index(STATUSES)), network.listed, name="status"
    )


def further_columns(result: Any, **asked: bool) -> dict[str, Array]:
    """Those of a result's Series that were asked for, by all nodes."""
    columns = {}
    for name in filter(asked.get, asked):
        if (values := getattr(result, name)) is not None:
            columns[name] = values.reindex(result.status.index).to_numpy()
        else:
            cause = "That takes one class for each known node, and a result that `predict` made."
            warn(f"There is no column `{name}`. {_UNEXPLAINED if name == 'reasons' else cause}", 3)
    return columns


def novelty_of(network: Network, status: pd.Series) -> pd.Series:
    graph, order, places = in_id_order(network)
    classes, is_predicted = network.classes[order], (status == "predicted").to_numpy()
    known = Known.from_vector(classes, classes.max() + 1)
    nodes = np.arange(graph.node_count)[places][is_predicted]
    found = novelty(graph, known.nodes, known.rows, nodes)
    return pd.Series(found, status.index[is_predicted], name="novelty")
