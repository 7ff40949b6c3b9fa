"""The reasons for a ranking. Its scores are the only evidence, as no terms are kept."""

from collections.abc import Mapping

import numpy as np

from wilnet.data.dataset import Dataset
from wilnet.explain.reasons.choosing import NOTICEABLE, OF_FEATURES, Reasons
from wilnet.explain.reasons.neighbours import ClassAnswers, counted
from wilnet.explain.reasons.statistics import Claims
from wilnet.graph import Array
from wilnet.methods import Evidence
from wilnet.methods.auto.bases import NEARBY_MEMBERS
from wilnet.system.threads import one_blas_thread


class RankExplainer:
    """Gives the facts for the places in one list of a ranking."""

    @one_blas_thread()
    def __init__(
        self, dataset: Dataset, members: Array, scores: Array, basis: Mapping[str, float]
    ) -> None:
        """Take the members and all scores in the sorted graph, and what the scores rest on."""
        listed = np.arange(len(dataset.listed))
        others, is_member = np.delete(listed, members), np.isin(listed, members)
        # A place in the upper half is explained by what raises it, and else by what lowers it.
        self._scores = (scores - np.median(scores[others]))[:, None]
        answers = ClassAnswers(
            columns=counted(is_member[:, None], listed, len(dataset.nodes)),
            adjective="",
            is_given=True,
            names=[""],
            verbs=("is a member", "are members", "is no member"),
        )
        has_features = any(basis.get(each, 0) >= NOTICEABLE for each in OF_FEATURES)
        terms = {"": 0 * self._scores, NEARBY_MEMBERS: self._scores}
        evidence = Evidence(terms, frozenset([NEARBY_MEMBERS] if has_features else []))
        roles = "not a member", "a member"
        self._reasons = Reasons(
            dataset, evidence, members, others, [answers], lambda n: roles[int(is_member[n])]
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
