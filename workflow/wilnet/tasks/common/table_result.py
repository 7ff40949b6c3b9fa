"""What `rank` and `compare` return: DataFrames that also have a summary."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any, ClassVar, Self

import pandas as pd

from wilnet.errors import WilnetError
from wilnet.graph import Array
from wilnet.progress.display import with_progress
from wilnet.readers.network import Network
from wilnet.tasks.common.findings import Summary
from wilnet.tasks.common.result import BaseResult, noting_inputs


@dataclass(frozen=True, eq=False, kw_only=True)
class Run:
    """What a table's summary and report need beside its rows."""

    network: Network
    settings: dict[str, Any] = field(default_factory=dict)
    warned: set[str] = field(default_factory=set)
    shows_progress: bool | None = None
    # Of a comparison:
    tested: int = 0
    is_forward: bool = False  # whether those were the latest labels
    ignored: Sequence[str] = ()
    ranked_by: str = "accuracy"
    leaders: Sequence[str] = ()  # the first method, and those that are not shown to be worse
    # Of a ranking, by list: the members in the sorted graph, and for each one that was left out,
    # the share of the nodes that came before it, in this ranking and in one by degree.
    members: dict[Any, Array] = field(default_factory=dict)
    ahead: dict[Any, tuple[Array, Array]] = field(default_factory=dict)
    scores: dict[Any, Array] = field(default_factory=dict)  # of all nodes of the sorted graph


class TableResult(pd.DataFrame, BaseResult):
    """A DataFrame that keeps its `run` through sorting and slicing, but not in a pickle."""

    _metadata: ClassVar[list[str]] = ["_run"]
    _run: Run | None = None

    @classmethod
    def of(cls, table: pd.DataFrame, run: Run) -> Self:
        result = cls(table)
        result._run = run
        return noting_inputs(result, run.network)

    @property
    def _constructor(self) -> type:
        return type(self)

    @property
    def run(self) -> Run:
        if self._run is None:
            raise WilnetError("This table was made from several others, and has no summary.")
        return self._run

    @property
    def network(self) -> Network | None:
        return None if self._run is None else self._run.network

    @property
    def _warned(self) -> set[str]:  # type: ignore[override]
        return self.run.warned

    @property
    def shows_progress(self) -> bool | None:  # type: ignore[override]
        return None if self._run is None else self._run.shows_progress

    def __reduce_ex__(self, protocol: Any) -> Any:
        return _plain, (pd.DataFrame(self), self.attrs)

    def _repr_html_(self) -> str | None:
        table = pd.DataFrame(self)._repr_html_()  # type: ignore[operator]
        cautions = self._summary_so_far().cautions if self._run and table else []
        return table and "".join(f"<p><b>{escape(text)}</b></p>" for text in cautions) + table


def _plain(table: pd.DataFrame, attrs: dict[Any, Any]) -> pd.DataFrame:
    table.attrs = attrs
    return table


class Ranking(TableResult):
    """Candidates by node, best first.

    The columns are `score` (larger is likelier), `rank` from 1, the `closest` members, and with
    named lists, `list`. `attrs["lists"]` says for each list which ids are not in the network, and
    how well left-out members were recovered: `left_out` has their median rank, and the ROC AUC
    with its 95% interval from `low` to `high`.

    Its first rows are the shortlist. No non-member is known, so it has no precision and no share.
    """

    @property
    @with_progress("Explaining")
    def reasons(self) -> pd.Series:
        """Row for row, the facts that speak most for each candidate's place in its list."""
        from wilnet.explain.ranking import ranking_reasons

        return self["reasons"] if "reasons" in self else ranking_reasons(self)

    def summarise(self, *, evaluate: bool = True) -> Summary:
        from wilnet.tasks.ranking.summary import summarise_ranking

        return summarise_ranking(self)


class Comparison(TableResult):
    """Methods with their cross-validated scores, best first.

    `low` and `high` are Wilson's 95% interval for the accuracy. With two classes, `roc_auc` and
    `average_precision` are those of the rarer one.

    `difference` is a method's score minus the first one's on the same nodes, in the metric that
    ranks them. Its 95% interval, from `difference_low` to `difference_high`, holds for all pairs of
    methods at once, and so allows for the first having been chosen in hindsight. A method is shown
    to be worse if `difference_high` is below 0.
    """

    def summarise(self, *, evaluate: bool = True) -> Summary:
        from wilnet.tasks.ranking.summary import summarise_comparison

        return summarise_comparison(self)
