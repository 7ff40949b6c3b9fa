"""Stacking, for any task: out-of-fold predictions, a meta-learner, and nested cross-validation.

It is the scheme of scikit-learn's `StackingClassifier`, but transductive: every base learner sees
the whole graph, and only labels are held out. A fold is an array of positions in `known.nodes`.
Folds are not stratified, as a label must not decide which others are held out with it. If the
nodes to be predicted are later than the labels, the only fold is the latest labels.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, partial
from itertools import compress
from threading import Lock
from typing import ClassVar, Generic, Protocol, TypeVar

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.methods import Evidence
from wilnet.methods.auto import bases, settings
from wilnet.methods.auto.learners.base import BaseLearner, Labels, Learners, TrainingSet
from wilnet.numerics.arrays import concatenate, take
from wilnet.numerics.sampling import k_fold, shuffled
from wilnet.progress.stages import step
from wilnet.representations.time_order import forward_fold
from wilnet.system.resource_limits import release_freed_memory
from wilnet.system.threads import in_threads, kept_warning_filters, one_blas_thread

NO_FOLD = np.empty(0, np.intp)

Item = TypeVar("Item")
Result = TypeVar("Result", covariant=True)
L = TypeVar("L", bound=Labels)
M = TypeVar("M", bound="MetaLearner[object]", covariant=True)


@dataclass(frozen=True, eq=False, kw_only=True)
class OutOfFold:
    """The meta-learner's training data. Each row was predicted without the labels of its fold."""

    nodes: Array
    targets: Array  # the true class or value
    # The last axis is the base learners: rows x classes x learners of logits, or rows x learners.
    predictions: Array
    # What the training labels alone predict: the log prior of each class, or the mean value.
    # A class without a label in the row's training set has -inf.
    baseline: Array


class MetaLearner(Protocol[Result]):
    """A fitted meta-learner. Importances are each base learner's share in the predictions."""

    @property
    def weights(self) -> Array: ...

    @property
    def importances(self) -> Array: ...

    def predict(self, rows: OutOfFold) -> Result: ...


