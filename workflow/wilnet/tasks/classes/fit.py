"""Predict each node's class."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from wilnet import methods
from wilnet.data.dataset import Dataset
from wilnet.data.ordering import (
    in_id_order,
    is_listed,
    sorted_active,
    sorted_known,
    sorted_only,
)
from wilnet.errors import WilnetError, warn
from wilnet.evaluation.classify import classify
from wilnet.evaluation.decision import BALANCED
from wilnet.evaluation.validation import LazyHeldOut
from wilnet.explain.classes import ClassExplainer
from wilnet.graph import Graph
from wilnet.known import Known
from wilnet.methods import MethodLike
from wilnet.methods._adapters import Adapter
from wilnet.notices import Notice
from wilnet.numerics.arrays import LARGEST, SMALLEST, column_sizes
from wilnet.progress.stages import stage
from wilnet.tasks.classes.result import Result
from wilnet.tasks.common.periods import fit_by_period, unused_features
from wilnet.tasks.common.result import statuses
from wilnet.tasks.request import Request
from wilnet.uncertainty.classes import ClassUncertainty, typical_rows

_FAR_FROM_ONE = 1e6


def predict_classes(dataset: Dataset, request: Request) -> Result:
    """Run the method, and return its classes with what is needed to judge and explain them."""
    stage("Predicting")
    method, params, seed = request.method, dict(request.params), request.seed
    objective, coverage = request.objective, request.coverage
    (graph, _, places), known = in_id_order(dataset), known_classes(dataset)
    _warn_of_unsuited_units(dataset, method)
    run = partial(classify, known=known, method=method, params=params, seed=seed)
    fit = partial(fit_by_period, dataset, run, "classes", "probabilities", "reachable")
    prediction = fit()
    prediction = replace(prediction, reachable=prediction.reachable & is_listed(dataset))
    predict_held_out = LazyHeldOut(
        graph=graph,
        known=known,
        method=method,
        params=params,
        seed=seed,
        folds=request.folds,
        own=prediction.held_out,
    )
    if objective == BALANCED:
        prediction = prediction.balanced(known, typical_rows(prediction, known, predict_held_out))
    uncertainty = ClassUncertainty(
        graph=graph,
        known=known,
        prediction=replace(prediction, held_out=None, evidence=None),
        objective=objective,
        predict_held_out=predict_held_out,
        is_calibrated=prediction.held_out is not None,
        only=sorted_only(dataset),
        is_active=sorted_active(dataset),
    )

    def table(values: Any) -> pd.DataFrame:
        return pd.DataFrame(values[places], dataset.listed, dataset.class_names, copy=False)

    classes, reachable = prediction.classes[places], prediction.reachable[places]
    names = dataset.class_names
    if not reachable.all() and names.dtype.kind in "biu":
        names = names.astype(object)  # a missing label must not turn whole numbers into floats
    labels = pd.Series(names.take(classes), index=dataset.listed, name="label")
    own = uncertainty.probabilities[np.arange(graph.node_count), prediction.classes]
    status, explainer = statuses(dataset, reachable), None
    if prediction.evidence:
        explainer = ClassExplainer(
            dataset=dataset,
            status=status,
            evidence=prediction.evidence,
            refit=fit,
            probabilities=uncertainty.probabilities,
            classes=prediction.classes,
        )
    signs = _ignored_signs(dataset.graph, method)
    return Result(
        labels=labels if reachable.all() else labels.where(reachable, None),
        probabilities=table(uncertainty.probabilities),
        status=status,
        params=prediction.params,
        notes=[*map(str, dataset.notes), *unused_features(dataset), *signs],
        sets=None if coverage is None else table(uncertainty.sets(coverage)),
        dataset=dataset,
        uncertainty=uncertainty,
        label_probabilities=pd.Series(own[places], dataset.listed),
        explainer=explainer,
        settings=request.settings,
        shows_progress=request.progress,
        ignored=signs + _ignored_inputs(dataset.graph, method),
    )


def known_classes(dataset: Dataset) -> Known:
    """Return the labels in the sorted graph, or refuse if they have fewer than two classes."""
    known, names = sorted_known(dataset), dataset.class_names
    if len(names) == 1:
        raise WilnetError(Notice("tasks.one_class", name=str(names[0]), count=len(known)))
    if not len(names):
        raise WilnetError(Notice("tasks.no_class", count=len(known)))
    return known


def _warn_of_unsuited_units(dataset: Dataset, method: MethodLike) -> None:
    """Warn if a method takes numbers as they are, and they are far too large or too small."""
    graph, function = dataset.graph, methods.load(method)
    if method in methods.WEIGHT_UNIT_METHODS and graph.is_weighted:
        typical = float(np.median(graph.adjacency.data))
        if not 1 / _FAR_FROM_ONE <= typical <= _FAR_FROM_ONE:
            warn(Notice("tasks.weight_unit", method=method, typical=typical))
    if isinstance(function, Adapter) and function.reads_features and graph.features is not None:
        sizes = column_sizes(graph.features)
        columns = np.flatnonzero((sizes > LARGEST) | ((sizes > 0) & (sizes < SMALLEST)))
        if names := dict.fromkeys(dataset.feature_names[each].column for each in columns.tolist()):
            warn(Notice("tasks.feature_unit", method=function.__name__, columns=names))


def _ignored_signs(graph: Graph, method: MethodLike) -> list[str]:
    function = methods.load(method)
    if not graph.is_signed or methods.uses_kinds(function):
        return []
    name = getattr(function, "__name__", "The method")
    if not (methods.is_builtin(function) or isinstance(function, Adapter)):
        return [f"{name} finds the negative edges in graph.kinds, and not in graph.adjacency."]
    return [f"{name} cannot use signs, so it leaves the negative edges out."]


def _ignored_inputs(graph: Graph, method: MethodLike) -> list[str]:
    cases: tuple[tuple[Any, tuple[str, ...], str], ...] = (
        (graph.features is not None, methods.FEATURE_METHODS, "does not use the features; {} do"),
        (graph.arcs is not None, methods.DIRECTION_METHODS, "does not use direction; {} do"),
        (
            graph.kinds and not graph.is_signed,
            methods.KIND_METHODS,
            "merges the kinds of edge; {} do not",
        ),
    )
    if isinstance(function := methods.load(method), Adapter):
        cases = cases[1:] if function.reads_features else cases
    elif method not in methods.builtin_names():
        return []
    return [
        f"It {text.format(', '.join(able))}."
        for is_given, able, text in cases
        if is_given and method not in able
    ]
