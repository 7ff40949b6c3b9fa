"""Facts about the answers of the nodes around a node: their classes, or their values."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from wilnet.explain.reasons.relations import Edges, Matrix, Relation, dense, for_products
from wilnet.explain.reasons.statistics import Claims, Statistic, given, share, some_of, worded
from wilnet.graph import Array
from wilnet.solvers.scale import Scale


@dataclass(frozen=True, eq=False, kw_only=True)
class Answers:
    """The answers of some nodes, such as the known ones, as columns to add up over a relation."""

    columns: sparse.csr_array  # all nodes x (outputs + 1); the last is 1 for the nodes that count
    adjective: str  # for those nodes, with a space after it
    is_given: bool  # by the user, and not predicted

    def statistic(self, relation: Relation) -> "Around":
        raise NotImplementedError

    def describe(self, totals: Array, subject: int, sign: float) -> str:
        """Say what some nodes with these `totals` are, or return "" if it is no support."""
        raise NotImplementedError

    @cached_property
    def operand(self) -> Matrix:
        return for_products(self.columns)

    @cached_property
    def means(self) -> Array:
        totals = self.columns.sum(axis=0)
        return np.asarray(totals[:-1] / max(totals[-1], 1))


def counted(rows: Array | sparse.csr_array, nodes: Array, node_count: int) -> sparse.csr_array:
    """Return `Answers.columns`, from the `rows` of the `nodes` that count."""
    entries = sparse.hstack([sparse.csr_array(rows), np.ones((nodes.size, 1))]).tocoo()
    places, shape = (nodes[entries.row], entries.col), (node_count, entries.shape[1])
    return sparse.csr_array((entries.data.astype(np.float64), places), shape)


@dataclass(frozen=True, eq=False, kw_only=True)
class ClassAnswers(Answers):
    names: list[str]
    verbs: tuple[str, ...]  # singular, plural and negated, each with {} for the class
    of_all: sparse.csr_array | None = None  # if classes exclude each other: every node's

    def statistic(self, relation: Relation) -> "Around":
        return ClassCounts(relation, self)

    def describe(self, totals: Array, subject: int, sign: float) -> str:
        part, whole = int(totals[subject]), int(totals[-1])
        if not whole or sign * (part / whole - self.means[subject]) <= 0:
            return ""
        some = {0: "none of ", whole: ("all of " if whole > 1 else "")}.get(part, f"{part:,} of ")
        return f"{some}which {self.verbs[part > 1].format(self.names[subject])}"


@dataclass(frozen=True, eq=False, kw_only=True)
class NumberAnswers(Answers):
    scale: Scale
    typical: float  # the median of the known values
    amount: Callable[[float], str]
    rounded: Callable[[Array], Array]  # to the digits that `amount` shows

    def statistic(self, relation: Relation) -> "Around":
        return MeanValue(relation, self)

    def describe(self, totals: Array, subject: int, sign: float) -> str:
        if not totals[1] or sign * (totals[0] / totals[1] - self.typical) <= 0:
            return ""
        return f"which average {self.amount(totals[0] / totals[1])}"


class Around(Statistic):
    """A summary of some nodes' answers over a relation."""

    def __init__(self, relation: Relation, answers: Answers) -> None:
        self._relation, self._columns = relation, answers.operand
        self._adjective = answers.adjective
        self.source, self.is_of_own_edges = relation.source, isinstance(relation, Edges)
        self.distance = relation.distance
        self.family = relation.family if answers.is_given else "predictions"

    def _totals(self, nodes: Array) -> tuple[Array, Array]:
        totals = self._relation.totals(nodes, self._columns)
        return totals[:, :-1], totals[:, -1]

    def _noun(self, count: int) -> tuple[str, str]:
        return self._relation.noun(count, self._adjective)


class ClassCounts(Around):
    def __init__(self, relation: Relation, classes: ClassAnswers) -> None:
        super().__init__(relation, classes)
        self._classes = classes

    def design(self, nodes: Array) -> Array:
        parts, wholes = self._totals(nodes)
        return np.asarray((parts - np.outer(wholes, self._classes.means)) / (wholes[:, None] + 1))

    @cached_property
    def _mixing(self) -> Array | None:
        """For the nodes of each class, the shares of the classes among these neighbours."""
        if self._classes.of_all is None or not isinstance(self._relation, Edges):
            return None
        totals = dense(self._classes.of_all.T @ (self._relation.links @ self._columns))
        return np.asarray(totals[:, :-1] / totals[:, -1:].clip(1))

    def words(self, claims: Claims) -> list[str]:
        """Count the claimed class. Where unlike classes link, count the one that goes with it."""
        classes, rows = self._classes, np.arange(claims.nodes.size)
        parts, wholes = self._totals(claims.nodes)
        excess = parts - np.outer(wholes, classes.means)
        named, is_told = claims.subjects, excess[rows, claims.subjects] * claims.signs > 0
        if (mixing := self._mixing) is not None:
            contrasts = mixing[claims.subjects] - mixing[claims.rivals]
            is_told &= contrasts[rows, claims.subjects] > 0
            others = contrasts.clip(0) * excess.clip(0)
            named = np.where(is_told, named, others.argmax(axis=1))
            is_told |= others.max(axis=1) > 0

        def say(part: int, whole: int, name: int, subject: int, rival: int) -> str:
            if not whole:
                return ""
            who, is_plural = some_of(part, whole, *self._noun(whole))
            verb = classes.verbs[2 if (part, whole) == (0, 1) else is_plural]
            text = f"{who} {verb.format(classes.names[name])}"
            if name != subject and mixing is not None:
                own, other = (share(mixing[each, name]) for each in (subject, rival))
                first, second = classes.names[subject], classes.names[rival]
                return f"{text} (typical is {own} for {first} and {other} for {second})"
            is_minority = 0 < 2 * part <= whole
            return text + (f" ({share(classes.means[name])} overall)" if is_minority else "")

        counts = (np.rint(each).astype(np.int64) for each in (parts[rows, named], wholes * is_told))
        return worded(say, *counts, named, claims.subjects, claims.rivals)


class MeanValue(Around):
    def __init__(self, relation: Relation, numbers: NumberAnswers) -> None:
        super().__init__(relation, numbers)
        self._numbers = numbers

    def design(self, nodes: Array) -> Array:
        (sums, counts), scale = self._totals(nodes), self._numbers.scale
        scores = scale.transform(sums[:, 0] / counts.clip(1))
        scores = (scores - scale.transform(np.array(self._numbers.typical))).clip(-3, 3)
        return np.asarray(scores * counts / (counts + 1))[:, None]

    def words(self, claims: Claims) -> list[str]:
        numbers, (sums, counts) = self._numbers, self._totals(claims.nodes)
        typical, means = numbers.amount(numbers.typical), sums[:, 0] / counts.clip(1)

        def say(value: float, count: int, is_opposite: bool) -> str:
            text = numbers.amount(value) if count > 1 or not numbers.is_given else given(value)
            if not count or numbers.amount(value) == typical:
                return ""
            determiner, noun = self._noun(count)
            who = f"only {noun} has the value" if count == 1 else f"{count:,} {noun} average"
            note = ", and such nodes tend to differ from it" if is_opposite else ""
            return f"{determiner} {who} {text} (typical is {typical}{note})"

        is_opposite = (means - numbers.typical) * claims.signs < 0
        means = np.where((counts == 1) & numbers.is_given, means, numbers.rounded(means))
        return worded(say, means, np.rint(counts).astype(np.int64), is_opposite)
