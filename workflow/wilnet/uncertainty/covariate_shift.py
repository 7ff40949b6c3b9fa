"""Whether the labelled nodes resemble the nodes to be predicted, and how they do not."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.representations.structural import roles
from wilnet.solvers.logistic import logistic
from wilnet.solvers.prior_shift import is_per_class, share_ratios
from wilnet.uncertainty import domain_classifier as contrast
from wilnet.uncertainty.domain_classifier import Scores, chance_of_shortfall, excess
from wilnet.uncertainty.novelty import novelty, typical

# Each chance is the least of several. Together these raise the alarm on 2 to 3% of random samples.
_UNLIKELY, _UNLIKELY_GAP, _SUSPECT_GAP = 0.0005, 0.001, 0.02
_MOST_LABELS, _MOST_OTHERS, _MOST_TARGETS = 2000, 3000, 20_000
_FEWEST, _ENOUGH_INSIDE = 5, 30
_NEXT_TO_NONE, _THIN, _SPARSE, _CROWDED = 0.01, 0.3, 0.7, 1.3  # of the overall density of labels
_MANY_ALONE = 0.1  # of the labels
_UNSEEN, _SLACK = 0.04, 0.05  # shares of nodes: what the scores miss of a gap, and their noise
_LEAST_GROUP, _LESSER, _NAMED = 0.05, 0.45, 5
_WEIGHT_POWER = 0.75  # full weights would leave a few labels to decide everything


@dataclass(eq=False)
class CovariateShift:
    """`source` and `target` are the labelled and the predicted nodes that are compared."""

    graph: Graph
    labelled: Array
    predicted: Array  # the predicted nodes, or a sample of them
    source: Array
    target: Array
    class_weights: Array  # by node; all 1 unless the labels were chosen per class
    is_per_class: bool

    @cached_property
    def scores(self) -> tuple[Scores, Scores]:
        scores = self._score(np.append(self.source, self.target))
        return scores[: self.source.size], scores[self.source.size :]

    def _score(self, nodes: Array) -> Scores:
        return contrast.score(self.graph, self.labelled, self.source, self.target, nodes)

    @cached_property
    def _chances(self) -> tuple[float, float]:
        """That a random sample would be told apart so well, and would leave such a gap."""
        if min(self.source.size, self.target.size) < _FEWEST:
            return 1.0, 1.0
        source, target = self.scores
        return (
            chance_of_shortfall(source.unlike, target.unlike),
            chance_of_shortfall(source.bare, target.bare),
        )

    @property
    def is_biased(self) -> bool:
        return self._chances[0] < _UNLIKELY or self._chances[1] < _UNLIKELY_GAP

    @property
    def separable_share(self) -> float:
        """Of the predicted nodes, those that can be told from every label."""
        return excess(self.scores[0].unlike, self.scores[1].unlike) if self.is_biased else 0.0

    @cached_property
    def uncovered_share(self) -> float:
        """The share of the predicted nodes in groups that have next to no label.

        Labels on hubs, say, leave other nodes bare too. But those lie beside labels, and something
        else tells them apart better. That is mostly harmless, so it counts for little.
        """
        if not self.is_biased and self._chances[1] >= _SUSPECT_GAP:
            return 0.0
        source, target = self.scores
        bare, far = excess(source.bare, target.bare), excess(source.far, target.far)
        if not self.is_biased:
            return bare
        explains = min((max(bare, far) + _SLACK) / max(self.separable_share, 1e-9), 1)
        if np.mean(-source.far < _NEXT_TO_NONE) > _MANY_ALONE:  # no node can be farther than those
            far = max(far, self.deserted)
        is_apart = min((far + _SLACK) / max(bare, 1e-9), 1)
        share = (bare + _UNSEEN * (self._chances[1] < _UNLIKELY_GAP)) * explains**3 * is_apart
        return min(share, 1.0)

    @property
    def has_uncovered_group(self) -> bool:
        """Whether more nodes are unlike every label than chance would give."""
        return self._chances[1] < _UNLIKELY_GAP and self.uncovered_share >= _LEAST_GROUP

    @property
    def may_lack_a_class(self) -> bool:
        """A lesser part is bare, and elsewhere the labels do not crowd, as those of a region do."""
        around_labels = np.median(-self.scores[0].far)
        return bool(
            self.has_uncovered_group and self.uncovered_share < _LESSER and around_labels < _CROWDED
        )

    def typical(self, rows: Array) -> Array:
        """A few nodes of that group. `rows` are the labels, with a column for each class."""
        if not self.has_uncovered_group:
            return self.target[:0]
        novelties = novelty(self.graph, self.labelled, rows, self.target)
        return typical(self.graph, self.target, novelties, self.uncovered_share, _NAMED)

    @property
    def deserted(self) -> float:
        """The share of the predicted nodes with hardly any label around, less the labels' own."""
        source, target = (np.mean((-s.bare < _THIN) & (-s.far < _SPARSE)) for s in self.scores)
        return float(target - source)

    @cached_property
    def everyone(self) -> Scores:
        return self._score(np.arange(self.graph.node_count))

    @cached_property
    def traits(self) -> Array:
        """Nodes x 2, around 0 for the predicted ones: how unlike the labels, and log degree."""
        traits = np.column_stack([self.everyone.unlike, roles(self.graph)[:, 0]])
        spread = traits[np.append(self.source, self.target)].std(axis=0)
        return np.asarray((traits - traits[self.predicted].mean(axis=0)) / (spread + 1e-9))

    @cached_property
    def weights(self) -> Array:
        """By node: how many predicted nodes a label like it stands for; 1 for a usual label."""
        if not self.is_biased:
            return self.class_weights
        inputs = np.column_stack([np.ones(len(self.traits)), self.traits[:, 0]])
        compared = np.append(self.source, self.target)
        is_theirs = np.arange(compared.size) >= self.source.size
        slopes, _ = logistic(inputs[compared], is_theirs, np.zeros(2), np.array([10, 2]))
        odds = np.exp(_WEIGHT_POWER * (inputs @ slopes).clip(max=30))
        return np.asarray(self.class_weights * odds / odds[self.source].mean())


