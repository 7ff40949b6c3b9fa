"""A number for each node: the experts' estimates are weighed by least squares, never below zero.

Each case learns on a scale of its own, so that no hidden value shapes it. Opinions are therefore
kept in the user's units.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.known import Values
from wilnet.methods import Evidence, HeldOut
from wilnet.methods.auto.folds import fold_by_fold
from wilnet.methods.auto.learners import linear as features
from wilnet.methods.auto.learners import links, places, roles, spreading
from wilnet.methods.auto.learners import residuals as regression
from wilnet.methods.auto.learners.base import Case, Expert
from wilnet.methods.auto.meta_learners import Rows, least_non_negative
from wilnet.methods.auto.stacking import Panel, account, applicable, ask, describe, useful
from wilnet.solvers.probabilities import softmax
from wilnet.solvers.scale import Scale
from wilnet.support.threads import one_blas_thread

_WALK = replace(spreading.WALK, basis=regression.ALIKE, applies=lambda g, k: not g.is_huge)
EXPERTS = (
    regression.REGRESSION,
    regression.FOREST,
    *regression.corrected("far", 0.99),
    *regression.corrected("near", 0.8, everywhere=False),
    *regression.corrected("opposite", -0.9),
    *regression.corrected("by_kind", None),
    _WALK,
    links.LINK,
    places.SPECTRAL,
    roles.DEGREE,
    roles.KINDS,
    features.OWN,
    features.TAGS,
    features.DIFFUSED,
    features.DIFFUSED_TAGS,
)
_QUICK = (regression.REGRESSION, spreading.NEAR_WALK)
USUAL_VALUE = "the mean of the known values"
_OVERSHOOT = 1.1
_LOSS_WEIGHT, _FULLY_COUNTED = 0.5, 30
_WEIGHT_SPREAD, _SCALE_SPREAD, _LEAST_WEIGHT = 0.4, 0.25, 0.03


@dataclass(frozen=True, eq=False)
class Guesses(Rows):
    estimates: Array  # nodes x experts
    means: Array  # of the values that the experts saw
    values: Array
    nodes: Array


@dataclass(frozen=True, eq=False)
class Blend:
    scale: Scale
    weights: Array
    influence: Array
    is_own: Array  # by expert: whether it sees nothing but a node's own features

    def answers(self, guesses: Guesses) -> Array:
        """Each node's estimate, how far the experts disagree, and its own features' estimate."""
        means, leanings = self.scale.transform(guesses.means), _leanings(self.scale, guesses)
        pooled, discord = _blended(leanings, self.weights)
        own = leanings @ self.is_own / max(self.is_own.sum(), 1)
        return np.column_stack(
            [self.scale.estimates(means + pooled), discord, self.scale.estimates(means + own)]
        )


@dataclass(frozen=True, eq=False)
class Estimates:
    values: Array
    discord: Array
    scale: Scale
    params: dict[str, Any]
    held_out: Callable[[bool], HeldOut]  # with the columns of `Blend.answers`
    evidence: Callable[[], Evidence]  # on the scale that was learned on


class Numbers(Panel):
    known: Values

    def case(self, hidden: Array, nodes: Array | slice) -> Case:
        known = self.known.without(hidden)
        scale = Scale.of(known.values)
        # Rounded, or the last bit of a unit's conversion would grow other trees.
        known = replace(known, values=scale.transform(known.values).round(5))
        if scale.is_extreme(known.values).any():
            tamed = replace(known, values=known.values.clip(scale.low, scale.high))
            # Nothing can bear out, or contradict, the only known value of a component.
            parts = self.graph.components[known.nodes]
            is_alone = np.bincount(parts)[parts] == 1
            known = replace(known, values=np.where(is_alone, tamed.values, known.values))
            is_outlier = scale.is_outlier(known.values, self._quick_guesses(tamed))
            known = known.without(np.flatnonzero(is_outlier))
        scores: Any = known
        return Case(self.graph, scores, nodes, self.seed, {Scale: scale})

    def _quick_guesses(self, known: Values) -> Array:
        found = np.zeros(len(known))
        for fold in np.array_split(np.random.default_rng(self.seed).permutation(len(known)), 3):
            rest: Any = known.without(fold)
            case = Case(self.graph, rest, known.nodes[fold], self.seed)
            found[fold] = sum(expert.opine(case)[case.nodes, 0] for expert in _QUICK)
        return found

    def heard(self, case: Case, experts: Sequence[Expert], nodes: Array) -> list[Array]:
        """Each estimate, beside the mean that it leans away from."""
        known: Any = case.known
        return [
            case.shared[Scale].inverse_transform(
                np.pad(_within(opinion, known), ((0, 0), (0, 1))) + known.values.mean()
            )
            for opinion in super().heard(case, experts, nodes)
        ]

    def lay_out(self, said: list[Array], fold: Array, is_reached: Array) -> Guesses:
        estimates, known = np.column_stack([each[:, 0] for each in said]), self.known
        return Guesses(estimates, said[0][:, 1], known.values[fold], known.nodes[fold])[is_reached]

    def weigh(self, experts: Sequence[Expert], opinions: Guesses) -> Blend:
        """As for classes, each expert's own loss sets its prior weight."""
        scale = Scale.of(opinions.values)
        leanings, scores = _leanings(scale, opinions), scale.transform(opinions.values)
        is_tame = ~scale.is_outlier(scores, leanings.mean(axis=1))
        leanings, targets = leanings[is_tame], (scores - scale.transform(opinions.means))[is_tame]
        count = max(targets.size, 1)
        errors = (np.sum((leanings - targets[:, None]) ** 2, axis=0) + 0.01) / count
        counted = _LOSS_WEIGHT * min(1, _FULLY_COUNTED / count) ** 0.5
        prior = softmax(-counted * count / 2 * np.log(errors)[None])[0]
        covariance = np.diag(_WEIGHT_SPREAD**2 * (prior + _LEAST_WEIGHT))
        precision = np.linalg.inv(covariance + _SCALE_SPREAD**2 * np.outer(prior, prior))
        precision *= errors.min()
        weights = least_non_negative(
            leanings.T @ leanings + precision, leanings.T @ targets + precision @ prior
        )
        is_own = np.array([expert.basis == features.OWN_BASIS for expert in experts])
        return Blend(scale, weights, _influence(experts, leanings, weights, prior), is_own)


