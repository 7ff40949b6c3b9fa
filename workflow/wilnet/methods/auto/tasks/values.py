"""Regression: a number for each node.

Each training set fits its own target transform, so that no held-out value shapes it. Out-of-fold
predictions are therefore kept in the user's units.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.known import Values
from wilnet.methods import Evidence, HeldOutValues
from wilnet.methods.auto import settings, stacking
from wilnet.methods.auto.learners import applicable, boosting, linear, propagation
from wilnet.methods.auto.learners.base import Learners, TrainingSet
from wilnet.methods.auto.meta_learners import LinearMetaLearner, fit_linear, weighted_sum_and_spread
from wilnet.methods.auto.stacking import OutOfFold, Stacker, Task
from wilnet.numerics.sampling import k_fold, shuffled
from wilnet.representations.time_order import without_time
from wilnet.solvers.scale import Scale
from wilnet.system.threads import one_blas_thread

MEAN_VALUE = "the mean of the known values"


@dataclass(frozen=True, eq=False, kw_only=True)
class ValueFit:
    """What `Fit` is for classes. The spread and the evidence are on the transformed scale."""

    estimates: Array
    spread: Array  # the weighted standard deviation of the base learners' predictions
    scale: Scale
    params: dict[str, object]
    held_out: Callable[[bool], HeldOutValues]
    evidence: Callable[[], Evidence]


@dataclass(frozen=True, eq=False)
class Regression(Task[Values, LinearMetaLearner]):
    """Base learners are trained on transformed values, without outliers."""

    skips_unreachable = True
    sufficient_importance = settings.VALUE_SUFFICIENT_IMPORTANCE
    _scales: dict[bytes, Scale] = field(default_factory=dict)

    def scale(self, fold: Array) -> Scale:
        """Return the target transform of the training set without `fold`."""
        if (key := fold.tobytes()) not in self._scales:
            self._scales[key] = Scale.of(self.labels_without(fold).values)
        return self._scales[key]

    def training_labels(self, fold: Array) -> Values:
        known, scale = self.labels_without(fold), self.scale(fold)
        # Without rounding, the last bit of a change of units would grow other trees.
        known = replace(known, values=scale.transform(known.values).round(5))
        if not scale.is_extreme(known.values).any():
            return known
        clipped = replace(known, values=known.values.clip(scale.low, scale.high))
        # Nothing can confirm or contradict the only known value of a component, so it is clipped.
        components = self.graph.components[known.nodes]
        is_alone = np.bincount(components)[components] == 1
        known = replace(known, values=np.where(is_alone, clipped.values, known.values))
        is_outlier = scale.is_outlier(known.values, self._quick_predictions(clipped))
        return known.without(np.flatnonzero(is_outlier))

    def _quick_predictions(self, known: Values) -> Array:
        """Cross-validate two cheap base learners, to see which extreme values they expect."""
        found, order = np.zeros(len(known)), shuffled(len(known), self.seed)
        # The inputs of the joint regression take long, and the stack may not need them.
        is_table = self.has_very_many_labels and boosting.boosted_trees.applies(self.graph, known)
        ridge = linear.feature_ridge if is_table else linear.joint_ridge
        for fold in k_fold(order, settings.OUTLIER_FOLDS, contiguous=True):
            rest, nodes = known.without(fold), known.nodes[fold]
            train = TrainingSet(graph=self.graph, known=rest, test_nodes=nodes, seed=self.seed)
            found[fold] = (ridge(train) + propagation.short_walk(train))[nodes, 0]
        return found

    def at_fold(self, prediction: Array, training: Values, fold: Array) -> Array:
        """Return two columns in the user's units: the estimate, and the training mean."""
        centred = _clipped(super().at_fold(prediction, training, fold), training)
        scores = np.pad(centred, ((0, 0), (0, 1))) + training.values.mean()
        return self.scale(fold).inverse_transform(scores)

    def meta_features(self, predictions: list[Array], fold: Array) -> OutOfFold:
        estimates, means = np.column_stack([p[:, 0] for p in predictions]), predictions[0][:, 1]
        nodes, values = self.known.nodes[fold], self.known.values[fold]
        return OutOfFold(nodes=nodes, targets=values, predictions=estimates, baseline=means)

    def fit_meta_learner(self, learners: Learners[Values], rows: OutOfFold) -> LinearMetaLearner:
        return fit_linear(learners, rows, has_intercept=bool(self.latest.size))


def estimate_values(graph: Graph, known: Values, seed: int = 0) -> ValueFit:
    """Return an estimate for each node."""
    graph = without_time(graph, known.nodes)
    stacker, learners = Stacker(task := Regression(graph, known, seed)), applicable(graph, known)
    ensemble, train = stacker.fit(learners)
    weights, scale = ensemble.weights, task.scale(ensemble.omitted)
    mean = train.known.rows.mean() + (offset := ensemble.meta.offset_on(scale))
    centred = _clipped(np.hstack(stacking.fit_predict_all([*weights], train)), train.known)
    total, spread = weighted_sum_and_spread(centred, np.array([*weights.values()], np.float32))

    def evidence() -> Evidence:
        """Train again. A base learner gets the credit for its term in another's prediction."""
        terms = []
        with one_blas_thread():
            again = task.training_set(ensemble.omitted, is_final=True)
            for learner, weight in weights.items():
                own = weight * _clipped(learner(again), again.known)
                if base := learner.builds_on:
                    terms.append((base, weight * _clipped(base(again), again.known)))
                    own = own - terms[-1][1]
                terms.append((learner, own))
        return stacking.as_evidence(graph, MEAN_VALUE, np.array([mean]), terms)

    predict_fold = partial(stacker.predict_held_out, learners)
    return ValueFit(
        estimates=scale.estimates(mean + total),
        spread=spread,
        scale=scale,
        params=ensemble.params() | {"offset": round(offset, 4)},
        held_out=stacking.nested_cross_validation(task, predict_fold),
        evidence=evidence,
    )


def predict_all_held_out(graph: Graph, known: Values, seed: int) -> HeldOutValues | None:
    """Fit again and hold out every known value, or return `None` if the usual folds do that."""
    if sum(map(len, Regression(graph, known, seed).folds())) == len(known):
        return None
    return estimate_values(graph, known, seed).held_out(True)


def _clipped(centred: Array, known: Values) -> Array:
    """A regression on few values may overshoot by far at a node with unusual features."""
    excess = settings.MAX_OVERSHOOT * (known.values - known.values.mean())
    return centred.clip(excess.min(), excess.max())
