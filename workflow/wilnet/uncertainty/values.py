"""How far to trust estimated numbers. All of it comes from one set of held-out estimates."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import expit, logit, ndtri

from wilnet.graph import Array, Graph
from wilnet.known import Values
from wilnet.methods import HeldOut
from wilnet.methods.auto.folds import split
from wilnet.methods.auto.learners.places import everything
from wilnet.methods.auto.tasks.values import estimate_values
from wilnet.readers.columns.doubts import likely_marker
from wilnet.representations.edges import standardised, ties
from wilnet.solvers.products import product
from wilnet.solvers.ridge import Block, bayesian_ridge
from wilnet.solvers.scale import Scale
from wilnet.support.threads import one_blas_thread
from wilnet.uncertainty import conformal
from wilnet.uncertainty.covariate_shift import CovariateShift, evaluation_subset, measure_shift
from wilnet.uncertainty.label_noise import PRIOR_NOISE_RATE
from wilnet.uncertainty.performance import Estimate, mean_error

_FOLDS, _FEWEST_TO_LEARN, _PRIOR_VALUES = 4, 40, 10
_LEAST_SPREAD = 1e-6
_PRIOR_WRONG_IF_MARKER = 0.9


@dataclass(eq=False)
class ValueUncertainty:
    """The first columns of `estimates` and `held_out` are the estimate and the experts' discord."""

    graph: Graph
    known: Values
    estimates: Array
    held_out: HeldOut
    scale: Scale
    is_predicted: Array
    seed: int
    only: Array | None = None  # a mask of the nodes to speak of

    @cached_property
    def _judges(self) -> Array | None:
        return evaluation_subset(self.only, lambda: self.held_out.nodes)

    @cached_property
    def shift(self) -> CovariateShift:
        return measure_shift(
            self.graph,
            self.known.nodes,
            self.is_predicted,
            only=self.only,
            among=self._judges,
            needs_path=self.graph.features is None,
        )

    def values_of(self, nodes: Array) -> Array:
        return self.known.values[np.searchsorted(self.known.nodes, nodes)]

    def _misses(self, held_out: HeldOut) -> Array:
        """On the scale that was learned on."""
        truth, guesses = self.values_of(held_out.nodes), held_out.probabilities[:, 0]
        return np.abs(self.scale.transform(truth) - self.scale.transform(guesses))

    @cached_property
    def is_outlier(self) -> Array:
        """By held-out node."""
        truth, guesses = self.values_of(self.held_out.nodes), self.held_out.probabilities[:, 0]
        return self.scale.is_outlier(self.scale.transform(truth), guesses)

    @cached_property
    def _spreads(self) -> tuple[Array, Array]:
        """The miss to expect: for every node, and for each held-out one without knowing its own."""
        nodes, found = self.held_out.nodes, self.held_out.probabilities
        misses = self._misses(self.held_out)
        roots = np.sqrt(misses.clip(max=np.quantile(misses, 0.95)))  # roughly symmetric
        anyone, own = np.zeros(self.graph.node_count), np.zeros(nodes.size)
        if nodes.size >= _FEWEST_TO_LEARN and np.ptp(roots):
            with one_blas_thread():
                anyone, own = self._learned(roots - roots.mean())
        middle = roots.mean()
        anyone, own = (
            (middle + part).clip(middle / 2) ** 2 + _LEAST_SPREAD for part in (anyone, own)
        )
        return np.hypot(anyone, self.estimates[:, 1]), np.hypot(own, found[:, 1])

    def _learned(self, targets: Array) -> tuple[Array, Array]:
        """A regression on all that describes a node, heeded as far as it is found to predict."""
        graph, nodes = self.graph, self.held_out.nodes
        said = self.estimates.copy()
        said[nodes] = self.held_out.probabilities[:, :2]
        is_known = np.zeros(graph.node_count, dtype=np.float32)
        is_known[self.known.nodes] = 1
        level = self.scale.transform(said[:, 0]).clip(-3, 3)
        traits = level, np.abs(level), np.sqrt(said[:, 1]), np.log1p(product(ties(graph), is_known))
        blocks = [Block(standardised(trait[:, None])) for trait in traits] + everything(graph)
        own, tested = np.zeros(nodes.size), Values(nodes.size, np.arange(nodes.size), targets)
        among = [Block(block.columns[nodes], block.weight) for block in blocks]
        for fold in np.array_split(np.random.default_rng(0).permutation(nodes.size), _FOLDS):
            own[fold] = bayesian_ridge(among, tested.without(fold))[fold, 0]
        trust = float(np.clip(own @ targets / (own @ own + _PRIOR_VALUES * targets.var()), 0, 1))
        anyone = bayesian_ridge(blocks, Values(graph.node_count, nodes, targets))[:, 0]
        return trust * anyone, trust * own

    @cached_property
    def _is_judge(self) -> Array:
        nodes = self.held_out.nodes
        return np.ones(nodes.size, dtype=bool) if self._judges is None else self._judges[nodes]

    @property
    def tested(self) -> int:
        return int(self._is_judge.sum())

    def intervals(self, coverage: float) -> Array:
        """Nodes x 2. Conformal: a multiple of the miss to expect, which held-out nodes set."""
        shift, nodes = self.shift, self.held_out.nodes
        spreads, own = self._spreads
        ratios, (floor, ceiling) = (
            self._misses(self.held_out) / own,
            (self.scale.floor, self.scale.ceiling),
        )
        for end in np.flatnonzero(np.isfinite([floor, ceiling])):
            at_end = self.values_of(nodes) == (floor, ceiling)[end]
            if np.sum(self.known.values == (floor, ceiling)[end]) == 1:
                ratios[at_end] = ratios[
                    ~self.is_outlier
                ].max()  # without it, the bound would cut it off
        ratios, weights = ratios[self._is_judge], shift.weights[nodes[self._is_judge]]
        # Where too few were tested to promise the coverage, the tails are taken to be normal.
        stretch = ndtri((1 + coverage) / 2) / ndtri(1 - 0.5 / (ratios.size + 1))
        widest = ratios[~self.is_outlier[self._is_judge]].max(initial=0) * max(stretch, 1)
        new_weights = shift.weights if shift.is_biased else None
        widths = -conformal.quantile(-ratios, weights, coverage, new_weights, -widest) * spreads
        scores = self.scale.transform(self.estimates[:, 0])
        found = self.scale.inverse_transform(np.column_stack([scores - widths, scores + widths]))
        found = found.clip(floor, ceiling)
        if self.only is not None:
            found[~self.only] = replace(self, only=None).intervals(coverage)[~self.only]
        return np.asarray(found)

    @cached_property
    def outcomes(self) -> tuple[Array, Array, Array]:
        """The held-out values that count, their estimates, and how many nodes each stands for."""
        rows = self._is_judge & ~self.is_outlier
        nodes = self.held_out.nodes[rows]
        guesses = self.held_out.probabilities[rows, 0]
        return self.values_of(nodes), guesses, self.shift.weights[nodes]

    @property
    def outcome_widths(self) -> Array:
        """In proportion to the intervals that those nodes would have had."""
        scores, spreads = self.scale.transform(self.held_out.probabilities[:, 0]), self._spreads[1]
        widths = self.scale.inverse_transform(scores + spreads) - self.scale.inverse_transform(
            scores - spreads
        )
        return np.asarray(widths[self._is_judge & ~self.is_outlier])

    @cached_property
    def baseline_error(self) -> float:
        """The mean absolute error of always guessing the mean of the other known values."""
        truth, _, weights = self.outcomes
        return float(np.average(np.abs(truth - _mean_of_others(truth)), weights=weights))

    @cached_property
    def expected_error(self) -> Estimate | None:
        truth, guesses, weights = self.outcomes
        errors, scale = np.abs(truth - guesses), self.scale
        if self.only is not None and self._judges is None and self.shift.predicted.size:
            # Too few were tested among the chosen nodes, so they go by the misses to expect.
            scores = scale.transform(self.estimates[:, 0])
            sizes = scale.inverse_transform(scores + self._spreads[0]) - scale.inverse_transform(
                scores - self._spreads[0]
            )
            if not self.shift.is_biased:
                errors = (
                    errors * sizes[self.shift.predicted].mean() / sizes[self.is_predicted].mean()
                )
        tail = (
            np.sqrt(np.expm1(min(scale.spread, 1.7) ** 2)) if scale.linear_width else 0
        )  # if log-normal
        return mean_error(errors, weights, self.shift, self.baseline_error, float(tail))

    @property
    def has_long_tail(self) -> bool:
        """No sample bounds the mean of such errors: one value that it missed may outweigh all."""
        excess = self.outcomes[0] - self.outcomes[0].mean()
        return bool(abs(np.mean(excess**3)) > excess.std() ** 3)  # a skewness above 1

    def r2(self, *, on_scale: bool = False) -> float:
        """Of the held-out values: the share of the squared error of guessing that is saved."""
        truth, guesses, weights = self.outcomes
        if on_scale:
            truth, guesses = self.scale.transform(truth), self.scale.transform(guesses)
        total = weights @ (truth - _mean_of_others(truth)) ** 2
        return float(1 - weights @ (truth - guesses) ** 2 / total) if total else 0.0

    @property
    def beats_baseline(self) -> bool:
        return self._beats(_mean_of_others(self.scale.transform(self.outcomes[0])))

    @property
    def network_helps(self) -> bool:
        """Whether it beats a regression on each node's own features."""
        alone = self.held_out.probabilities[self._is_judge & ~self.is_outlier, 2]
        return self._beats(self.scale.transform(alone))

    def _beats(self, rival: Array) -> bool:
        """Beyond chance, in squared error on the scale that was learned on."""
        truth, guesses = (self.scale.transform(part) for part in self.outcomes[:2])
        saved = (truth - rival) ** 2 - (truth - guesses) ** 2
        return bool(saved.mean() > 2 * saved.std() / np.sqrt(saved.size))

    def doubt(self, everyone: bool) -> tuple[Array, Array]:
        """Known nodes, and the probability that each value is wrong and could be anything."""
        found, (spreads, own) = self.held_out, self._spreads
        typical = np.median(self._misses(found) / own) / 0.73 + _LEAST_SPREAD  # of t, with 5
        if everyone and sum(map(len, split(len(self.known), 0, self.graph.is_huge))) < len(
            self.known
        ):
            found = estimate_values(self.graph, self.known, self.seed).held_out(True)
            own = spreads[found.nodes]
        scores, own = self.scale.transform(self.values_of(found.nodes)), own * typical
        if_right = np.log(0.38 / own) - 3 * np.log1p((self._misses(found) / own) ** 2 / 5)
        if_wrong = -np.log(np.pi * 1.5 * (1 + (scores / 1.5) ** 2))  # Cauchy's, half again as wide
        prior = np.full(found.nodes.size, PRIOR_NOISE_RATE)
        if marker := likely_marker(self.known.values):
            # On a logarithmic scale, -999 is no farther out than any small income.
            prior[self.values_of(found.nodes) == float(marker)] = _PRIOR_WRONG_IF_MARKER
        return found.nodes, expit(logit(prior) + if_wrong - if_right)


def _mean_of_others(values: Array) -> Array:
    return np.asarray((values.sum() - values) / max(values.size - 1, 1))
