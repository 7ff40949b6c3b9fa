"""Learn a degree-corrected block model by EM, with belief propagation as the E step."""

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.solvers.messages import Messages, Parameters, Statistics
from wilnet.solvers.popularity import DegreeModel
from wilnet.solvers.probabilities import gain

WEIGHT_KINDS = 4
# Before any evidence, labels count as 19 right in 20.
PRIOR_RELIABILITY, PRIOR_LABELS = 0.95, 20
_WARM_UP_SWEEPS = 3  # the first counts reflect the start, not the model
_TOLERANCE = 2e-4


class BlockModel:
    """One run of EM, from given beliefs and a given first affinity."""

    def __init__(self, graph: Graph, known: Known, beliefs: Array, affinity: Array) -> None:
        self._known = known
        self._degree_model = DegreeModel(graph)
        kinds = graph.memo("edge kinds", lambda: _edge_kinds(graph))
        activity = graph.neighbour_counts / np.sqrt(max(graph.adjacency.nnz, 1))
        self.messages = Messages(graph, known, beliefs, self._degree_model.groups, activity, kinds)
        self.class_shares = (known.counts + 1) / (len(known) + known.class_count)
        self.parameters = Parameters(
            np.tile(np.log(self.class_shares), (self._degree_model.degrees.size, 1)),
            affinity,
            np.tile(affinity, (1 if kinds is None else WEIGHT_KINDS, 1, 1)),
            PRIOR_RELIABILITY,
        )
        self.sweeps = 0
        self.converged = False

    def run(self, until_sweep: int) -> None:
        while self.sweeps < until_sweep and not self.converged:
            statistics = self.messages.sweep(self.parameters)
            self.sweeps += 1
            if self.sweeps >= _WARM_UP_SWEEPS:
                self.parameters = self._maximise(statistics)
            self.converged = self.sweeps > 2 * _WARM_UP_SWEEPS and statistics.change < _TOLERANCE

    def label_gain(self) -> float:
        """How much better than their shares each label follows from the node's neighbours.

        It flatters: the parameters were fitted to all labels.
        """
        known = self._known
        own = self.messages.cavity[np.arange(len(known)), known.classes]
        return gain(own / known.shares[known.classes])

    def _maximise(self, statistics: Statistics) -> Parameters:
        known = self._known
        sizes = statistics.group_counts.sum(axis=0) + 1
        self.class_shares = sizes / sizes.sum()
        log_priors = np.log(self.class_shares) + self._degree_model.update(statistics.group_counts)
        affinity = affinity_from_counts(statistics.pair_counts.sum(axis=0))
        right = self.messages.beliefs[known.nodes, known.classes].sum(dtype=np.float64)
        reliability = (right + PRIOR_RELIABILITY * PRIOR_LABELS) / (len(known) + PRIOR_LABELS)
        edge_factors = affinity * _weight_evidence(statistics.pair_counts)
        return Parameters(log_priors, affinity, edge_factors, float(reliability))


def affinity_from_counts(pair_counts: Array) -> Array:
    """Edges between classes, as multiples of what their degrees alone would give."""
    pairs = pair_counts + 1 / pair_counts.shape[0]
    ends = pairs.sum(axis=1)
    return np.asarray(pairs * ends.sum() / np.outer(ends, ends)).clip(1e-5, 1e5)


def _weight_evidence(pair_counts: Array) -> Array:
    """P(kind of weight | whether the ends share a class) / P(kind of weight)."""
    kinds, classes, _ = pair_counts.shape
    if kinds == 1:
        return np.ones((1, 1, 1))
    totals = pair_counts.sum(axis=(1, 2))
    overall = (totals + 1) / (totals.sum() + kinds)
    within = np.trace(pair_counts, axis1=1, axis2=2)
    same, different = (counts + 10 * overall for counts in (within, totals - within))
    same, different = same / same.sum() / overall, different / different.sum() / overall
    return np.where(np.eye(classes, dtype=bool), same[:, None, None], different[:, None, None])


def _edge_kinds(graph: Graph) -> Array | None:
    """Each edge's weight quantile, so that neither the unit nor a heavy tail matters."""
    weights = graph.adjacency.data
    if not graph.is_weighted or weights.min() == weights.max():
        return None
    cuts = np.quantile(weights, np.arange(1, WEIGHT_KINDS) / WEIGHT_KINDS)
    if cuts[0] == weights.max():
        return (weights == cuts[0]).astype(np.uint8)
    return np.searchsorted(cuts, weights).astype(np.uint8)
