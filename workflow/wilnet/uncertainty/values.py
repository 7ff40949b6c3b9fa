"""The uncertainty of estimated numbers. All of it comes from one set of held-out estimates."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from wilnet.graph import Array, Graph
from wilnet.known import Values
from wilnet.methods import HeldOutValues
from wilnet.numerics.sampling import k_fold, shuffled
from wilnet.readers.columns.checks import likely_marker
from wilnet.representations.blocks import all_blocks
from wilnet.representations.edges import adjacency
from wilnet.representations.scaling import standardised
from wilnet.solvers.products import product
from wilnet.solvers.ridge import Block, bayesian_ridge
from wilnet.solvers.scale import Scale
from wilnet.system.threads import one_blas_thread
from wilnet.uncertainty import conformal, settings
from wilnet.uncertainty.covariate_shift import (
    CovariateShift,
    evaluation_subset,
    includes_active,
    measure_shift,
)
from wilnet.uncertainty.label_noise import extended, wrong_value_probabilities
from wilnet.uncertainty.performance import Estimate, error_under_drift, mean_error


class ValueOutcomes(NamedTuple):
    """Held-out values, their estimates, and their importance weights."""

    truth: Array
    estimates: Array
    weights: Array


@dataclass(eq=False, kw_only=True)
class ValueUncertainty:
    """Each part is computed when it is first used."""

    graph: Graph
    known: Values
    estimates: Array  # by node
    spread: Array  # by node: the ensemble spread, on the transformed scale
    scale: Scale
    held_out: HeldOutValues
    hold_out_all: Callable[[], HeldOutValues | None]  # it gives None if `held_out` is all there is
    is_predicted: Array
    only: Array | None = None  # a mask of the nodes to speak of
    is_active: Array | None = None  # a mask of the labels that active learning chose

    @property
    def rests_on_active(self) -> bool:
        """Whether too few other labels were held out to evaluate without the chosen ones."""
        return includes_active(self._subset, self.is_active)

    @cached_property
    def _subset(self) -> Array | None:
        return evaluation_subset(self.only, lambda: self.held_out.nodes, self.is_active)

    @cached_property
    def _in_subset(self) -> Array:
        nodes = self.held_out.nodes
        return np.ones(nodes.size, dtype=bool) if self._subset is None else self._subset[nodes]

    @property
    def tested(self) -> int:
        return int(self._in_subset.sum())

    @cached_property
    def shift(self) -> CovariateShift:
        return measure_shift(
            self.graph,
            self.known.nodes,
            self.is_predicted,
            only=self.only,
            among=self._subset,
            needs_path=self.graph.features is None,
            rows=self.scale.transform(self.known.rows).clip(-3, 3),
        )

    def values_of(self, nodes: Array) -> Array:
        return self.known.values[np.searchsorted(self.known.nodes, nodes)]

    def _errors(self, held_out: HeldOutValues) -> Array:
        """Return the absolute errors on the transformed scale."""
        truth = self.scale.transform(self.values_of(held_out.nodes))
        return np.abs(truth - self.scale.transform(held_out.estimates))

    @cached_property
    def is_outlier(self) -> Array:
        """A mask over the held-out nodes."""
        truth = self.scale.transform(self.values_of(self.held_out.nodes))
        return self.scale.is_outlier(truth, self.held_out.estimates)

    @cached_property
    def _error_scales(self) -> tuple[Array, Array]:
        """The size of error to expect at every node, and out of fold at each held-out node.

        As a heuristic, it adds in quadrature the ensemble spread and a regression of the errors.
        """
        errors = self._errors(self.held_out)
        roots = np.sqrt(errors.clip(max=np.quantile(errors, settings.ERROR_CLIP)))  # less skewed
        mean, fits = roots.mean(), (np.zeros(self.graph.node_count), np.zeros(errors.size))
        if errors.size >= settings.ERROR_MODEL_VALUES and np.ptp(roots):
            with one_blas_thread():
                fits = self._fit_error_model(roots - mean)
        everywhere, out_of_fold = ((mean + fit).clip(mean / 2) ** 2 + 1e-6 for fit in fits)
        return np.hypot(everywhere, self.spread), np.hypot(out_of_fold, self.held_out.spread)

    def _fit_error_model(self, targets: Array) -> tuple[Array, Array]:
        """Fit a ridge regression, and shrink it by its slope on its out-of-fold predictions."""
        graph, nodes = self.graph, self.held_out.nodes
        estimates, spread = self.estimates.copy(), self.spread.astype(np.float64)
        estimates[nodes], spread[nodes] = self.held_out.estimates, self.held_out.spread
        is_known = np.zeros(graph.node_count, dtype=np.float32)
        is_known[self.known.nodes] = 1
        level = self.scale.transform(estimates).clip(-3, 3)
        known_neighbours = np.log1p(product(adjacency(graph), is_known))
        inputs = level, np.abs(level), np.sqrt(spread), known_neighbours
        blocks = [Block(standardised(column[:, None])) for column in inputs] + all_blocks(graph)
        fitted, known = np.zeros(nodes.size), Values(nodes.size, np.arange(nodes.size), targets)
        rows = [Block(block.columns[nodes], block.weight) for block in blocks]
        for fold in k_fold(shuffled(nodes.size, 0), settings.ERROR_MODEL_FOLDS, contiguous=True):
            fitted[fold] = bayesian_ridge(rows, known.without(fold))[fold, 0]
        penalty = settings.ERROR_MODEL_PSEUDO_COUNT * targets.var()
        slope = float(np.clip(fitted @ targets / (fitted @ fitted + penalty), 0, 1))
        everywhere = bayesian_ridge(blocks, Values(graph.node_count, nodes, targets))[:, 0]
        return slope * everywhere, slope * fitted

    def _around(self, estimates: Array, margins: Array) -> Array:
        """Return rows of (low, high), at these distances on the transformed scale."""
        scores = self.scale.transform(estimates)
        return self.scale.inverse_transform(np.column_stack([scores - margins, scores + margins]))

    def intervals(self, coverage: float) -> Array:
        """Return nodes x 2: conformal intervals, with errors normalised by their expected size."""
        shift, nodes, (scales, own) = self.shift, self.held_out.nodes, self._error_scales
        ratios = self._errors(self.held_out) / own
        for bound in self.scale.bounds:
            if np.sum(self.known.values == bound) == 1:  # unseen, it would be outside the bounds
                ratios[self.values_of(nodes) == bound] = ratios[~self.is_outlier].max()
        ratios, weights = ratios[self._in_subset], shift.weights[nodes[self._in_subset]]
        # If too few were tested to promise the coverage, a heuristic takes the largest ratio for
        # the quantile 1 - 1 / (n + 1) of a half-normal distribution, and extrapolates from it.
        stretch = ndtri((1 + coverage) / 2) / ndtri(1 - 0.5 / (ratios.size + 1))
        widest = ratios[~self.is_outlier[self._in_subset]].max(initial=0) * max(stretch, 1)
        new_weights = shift.weights if shift.is_biased else None
        margins = -conformal.quantile(-ratios, weights, coverage, new_weights, -widest) * scales
        found = self._around(self.estimates, margins).clip(*self.scale.bounds)
        if shift.needs_plain_sets:
            tail = (1 - coverage) / 4  # half the usual, as groups are few independent cases
            low, high = np.quantile(self.known.values, [tail, 1 - tail])
            found = np.column_stack([found[:, 0].clip(max=low), found[:, 1].clip(min=high)])
        if self.only is not None:
            found[~self.only] = replace(self, only=None).intervals(coverage)[~self.only]
        return found

    @property
    def _is_scored(self) -> Array:
        return self._in_subset & ~self.is_outlier

    @cached_property
    def outcomes(self) -> ValueOutcomes:
        """The held-out nodes in the evaluation subset, without outliers."""
        nodes, estimates = self.held_out.nodes[self._is_scored], self.held_out.estimates
        weights = self.shift.weights[nodes]
        return ValueOutcomes(self.values_of(nodes), estimates[self._is_scored], weights)

    @property
    def outcome_widths(self) -> Array:
        """Numbers in proportion to the widths that those nodes' intervals would have had."""
        ends = self._around(self.held_out.estimates, self._error_scales[1])
        return np.ptp(ends[self._is_scored], axis=1)

    @cached_property
    def baseline_error(self) -> float:
        """The mean absolute error of always predicting the mean of the other known values."""
        truth, _, weights = self.outcomes
        return float(np.average(np.abs(truth - _mean_of_others(truth)), weights=weights))

    @cached_property
    def expected_error(self) -> Estimate | None:
        if self.shift.groups:
            return None
        (truth, estimates, weights), shift = self.outcomes, self.shift
        errors, log_std = np.abs(truth - estimates), min(self.scale.std, settings.MAX_LOG_STD)
        has_few_tested = (
            self.only is not None and not self.only[self.held_out.nodes[self._in_subset]].all()
        )
        if has_few_tested and shift.predicted.size and not shift.is_biased:
            # Scale the errors by how wide the chosen nodes' intervals are against all others.
            widths = np.ptp(self._around(self.estimates, self._error_scales[0]), axis=1)
            errors = errors * widths[shift.predicted].mean() / widths[self.is_predicted].mean()
        # This is the coefficient of variation of a log-normal distribution.
        tail = float(np.sqrt(np.expm1(log_std**2))) if self.scale.is_logarithmic else 0.0
        found = mean_error(errors, weights, shift, self.baseline_error, tail)
        if found and shift.forecast:
            return error_under_drift(found, self.held_out.nodes[self._is_scored], errors, shift)
        return found

    @property
    def has_long_tail(self) -> bool:
        """Whether the skewness is above 1. One value that was not sampled may then outweigh all."""
        centred = self.outcomes.truth - self.outcomes.truth.mean()
        return bool(abs(np.mean(centred**3)) > centred.std() ** 3)

    def r2(self, *, on_scale: bool = False) -> float:
        """Return the held-out R², in the user's units or on the transformed scale."""
        truth, estimates, weights = self.outcomes
        if on_scale:
            truth, estimates = self.scale.transform(truth), self.scale.transform(estimates)
        total = weights @ (truth - _mean_of_others(truth)) ** 2
        return float(1 - weights @ (truth - estimates) ** 2 / total) if total else 0.0

    @property
    def beats_baseline(self) -> bool:
        return self._beats(_mean_of_others(self.scale.transform(self.outcomes.truth)))

    @property
    def network_helps(self) -> bool:
        """Whether the estimates beat a regression on each node's own features."""
        return self._beats(self.scale.transform(self.held_out.without_network[self._is_scored]))

    def _beats(self, rival: Array) -> bool:
        """Run a paired test of squared errors on the transformed scale, at two standard errors."""
        truth, estimates = map(self.scale.transform, self.outcomes[:2])
        saved = (truth - rival) ** 2 - (truth - estimates) ** 2
        return bool(saved.mean() > 2 * saved.std() / np.sqrt(saved.size))

    def doubt(self, everyone: bool) -> tuple[Array, Array]:
        """Return known nodes, and the probability that each value is wrong.

        Without `everyone`, they are only the nodes that were held out anyway.
        """
        found, (scales, own) = self.held_out, self._error_scales
        median_ratio = float(np.median(self._errors(found) / own))
        if everyone and (complete := self.hold_out_all()):
            found, own = complete, scales[complete.nodes]
        values, errors = self.values_of(found.nodes), self._errors(found)
        # On a logarithmic scale, -999 is no farther out than any small income, so it needs a prior.
        is_marker = values == float(likely_marker(self.known.values) or "nan")
        scores = self.scale.transform(values)
        doubts = (
            found.nodes,
            wrong_value_probabilities(scores, errors, own, median_ratio, is_marker),
        )
        return doubts if found is self.held_out else extended(self.doubt(everyone=False), doubts)


def _mean_of_others(values: Array) -> Array:
    return (values.sum() - values) / max(values.size - 1, 1)