def estimate_values(graph: Graph, known: Values, seed: int = 0) -> Estimates:
    panel, experts = Numbers(graph, known, seed), applicable(EXPERTS, graph, known)
    with one_blas_thread():
        case, pool, hidden = panel.convene(experts)
        weights = useful(experts, pool)
        leanings = _within(np.hstack(ask(case, list(weights))), case.known)
    pooled, discord = _blended(leanings, np.array(list(weights.values()), dtype=np.float32))
    scale, shown = case.shared[Scale], case.known.rows.mean()
    held_out = fold_by_fold(graph, known, seed, partial(panel.held_out, experts))
    values = scale.estimates(shown + pooled)
    evidence = partial(_evidence, panel, weights, hidden)
    return Estimates(values, discord, scale, describe(experts, pool), held_out, evidence)


def _evidence(panel: Numbers, weights: dict[Expert, float], hidden: Array) -> Evidence:
    """A learner gets the credit for its part in another."""
    case, parts = panel.case(hidden, slice(None)), []
    with one_blas_thread():
        for expert, weight in weights.items():
            own = weight * _within(case.recall(expert.opine), case.known)
            if base := expert.builds_on:
                parts.append((base, weight * _within(case.recall(base.opine), case.known)))
                own = own - parts[-1][1]
            parts.append((expert, own))
    return account(case, {USUAL_VALUE: case.known.rows.mean(axis=0)}, parts)


def _within(leanings: Array, known: Any) -> Array:
    """A regression on few values may overshoot wildly at a node with unusual features."""
    excess = known.values - known.values.mean()
    return leanings.clip(_OVERSHOOT * excess.min(), _OVERSHOOT * excess.max())


def _leanings(scale: Scale, guesses: Guesses) -> Array:
    return scale.transform(guesses.estimates) - scale.transform(guesses.means)[:, None]


def _blended(leanings: Array, weights: Array) -> tuple[Array, Array]:
    shares = weights / max(weights.sum(), 1e-9)
    variance = leanings**2 @ shares - (leanings @ shares) ** 2
    return leanings @ weights, np.sqrt(variance.clip(0))


def _influence(experts: Sequence[Expert], leanings: Array, weights: Array, prior: Array) -> Array:
    """How far each expert moves the result. A learner gets the credit for its part in another."""
    sizes = 1e-12 * prior
    for number, expert in enumerate(experts):
        own = leanings[:, number]
        if expert.builds_on:
            base = experts.index(expert.builds_on)
            sizes[base] += weights[number] * np.linalg.norm(leanings[:, base])
            own = own - leanings[:, base]
        sizes[number] += weights[number] * np.linalg.norm(own)
    return np.asarray(sizes / sizes.sum())
