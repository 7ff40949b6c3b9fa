"""Facts about a node's edges: how many there are, of which kinds, and how heavy."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from wilnet.explain.reasons.relations import INCOMING, MOST_KINDS, OUTGOING, SIGNS, Edges, EdgeSets
from wilnet.explain.reasons.statistics import (
    STRUCTURE,
    Claims,
    Measure,
    Statistic,
    given,
    mean,
    share,
    some_of,
    worded,
)
from wilnet.graph import Array, Graph
from wilnet.representations.settings import MAX_WEDGES

_MOST_EDGES = 3  # to one neighbour are described one by one


def statistics(graph: Graph, sets: EdgeSets, listed: int, weight: str) -> Iterator[Statistic]:
    """Yield the statistics of the first `listed` nodes. `weight` is what weights are called."""
    for edges in dict.fromkeys([sets.whole, *sets.by_direction]):
        yield _degree(edges, listed)
    for edges in sets.by_direction:
        kinds = [each for each in sets.by_kind if each.direction == edges.direction]
        counts = np.sum([each.counts for each in kinds or [edges]], axis=0)[:listed]
        # Of two kinds, one's share says all. The rarer one is the more telling.
        for each in kinds[len(kinds) == 2 :]:
            if each in sets.main_kinds:
                yield KindShare(each, counts)
        if graph.is_weighted:
            sums = np.sum([each.weights.sum(axis=1) for each in kinds or [edges]], axis=0)
            yield _weight(edges.direction, _ratio(sums[:listed], counts), f"mean {weight}")
            yield _weight(edges.direction, _ratio(sums[:listed], counts > 0), f"total {weight}")
    links, counts = sets.whole.links, sets.whole.counts.astype(np.float64)
    yield Measure(
        _ratio(links @ counts, counts)[:listed],
        lambda value: f"its neighbours have a mean of {mean(value)} neighbours",
        mean,
        source=STRUCTURE,
        family="neighbours' degrees",
    )
    yield from _kinds_around(sets, listed)
    if listed == graph.node_count and counts @ counts <= MAX_WEDGES / 5:
        yield Measure(
            _ratio((links @ links).multiply(links).sum(axis=1), counts * (counts - 1)),
            lambda value: f"{share(value)} of the pairs of its neighbours are linked",
            share,
            source=STRUCTURE,
            family="clustering",
        )


def _ratio(parts: Array, wholes: Array) -> Array:
    return np.asarray(parts / np.where(wholes > 0, wholes, np.nan))


def _degree(edges: Edges, listed: int) -> Measure:
    def say(count: float) -> str:
        s = "s" if count != 1 else ""
        number = f"{count:,.0f}" if count else "no"
        if edges.direction == INCOMING:
            return f"it is linked to by {number} node{s}"
        if edges.direction == OUTGOING:
            return f"it links to {number} node{s}"
        return f"it has {number} neighbour{s}"

    counts = edges.counts[:listed].astype(np.float64)
    return Measure(counts, say, given, source=STRUCTURE, family="degree", is_of_own_edges=True)


def _weight(direction: str, values: Array, title: str) -> Measure:
    noun = f"{direction} edges".lstrip()
    return Measure(
        values,
        lambda value: f"the {title} of its {noun} is {mean(value)}",
        mean,
        source=STRUCTURE,
        family=f"{direction} weights",
        is_of_own_edges=True,
    )


def _kinds_around(sets: EdgeSets, listed: int) -> Iterator[Measure]:
    """Yield each kind's share among the edges of a node's neighbours."""
    counts: dict[str, Array] = {}
    for edges in sets.by_kind:
        counts[edges.kind] = counts.get(edges.kind, 0) + edges.counts
    sums = [(sets.whole.links @ each.astype(np.float64))[:listed] for each in counts.values()]
    for kind, own in list(zip(counts, sums, strict=True))[len(sums) == 2 : MOST_KINDS]:
        yield Measure(
            _ratio(own, np.sum(sums, axis=0)),
            partial(lambda kind, part: f"{share(part)} of its neighbours' edges are {kind}", kind),
            share,
            source=STRUCTURE,
            family="neighbours' kinds",
        )


class KindShare(Statistic):
    """How many of a node's edges are of one kind."""

    source, is_of_own_edges = STRUCTURE, True

    def __init__(self, edges: Edges, wholes: Array) -> None:
        self._edges, self._wholes, self.family = edges, wholes, f"{edges.direction} kinds"
        self._usual = edges.counts[: wholes.size].sum() / max(wholes.sum(), 1)

    def design(self, nodes: Array) -> Array:
        excess = self._edges.counts[nodes] - self._usual * self._wholes[nodes]
        return np.column_stack([excess / (self._wholes[nodes] + 1), np.arcsinh(excess)])

    def words(self, claims: Claims) -> list[str]:
        direction, kind = self._edges.direction, self._edges.kind

        def say(part: int, whole: int) -> str:
            if not whole or share(part / whole) == share(self._usual):
                return ""
            noun = f"{direction} {'edge' if whole == 1 else 'edges'}".lstrip()
            subject, is_plural = some_of(part, whole, "its", noun)
            verb = "are" if is_plural else "is not" if (part, whole) == (0, 1) else "is"
            return f"{subject} {verb} {kind} ({share(self._usual)} of all edges are)"

        return worded(say, self._edges.counts[claims.nodes], self._wholes[claims.nodes])


def only_edges(
    graph: Graph, sets: EdgeSets, nodes: Array, weight: str, name: Callable[[int], str]
) -> list[str]:
    """Describe the edges of nodes that have one neighbour, which `name` introduces."""
    parts = sets.by_kind or sets.by_direction
    weights = np.array([each.weights[nodes].sum(axis=1) for each in parts])

    def details(edges: Edges, value: float) -> str:
        is_implied = graph.is_weighted and edges.kind in SIGNS
        words = [f"of kind {edges.kind}" if edges.kind not in SIGNS else edges.kind]
        words = words if edges.kind and not is_implied else []
        return ", ".join(words + ([f"with {weight} {given(value)}"] if graph.is_weighted else []))

    def say(other: int, *values: float) -> str:
        found = [(each, details(each, v)) for each, v in zip(parts, values, strict=True) if v]
        if len(found) == 1:
            end = "from" if found[0][0].direction == INCOMING else "to"
            return f"its only edge is {end} {name(other)}, {found[0][1]}".removesuffix(", ")
        each = [f"one {e.direction} edge {text}".replace("  ", " ").strip() for e, text in found]
        by = " and ".join(each) if len(each) <= _MOST_EDGES else f"{len(each)} edges"
        return f"its only neighbour is {name(other)}, by {by}"

    return worded(say, graph.adjacency.indices[graph.adjacency.indptr[nodes]], *weights)
