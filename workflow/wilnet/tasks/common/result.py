"""What all results share."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, TypeVar

import numpy as np
import pandas as pd

from wilnet.data.dataset import Dataset
from wilnet.data.ordering import in_id_order, sorted_ids, sorted_known
from wilnet.data.targets import Target
from wilnet.errors import ReliabilityWarning, WilnetError, warn
from wilnet.explain.explainer import Explainer, Explanation
from wilnet.graph import Array
from wilnet.methods import EXPLAINED_METHODS
from wilnet.notices import Notice
from wilnet.progress.display import with_progress
from wilnet.readers.own_tables.layouts import STATUSES
from wilnet.readers.targets.truth import read_truth
from wilnet.tasks.common.findings import Summary, summary_of
from wilnet.tasks.common.scoring import TRUTH_OPTIONS
from wilnet.tasks.common.shortlists import Candidates
from wilnet.uncertainty.novelty import novelty
from wilnet.uncertainty.precision import Curve
from wilnet.uncertainty.settings import PRIOR_NOISE_RATE
from wilnet.wording import count_of, suggest

Table = TypeVar("Table", bound=pd.DataFrame)


class BaseResult:
    """The result of any task. It has a summary, which a notebook shows."""

    _warned: set[str]  # the topics of the summary that have been raised as warnings
    shows_progress: bool | None  # the option `progress`, for the work that is left until asked for

    def summarise(self, *, evaluate: bool = True) -> Summary:
        """Return the summary. Without `evaluate`, it has only what is worked out already."""
        return summary_of(self, evaluate=evaluate)

    @with_progress("Summarising")
    def summary(self) -> Summary:
        """Return what the command prints, with Python's names for the options.

        Returns
        -------
        Summary
            It prints as text, and has its findings and figures as data. For classes, the first
            call holds labels out, which can take several times as long as the prediction.
        """
        summary = self.summarise()
        self._warn_of(summary)
        return summary

    def warn_if_unreliable(self) -> None:
        """Warn, once each, if the labels were found to be biased or no better than guessing."""
        self._warn_of(self.summarise(evaluate=False))

    def _warn_of(self, summary: Summary) -> None:
        for topic in ("shift", "baseline"):
            texts = [each.text for each in summary.sections.get(topic, ()) if each.is_caution]
            if texts and topic not in self._warned:
                self._warned.add(topic)
                warn(
                    Notice("tasks.unreliable", findings=" ".join(texts)),
                    category=ReliabilityWarning,
                )

    def _summary_so_far(self) -> Summary:
        return self.summarise(evaluate=False)


class _HasStatus:
    """This is no dataclass, so that each result can place `status` among its own fields."""

    status: pd.Series


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class NodeResult(BaseResult, _HasStatus):
    """A result with an answer for every node."""

    dataset: Dataset | None = None
    explainer: Explainer | None = None
    settings: dict[str, Any] = field(default_factory=dict)  # see `Request.settings`
    # The shortlists that the table, the summary and the report show. See `shortlists.lengths_of`.
    shortlist_lengths: dict[Any, int] = field(default_factory=dict)
    # The options that the labels were read with, and that hold for the truth too.
    label_options: dict[str, Any] = field(default_factory=dict)
    shows_progress: bool | None = None
    _warned: set[str] = field(default_factory=set)
    _kind: ClassVar[type[Target]]  # of the answers, and so of the truth
    _hint: ClassVar[str]  # where to look next

    def __post_init__(self) -> None:
        for table in vars(self).values():
            if isinstance(table, pd.DataFrame):
                noting_inputs(table, self.dataset)

    @with_progress("Explaining")
    def explain(self, node: Any) -> Explanation:
        """Return why a node has its answer. The first call runs a part of the method again.

        Parameters
        ----------
        node : object
            The node's id.

        Returns
        -------
        Explanation
            It prints as a few lines, and has the facts and the evidence as data.
        """
        if self.explainer is None:
            raise WilnetError(Notice("tasks.unexplained", methods=", ".join(EXPLAINED_METHODS)))
        return self.explainer.explain(node)

    @cached_property
    @with_progress("Explaining")
    def reasons(self) -> pd.Series | None:
        """For each predicted node, the facts about it that speak most for its answer.

        This is None if the method cannot be explained.
        """
        return None if self.explainer is None else self.explainer.reasons()

    @cached_property
    @with_progress("Measuring novelty")
    def novelty(self) -> pd.Series | None:
        """How unlike every known node each predicted node is, as an outlier score from 0 to 1."""
        if self.dataset is None:
            return None
        graph, _, places = in_id_order(self.dataset)
        known, is_predicted = sorted_known(self.dataset), (self.status == "predicted").to_numpy()
        nodes = np.arange(graph.node_count)[places][is_predicted]
        found = novelty(graph, known.nodes, known.rows, nodes)
        return pd.Series(found, self.status.index[is_predicted], name="novelty")

    @property
    def chosen(self) -> pd.Series:
        """By node, whether `only` names it. Without that option, all are chosen."""
        only = None if self.dataset is None else self.dataset.only
        is_chosen = True if only is None else only[: len(self.status)]
        return pd.Series(is_chosen, self.status.index, name="chosen")

    @property
    def is_counted(self) -> Array:
        """A mask of the nodes that the summary speaks of: the chosen ones that were predicted."""
        return (self.chosen & (self.status == "predicted")).to_numpy()

    @property
    def ids(self) -> pd.Index:
        """The ids in the order of the sorted graph, in which methods number the nodes."""
        return self.status.index if self.dataset is None else sorted_ids(self.dataset)

    @with_progress("Scoring")
    def score(self, truth: Any, **options: Any) -> pd.Series:
        """Return the usual metrics on the predicted nodes that `truth` labels.

        Parameters
        ----------
        truth : dict, Series, table, path or str
            The held-back classes or values, in any form that the known ones can have. Nodes that
            were known or unreachable are passed over, as are those outside `only`.
        **options
            How to read a table: `id_column`, `label_column` (or `value_column`), `unknown`,
            `label_header`, `label_part`, `label_separator`, `delimiter`, `decimal` and `encoding`.
            `unknown`, `label_separator`, `decimal` and `encoding` default to those of the task.

        Returns
        -------
        Series
            The number of `nodes`, and metrics such as `accuracy` or `mean_absolute_error`. Beside
            a metric NAME, `baseline_NAME` is the score of always guessing the commonest known
            class or the known mean, and `expected_NAME` is what the summary stated, from
            `expected_NAME_low` to `expected_NAME_high`. With two classes, `precision`, `recall`
            and `average_precision` are those of the one with fewer labels.
        """
        if "value_column" in options:
            options["label_column"] = options.pop("value_column")
        for name in set(options) - set(TRUTH_OPTIONS):
            raise WilnetError(
                Notice("options.unknown_for_score", name=name, hint=suggest(name, TRUTH_OPTIONS))
            )
        return self.scored(self.read_truth(truth, options))

    def read_truth(self, truth: Any, options: Mapping[str, Any]) -> Dataset:
        """Return the true answers, read with these `options` and those that they inherit."""
        options = {**self.label_options, **options}
        return read_truth(
            truth, self._answers(), self.is_counted, options, self._kind, self.dataset
        )

    def _answers(self) -> pd.Series:
        """Return each node's class, list of classes or value."""
        raise NotImplementedError

    def scored(self, truth: Dataset) -> pd.Series:
        """Return the metrics for true answers that have been read."""
        raise NotImplementedError

    @property
    def shortlists(self) -> list[pd.DataFrame]:
        """The shortlists that were asked for with the task, each as `top` returns it."""
        return self.listed(evaluate=True)

    def listed(self, *, evaluate: bool) -> list[pd.DataFrame]:
        """Return those shortlists. Without `evaluate`, they do not say what to expect."""
        lengths = self.shortlist_lengths.items()
        return [self._candidates(name, n).first(n, evaluate=evaluate) for name, n in lengths]

    def _candidates(self, name: Any, count: int) -> Candidates:
        """Return the candidates for a shortlist of this class and length."""
        raise NotImplementedError

    def _in_order(
        self, name: Any, table: pd.DataFrame, expect: Callable[[Array, Array], Curve | None]
    ) -> Candidates:
        """Sort the counted nodes by the table's first column, highest first, and then by id.

        `expect` takes the nodes in that order, as the sorted graph numbers them, and the counts.
        """
        rows = np.flatnonzero(self.is_counted)
        places = slice(None) if self.dataset is None else in_id_order(self.dataset).places
        nodes = rows if isinstance(places, slice) else places[rows]
        order = np.lexsort((nodes, -table.iloc[:, 0].to_numpy()[rows]))
        table = table.iloc[rows[order]].rename_axis("node")
        return Candidates(name=name, table=table, expect=lambda n: expect(nodes[order], n))

    def __repr__(self) -> str:
        counts = self.status.value_counts(sort=False)
        parts = ", ".join(f"{count:,} {name}" for name, count in counts.items() if count)
        title = f"{type(self).__name__} for {count_of(len(self.status), 'node')}: {parts}."
        summary = self._summary_so_far()
        return "\n  ".join([title, *summary.headline, *summary.cautions, self._hint])

    def _repr_html_(self) -> str:
        return f"{self._summary_so_far().to_html()}<p><i>{self._hint}</i></p>"

    @with_progress("Making the table")
    def to_frame(
        self, *, doubt: bool = False, novelty: bool = False, reasons: bool = False
    ) -> pd.DataFrame:
        """Return the table that the command writes.

        Parameters
        ----------
        doubt, novelty, reasons : bool, default False
            Add that column.

        Returns
        -------
        DataFrame
            For classes, the columns are node, label, status, confidence, one for each class, and
            `set` if there are sets. For numbers they are node, value, status, low and high. A
            shortlist that was asked for adds each node's rank in it.
        """
        more = self._further_columns(doubt=doubt, novelty=novelty, reasons=reasons)
        for each in self.listed(evaluate=False):
            name = (
                "shortlist" if each.attrs["class"] is None else f"shortlist_{each.attrs['class']}"
            )
            more[name] = each["rank"].reindex(self.status.index).to_numpy(dtype=np.float64)
        return noting_inputs(self._table(more), self.dataset)

    def _table(self, more: dict[str, Array]) -> pd.DataFrame:
        """Return the result's own columns, followed by `more`."""
        raise NotImplementedError

    def _further_columns(self, **asked: bool) -> dict[str, Array]:
        columns = {}
        for name in filter(asked.get, asked):
            if (values := getattr(self, name)) is not None:
                columns[name] = values.reindex(self.status.index).to_numpy()
            elif name == "reasons":
                warn(Notice("tasks.no_reasons", methods=", ".join(EXPLAINED_METHODS)))
            else:
                warn(Notice("tasks.no_column", name=name))
        return columns


def statuses(dataset: Dataset, reachable: Array) -> pd.Series:
    """Return for each listed node whether it is known, predicted or unreachable."""
    codes = np.select([dataset.target.is_known[: len(reachable)], reachable], [0, 1], 2)
    found = pd.Categorical.from_codes(codes, pd.Index(STATUSES))
    return pd.Series(found, dataset.listed, name="status")


def ranked_doubt(
    nodes: Array, doubts: Array, ids: pd.Index, known: Array | None = None
) -> pd.Series:
    """Return the doubts by id, highest first. A `known` node that was not tested gets the prior."""
    if known is not None:
        alone = np.setdiff1d(known, nodes)
        nodes, doubts = np.append(nodes, alone), np.append(doubts, [PRIOR_NOISE_RATE] * alone.size)
    return pd.Series(doubts, ids[nodes], name="doubt").sort_values(ascending=False, kind="stable")


def noting_inputs(table: Table, dataset: Dataset | None) -> Table:
    """Put the input files in a table's `attrs`, so that saving it replaces none of them."""
    if dataset is not None and dataset.origin.files:
        table.attrs["inputs"] = [str(each.path) for each in dataset.origin.files]
    return table
