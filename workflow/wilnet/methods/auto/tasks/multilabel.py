"""Multi-label classification: any number of labels for each node."""

import numpy as np
from scipy.special import expit

from wilnet.graph import Array, Graph
from wilnet.known import Memberships
from wilnet.methods import SHARES, Evidence, Fit, HeldOut
from wilnet.methods.auto import settings, stacking
from wilnet.methods.auto.learners import applicable
from wilnet.methods.auto.learners.base import Learners, TrainingSet
from wilnet.methods.auto.meta_learners import LogisticMetaLearner, fit_logistic
from wilnet.methods.auto.stacking import OutOfFold, Stacker, Task
from wilnet.numerics.arrays import take
from wilnet.numerics.sampling import shuffled
from wilnet.representations.time_order import without_time


class Multilabel(Task[Memberships, LogisticMetaLearner]):
    """Each pair of a node and a label is one row, with the two classes "no" and "yes".

    All labels share one set of weights, which helps the rare ones.
    """

    def meta_features(self, predictions: list[Array], fold: Array) -> OutOfFold:
        labels, shares = self.known.rows[fold], self.labels_without(fold).shares
        yes = np.dstack(predictions).reshape(labels.size, -1)
        return OutOfFold(
            nodes=self.known.nodes[fold].repeat(labels.shape[1]),
            targets=labels.ravel().astype(np.intp),
            predictions=np.stack([np.zeros_like(yes), yes], axis=1),
            baseline=np.tile(np.log(np.column_stack([1 - shares, shares])), (len(labels), 1)),
        )

    def fit_meta_learner(
        self, learners: Learners[Memberships], rows: OutOfFold
    ) -> LogisticMetaLearner:
        sample = shuffled(rows.targets.size, self.seed)[: settings.MAX_LABEL_PAIRS]
        return fit_logistic(learners, take(rows, sample))

    def can_omit(self, fold: Array) -> bool:
        return False  # a rare label may have few nodes, however many are known


def predict_labels(graph: Graph, known: Memberships, seed: int = 0) -> Fit:
    """Return the probability of each label at each node."""
    graph = without_time(graph, known.nodes)
    stacker, learners = Stacker(task := Multilabel(graph, known, seed)), applicable(graph, known)
    ensemble, train = stacker.fit(learners)
    prior = ensemble.meta.class_prior_weight * np.log(known.shares / (1 - known.shares))

    def evidence(train: TrainingSet[Memberships] | None = None) -> Evidence:
        train = train or task.training_set(ensemble.omitted, is_final=True)
        return stacking.as_evidence(graph, SHARES, prior, ensemble.terms(train))

    def predict_fold(fold: Array, others: list[Array]) -> HeldOut:
        pairs = stacker.cross_fit(learners, fold, settings.MULTILABEL_CROSS_FITS)
        return HeldOut(known.nodes[fold], pairs.probabilities[:, 1].reshape(fold.size, -1))

    scores = expit(sum(evidence(train).terms.values()))
    held_out = stacking.nested_cross_validation(task, predict_fold)
    return Fit(scores, ensemble.params(), graph.features is not None, held_out, evidence)
