"""Choose for each node the facts that account for most of the evidence for its answer.

The exact terms of the evidence fall into parts, by what they read. A surrogate model shares each
part out among the statistics that it could have come from. A fact counts for a node only through
the parts that really speak for that node's answer.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from wilnet.data.dataset import Dataset
from wilnet.data.ordering import in_id_order
from wilnet.explain.reasons import structure
from wilnet.explain.reasons.features import FeatureFacts
from wilnet.explain.reasons.neighbours import Answers
from wilnet.explain.reasons.relations import EdgeSets
from wilnet.explain.reasons.statistics import (
    ANSWERS,
    FEATURES,
    STRUCTURE,
    Claims,
    Statistic,
    quoted,
    worded,
)
from wilnet.graph import Array
from wilnet.methods import Evidence
from wilnet.methods.auto import bases
from wilnet.uncertainty.surrogates import MAX_TRAINING_ROWS, stacked_slopes
from wilnet.wording import count_of

NAMED, IN_A_CELL = 3, 2  # so many facts are given in an explanation, and in a table
NOTICEABLE = 0.05  # of all that speaks for an answer
MIN_RELATIVE_SUPPORT = 0.2  # a further fact needs this share of the first one's
_FEATURES_TRIED, _FEWEST_ROWS, _MOST_CELLS = 3, 50, 200_000
_ONLY_EDGE = "only edge"
_BATCH, _BATCH_CELLS = 50_000, 2_000_000
# Evidence of these kinds comes from where a node is, or from features, and not from its degree.
_OF_PLACE = (
    bases.COMMUNITIES,
    bases.DISASSORTATIVE,
    bases.NEARBY_LABELS,
    bases.NEARBY_VALUES,
    bases.NEARBY_MEMBERS,
    bases.OPPOSITE_VALUES,
    bases.NEIGHBOUR_CLASSES,
    bases.NEIGHBOUR_LABELS,
    bases.TWO_HOP_CLASSES,
    bases.ADJACENCY,
    bases.EMBEDDING,
)
_SPREAD = "spread"  # marks evidence that reaches a node along edges from the known answers
OF_FEATURES = bases.OWN_FEATURES, bases.NEARBY_FEATURES, bases.KERNEL, bases.SELF_TRAINING


def _sources(title: str, evidence: Evidence, has_kinds: bool) -> frozenset[str]:
    """Return what a term of the evidence may have read."""
    if title in evidence.of_roles or title == bases.title(bases.KIND_DEGREES):
        return frozenset({STRUCTURE})
    is_blind = title in map(bases.title, OF_FEATURES + _OF_PLACE * (not has_kinds))
    is_spread = title not in {*evidence.of_features, *map(bases.title, (bases.JOINT, bases.TREES))}
    is_source = {
        ANSWERS: True,
        STRUCTURE: not is_blind,
        FEATURES: title in evidence.of_features,
        _SPREAD: is_spread,
    }
    return frozenset(source for source in is_source if is_source[source])


def _sample(known: Array, predicted: Array, outputs: int) -> Array:
    """A known node's evidence holds its own answer, so those serve only if others are few."""
    nodes = predicted if predicted.size >= _FEWEST_ROWS else np.union1d(predicted, known)
    most = np.clip(_MOST_CELLS // outputs, MAX_TRAINING_ROWS // 10, MAX_TRAINING_ROWS)
    return nodes[:: nodes.size // most + 1]


@dataclass(frozen=True, eq=False)
class _Part:
    """Some terms of the evidence, and the slopes of the statistics that account for them."""

    terms: list[Array]
    slopes: dict[Statistic, Array]

    def supports(self, claims: Claims) -> Array:
        total = np.sum([term[claims.nodes] for term in self.terms], axis=0)
        return np.asarray(np.einsum("nc,nc->n", total, claims.directions))


class Reasons:
    """The facts of the nodes of the sorted graph.

    Parameters
    ----------
    known, predicted : Array
        Those nodes.
    answers : sequence of Answers
        The known nodes' answers, and perhaps then the predicted ones.
    status : callable
        Says what a listed node is, such as "known to be 'physics'".
    """

    def __init__(
        self,
        dataset: Dataset,
        evidence: Evidence,
        known: Array,
        predicted: Array,
        answers: Sequence[Answers],
        status: Callable[[int], str],
    ) -> None:
        self._graph, order, _ = in_id_order(dataset)
        self._ids, self._listed, self._status = dataset.nodes[order], len(dataset.listed), status
        self._sets, self._known = EdgeSets(self._graph), known
        self._weight = dataset.weight_name[:40] or "weight"
        relations = self._sets.relations("".join(quoted(s.name) for s in dataset.sides[1:]))
        around = [[each.statistic(relation) for each in answers] for relation in relations]
        found = [*structure.statistics(self._graph, self._sets, self._listed, self._weight)]
        found += [each for group in around for each in group]

        groups: dict[frozenset[str], list[Array]] = defaultdict(list)
        for title, term in list(evidence.terms.items())[1:]:
            groups[_sources(title, evidence, bool(self._graph.kinds))].append(term)
        with_features = [sources for sources in groups if FEATURES in sources]
        of_features = [term for sources in with_features for term in groups.pop(sources)]
        self.features: FeatureFacts | None = None
        vectors = {}
        if of_features:
            total = np.sum(of_features, axis=0)
            self.features = FeatureFacts(dataset, self._graph, total, answers[0])
            found += self.features.of_neighbours(self._sets.whole)
            peers = np.flatnonzero(answers[0].columns[:, [-1]].toarray())
            vectors = {answers[0].statistic(v): v.columns for v in self.features.nearest(peers)}
            groups[frozenset().union(*with_features)] = of_features  # so it is the last part

        sample = _sample(known, predicted, answers[0].means.size)
        designs = {each: each.design(sample) for each in [*found, *vectors]}

        def fit(statistics: list[Statistic], target: Array) -> dict[Statistic, Array]:
            slopes = stacked_slopes([designs[each] for each in statistics], target)
            return {each: s for each, s in zip(statistics, slopes, strict=True) if s.any()}

        self._parts, self._baseline = [], _Part([*evidence.terms.values()][:1], {})
        for sources, terms in groups.items():
            target: Array = np.sum([term[sample].astype(np.float64) for term in terms], axis=0)
            target = np.nan_to_num(target, posinf=0, neginf=0)
            slopes: dict[Statistic, Array] = {}
            if self.features is not None and FEATURES in sources:
                target -= self.features.effects.total(sample)
                for statistic, columns in vectors.items():
                    slopes |= fit([statistic], self.features.effects.total(sample, columns))
            # Each stage gets what those before it leave. The answers nearby follow from the
            # features nearby, and those two steps away act through those one step away.
            allowed = [each for each in found if each.source in sources]
            for stage in range(3):
                if own := [s for s in allowed if s.distance * (s.source != FEATURES) == stage]:
                    slopes |= (fitted := fit(own, target))
                    target -= sum(designs[each] @ fitted[each] for each in fitted)
            # Predictions nearby come from the known answers nearby, which share their credit.
            for given, *others in around if _SPREAD in sources else ():
                for other in [each for each in others if each in slopes]:
                    shared = fit([given], designs[other] @ slopes[other])
                    slopes |= {each: shared[each] + slopes.get(each, 0) for each in shared}
            self._parts.append(_Part(terms, slopes))
        self._statistics = list(dict.fromkeys(s for part in self._parts for s in part.slopes))

    def facts(self, claims: Claims, count: int, *, is_objection: bool = False) -> list[list[str]]:
        """Return up to `count` facts for each claim, the strongest first.

        An objection is a fact for a claim that the evidence as a whole rejects.
        """
        width = max(claims.directions.shape[1], len(self.features.names) if self.features else 1)
        size = int(np.clip(_BATCH_CELLS // width, _BATCH // 10, _BATCH))
        batches = (claims.take(slice(i, i + size)) for i in range(0, claims.nodes.size, size))
        return [each for batch in batches for each in self._facts(batch, count, is_objection)]

    def _facts(self, claims: Claims, count: int, is_objection: bool) -> list[list[str]]:
        size = claims.nodes.size
        exact = np.array([part.supports(claims) for part in self._parts]).reshape(-1, size)
        gates = (exact > 0) | is_objection
        candidates = list(self._candidates(claims, gates))
        families = np.unique([each[0] for each in candidates], return_inverse=True)[1]
        supports = np.array([each[1] for each in candidates])
        moved = np.abs(exact).sum(axis=0)
        least = NOTICEABLE * (moved + np.abs(self._baseline.supports(claims)))
        least = np.maximum(least, MIN_RELATIVE_SUPPORT * moved * is_objection)
        found: list[list[str]] = [[] for _ in range(size)]
        wanted, rows = np.full(size, count), np.arange(size)
        while (rows := rows[(wanted[rows] > 0) & (supports[:, rows].max(0) > least[rows])]).size:
            best = supports[:, rows].argmax(axis=0)
            for number in np.unique(best).tolist():
                own = rows[best == number]
                texts = candidates[number][2](own)
                for row, text in zip(own.tolist(), texts, strict=True):
                    if text:  # other facts make sense only after that of the only edge
                        is_first = candidates[number][0] == _ONLY_EDGE
                        found[row].insert(0 if is_first else count, text)
                said = own[np.array(texts, dtype=object) != ""]
                wanted[said] -= 1
                least[said] = np.maximum(least[said], MIN_RELATIVE_SUPPORT * supports[number, said])
                supports[np.ix_(families == families[number], said)] = 0
                supports[number, own] = 0
        return found

    def _candidates(
        self, claims: Claims, gates: Array
    ) -> Iterator[tuple[str, Array, Callable[[Array], list[str]]]]:
        """Yield each candidate's family, its support for each claim, and its words for rows."""
        has_one = self._graph.neighbour_counts[claims.nodes] == 1
        of_only_edge, beyond = np.zeros((2, has_one.size))
        for statistic in self._statistics:
            design, support = statistic.design(claims.nodes), np.zeros(has_one.size)
            for part, gate in zip(self._parts, gates, strict=True):
                if (slopes := part.slopes.get(statistic)) is not None:
                    support += gate * np.einsum("nc,nc->n", design @ slopes, claims.directions)
            if statistic.is_of_own_edges:
                of_only_edge += support * has_one
                support *= ~has_one
            elif statistic.distance > 1:
                beyond += support.clip(0) * has_one
            yield statistic.family, support, lambda r, s=statistic: s.words(claims.take(r))  # type: ignore[misc]
        # What lies two steps away reaches the node by that edge, so the edge is stated first.
        of_only_edge = np.where(beyond > 0, 1.01 * beyond + of_only_edge.clip(0), of_only_edge)
        yield _ONLY_EDGE, of_only_edge, lambda rows: self._only_edges(claims.nodes[rows])
        if (features := self.features) is not None:
            strongest = zip(*features.strongest(claims, _FEATURES_TRIED), strict=True)
            for place, (cells, support) in enumerate(strongest):
                yield (
                    f"feature {place}",
                    support * gates[-1],
                    lambda rows, cells=cells: features.words(claims.take(rows), cells[rows]),  # type: ignore[misc]
                )

    def _only_edges(self, nodes: Array) -> list[str]:
        others = np.unique(self._graph.adjacency[nodes].indices)
        names = {
            other: quoted(name) + (f" ({self._status(other)})" if other < self._listed else "")
            for other, name in zip(others.tolist(), self._ids[others].tolist(), strict=True)
        }
        return structure.only_edges(self._graph, self._sets, nodes, self._weight, names.__getitem__)

    def plain(self, nodes: Array, noun: str) -> list[str]:
        """Say what each node is linked to, whatever that supports. `noun` is for known nodes."""
        counts, is_known = self._graph.neighbour_counts[nodes], np.zeros(len(self._ids), np.float32)
        is_known[self._known] = 1

        def say(count: int, known: float) -> str:
            among = f", with {count_of(int(known), noun) if known else f'no {noun}'} among them"
            is_one_mode = self._listed == len(self._ids)
            return (
                f"it has {count:,} neighbours{among if is_one_mode else ''}"
                if count
                else "it has no edge"
            )

        found = np.array(worded(say, counts, self._sets.whole.links[nodes] @ is_known), object)
        found[counts == 1] = self._only_edges(nodes[counts == 1])
        return list(found)

    def named_features(self, claims: Claims) -> list[list[str]]:
        """Return the names of the features that support each claim most."""
        if self.features is None:
            return [[] for _ in claims.nodes]
        cells, supports = self.features.strongest(claims, _FEATURES_TRIED)
        columns = np.array([self.features.shown_columns(claims.nodes, each)[0] for each in cells])
        is_named = supports > np.maximum(2 * NOTICEABLE * supports[0], 1e-6)
        names = self.features.names
        return [
            [str(names[c]) for c in own[m]] for own, m in zip(columns.T, is_named.T, strict=True)
        ]
