"""Decide whether the block model alone should answer, without stacking.

The measure is its gain in log likelihood over the class shares, when it predicts each label from
the node's neighbours. Its parameters were fitted to that label too, so the gain is optimistic: on
random labels, by up to a nat for each pair of classes. A small gain rules the model out, and only
a far larger one rules it in. In between, it is cross-validated.
"""

import numpy as np

from wilnet.known import Known
from wilnet.methods.auto import settings
from wilnet.methods.auto.learners import block_model
from wilnet.methods.auto.learners.base import BaseLearner
from wilnet.methods.auto.learners.linear import quick_ridge
from wilnet.methods.auto.meta_learners import LogisticMetaLearner, fit_logistic
from wilnet.methods.auto.tasks.classes import ClassStacker
from wilnet.methods.bp import fit_block_model
from wilnet.solvers.blockmodel import BlockModel
from wilnet.solvers.loops import is_tree_like
from wilnet.solvers.probabilities import log_likelihood_gain
from wilnet.system.threads import one_blas_thread


def sufficient_block_model(stacker: ClassStacker) -> BlockModel | None:
    """Return the fitted model if it explains the labels, and a ridge regression does no better."""
    graph, known = stacker.task.graph, stacker.task.known
    if not (
        graph.features is None
        and graph.arcs is None
        and not stacker.task.latest.size
        and known.class_count > 1
        and len(known) >= settings.MIN_LABELS_TO_JUDGE
        and (len(known) < settings.LABELS_FOR_STACKING or graph.is_large)
        and block_model.is_affordable(graph, known)
        and is_tree_like(graph)
    ):
        return None
    convincing = settings.OPTIMISM + settings.OPTIMISM_PER_CLASS_PAIR * known.class_count**2
    # Two classes either attract or avoid each other; more may do some of each.
    enough_gain = convincing if known.class_count == 2 else np.inf
    model, start = fit_block_model(graph, known, enough_gain=enough_gain)
    gain = model.label_gain()
    if settings.MIN_GAIN < gain < convincing:
        gain = _out_of_fold_gain(stacker, block_model.BY_START[start], calibrate=False)
    if gain <= settings.MIN_GAIN:
        return None
    if gain >= settings.MIN_EXPLAINED_ENTROPY * -np.log(known.shares[known.classes]).sum():
        return model
    rival = _out_of_fold_gain(stacker, quick_ridge, calibrate=True)
    return None if rival > gain + settings.RIVAL_MARGIN else model


def _out_of_fold_gain(stacker: ClassStacker, learner: BaseLearner[Known], calibrate: bool) -> float:
    """Return one base learner's cross-validated gain in nats, scaled up to all labels."""
    known, unchanged = stacker.task.known, np.ones(1)
    meta = LogisticMetaLearner(weights=unchanged, importances=unchanged)
    with one_blas_thread():
        rows = stacker.out_of_fold([learner], stacker.task.folds())
        meta = fit_logistic([learner], rows) if calibrate else meta
    own = meta.predict(rows).probabilities[np.arange(rows.targets.size), rows.targets]
    return log_likelihood_gain(own / known.shares[rows.targets]) / max(own.size, 1) * len(known)
