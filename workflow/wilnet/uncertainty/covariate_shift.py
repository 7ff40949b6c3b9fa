"""Covariate shift: whether, and how, the labelled nodes differ from those to be predicted."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.numerics.arrays import take
from wilnet.representations.structural import structural_features
from wilnet.solvers.logistic import logistic
from wilnet.solvers.prior_shift import is_per_class, share_ratios
from wilnet.uncertainty import domain_classifier, novelty, settings
from wilnet.uncertainty.domain_classifier import DomainScores, excess_mass, shortfall_p_value
from wilnet.uncertainty.drift import Forecast
from wilnet.uncertainty.groups import Groups, find_groups


@dataclass(eq=False, kw_only=True)
class CovariateShift:
    """A comparison of two samples of nodes. Each part is computed when it is first used."""

    graph: Graph
    labelled: Array
    predicted: Array  # the nodes that estimates speak of, or a sample of them
    comparable: Array  # the labelled nodes that would otherwise have been predicted
    source: Array  # a sample of those, which is compared
    target: Array  # the predicted nodes that they are compared with
    class_weights: Array  # by node; all are 1 unless the labels were chosen per class
    is_per_class: bool
    # If the predicted nodes are later, that is the shift. Forward validation then measures its
    # effect, and the tests here are not run.
    forecast: Forecast | None = None
    is_batch: bool = False  # see the function of that name
    rows: Array | None = None  # the labels, with a column for each class or one for a number

    def _score(self, nodes: Array) -> DomainScores:
        domains = self.source, self.target
        return domain_classifier.domain_scores(self.graph, self.labelled, *domains, nodes)

    @cached_property
    def scores(self) -> tuple[DomainScores, DomainScores]:
        """The scores of the source, and those of the target."""
        scores, count = self._score(np.append(self.source, self.target)), self.source.size
        return take(scores, slice(count)), take(scores, slice(count, None))

    @cached_property
    def all_scores(self) -> DomainScores:
        return self._score(np.arange(self.graph.node_count))

    @cached_property
    def _p_values(self) -> tuple[float, float]:
        """The p-values of the domain classifier, and of a gap in the density of labels."""
        if self.forecast or min(self.source.size, self.target.size) < settings.MIN_DOMAIN_SIZE:
            return 1.0, 1.0
        source, target = self.scores
        of_classifier = shortfall_p_value(source.classifier, target.classifier)
        return of_classifier, shortfall_p_value(-source.density, -target.density)

    @property
    def _has_gap(self) -> bool:
        return self._p_values[1] < settings.DENSITY_ALPHA

    @cached_property
    def groups(self) -> Groups | None:
        """What ties the labels together, if they come in whole groups. No figure then holds."""
        if self.rows is None:
            return None
        source, target, hidden = self.source, self.target, self.labelled[:0]
        if self.forecast:
            hidden = self.forecast.latest
            source, target = source[np.isin(source, hidden)], self.forecast.soonest(target)
        return find_groups(self.graph, self.labelled, self.rows, source, target, hidden)

    @property
    def needs_plain_sets(self) -> bool:
        """Whether sets and intervals must hold even if the predictions tell nothing."""
        return not self.is_batch and self.groups is not None

    @property
    def is_shifted(self) -> bool:
        """Whether the domain classifier or the density of labels tells the domains apart."""
        return self._p_values[0] < settings.CLASSIFIER_ALPHA or self._has_gap

    @property
    def is_biased(self) -> bool:
        """Whether any test rejects that the labels are a random sample."""
        return self.is_shifted or self.groups is not None

    @property
    def separable_share(self) -> float:
        """The share of the predicted nodes that the classifier can tell from every label."""
        return excess_mass(*(each.classifier for each in self.scores)) if self.is_biased else 0.0

    @property
    def unsupported_share(self) -> float:
        """The share of the predicted nodes with hardly any label around, less the labels' own."""
        density, by_walk = settings.UNSUPPORTED_DENSITY, settings.UNSUPPORTED_WALK_DENSITY
        source, target = ((s.density < density) & (s.walk_density < by_walk) for s in self.scores)
        return float(target.mean() - source.mean())

    @cached_property
    def uncovered_share(self) -> float:
        """The share of the predicted nodes in groups that have almost no label (a heuristic).

        It starts from the excess of nodes with a low label density. Labels on hubs, say, cause such
        an excess too, but that is mostly harmless. So it is discounted where those nodes still lie
        near labels, and where something other than density tells the domains apart better.
        """
        if not self.is_biased and self._p_values[1] >= settings.SUSPECT_DENSITY_ALPHA:
            return 0.0
        (source, target), noise = self.scores, settings.SHARE_NOISE
        sparse = excess_mass(-source.density, -target.density)
        distant = excess_mass(-source.walk_density, -target.walk_density)
        if not self.is_biased:
            return sparse
        explained = min((max(sparse, distant) + noise) / max(self.separable_share, 1e-9), 1)
        if np.mean(source.walk_density < settings.ISOLATED_DENSITY) > settings.MAX_ISOLATED_SHARE:
            distant = max(distant, self.unsupported_share)  # no node is more distant than those
        apart = min((distant + noise) / max(sparse, 1e-9), 1)
        share = sparse + settings.UNDETECTED_SHARE * self._has_gap
        return min(share * explained**settings.EXPLAINED_SHIFT_POWER * apart, 1.0)

    @property
    def has_suspected_gap(self) -> bool:
        """Whether a gap in the labels widens the intervals, though no test rejects."""
        return not self.is_biased and self.uncovered_share > 0

    @property
    def has_uncovered_group(self) -> bool:
        """Whether more nodes are unlike every label than chance would give."""
        return self._has_gap and self.uncovered_share >= settings.MIN_GROUP_SHARE

    @property
    def may_lack_a_class(self) -> bool:
        """Whether a minority is uncovered while labels do not crowd, as those of one region do."""
        is_minority = self.has_uncovered_group and self.uncovered_share < settings.MAX_CLASS_SHARE
        around_labels = float(np.median(self.scores[0].walk_density))
        return is_minority and around_labels < settings.CROWDED_DENSITY

    def typical(self, rows: Array) -> Array:
        """Return a few nodes of the uncovered group. `rows` are the labels, one-hot encoded."""
        if not self.has_uncovered_group:
            return self.target[:0]
        scores = novelty.novelty(self.graph, self.labelled, rows, self.target)
        return novelty.most_typical(self.graph, self.target, scores, self.uncovered_share)

    @cached_property
    def covariates(self) -> Array:
        """Nodes x 2: the classifier's score and log degree, centred on the predicted nodes."""
        log_degrees = structural_features(self.graph)[:, 0]
        columns = np.column_stack([self.all_scores.classifier, log_degrees])
        spread = columns[np.append(self.source, self.target)].std(axis=0)
        return (columns - columns[self.predicted].mean(axis=0)) / (spread + 1e-9)

    @cached_property
    def underrepresentation(self) -> Array:
        """For each node: 0 if enough labels are like it, and up to 1 where none is.

        The ratio of the two domains' densities comes from an isotonic regression on the score.
        """
        from scipy.optimize import isotonic_regression

        scores = np.append(*(each.classifier for each in self.scores))
        order = np.argsort(scores, kind="stable")
        fitted = isotonic_regression((order >= self.source.size).astype(np.float64)).x
        of_target = np.interp(self.all_scores.classifier, scores[order], fitted).clip(1e-6)
        ratios = (1 - of_target) / of_target * self.target.size / self.source.size
        return np.asarray((1 - ratios / settings.ENOUGH_DENSITY_RATIO).clip(0))

    @cached_property
    def weights(self) -> Array:
        """Each node's importance weight: the flattened odds of target to source, 1 on average."""
        if not self.is_biased:
            return self.class_weights
        inputs = np.column_stack([np.ones(self.graph.node_count), self.covariates[:, 0]])
        compared = np.append(self.source, self.target)
        is_target = np.arange(compared.size) >= self.source.size
        slopes, _ = logistic(inputs[compared], is_target, *settings.IMPORTANCE_PRIOR)
        odds = np.exp(settings.IMPORTANCE_POWER * (inputs @ slopes).clip(max=30))
        return self.class_weights * odds / odds[self.source].mean()