@dataclass(frozen=True, eq=False)
class Task(ABC, Generic[L, M]):
    """What the stacker needs to know of one kind of problem, with labels L and meta-learner M."""

    graph: Graph
    known: L
    seed: int
    # Whether to leave out the held-out nodes that nothing but features could have predicted.
    skips_unreachable: ClassVar[bool] = False
    sufficient_importance: ClassVar[float] = settings.SUFFICIENT_IMPORTANCE

    @cached_property
    def latest(self) -> Array:
        """The labels that forward validation holds out, or none if the folds are random."""
        return forward_fold(self.graph, self.known.nodes)

    def labels_without(self, fold: Array) -> L:
        """Return the labels that remain. A sample of the latest ones takes all of those with it."""
        is_latest = self.latest.size and fold.size and np.isin(fold, self.latest).all()
        return self.known.without(self.latest if is_latest else fold)

    def training_labels(self, fold: Array) -> L:
        """Return the labels as base learners get them while `fold` is held out."""
        return self.labels_without(fold)

    def at_fold(self, prediction: Array, training: L, fold: Array) -> Array:
        """Return the part of a base learner's prediction for all nodes that concerns `fold`."""
        return prediction[self.known.nodes[fold]]

    @abstractmethod
    def meta_features(self, predictions: list[Array], fold: Array) -> OutOfFold:
        """Arrange the results of `at_fold`, one for each base learner, for the meta-learner."""

    @abstractmethod
    def fit_meta_learner(self, learners: Learners[L], rows: OutOfFold) -> M:
        """Fit the weights of the base learners."""

    def can_train_on(self, labels: L) -> bool:
        """Return whether there is anything to learn. If not, all predictions are taken as 0."""
        return True

    def can_omit(self, fold: Array) -> bool:
        """Return whether the final fit can do without these labels."""
        is_small = fold.size <= settings.MAX_OMITTED_SHARE * self.known.nodes.size
        return is_small and not self.latest.size

    @property
    def has_very_many_labels(self) -> bool:
        """Whether one fold is enough to judge the base learners."""
        return self.known.nodes.size > settings.FOLDS * settings.MAX_FOLD_SIZE

    def folds(self) -> list[Array]:
        """Split the labels. With many, or on a large graph, only some are ever held out."""
        order = shuffled(self.known.nodes.size, self.seed)
        if self.latest.size:
            return k_fold(order[np.isin(order, self.latest)][: settings.MAX_FORWARD_FOLD_SIZE], 1)
        if self.has_very_many_labels:
            return k_fold(order[: settings.MAX_FOLD_SIZE], 1)
        enough = np.clip(order.size * self.graph.affordable_share, *settings.HELD_OUT_LABELS)
        return k_fold(order, settings.FOLDS, enough=int(enough))

    def training_set(self, fold: Array, *, is_final: bool = False) -> TrainingSet[L]:
        known = self.training_labels(fold)
        nodes = slice(None) if is_final else self.known.nodes[fold]
        times = self.graph.times if self.latest.size else None
        return TrainingSet(
            graph=self.graph,
            known=known,
            test_nodes=nodes,
            seed=self.seed,
            times=times,
            is_weighted=not fold.size,
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class Ensemble(Generic[L, M]):
    """Base learners with their fitted meta-learner."""

    learners: Learners[L]
    meta: M
    omitted: Array  # the fold that the final fit goes without; usually it is empty

    @property
    def weights(self) -> dict[BaseLearner[L], float]:
        """The base learners that matter, with their weights. The others need not be trained."""
        weights = dict(zip(self.learners, self.meta.weights.tolist(), strict=True))
        is_kept = self.meta.importances >= settings.MIN_IMPORTANCE
        for each in compress(self.learners, ~is_kept):
            if each.builds_on:  # only what it adds to that learner is negligible
                weights[each.builds_on] += weights[each]
        return {each: weights[each] for each in compress(self.learners, is_kept)}

    def terms(self, train: TrainingSet[L]) -> list[tuple[BaseLearner[L], Array]]:
        """Train the base learners that matter, and return their weighted predictions."""
        weights = self.weights
        pairs = zip(weights, fit_predict_all(list(weights), train), strict=True)
        return [(each, np.float32(weights[each]) * prediction) for each, prediction in pairs]

    def importances_by_basis(self) -> dict[str, float]:
        found: dict[str, float] = {}
        for learner, share in zip(self.learners, self.meta.importances.tolist(), strict=True):
            found[learner.basis] = found.get(learner.basis, 0) + share
        return found

    def params(self) -> dict[str, object]:
        """Describe the fit. These keys and "blend", which means stacking, are public."""
        weights = zip(self.learners, self.meta.weights.round(3).tolist(), strict=True)
        return {
            "chosen": "blend",
            "recipes": {basis: round(s, 4) for basis, s in self.importances_by_basis().items()},
            "weights": {learner.name: weight for learner, weight in weights},
        }


class Stacker(Generic[L, M]):
    """Fits stacked ensembles for a task, and caches every out-of-fold prediction on the way."""

    def __init__(self, task: Task[L, M]) -> None:
        self.task = task
        self._predictions: dict[tuple[bytes, str], Array] = {}
        self._reachable: dict[bytes, Array] = {}
        self._locks: dict[bytes, Lock] = {}

    @one_blas_thread()
    def fit(self, learners: Learners[L]) -> tuple[Ensemble[L, M], TrainingSet[L]]:
        """Fit the meta-learner. Return the ensemble, and the training set for its final fit."""
        task, folds = self.task, self.task.folds()
        omitted = folds[0] if len(folds) == 1 and task.can_omit(folds[0]) else NO_FOLD
        train = task.training_set(omitted, is_final=True)

        def rows_of(learners: Learners[L]) -> OutOfFold:
            if omitted.size:  # one pass gives both the out-of-fold and the final predictions
                self._train(learners, omitted, train)
            return self.out_of_fold(learners, folds)

        learners, meta = self._select(learners, rows_of)
        return Ensemble(learners=learners, meta=meta, omitted=omitted), train

    def _select(
        self, learners: Learners[L], rows_of: Callable[[Learners[L]], OutOfFold]
    ) -> tuple[Learners[L], M]:
        """Fit a meta-learner. With very many labels, try the quick base learners alone first."""
        quick = [each for each in learners if each.is_quick]
        may_suffice = [each.may_suffice for each in quick]
        if any(may_suffice) and self.task.has_very_many_labels:
            meta = self.task.fit_meta_learner(quick, rows_of(quick))
            if meta.importances[may_suffice].sum() >= self.task.sufficient_importance:
                return quick, meta
        return learners, self.task.fit_meta_learner(learners, rows_of(learners))

    def out_of_fold(self, learners: Learners[L], folds: list[Array]) -> OutOfFold:
        """Predict each fold by base learners that were trained without it."""
        task = self.task

        def predict(fold: Array) -> OutOfFold:
            self._train(learners, fold)
            key = fold.tobytes()
            rows = task.meta_features([self._predictions[key, m.name] for m in learners], fold)
            is_filtered = task.skips_unreachable and not uses_features(task.graph, learners)
            return take(rows, self._reachable[key]) if is_filtered else rows

        return concatenate(_in_parallel(task.graph, predict, folds))

    def predict_held_out(
        self: "Stacker[L, MetaLearner[Result]]",
        learners: Learners[L],
        fold: Array,
        others: list[Array],
    ) -> Result:
        """Predict a fold so that neither base learners nor weights depend on a node's own label."""
        if fold.size >= settings.MIN_CROSS_FIT_SIZE or self.task.graph.is_huge or not others:
            return self.cross_fit(learners, fold, settings.FOLDS)
        return self.fit_without(learners, fold, others).predict(self.out_of_fold(learners, [fold]))

    def fit_without(self, learners: Learners[L], fold: Array, others: list[Array]) -> M:
        """Fit the meta-learner on the other folds, with no use of the labels in `fold`.

        Their usual out-of-fold predictions will not do, as those were trained on `fold`. So each
        is predicted again with both held out, which serves that fold too when its turn comes.
        """
        rows = self.out_of_fold(learners, [np.union1d(fold, other) for other in others])
        rows = take(rows, ~np.isin(rows.nodes, self.task.known.nodes[fold]))
        return self.task.fit_meta_learner(learners, rows)

    def cross_fit(
        self: "Stacker[L, MetaLearner[Result]]", learners: Learners[L], fold: Array, count: int
    ) -> Result:
        """Split a fold into `count` parts, and predict each by weights fitted to the others."""

        def rows_of(learners: Learners[L], part: Array, is_inside: bool = False) -> OutOfFold:
            rows = self.out_of_fold(learners, [fold])
            return take(rows, np.isin(rows.nodes, part) == is_inside)

        parts, nodes = [], []
        for part in k_fold(self.task.known.nodes[fold], count):
            chosen, meta = self._select(learners, partial(rows_of, part=part))
            parts.append(meta.predict(rows := rows_of(chosen, part, is_inside=True)))
            nodes.append(rows.nodes)
        return take(concatenate(parts), np.argsort(np.concatenate(nodes), kind="stable"))

    def store(self, name: str, fold: Array, prediction: Array, known: L) -> None:
        """Cache what a base learner's prediction, made from `known` alone, says of `fold`."""
        self._predictions[fold.tobytes(), name] = self.task.at_fold(prediction, known, fold)

    def _train(
        self, learners: Learners[L], fold: Array, train: TrainingSet[L] | None = None
    ) -> None:
        key = fold.tobytes()
        with self._locks.setdefault(key, Lock()):  # two outer folds share each inner fit
            if not (
                new := [each for each in learners if (key, each.name) not in self._predictions]
            ):
                return
            train = train or self.task.training_set(fold)
            if self.task.skips_unreachable:
                self._reachable[key] = train.reachable[self.task.known.nodes[fold]]
            if self.task.can_train_on(train.known):
                predictions = fit_predict_all(new, train)
            else:
                predictions = [np.zeros((train.graph.node_count, 1))] * len(new)
            for learner, prediction in zip(new, predictions, strict=True):
                self.store(learner.name, fold, prediction, train.known)


def nested_cross_validation(
    task: Task[L, M], predict: Callable[[Array, list[Array]], Result]
) -> Callable[[bool], Result]:
    """Return a fit's `held_out` function, which costs nothing until it is called.

    `predict(fold, inner folds)` must make every choice afresh, without the labels of `fold`. If the
    folds hold only some of the labels, `held_out(True)` predicts all the others too.
    """

    @cache
    def outer_loop() -> tuple[list[Array], list[Result]]:
        folds = task.folds()
        pairs = [(fold, _inner_folds(folds, number)) for number, fold in enumerate(folds)]
        return folds, _in_parallel(task.graph, lambda pair: predict(*pair), pairs)

    def held_out(everyone: bool) -> Result:
        with one_blas_thread():
            folds, parts = outer_loop()
            left = np.delete(np.arange(task.known.nodes.size), np.concatenate(folds))
            if everyone and left.size:
                count = math.ceil(settings.FOLDS * left.size / task.known.nodes.size)
                more = k_fold(left[shuffled(left.size, task.seed)], count, contiguous=True)
                parts = parts + [predict(fold, []) for fold in more]
        return concatenate(parts)

    return held_out


def _inner_folds(folds: list[Array], outer: int) -> list[Array]:
    """Return the other folds, or just the two beside this one, which halves the further fits."""
    others = folds[outer + 1 :] + folds[:outer]
    is_enough = folds[-1].size >= settings.MIN_SIZE_FOR_TWO_INNER_FOLDS and len(others) > 2
    return [others[0], others[-1]] if is_enough else others


def fit_predict_all(learners: Learners[L], train: TrainingSet[L]) -> list[Array]:
    def fit_predict(learner: BaseLearner[L]) -> Array:
        step(f"learning from {bases.title(learner.basis)}")
        if train.graph.is_huge:
            release_freed_memory()
        return learner(train)

    with one_blas_thread():
        return _in_parallel(train.graph, fit_predict, [*learners])


def uses_features(graph: Graph, learners: Learners[L]) -> bool:
    return graph.features is not None and any(each.uses_features for each in learners)


def as_evidence(
    graph: Graph, title: str, baseline: Array, terms: list[tuple[BaseLearner[L], Array]]
) -> Evidence:
    """Add up weighted predictions by their basis, after a baseline that all nodes share."""
    sums = {title: np.broadcast_to(baseline, terms[0][1].shape)}
    for learner, term in terms:
        sums[bases.title(learner.basis)] = sums.get(bases.title(learner.basis), 0) + term
    of_features = {bases.title(each.basis) for each, _ in terms if uses_features(graph, [each])}
    return Evidence(sums, frozenset(of_features), frozenset({bases.title(bases.STRUCTURE)}))


def _in_parallel(graph: Graph, work: Callable[[Item], Result], items: list[Item]) -> list[Result]:
    """Map in threads. On a huge graph that would take too much memory, and each uses all cores."""
    with kept_warning_filters():
        return list(map(work, items)) if graph.is_huge else in_threads(work, items)
