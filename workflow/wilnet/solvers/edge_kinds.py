"""What an edge's weight and kind say about its ends, for the block model."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from wilnet.graph import Array, Graph

_LEVELS, _MOST_PATTERNS = 4, 64  # their product fits a byte
_PRIOR_EDGES, _PRIOR_EDGES_OF_A_KIND, _PRIOR_EDGES_OF_A_PAIR = 10, 30, 40


@dataclass(frozen=True, eq=False)
class EdgeCodes:
    """A code for each stored entry: its set of kinds (its pattern), and its weight's quartile."""

    codes: Array | None
    patterns: int
    levels: int

    @classmethod
    def of(cls, graph: Graph) -> "EdgeCodes":
        codes = _weight_levels(graph)
        levels = 1 if codes is None else _LEVELS
        if not graph.kinds:
            return cls(codes, 1, levels)
        patterns = _patterns(graph)
        joint = patterns * levels + (0 if codes is None else codes)
        return cls(joint.astype(np.uint8), int(patterns.max()) + 1, levels)

    def evidence(self, pair_counts: Array, kind_weight: float) -> Array:
        """P(code | the classes of the ends) / P(code), from codes x classes x classes counts."""
        counts = pair_counts.reshape(self.patterns, self.levels, *pair_counts.shape[1:])
        lifts = _by_agreement(counts.sum(axis=0), _PRIOR_EDGES)
        if self.patterns == 1:
            return lifts
        of_patterns = 1 + kind_weight * (_by_pair(counts.sum(axis=1)) - 1)
        return (of_patterns[:, None] * lifts).reshape(pair_counts.shape)

    def differ(self, entries: slice, there: Array, back: Array, affinity: Array) -> float:
        """Return from 0 to 1 how far the patterns differ beyond chance in their ends' classes.

        It is an analysis of variance of what one would believe of the ends, not knowing the kind.
        """
        codes: Any = self.codes
        patterns, end = codes[entries] // self.levels, there * (back @ affinity)
        totals = end.sum(axis=1, keepdims=True)
        members = sparse.csr_array((np.ones(patterns.size), (patterns, np.arange(patterns.size))))
        sizes, freedom = members.sum(axis=1).clip(1), self.patterns - 1
        ratio = 0.0
        for beliefs in (end / totals, (there * back) @ affinity.diagonal()[:, None] / totals):
            beliefs = beliefs - beliefs.mean(axis=0)
            between = np.sum((members @ beliefs) ** 2 / sizes[:, None]) / freedom
            ratio = max(ratio, between / (2 * beliefs.var(axis=0).sum() + 1e-12))  # two ends each
        by_chance = 1 + 2 * np.sqrt(2 / freedom)
        return float(np.clip(ratio / by_chance - 1, 0, 1))


def _by_agreement(pair_counts: Array, prior_edges: float) -> Array:
    """Return each code's likelihood ratio, given only whether the ends share a class."""
    kinds, classes, _ = pair_counts.shape
    if kinds == 1:
        return np.ones((1, 1, 1))
    totals = pair_counts.sum(axis=(1, 2))
    overall = (totals + 1) / (totals.sum() + kinds)
    within = np.trace(pair_counts, axis1=1, axis2=2)
    same, different = (counts + prior_edges * overall for counts in (within, totals - within))
    same, different = same / same.sum() / overall, different / different.sum() / overall
    return np.where(np.eye(classes, dtype=bool), same[:, None, None], different[:, None, None])


def _by_pair(pair_counts: Array) -> Array:
    """Return each code's likelihood ratio by pair of classes, shrunk to `_by_agreement`."""
    kinds, totals = len(pair_counts), pair_counts.sum(axis=(1, 2), keepdims=True)
    overall = (totals + 1) / (totals.sum() + kinds)
    expected = overall * _by_agreement(pair_counts, _PRIOR_EDGES_OF_A_KIND * kinds)
    counts = pair_counts + _PRIOR_EDGES_OF_A_PAIR * kinds * expected
    return np.asarray(counts / counts.sum(axis=0) / overall)


def _weight_levels(graph: Graph) -> Array | None:
    """Return each edge's weight quartile, so that neither the unit nor a heavy tail matters."""
    weights = graph.adjacency.data
    if not graph.is_weighted or weights.min() == weights.max():
        return None
    cuts = np.quantile(weights, np.arange(1, _LEVELS) / _LEVELS)
    if cuts[0] == weights.max():
        return (weights == cuts[0]).astype(np.uint8)
    return np.searchsorted(cuts, weights).astype(np.uint8)


def _patterns(graph: Graph) -> Array:
    """Number the patterns from the commonest. A pattern is the sum of its kinds' random hashes."""
    parts = [
        sparse.coo_array(edges if graph.arcs is None else abs(edges) + abs(edges.T))
        for edges in (graph.kinds or {}).values()
    ]
    marks = np.random.default_rng(0).integers(1, 2**50, len(parts))
    ends = np.hstack([part.coords for part in parts])
    summed = sparse.csr_array(
        (np.repeat(marks, [part.nnz for part in parts]), tuple(ends)), graph.adjacency.shape
    )
    rows = np.repeat(np.arange(graph.node_count), graph.neighbour_counts)
    is_whole = summed.nnz == rows.size  # a graph's positive part lacks some
    sums = summed.data if is_whole else summed[rows, graph.adjacency.indices]
    distinct, counts = np.unique(sums, return_counts=True)
    ranks = np.argsort(np.argsort(-counts, kind="stable")).clip(max=_MOST_PATTERNS - 1)
    return ranks[np.searchsorted(distinct, sums)]
