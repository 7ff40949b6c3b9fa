"""Classification: one class for each node."""

from dataclasses import replace
from functools import partial

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.methods import SHARES, Evidence, Fit
from wilnet.methods.auto import settings, stacking
from wilnet.methods.auto.learners.base import BaseLearner, Learners, TrainingSet
from wilnet.methods.auto.meta_learners import LogisticMetaLearner, fit_logistic
from wilnet.methods.auto.stacking import Ensemble, OutOfFold, Stacker, Task
from wilnet.solvers.prior_shift import is_per_class, share_ratios
from wilnet.solvers.probabilities import normalise
from wilnet.solvers.reach import level_absent_classes
from wilnet.system.threads import in_batches

_BATCH = 20_000
ClassStacker = Stacker[Known, LogisticMetaLearner]


class Classification(Task[Known, LogisticMetaLearner]):
    """Each training set renumbers the classes that it has, from the commonest down."""

    skips_unreachable = True

    def training_labels(self, fold: Array) -> Known:
        return self.labels_without(fold).by_frequency()[0]

    def can_train_on(self, labels: Known) -> bool:
        return labels.class_count > 1

    def meta_features(self, predictions: list[Array], fold: Array) -> OutOfFold:
        training, present = self.labels_without(fold).by_frequency()
        logits = np.zeros((fold.size, self.known.class_count, len(predictions)))
        baseline = np.full(logits.shape[:2], -np.inf)
        logits[:, present], baseline[:, present] = np.dstack(predictions), log_prior(training)
        nodes, classes = self.known.nodes[fold], self.known.classes[fold]
        return OutOfFold(nodes=nodes, targets=classes, predictions=logits, baseline=baseline)

    def fit_meta_learner(self, learners: Learners[Known], rows: OutOfFold) -> LogisticMetaLearner:
        return fit_logistic(learners, rows)

    def can_omit(self, fold: Array) -> bool:
        is_kept = self.labels_without(fold).counts >= settings.MIN_KEPT_SHARE * self.known.counts
        return super().can_omit(fold) and bool(is_kept.all())


def fit_classes(stacker: ClassStacker, learners: Learners[Known]) -> Fit:
    """Stack these base learners, and return calibrated probabilities for all nodes."""
    task, graph, known = stacker.task, stacker.task.graph, stacker.task.known
    if np.count_nonzero(known.counts) < 2:
        return Fit(np.tile(known.shares, (graph.node_count, 1)))
    ensemble, train = stacker.fit(learners)
    prior, weights = ensemble.meta.class_prior_weight * log_prior(train.known), ensemble.weights
    scores, params = _probabilities(ensemble, train, prior), ensemble.params()
    for learner in sorted(weights, key=weights.__getitem__):  # the heaviest has the last word
        params |= train.params.get(learner.name, {})
    del train  # it holds every base learner's prediction for all nodes
    present = known.without(ensemble.omitted).by_frequency()[1]
    if not np.array_equal(present, np.arange(known.class_count)):
        renumbered, scores = scores, np.zeros((graph.node_count, known.class_count))
        scores[:, present] = renumbered

    # If labels were chosen per class, their shares are not the network's: correct the prior shift.
    ratios, others = None, np.delete(np.arange(graph.node_count), known.nodes)
    if is_per_class(known) and others.size >= max(len(known), settings.MIN_NODES_FOR_PRIOR_SHIFT):
        ratios = share_ratios(known, scores, others, settings.PRIOR_SHIFT_STEPS)
        scores = normalise(scores * ratios, known.shares)
    # A class with no label in a node's component needs clear evidence, such as the node's degree.
    if not (uses_features := stacking.uses_features(graph, learners)):
        is_unclear = (scores - known.shares).max(axis=1) < settings.CLEAR_LEAD
        has_few = len(known) < settings.MIN_LABELS_TO_JUDGE
        level_absent_classes(graph, known, scores, is_unclear | has_few)

    def evidence() -> Evidence:
        """Train again, since on a large graph the separate predictions are too big to keep."""
        again, columns = task.training_set(ensemble.omitted, is_final=True), np.argsort(present)
        terms = [(learner, term[:, columns]) for learner, term in ensemble.terms(again)]
        baseline = prior[columns] + (0 if ratios is None else np.log(ratios))
        return stacking.as_evidence(graph, SHARES, baseline, terms)

    return Fit(scores, params, uses_features=uses_features, evidence=evidence, ratios=ratios)


def _probabilities(
    ensemble: Ensemble[Known, LogisticMetaLearner], train: TrainingSet[Known], prior: Array
) -> Array:
    weights, count = ensemble.weights, train.graph.node_count
    predictions = stacking.fit_predict_all([*weights], train)
    scores: Array = np.tile(prior.astype(np.float32), (count, 1))

    def combine(rows: slice) -> None:
        for weight, own in zip(weights.values(), predictions, strict=True):
            scores[rows] += np.float32(weight) * own[rows]
        scores[rows] = ensemble.meta.probabilities(scores[rows])

    in_batches(combine, count, _BATCH)
    return scores


def calibrated(learner: BaseLearner[Known], graph: Graph, known: Known, seed: int) -> Fit:
    """Run one base learner as a method of its own. The meta-learner only calibrates it."""
    stacker = Stacker(Classification(graph, known, seed))
    predict_fold = partial(stacker.predict_held_out, [learner])
    held_out = stacking.nested_cross_validation(stacker.task, predict_fold)
    return replace(fit_classes(stacker, [learner]), held_out=held_out)


def log_prior(known: Known) -> Array:
    counts = known.counts + settings.CLASS_PSEUDO_COUNT
    return np.log(counts / counts.sum())
