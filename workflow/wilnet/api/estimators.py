"""scikit-learn estimators whose samples are the nodes of one graph."""

from copy import copy
from dataclasses import replace
from itertools import compress
from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator, ClassifierMixin, RegressorMixin
from sklearn.metrics import accuracy_score, r2_score
from sklearn.utils.validation import check_is_fitted

from wilnet.api.functions import estimate, input_options, prediction_request
from wilnet.api.network_cache import NetworkCache
from wilnet.api.request import DEFAULT_COVERAGE, Request
from wilnet.api.spelling import python_spelling
from wilnet.api.tasks.classes import predict_network
from wilnet.api.tasks.values import estimate_network
from wilnet.errors import WilnetError, count_of, quote_some, warn
from wilnet.graph import Array
from wilnet.methods import DEFAULT_METHOD, Method
from wilnet.options import InputOptions
from wilnet.readers.network import Network
from wilnet.readers.nodes.features import warn_of_leak
from wilnet.readers.nodes.matching import NodeIds
from wilnet.readers.spellings import as_index


class _NodeEstimator(BaseEstimator):  # type: ignore[misc]
    """Options and a method's parameters are parameters of the estimator, under their own names."""

    graph: Any
    _options: dict[str, Any]
    _cache: NetworkCache

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """Return the parameters, with the options that were given."""
        return super().get_params(deep=False) | self._options

    def set_params(self, **params: Any) -> Self:
        """Set parameters or options. A wrong name is refused by `fit`."""
        own = {name: params.pop(name) for name in super().get_params(deep=False) if name in params}
        self.__dict__.update(own, _options=self._options | params)
        return self

    def __sklearn_clone__(self) -> Self:
        """A clone shares the graph and the work done on it, which `clone` would otherwise copy."""
        other = type(self)(**self.get_params())
        other._cache = self._cache
        return other

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.one_d_array = tags.input_tags.string = True
        return tags

    def _network(self, ids: pd.Index, options: InputOptions) -> tuple[Network, Array]:
        """Return a network to attach labels to, and the row of each id, or -1 if it has none."""
        if options.multilabel:
            raise WilnetError("An estimator takes one class for each node. Use `wilnet predict`.")
        network = copy(self._cache.read(self.graph, options, ids))
        self._nodes = NodeIds(replace(network, nodes=network.listed))
        rows = self._rows(ids)
        network.classes = np.full(len(network.nodes), -1, dtype=np.intp)
        return network, rows

    def _rows(self, ids: pd.Index) -> Array:
        rows = self._nodes.find(ids)
        if len(ids) and (rows < 0).all():
            raise WilnetError(f"X must hold ids of the graph's nodes, and not {quote_some(ids)}.")
        if len(absent := ids[rows < 0]):
            count = count_of(len(absent), "id")
            warn(f"Took {count} that the graph lacks as nodes without edges: {quote_some(absent)}.")
        return rows

    def _fitted_rows(self, X: Any) -> Array:
        check_is_fitted(self, "result_")
        return self._rows(_ids(X))


class NodeClassifier(ClassifierMixin, _NodeEstimator):  # type: ignore[misc]
    """Predict the classes of a graph's nodes, as a scikit-learn classifier.

    The samples are node ids. The whole graph is always used, so the learning is transductive.
    Clones share the work that needs no labels, which is therefore done once and not in every fold.

    Parameters
    ----------
    graph : path, matrix, table or graph
        As for `wilnet.predict`.
    method : str or callable, default "auto"
        As for `wilnet.predict`.
    seed : int, default 0
        Decides which labels are held out together.
    **options
        Options of `wilnet.predict`, such as `features` or `directed`, and parameters of the
        method, such as `rho`. A search can set any of them.

    Attributes
    ----------
    classes_ : ndarray
        The classes, in the order of the columns of `predict_proba`.
    result_ : Result
        The prediction for all nodes, with its summary and its reasons.

    Examples
    --------
    >>> import networkx
    >>> model = NodeClassifier(networkx.karate_club_graph(), method="wil")
    >>> model.fit([0, 1, 33], [0, -1, 1]).predict([1, 32]).tolist()
    [0, 1]
    """

    def __init__(
        self, graph: Any, method: str | Method = DEFAULT_METHOD, *, seed: int = 0, **options: Any
    ) -> None:
        self.graph, self.method, self.seed = graph, method, seed
        self._options, self._cache = options, NetworkCache()

    def fit(self, X: Any, y: Any) -> Self:
        """Learn from the nodes `X` and their classes `y`. -1, None and NaN mean unlabelled."""
        with python_spelling():
            ids, classes = _labelled(X, y, unknown=-1)
            request, options = prediction_request(self.method, self.seed, dict(self._options))
            network, rows = self._network(ids, options)
            self.classes_, codes = np.unique(classes, return_inverse=True)
            if self.classes_.size < 2:
                found = count_of(self.classes_.size, "class", "classes")
                raise WilnetError(f"y has {found}, and it takes two. -1 means unlabelled.")
            network.class_names = pd.Index(self.classes_)
            _place(network.classes, rows, codes, ids)
            warn_of_leak(network)
            self.result_ = predict_network(network, request)
        self._shares = np.bincount(codes) / codes.size
        self.result_.warn_if_unreliable()
        return self

    def predict_proba(self, X: Any) -> Array:
        """Return the nodes' probabilities. One that no label reaches gets the class shares."""
        rows = self._fitted_rows(X)
        found = self.result_.probabilities.to_numpy()[rows].astype(np.float64)
        found = np.where(rows[:, None] < 0, self._shares, found)
        return found / found.sum(axis=1, keepdims=True)  # scorers check the sum in full precision

    def predict(self, X: Any) -> Array:
        """Return the nodes' classes. One that no label reaches gets the commonest."""
        rows = self._fitted_rows(X)
        codes = pd.Index(self.classes_).get_indexer(pd.Index(self.result_.labels.iloc[rows]))
        return self.classes_[np.where((rows < 0) | (codes < 0), self._shares.argmax(), codes)]

    def score(self, X: Any, y: Any, sample_weight: Any = None) -> float:
        """Return the accuracy on those of the nodes that `y` labels."""
        ids, classes = _labelled(X, y, unknown=-1)
        weights = None if sample_weight is None else np.asarray(sample_weight)[_is_labelled(y, -1)]
        return float(accuracy_score(classes, self.predict(ids), sample_weight=weights))