def is_batch(is_predicted: Array, labelled: Array) -> bool:
    """Return whether the predicted nodes are new cases, and not the bulk of the network.

    Nothing that is estimated from a batch may change its answers, or each would turn on which
    others came with it.
    """
    return bool(is_predicted.sum() < labelled.size)


def measure_shift(
    graph: Graph,
    labelled: Array,
    is_predicted: Array,
    *,
    only: Array | None = None,
    among: Array | None = None,
    needs_path: bool = True,
    prior_shift: tuple[Array, Array] | None = None,
    rows: Array | None = None,
) -> CovariateShift:
    """Compare the labelled nodes, or those in the mask `among`, with the predicted ones in `only`.

    With `needs_path`, only nodes with a path to a label were predicted. `prior_shift` is the result
    of `prior_shift_weights`. With `rows`, which are the labels, groups are looked for too.
    """
    generator = np.random.default_rng(0)
    is_chosen = is_predicted if only is None else is_predicted & only
    predicted = generator.permutation(np.flatnonzero(is_chosen))[: settings.MAX_PREDICTED]
    source = labelled if among is None else labelled[among[labelled]]
    if needs_path:
        source = source[_has_path_to_another(graph, labelled, is_predicted)[source]]
    elif not (graph.neighbour_counts[predicted] == 0).any():  # only the label file names those
        source = source[graph.neighbour_counts[source] > 0]
    target, class_weights = predicted, np.ones(graph.node_count)
    if prior_shift is not None and predicted.size:
        # Rejection sampling gives the target the same class shares as the labels.
        class_weights, odds = prior_shift[0], prior_shift[1][predicted]
        target = predicted[generator.random(predicted.size) * odds.max() < odds]
    return CovariateShift(
        graph=graph,
        labelled=labelled,
        predicted=predicted,
        comparable=source,
        source=generator.permutation(source)[: settings.MAX_SOURCE],
        target=target[: settings.MAX_TARGET],
        class_weights=class_weights,
        is_per_class=prior_shift is not None,
        forecast=Forecast.of(graph, labelled),
        is_batch=is_batch(is_predicted, labelled),
        rows=rows,
    )


