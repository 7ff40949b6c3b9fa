"""The reasons for a ranking. Its scores are the only evidence, as no terms are kept."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from wilnet.data.ordering import sorted_ids
from wilnet.explain.reasons.choosing import IN_A_CELL, NOTICEABLE, OF_FEATURES, Reasons
from wilnet.explain.reasons.neighbours import Classes, counted
from wilnet.explain.reasons.statistics import Claims
from wilnet.graph import Array
from wilnet.methods import Evidence
from wilnet.methods.auto.bases import NEARBY_MEMBERS
from wilnet.system.threads import one_blas_thread

if TYPE_CHECKING:
    from wilnet.tasks.common.table_result import Ranking


def ranking_reasons(ranking: "Ranking") -> pd.Series:
    """Return, row for row, the facts that speak most for each candidate's place in its list."""
    run, table = ranking.run, pd.DataFrame(ranking)
    nodes = sorted_ids(run.network).get_indexer(pd.Index(table.get("node", table.index)))
    texts = np.empty(len(table), object)
    for name in run.members:
        is_own = table["list"].to_numpy() == name if "list" in table else np.ones(len(table), bool)
        if is_own.any():
            facts = RankExplainer(ranking, name).facts(nodes[is_own], IN_A_CELL)
            texts[is_own] = list(map("; ".join, facts))
    return pd.Series(texts, table.index, name="reasons")


class RankExplainer:
    """Gives the facts for the places in one list of a ranking."""

    @one_blas_thread()
    def __init__(self, ranking: "Ranking", name: Any) -> None:
        run, basis = ranking.run, ranking.attrs["lists"][name]["basis"]
        network, members, scores = run.network, run.members[name], run.scores[name]
        listed = np.arange(len(network.listed))
        others, is_member = np.delete(listed, members), np.isin(listed, members)
        # A place in the upper half is explained by what raises it, and else by what lowers it.
        self._scores = (scores - np.median(scores[others]))[:, None]
        answers = Classes(
            columns=counted(is_member[:, None], listed, len(network.nodes)),
            adjective="",
            is_given=True,
            names=[""],
            verbs=("is a member", "are members", "is no member"),
        )
        has_features = any(basis.get(each, 0) >= NOTICEABLE for each in OF_FEATURES)
        terms = {"": 0 * self._scores, NEARBY_MEMBERS: self._scores}
        evidence = Evidence(terms, frozenset([NEARBY_MEMBERS] * has_features))
        roles = "not a member", "a member"
        self._reasons = Reasons(
            network, evidence, members, others, [answers], lambda n: roles[int(is_member[n])]
        )

    @one_blas_thread()
    def facts(self, nodes: Array, count: int) -> list[list[str]]:
        """Return for each of these nodes of the sorted graph at least one fact."""
        first = np.zeros(nodes.size, np.intp)
        claims = Claims(nodes, np.where(self._scores[nodes] < 0, -1.0, 1.0), first, first)
        found = self._reasons.facts(claims, count)
        bare = np.flatnonzero([not each for each in found])
        for row, text in zip(bare, self._reasons.plain(nodes[bare], "member"), strict=True):
            found[row] = [text]
        return found