class NodeRegressor(RegressorMixin, _NodeEstimator):  # type: ignore[misc]
    """Estimate a number for a graph's nodes, as a scikit-learn regressor.

    The samples are node ids, and clones share their work, as for `NodeClassifier`.

    Parameters
    ----------
    graph : path, matrix, table or graph
        As for `wilnet.predict`.
    coverage : float, default 0.9
        How often the intervals of `result_` should hold the true value.
    seed : int, default 0
        Decides which values are held out together.
    **options
        Options of `wilnet.estimate`, such as `features` or `directed`.

    Attributes
    ----------
    result_ : Estimation
        The estimates for all nodes, with their intervals, summary and reasons.

    Examples
    --------
    >>> import networkx
    >>> model = NodeRegressor(networkx.path_graph(100)).fit(range(0, 100, 5), range(0, 200, 10))
    >>> round(model.predict([52])[0] / 10)
    10
    """

    def __init__(
        self, graph: Any, *, coverage: float = DEFAULT_COVERAGE, seed: int = 0, **options: Any
    ) -> None:
        self.graph, self.coverage, self.seed = graph, coverage, seed
        self._options, self._cache = options, NetworkCache()

    def fit(self, X: Any, y: Any) -> Self:
        """Learn from the nodes `X` and their values `y`, where NaN and None mean unknown."""
        with python_spelling():
            ids, values = _labelled(X, y)
            if values.dtype.kind not in "biuf" or not np.isfinite(values).all():
                raise WilnetError("y must hold finite numbers. For classes, use NodeClassifier.")
            request = Request(task="estimate", coverage=self.coverage, seed=self.seed)
            network, rows = self._network(ids, input_options(self._options, estimate))
            network.values, network.class_names = (
                np.full(len(network.nodes), np.nan),
                pd.Index(["value"]),
            )
            _place(network.values, rows, values, ids)
            network.classes[rows[rows >= 0]] = 0
            warn_of_leak(network)
            self.result_ = estimate_network(network, request)
        self._mean = float(values.mean())
        self.result_.warn_if_unreliable()
        return self

    def predict(self, X: Any) -> Array:
        """Return the nodes' values. One that no known value reaches gets their mean."""
        rows = self._fitted_rows(X)
        found = self.result_.values.to_numpy()[rows]
        return np.where((rows < 0) | np.isnan(found), self._mean, found)

    def score(self, X: Any, y: Any, sample_weight: Any = None) -> float:
        """Return R² on those of the nodes for which `y` has a value."""
        ids, values = _labelled(X, y)
        weights = None if sample_weight is None else np.asarray(sample_weight)[_is_labelled(y)]
        return float(r2_score(values, self.predict(ids), sample_weight=weights))


def _column(values: Any, name: str) -> list[Any]:
    """Return a vector, or a table of one column, as a list. A tuple stays one id."""
    if getattr(values, "ndim", 1) == 2 or hasattr(values, "columns"):
        values = np.asarray(values).tolist()
    items = values.tolist() if hasattr(values, "tolist") else list(values)
    if any(isinstance(item, list) and len(item) != 1 for item in items):
        raise WilnetError(f"{name} must be a vector or one column. Give features as `features`.")
    return [item[0] if isinstance(item, list) else item for item in items]


def _ids(X: Any) -> pd.Index:
    """Return the ids under their column's name, which with two modes may name their side."""
    name = X.columns[0] if isinstance(X, pd.DataFrame) else getattr(X, "name", None)
    return as_index(_column(X, "X")).rename(name)


def _is_labelled(y: Any, unknown: int | None = None) -> Array:
    cells = pd.Series(_column(y, "y"), dtype=object)
    return (cells.notna() & ~cells.isin([unknown])).to_numpy()


def _labelled(X: Any, y: Any, unknown: int | None = None) -> tuple[pd.Index, Array]:
    ids, is_labelled = _ids(X), _is_labelled(y, unknown)
    if len(ids) != is_labelled.size:
        raise WilnetError(f"X has {len(ids):,} nodes, but y has {is_labelled.size:,} entries.")
    return ids[is_labelled], np.array([*compress(_column(y, "y"), is_labelled)])


def _place(target: Array, rows: Array, values: Array, ids: pd.Index) -> None:
    target[rows[rows >= 0]] = values[rows >= 0]
    if len(twice := ids[(rows >= 0) & (target[rows] != values)]):
        raise WilnetError(f"X repeats {quote_some(twice)} with another y. Keep one for each node.")