def _has_path_to_another(graph: Graph, labelled: Array, is_predicted: Array) -> Array:
    """Return a mask that says of labelled nodes whether they would otherwise be predicted."""
    is_linked = graph.neighbour_counts > 0
    if graph.is_huge and is_predicted.sum() + labelled.size >= 0.999 * is_linked.sum():
        return is_linked  # there are hardly any small components, and finding them takes long
    counts = np.bincount(graph.components[labelled], minlength=graph.node_count)
    return counts[graph.components] > 1


def prior_shift_weights(
    known: Known, probabilities: Array, is_predicted: Array
) -> tuple[Array, Array] | None:
    """If labels were chosen per class, return each node's weight and its odds of being labelled."""
    if not (is_per_class(known) and is_predicted.any()):
        return None
    ratios = share_ratios(known, probabilities, np.flatnonzero(is_predicted))
    weights = np.ones(known.node_count)
    weights[known.nodes] = ratios[known.classes]
    return weights, probabilities @ (1 / ratios)


def evaluation_subset(
    only: Array | None, held_out: Callable[[], Array], is_active: Array | None = None
) -> Array | None:
    """Return a mask of the nodes to evaluate on, or None for all.

    It leaves out actively chosen labels, and those outside `only`, if enough others were held out.
    """
    subset = None
    if is_active is not None and np.sum(~is_active[held_out()]) >= settings.MIN_RANDOM_LABELS:
        subset = ~is_active
    if only is None:
        return subset
    within = only if subset is None else only & subset
    return within if within[held_out()].sum() >= settings.MIN_EVALUATION_SUBSET else subset


def includes_active(subset: Array | None, is_active: Array | None) -> bool:
    """Return whether an evaluation subset has labels that active learning chose."""
    return is_active is not None and (subset is None or bool((subset & is_active).any()))
