"""`predict` and `compare`, in the user's own ids and class names."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from wilnet import methods as registry
from wilnet.errors import WilnetError, count_of
from wilnet.evaluation.classify import classify
from wilnet.evaluation.metrics import classification_scores, wilson_interval
from wilnet.evaluation.validation import ENOUGH_HELD_OUT, cross_validate
from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.methods import DEFAULT_METHOD, Method
from wilnet.options import FIRST_OPTION_NAMES, split_options
from wilnet.readers import read_network
from wilnet.readers.network import Network
from wilnet.readers.spellings import id_order
from wilnet.support.parameters import check_count

STATUSES = ("known", "predicted", "unreachable")
BASELINE = "commonest class"


@dataclass(frozen=True, eq=False)
class Result:
    """Predictions by node.

    Attributes
    ----------
    labels : each node's class; missing where no known label can reach the node.
    probabilities : nodes x classes. Calibrated for `auto`, the model's own for `bp`, and
        merely normalised scores for the other methods.
    status : known, predicted or unreachable.
    params : what the method used or chose.
    notes : what was decided, merged or dropped while reading.
    """

    labels: pd.Series
    probabilities: pd.DataFrame
    status: pd.Series
    params: dict[str, Any]
    notes: list[str]
    network: Network | None = field(default=None, repr=False)

    @property
    def confidence(self) -> pd.Series:
        """The probability of each node's likeliest class."""
        return self.probabilities.max(axis=1).rename("confidence")

    def to_frame(self) -> pd.DataFrame:
        """The table that `wilnet predict` writes: node, label, status, confidence, classes."""
        frame = pd.concat([self.labels, self.status, self.confidence], axis=1)
        frame = frame.reset_index(names="node")
        taken = {*frame.columns, *map(str, self.probabilities.columns)}
        columns = {}
        for name, values in self.probabilities.items():
            heading = name
            if name in frame.columns:
                while heading in taken:
                    heading = f"class_{heading}"
            columns[heading] = values.to_numpy()
        return pd.concat([frame, pd.DataFrame(columns)], axis=1)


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
        Polars or Arrow), a graph of networkx, igraph or PyTorch Geometric, or the path of a file.
    labels : a dict or Series from node to class, a table, or the path of a file. Leave it
        out to use a node attribute.
    method : auto, one of `wilnet.methods.builtin_names()`, "module:function" or a function.
    seed : for methods that hold out labels.
    **params : the method's parameters, such as `rho=0.2` or `sweeps=30`, and input options,
        such as `label_column="dorm"` or `unknown=["NA"]` (see `wilnet.options.InputOptions`).
        `directed=True` uses the edges' direction. `features` is a matrix with a row for each
        node, a table or dict by node id, a path, or True for what the graph or the labels hold;
        `feature_columns` chooses among columns.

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
    options, params = split_options(params)
    params |= own
    registry.arguments_for(function, params, seed)  # fail before a long read
    return predict_network(read_network(graph, labels, options), method, params, seed)


def predict_network(
    network: Network, method: str | Method, params: Mapping[str, Any], seed: int = 0
) -> Result:
    graph, known, ranks = _in_id_order(network)
    prediction = classify(graph, known, method, params, seed)
    classes, reachable = prediction.classes[ranks], prediction.reachable[ranks]
    names = network.class_names
    if not reachable.all() and names.dtype.kind in "biu":
        names = names.astype(object)  # a missing label must not turn whole numbers into floats
    labels = pd.Series(names.take(classes), index=network.nodes, name="label")
    status = np.where(network.classes >= 0, 0, np.where(reachable, 1, 2))
    return Result(
        labels if reachable.all() else labels.where(reachable, None),
        pd.DataFrame(
            prediction.probabilities[ranks], network.nodes, network.class_names, copy=False
        ),
        pd.Series(
            pd.Categorical.from_codes(status, pd.Index(STATUSES)), network.nodes, name="status"
        ),
        prediction.params,
        network.notes + network.cleaning_notes(),
        network,
    )


def compare(
    graph: Any,
    labels: Any = None,
    methods: Sequence[str] | None = None,
    *,
    folds: int = 5,
    seed: int = 0,
    **options: Any,
) -> pd.DataFrame:
    """Cross-validate methods (by default all) on the known labels, and rank them.

    All see the same stratified folds. `low` and `high` bound the accuracy (Wilson, 95%).
    """
    input_options, unknown = split_options(options)
    if unknown:
        raise WilnetError(
            f"compare has no option {next(iter(unknown))!r}. See help(wilnet.compare)."
        )
    chosen: dict[str, Any] = {name: {} for name in methods or registry.builtin_names()}
    return compare_network(read_network(graph, labels, input_options), chosen, folds, seed)


def compare_network(
    network: Network,
    methods: Mapping[str, Mapping[str, Any]],
    folds: int = 5,
    seed: int = 0,
    progress: Callable[[float], object] = lambda share: None,
) -> pd.DataFrame:
    """`methods` maps names to parameters. `progress` is told each further share of the work."""
    check_count("folds", folds, 2)
    check_count("seed", seed, 0)
    for method in methods:
        registry.load(method)
    graph, known, _ = _in_id_order(network)
    if known.counts.max() < 2:
        raise WilnetError("Cross-validation needs a class with two known nodes. Label more nodes.")
    held_out = list(known.folds(seed, folds, ENOUGH_HELD_OUT))
    step = 1 / (len(methods) * len(held_out))
    rows = []
    for method, params in methods.items():
        started = time.perf_counter()
        result = cross_validate(
            graph, known, method, params, held_out, seed, lambda: progress(step)
        )
        seconds = (time.perf_counter() - started) / len(held_out)
        rows.append(_row(method, result.truth, result.predicted, known, seconds))
    # Of all labels: the commonest outside a stratified fold tends to be the rarer one inside it.
    guesses = np.full(result.truth.size, known.counts.argmax())
    rows.append(_row(BASELINE, result.truth, guesses, known, 0.0))
    ranked = pd.DataFrame(rows).sort_values("accuracy", ascending=False, kind="stable")
    return ranked.reset_index(drop=True)


def _row(
    method: str, truth: Array, predicted: Array, known: Known, seconds: float
) -> dict[str, Any]:
    scores = classification_scores(truth, predicted, known.counts)
    low, high = wilson_interval(int(np.sum(truth == predicted)), truth.size)
    row = {"method": method, "accuracy": scores.pop("accuracy"), "low": low, "high": high}
    return row | scores | {"tested": truth.size, "seconds": seconds}


def _in_id_order(network: Network) -> tuple[Graph, Known, Array | slice]:
    """The problem with its nodes sorted by id, so that no result depends on the input's order."""
    count = len(network.class_names)
    if count < 2:
        found = f"only one class, {str(network.class_names[0])!r}" if count else "no class"
        raise WilnetError(
            f"The labels have {found} ({count_of(len(network.known), 'labelled node')}). "
            "Prediction "
            "needs known nodes of at least two classes: add some, or check --label-column."
        )
    # On a huge graph it takes seconds, and where isolated nodes stand changes nothing.
    if not network.in_id_order and not (network.ordered_count and network.graph.is_huge):
        order = id_order(network.nodes)
        if (np.diff(order) < 0).any():
            known = Known.from_vector(network.classes[order], count)
            return network.graph.subgraph(order), known, np.argsort(order)
    return network.graph, network.known, slice(None)