def measure_shift(
    graph: Graph,
    labelled: Array,
    is_predicted: Array,
    *,
    only: Array | None = None,
    among: Array | None = None,
    needs_path: bool = True,
    mix: tuple[Array, Array] | None = None,
) -> CovariateShift:
    """Compare the labelled nodes, or those `among` a mask, with the predicted ones in `only`.

    With `needs_path`, only nodes with a path to a label were predicted.
    `mix` is from `prior_shift_weights`.
    """
    generator = np.random.default_rng(0)
    is_target = is_predicted if only is None else is_predicted & only
    targets = generator.permutation(np.flatnonzero(is_target))[:_MOST_TARGETS]
    source = labelled if among is None else labelled[among[labelled]]
    if needs_path:
        source = source[_has_path_to_another(graph, labelled, is_predicted)[source]]
    elif not (graph.neighbour_counts[targets] == 0).any():  # the label file alone names these
        source = source[graph.neighbour_counts[source] > 0]
    target, class_weights = targets, np.ones(graph.node_count)
    if mix is not None and targets.size:  # the other side gets the labels' mix of classes
        class_weights, chances = mix
        target = targets[generator.random(targets.size) * chances[targets].max() < chances[targets]]
    source = generator.permutation(source)[:_MOST_LABELS]
    target = target[:_MOST_OTHERS]
    return CovariateShift(graph, labelled, targets, source, target, class_weights, mix is not None)


def _has_path_to_another(graph: Graph, labelled: Array, is_predicted: Array) -> Array:
    """For labelled nodes: whether they would have been predicted, had they not been labelled."""
    is_linked = graph.neighbour_counts > 0
    if graph.is_huge and is_predicted.sum() + labelled.size >= 0.999 * is_linked.sum():
        return is_linked  # there are hardly any small components, and finding them takes long
    counts = np.bincount(graph.components[labelled], minlength=graph.node_count)
    return np.asarray(counts[graph.components] > 1)


def prior_shift_weights(
    known: Known, probabilities: Array, is_predicted: Array
) -> tuple[Array, Array] | None:
    """If labels were chosen per class, by node: a label's weight, and the odds of being one."""
    if not (is_per_class(known) and is_predicted.any()):
        return None
    ratios = share_ratios(known, probabilities, np.flatnonzero(is_predicted))
    weights = np.ones(known.node_count)
    weights[known.nodes] = ratios[known.classes]
    return weights, probabilities @ (1 / ratios)


def evaluation_subset(only: Array | None, held_out: Callable[[], Array]) -> Array | None:
    """The mask of the labels to judge by: those among `only`, if enough of them were tested."""
    return only if only is not None and only[held_out()].sum() >= _ENOUGH_INSIDE else None
