"""Predict each node's class."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from wilnet import methods as registry
from wilnet.api.explainers import OfClasses
from wilnet.api.problem import classification, is_listed, sorted_ids, sorted_only
from wilnet.api.results.classes import Assessment, Result, statuses
from wilnet.api.tasks.multilabel import predict_memberships
from wilnet.errors import WilnetError
from wilnet.evaluation.classify import classify
from wilnet.evaluation.decision import ACCURACY, BALANCED, check_objective
from wilnet.evaluation.validation import LazyHeldOut
from wilnet.methods import DEFAULT_METHOD, Method
from wilnet.options import FIRST_OPTION_NAMES, split_options
from wilnet.readers import read_network
from wilnet.readers.network import Network
from wilnet.support.parameters import check_number
from wilnet.uncertainty.classes import ClassUncertainty


def predict(
    graph: Any,
    labels: Any = None,
    method: str | Method = DEFAULT_METHOD,
    *,
    seed: int = 0,
    **params: Any,
) -> Result:
    """Predict the class of every node from the classes of a few. No argument is changed.

    Parameters
    ----------
    graph : a SciPy sparse matrix or NumPy array (nodes are 0..n-1), a table of edges (pandas,
        Polars or Arrow), a graph of networkx, igraph or PyTorch Geometric, an AnnData, or the
        path of a file.
    labels : a dict or Series from node to class, a table, or the path of a file. Leave it
        out to use a node attribute.
    method : auto, one of `wilnet.methods.builtin_names()`, "module:function" or a function.
    seed : for methods that hold out labels.
    **params : the method's parameters, such as `rho=0.2` or `sweeps=30`, and input options,
        such as `label_column="dorm"` or `unknown=["NA"]` (see `wilnet.options.InputOptions`).
        `directed=True` uses the edges' direction. `features` is a matrix with a row for each
        node, a table or dict by node id, a path, True for what the graph or the labels hold,
        or a list of these; `feature_columns` chooses among columns, and `feature_types` overrules
        how they are read. `objective="balanced"` makes each class count
        alike in the decision. `coverage=0.9` adds sets of classes that hold the true one that
        often. `multilabel=True` takes a list of labels for each node. `only` is the ids, or
        a file of them, that the expected accuracy and the sets should speak of.
        `edge_type_column` and `signed=True` make each kind of edge evidence of its own. With
        `two_mode=True` the ends of an edge are different things, and the result lists the side
        that the labels name. `text_model=True` embeds short texts. A method of your
        own that declares one of these names receives it instead.

    Examples
    --------
    >>> import networkx
    >>> result = predict(networkx.karate_club_graph(), {0: "Mr. Hi", 33: "Officer"})
    >>> result.labels[[1, 32]].tolist()
    ['Mr. Hi', 'Officer']
    """
    function = registry.load(method)
    later = [name for name in params if name not in FIRST_OPTION_NAMES]
    own = {name: params.pop(name) for name in later if registry.declares(function, name)}
    aims = {name: params.pop(name) for name in ("objective", "coverage") if name in params}
    options, params = split_options(params)
    params |= own
    check_request(function, params, seed, **aims)  # before a long read
    return predict_network(read_network(graph, labels, options), method, params, seed, **aims)


def sign_notes(network: Network, method: str | Method) -> list[str]:
    function = registry.load(method)
    if not network.graph.is_signed or registry.uses_kinds(function):
        return []
    name = getattr(function, "__name__", "The method")
    if not registry.is_builtin(function):
        return [f"{name} finds the negative edges in graph.kinds, and not in graph.adjacency."]
    return [f"{name} cannot use signs, so it leaves the negative edges out."]


def check_request(
    method: str | Method,
    params: Mapping[str, Any],
    seed: int,
    objective: str = ACCURACY,
    coverage: float | None = None,
) -> None:
    registry.arguments_for(registry.load(method), params, seed)
    check_objective(objective)
    if coverage is not None:
        check_number("coverage", coverage, 0, 1, strict=True)


def predict_network(
    network: Network,
    method: str | Method,
    params: Mapping[str, Any],
    seed: int = 0,
    *,
    objective: str = ACCURACY,
    coverage: float | None = None,
    folds: int = 5,
) -> Result:
    if network.memberships is not None:
        if method != DEFAULT_METHOD or coverage is not None:
            raise WilnetError("--multilabel works with the method auto, and without --coverage.")
        return predict_memberships(network, objective, seed)
    graph, known, places = classification(network)
    prediction = classify(graph, known, method, params, seed)
    prediction = replace(prediction, reachable=prediction.reachable & is_listed(network))
    if objective == BALANCED:
        prediction = prediction.balanced(known)

    hold_out = LazyHeldOut(
        graph=graph,
        known=known,
        method=method,
        params=dict(params),
        seed=seed,
        folds=folds,
        own=prediction.held_out,
    )
    trust = ClassUncertainty(
        graph=graph,
        known=known,
        prediction=replace(prediction, held_out=None, evidence=None),
        objective=objective,
        hold_out=hold_out,
        is_calibrated=prediction.held_out is not None,
        only=sorted_only(network),
    )

    def table(values: Any) -> pd.DataFrame:
        return pd.DataFrame(values[places], network.listed, network.class_names, copy=False)

    classes, reachable = prediction.classes[places], prediction.reachable[places]
    names = network.class_names
    if not reachable.all() and names.dtype.kind in "biu":
        names = names.astype(object)  # a missing label must not turn whole numbers into floats
    labels = pd.Series(names.take(classes), index=network.listed, name="label")
    own = trust.probabilities[np.arange(graph.node_count), prediction.classes]
    status, explainer = statuses(network, reachable), None
    if prediction.evidence:
        afresh = partial(classify, graph, known, method, dict(params), seed)
        answers = trust.probabilities, prediction.classes
        explainer = OfClasses(*answers, network, status, prediction.evidence, afresh)
    name = method if isinstance(method, str) else getattr(method, "__name__", "a function")
    request = {"method": name, "seed": seed, "objective": objective, "coverage": coverage}
    return Result(
        labels if reachable.all() else labels.where(reachable, None),
        table(trust.probabilities),
        status,
        prediction.params,
        network.notes + network.cleaning_notes() + sign_notes(network, method),
        None if coverage is None else table(trust.sets(coverage)),
        network,
        Assessment(trust, sorted_ids(network), coverage),
        pd.Series(own[places], network.listed),
        explainer,
        request | {k: v for k, v in params.items() if isinstance(v, str | int | float)},
    )
