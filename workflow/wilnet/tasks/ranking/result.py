"""What `rank` returns."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from wilnet.data.ordering import sorted_ids
from wilnet.explain.ranking import RankExplainer
from wilnet.explain.reasons.choosing import IN_A_CELL
from wilnet.graph import Array
from wilnet.progress.display import with_progress
from wilnet.tasks.common.table_result import Run, TableResult


class RankedList(NamedTuple):
    """What the ranking from one list rests on. Nodes are those of the sorted graph."""

    members: Array
    scores: Array  # of all nodes
    # For each member that was left out, the share of the nodes that came before it.
    ahead: Array
    ahead_by_degree: Array


@dataclass(frozen=True, eq=False, kw_only=True)
class RankingRun(Run):
    """A ranking's lists, by their names."""

    lists: dict[Any, RankedList]


class Ranking(TableResult):
    """Candidates by node, best first.

    The columns are `score` (larger is likelier), `rank` from 1, the `closest` members, and with
    named lists, `list`. `attrs["lists"]` says for each list which ids are not in the network, and
    how well left-out members were recovered: `left_out` has their median rank, and the ROC AUC
    with its 95% interval from `low` to `high`.

    Its first rows are the shortlist. No non-member is known, so it has no precision and no share.
    """

    run: RankingRun

    @property
    @with_progress("Explaining")
    def reasons(self) -> pd.Series:
        """Row for row, the facts that speak most for each candidate's place in its list."""
        if "reasons" in self:
            return self["reasons"]
        table = pd.DataFrame(self)
        nodes = sorted_ids(self.run.dataset).get_indexer(pd.Index(table.get("node", table.index)))
        texts = np.empty(len(table), object)
        for name in self.run.lists:
            is_own = (
                table["list"].to_numpy() == name if "list" in table else np.ones(len(table), bool)
            )
            if is_own.any():
                facts = self.explainer(name).facts(nodes[is_own], IN_A_CELL)
                texts[is_own] = list(map("; ".join, facts))
        return pd.Series(texts, table.index, name="reasons")

    def explainer(self, name: Any) -> RankExplainer:
        """Return what gives the facts for the places in one list."""
        own, basis = self.run.lists[name], self.attrs["lists"][name]["basis"]
        return RankExplainer(self.run.dataset, own.members, own.scores, basis)
