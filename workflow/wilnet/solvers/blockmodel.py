"""Learn a degree-corrected block model by EM, with belief propagation as the E step."""

from dataclasses import replace
from typing import Any

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.solvers.edge_kinds import EdgeCodes
from wilnet.solvers.messages import Messages, Parameters, Statistics
from wilnet.solvers.popularity import DegreeModel
from wilnet.solvers.probabilities import log_likelihood_gain

# Before any evidence, labels count as 19 right in 20.
PRIOR_RELIABILITY, PRIOR_LABELS = 0.95, 20
WARM_UP_SWEEPS = 3  # the first counts reflect the start, not the model
_TOLERANCE = 2e-4
_SEARCH_SWEEPS, _MOST_ENTRIES, _TESTED_ENTRIES = 12, 1_000_000, 100_000
_CONTRAST_SPREAD, _STRONGEST = 0.35, 0.8


class BlockModel:
    """One run of EM, from given beliefs and a given first affinity."""

    def __init__(self, graph: Graph, known: Known, beliefs: Array, affinity: Array) -> None:
        self._known = known
        self._degree_model = DegreeModel(graph)
        self._edges = edges = graph.memo("edge codes", lambda: EdgeCodes.of(graph))
        activity = graph.neighbour_counts / np.sqrt(max(graph.adjacency.nnz, 1))
        self.messages = Messages(
            graph, known, beliefs, self._degree_model.groups, activity, edges.codes
        )
        self.class_shares = (known.counts + 1) / (len(known) + known.class_count)
        self.parameters = Parameters(
            np.tile(np.log(self.class_shares), (self._degree_model.degrees.size, 1)),
            affinity,
            np.tile(affinity, (edges.patterns * edges.levels, 1, 1)),
            PRIOR_RELIABILITY,
        )
        self._kind_weight = 0.0  # from 0 to 1: how far the kinds of edge count
        self.sweeps = 0
        self.converged = False

    def run(self, until_sweep: int, warm_up: int = WARM_UP_SWEEPS) -> None:
        """Sweep, and from sweep number `warm_up` on, learn the parameters after each."""
        while self.sweeps < until_sweep and not self.converged:
            statistics = self.messages.sweep(self.parameters)
            self.sweeps += 1
            if self.sweeps >= warm_up:
                self.parameters = self._maximise(statistics)
            self.converged = self.sweeps > 2 * WARM_UP_SWEEPS and statistics.change < _TOLERANCE

    def search(self) -> None:
        """Find for each kind of edge whether it joins like classes or unlike ones.

        From a start that knows neither, EM would take hundreds of sweeps. Here each sweep is
        followed by a Newton step on one number for each kind: its contrast.
        """
        edges, shares = self._edges, self.class_shares
        codes: Any = edges.codes
        entries = slice(None, None, codes.size // _MOST_ENTRIES + 1)
        patterns, precision = codes[entries] // edges.levels, _CONTRAST_SPREAD**-2
        sizes = np.bincount(patterns, minlength=edges.patterns)
        contrasts, within = np.zeros(edges.patterns), np.diag(1 / shares) - 1
        for _ in range(_SEARCH_SWEEPS):
            factors = (1 + contrasts[:, None, None] * within).clip(0.05)
            self.parameters = replace(
                self.parameters,
                affinity=np.average(factors, axis=0, weights=sizes),
                edge_factors=factors.repeat(edges.levels, axis=0),
            )
            self.messages.sweep(self.parameters)
            overlaps = self.messages.overlaps(entries, shares)
            slopes = overlaps / (1 + contrasts[patterns] * overlaps).clip(0.2)
            # Each edge is there from both ends.
            slope, curve = (np.bincount(patterns, slopes**n, edges.patterns) / 2 for n in (1, 2))
            contrasts += (slope - precision * contrasts) / (curve + precision)
            # If all kinds attract, beliefs settle on communities, whatever the labels say.
            contrasts -= max(np.average(contrasts, weights=sizes), 0)
            contrasts = contrasts.clip(-_STRONGEST / max(shares.size - 1, 1), _STRONGEST)

    def without_neighbours(self) -> tuple[Array, Array]:
        """Return each node's group by degree, and for each group the logits from degree alone."""
        return self._degree_model.groups, self.parameters.log_priors

    def label_gain(self) -> float:
        """Return the gain in log likelihood when each label is predicted from its neighbours.

        It is optimistic, because the parameters were fitted to all labels.
        """
        known = self._known
        own = self.messages.cavity[np.arange(len(known)), known.classes]
        return log_likelihood_gain(own / known.shares[known.classes])

    def _maximise(self, statistics: Statistics) -> Parameters:
        known = self._known
        sizes = statistics.group_counts.sum(axis=0) + 1
        self.class_shares = sizes / sizes.sum()
        log_priors = np.log(self.class_shares) + self._degree_model.update(statistics.group_counts)
        affinity = affinity_from_counts(statistics.pair_counts.sum(axis=0))
        right = self.messages.beliefs[known.nodes, known.classes].sum(dtype=np.float64)
        reliability = (right + PRIOR_RELIABILITY * PRIOR_LABELS) / (len(known) + PRIOR_LABELS)
        codes: Any = self._edges.codes
        if self._edges.patterns > 1 and self.sweeps % WARM_UP_SWEEPS == 0:
            entries = slice(None, None, codes.size // _TESTED_ENTRIES + 1)
            self._kind_weight = self._edges.differ(
                entries, *self.messages.both_ways(entries), affinity
            )
        edge_factors = affinity * self._edges.evidence(statistics.pair_counts, self._kind_weight)
        return Parameters(log_priors, affinity, edge_factors, float(reliability))


def affinity_from_counts(pair_counts: Array) -> Array:
    """Return the edges between classes, as multiples of what their degrees alone would give."""
    pairs = pair_counts + 1 / pair_counts.shape[0]
    ends = pairs.sum(axis=1)
    return np.asarray(pairs * ends.sum() / np.outer(ends, ends)).clip(1e-5, 1e5)
