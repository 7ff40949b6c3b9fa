"""Predict several labels for each node."""

from functools import partial

import numpy as np
import pandas as pd

from wilnet.data.dataset import Dataset
from wilnet.data.ordering import in_id_order, is_listed, sorted_active, sorted_only
from wilnet.data.targets import Multilabel
from wilnet.errors import WilnetError
from wilnet.evaluation.decision import BALANCED
from wilnet.evaluation.metrics import multilabel_scores
from wilnet.explain.classes import ClassExplainer
from wilnet.graph import Array
from wilnet.known import Memberships
from wilnet.methods import DEFAULT_METHOD
from wilnet.notices import Notice
from wilnet.progress.stages import stage
from wilnet.system import limits
from wilnet.tasks.common.periods import fit_by_period, unused_features
from wilnet.tasks.common.result import statuses
from wilnet.tasks.multilabel.result import MultilabelResult
from wilnet.tasks.request import Request
from wilnet.uncertainty.covariate_shift import evaluation_subset, measure_shift
from wilnet.uncertainty.sample import labelled_sample


def predict_multilabel(dataset: Dataset, request: Request) -> MultilabelResult:
    """Run `auto` for all labels at once, and return each node's list of them."""
    from wilnet.methods.auto.tasks.multilabel import predict_labels

    stage("Predicting")
    if request.method != DEFAULT_METHOD or request.coverage is not None:
        raise WilnetError(Notice("tasks.multilabel_needs_auto"))
    memberships = dataset.target.narrowed(Multilabel).matrix
    objective, seed = request.objective, request.seed
    graph, order, places = in_id_order(dataset)
    nodes = np.flatnonzero(dataset.target.is_known[order])
    rows = memberships[np.arange(graph.node_count)[order][nodes]].toarray().astype(np.float64)
    if nodes.size < 3 or not rows.std(axis=0).any():
        raise WilnetError(Notice("tasks.multilabel_too_few"))
    limits.check_score_count(graph.node_count * rows.shape[1])
    known = Memberships(graph.node_count, nodes, rows)
    run = partial(fit_by_period, dataset, partial(predict_labels, known=known, seed=seed), "scores")
    fit = run()
    reachable = graph.reachable_from(nodes) | fit.uses_features
    probabilities = np.where(reachable[:, None], fit.scores, known.shares)
    probabilities[nodes] = rows
    chosen = _chosen(probabilities, known, objective)
    chosen[nodes] = rows

    assert fit.held_out is not None
    held_out = fit.held_out(False)
    truth, found = (
        rows[np.searchsorted(nodes, held_out.nodes)],
        _chosen(held_out.probabilities, known, objective),
    )
    only = sorted_only(dataset)
    if (
        inside := evaluation_subset(only, lambda: held_out.nodes, sorted_active(dataset))
    ) is not None:
        truth, found = truth[inside[held_out.nodes]], found[inside[held_out.nodes]]
    is_predicted, needs_path = reachable & is_listed(dataset), not fit.uses_features
    is_predicted[nodes] = False
    shift = measure_shift(
        graph, nodes, is_predicted, only=only, among=inside, needs_path=needs_path, rows=rows
    )
    micro_f1 = np.nan if shift.groups else multilabel_scores(truth, found)["micro_f1"]
    sample = labelled_sample(
        known,
        held_out.nodes,
        held_out.probabilities,
        predictions=probabilities,
        is_predicted=is_predicted,
        only=only,
        shift=shift,
    )
    names = dataset.class_names.to_numpy(dtype=object)
    pairs = zip(chosen[places], reachable[places], strict=True)
    labels = [names[row].tolist() if is_reached else None for row, is_reached in pairs]
    status = statuses(dataset, reachable[places])
    explainer = ClassExplainer(
        dataset=dataset,
        status=status,
        evidence=fit.evidence,
        refit=run,
        probabilities=probabilities,
        classes=probabilities.argmax(axis=1),
    )
    return MultilabelResult(
        labels=pd.Series(labels, dataset.listed, dtype=object, name="label"),
        probabilities=pd.DataFrame(probabilities[places], dataset.listed, dataset.class_names),
        status=status,
        params=fit.params | {"held_out_micro_f1": round(micro_f1, 4)},
        notes=[*map(str, dataset.notes), *unused_features(dataset)],
        dataset=dataset,
        held_out_sample=sample,
        explainer=explainer,
        settings=request.settings,
        shows_progress=request.progress,
    )


def _chosen(probabilities: Array, known: Memberships, objective: str) -> Array:
    """Return a mask of the labels that are likelier than not, or if balanced, than their share.

    If every known node has a label, each node gets at least its likeliest.
    """
    chosen = probabilities > (known.shares if objective == BALANCED else 0.5)
    if known.rows.any(axis=1).all():
        chosen[np.arange(len(chosen)), probabilities.argmax(axis=1)] = True
    return np.asarray(chosen)
