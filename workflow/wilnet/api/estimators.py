"""scikit-learn estimators whose samples are the nodes of one graph."""

from copy import copy
from dataclasses import replace
from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator, ClassifierMixin, RegressorMixin, clone, is_classifier
from sklearn.metrics import accuracy_score, r2_score
from sklearn.utils.validation import check_is_fitted

from wilnet.api.dataset_cache import DatasetCache
from wilnet.api.functions import estimate, input_options, prediction_request
from wilnet.data.dataset import Dataset
from wilnet.data.spellings import as_index
from wilnet.data.targets import Classes, Numbers, Target
from wilnet.errors import WilnetError, warn
from wilnet.graph import Array
from wilnet.methods import DEFAULT_METHOD, MethodLike
from wilnet.notices import Notice
from wilnet.options import InputOptions, as_list
from wilnet.progress.display import PLANS, showing_progress
from wilnet.readers.features.leaks import warn_of_leak
from wilnet.readers.features.times import lack_of_times
from wilnet.readers.nodes.matching import NodeIds
from wilnet.readers.targets.classes import check_measurements, warn_of_markers
from wilnet.tasks.classes.fit import predict_classes
from wilnet.tasks.request import DEFAULT_COVERAGE, Request
from wilnet.tasks.values.fit import estimate_numbers

# Nodes are taken to lie together from this correlation along the edges, if it is not chance.
_MIN_ASSORTATIVITY, _MIN_Z_SCORE = 0.2, 4


class _NodeEstimator(BaseEstimator):  # type: ignore[misc]
    """Options and a method's parameters are parameters of the estimator, under their own names."""

    graph: Any
    _cache: DatasetCache

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """Return the parameters and the given options. `deep` adds a classifier's `method__C`."""
        params = {name: value for name, value in vars(self).items() if name == name.strip("_")}
        if deep and isinstance(method := params.get("method"), BaseEstimator):
            params |= {f"method__{name}": value for name, value in method.get_params().items()}
        return params

    def set_params(self, **params: Any) -> Self:
        """Set parameters or options. A wrong name is refused, at the latest by `fit`."""
        method = params.get("method", vars(self).get("method"))
        names = [name for name in params if name.startswith("method__")]
        if names and isinstance(method, BaseEstimator):
            nested = {name.removeprefix("method__"): params.pop(name) for name in names}
            params["method"] = clone(method).set_params(**nested)
            for name in nested.keys() - {"graph", "seed"}:
                self.__dict__.pop(name, None)  # an earlier `C` would overrule `method__C`
        self.__dict__.update(params)
        return self

    def _options(self, *own: str) -> dict[str, Any]:
        params = self.get_params(deep=False)
        return {k: v for k, v in params.items() if k not in ("graph", "seed", *own)}

    def __sklearn_clone__(self) -> Self:
        """A clone shares the graph and the work done on it, which `clone` would otherwise copy."""
        params = self.get_params(deep=False)
        shared = {k: v for k, v in params.items() if not isinstance(v, BaseEstimator)}
        # scikit-learn clones the rest, and carries over its own settings, such as routed metadata.
        bare = copy(self)
        bare.__dict__.update(dict.fromkeys(shared))
        other: Self = super(_NodeEstimator, bare).__sklearn_clone__()
        other.__dict__.update(shared, _cache=self._cache)
        return other

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.one_d_array = tags.input_tags.string = True
        return tags

    def _labelled(
        self, X: Any, y: Any, weights: Any = None
    ) -> tuple[pd.Index, Array, Array | None]:
        """Return the rows of `X`, `y` and `weights` that have a label."""
        ids, cells = _ids(X), pd.Series(_column(y, "y"), dtype=object)
        if len(ids) != len(cells):
            raise WilnetError(
                Notice("estimators.lengths_differ", x_length=len(ids), y_length=len(cells))
            )
        markers = as_list(getattr(self, "unknown", None))
        if is_classifier(self):
            markers.append(-1)
        numbers = pd.to_numeric(pd.Series(markers, dtype=object), errors="coerce").dropna()
        is_kept = (cells.notna() & ~cells.isin([*markers, *numbers])).to_numpy()
        weights = None if weights is None else np.asarray(weights)[is_kept]
        return ids[is_kept], np.array(cells[is_kept].tolist()), weights

    def _dataset(self, ids: pd.Index, options: InputOptions) -> tuple[Dataset, Array]:
        """Return a dataset without labels, and the row of each id, or -1 if it has none."""
        if options.multilabel:
            raise WilnetError(Notice("estimators.multilabel"))
        dataset = self._cache.read(self.graph, options, ids)
        self._nodes = NodeIds.of(dataset)
        return dataset, self._rows(ids, is_fitting=True)

    def _rows(self, ids: pd.Index, *, is_fitting: bool = False) -> Array:
        rows = self._nodes.find(ids)
        if (rows < 0).all() and len(ids) and is_fitting:
            raise WilnetError(Notice("estimators.no_ids", ids=ids))
        if len(absent := ids[rows < 0]):
            warn(Notice("estimators.absent_ids", count=len(absent), ids=absent))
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
    method : str, callable or classifier, default "auto"
        As for `wilnet.predict`.
    seed : int, default 0
        Decides which labels are held out together.
    **options
        Options of `wilnet.predict`, such as `features` or `directed`, and parameters of the
        method, such as `rho`. A search can set any of them. If the method is a scikit-learn
        classifier, its `C` can also be set as `method__C`.

    Attributes
    ----------
    classes_ : ndarray
        The classes, in the order of the columns of `predict_proba`.
    result_ : Result
        The prediction for all nodes, with its summary and its reasons. Ids from a file are text
        there, unless `id_type=int` is given.

    Notes
    -----
    In `y`, -1 always means unlabelled. If it is a real class, give the classes other names, such
    as `y + 1`. `fit` warns where -1 looks like a class, unless `unknown=-1` confirms the marker.

    `cross_val_predict(method="predict_proba")` recodes `y` as 0, 1, 2, ... before it calls `fit`,
    so -1 or any other marker for unlabelled nodes would be learned as a class. Pass it only the
    labelled nodes, as in `X[y != -1], y[y != -1]`. The others still take part, through the graph.

    Examples
    --------
    >>> import networkx
    >>> model = NodeClassifier(networkx.karate_club_graph(), method="wil")
    >>> model.fit([0, 1, 33], [0, -1, 1]).predict([1, 32]).tolist()
    [0, 1]
    """

    def __init__(
        self, graph: Any, method: MethodLike = DEFAULT_METHOD, *, seed: int = 0, **options: Any
    ) -> None:
        self.graph, self.method, self.seed = graph, method, seed
        self._cache = DatasetCache()
        self.set_params(**options)

    def fit(self, X: Any, y: Any) -> Self:
        """Learn from the nodes `X` and their classes `y`. -1, None and NaN mean unlabelled."""
        request, options = prediction_request(
            self.method, self.seed, self._options("method"), type(self)
        )
        with showing_progress(request.progress, PLANS["predict"]):
            ids, classes, _ = self._labelled(X, y)
            dataset, rows = self._dataset(ids, options)
            self.classes_, codes = np.unique(classes, return_inverse=True)
            if self.classes_.size < 2:
                raise WilnetError(Notice("estimators.too_few_classes", count=self.classes_.size))
            check_measurements(self.classes_.tolist(), classes.size)
            warn_of_markers([*map(str, self.classes_)], np.bincount(codes))
            self._warn_of_minus_one(X, y, dataset)
            by_node = _by_node(codes, rows, ids, np.full(len(dataset.nodes), -1, dtype=np.intp))
            dataset = _with_target(dataset, Classes(by_node, pd.Index(self.classes_)))
            self.result_ = predict_classes(dataset, request)
            self._shares = np.bincount(codes) / codes.size
            self.result_.warn_if_unreliable()
        return self

    def _warn_of_minus_one(self, X: Any, y: Any, dataset: Dataset) -> None:
        """Warn if -1 fits among the classes, and its nodes are a minority or lie together."""
        is_marked = pd.Series(_column(y, "y"), dtype=object).isin([-1]).to_numpy()
        is_confirmed = "-1" in map(str, as_list(getattr(self, "unknown", None)))
        if is_confirmed or not is_marked.any() or self.classes_.dtype.kind not in "if":
            return
        may_be_class = self.classes_.min() < 0
        if self.classes_.tolist() == [0, 1] and is_marked.sum() > 1:
            rows = self._nodes.find(_ids(X))
            may_be_class = is_marked.mean() < 0.5 or _lie_together(dataset, rows, is_marked)
        if may_be_class:
            warn(Notice("estimators.minus_one", count=is_marked.sum(), total=is_marked.size))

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
        ids, classes, weights = self._labelled(X, y, sample_weight)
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
        self._cache = DatasetCache()
        self.set_params(**options)

    def fit(self, X: Any, y: Any) -> Self:
        """Learn from the nodes `X` and their values `y`, where NaN and None mean unknown."""
        progress = self.get_params().get("progress")
        with showing_progress(progress, PLANS["estimate"]):
            ids, values, _ = self._labelled(X, y)
            if values.dtype.kind not in "biuf" or not np.isfinite(values).all():
                raise WilnetError(Notice("estimators.not_numbers"))
            request = Request(
                task="estimate", coverage=self.coverage, seed=self.seed, progress=progress
            )
            dataset, rows = self._dataset(
                ids, input_options(self._options("coverage"), estimate, type(self))
            )
            by_node = _by_node(values, rows, ids, np.full(len(dataset.nodes), np.nan))
            self.result_ = estimate_numbers(_with_target(dataset, Numbers(by_node)), request)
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
        ids, values, weights = self._labelled(X, y, sample_weight)
        return float(r2_score(values, self.predict(ids), sample_weight=weights))


def _with_target(dataset: Dataset, target: Target) -> Dataset:
    """Return the dataset with its target, and warn of what shows only then."""
    dataset = replace(dataset, target=replace(target, source=dataset.target.source))
    warn_of_leak(dataset)
    if lack := lack_of_times(dataset):  # a search's last fit may leave no timed node over
        warn(lack)
    return dataset


def _lie_together(dataset: Dataset, rows: Array, is_marked: Array) -> bool:
    """Return whether the marked rows are clearly joined to each other more than to the others."""
    rows, is_marked = rows[rows >= 0], is_marked[rows >= 0]
    first, second = (is_marked[ends] for ends in dataset.graph.adjacency[rows][:, rows].nonzero())
    if first.all() or not first.any():
        return False
    assortativity = np.corrcoef(first, second)[0, 1]
    return bool(assortativity > max(_MIN_ASSORTATIVITY, _MIN_Z_SCORE / np.sqrt(first.size / 2)))


def _column(values: Any, name: str) -> list[Any]:
    """Return a vector, or a table of one column, as a list. A tuple stays one id."""
    if isinstance(values, str) or not np.iterable(values):
        raise WilnetError(Notice("estimators.not_a_sequence", name=name, values=values))
    if getattr(values, "ndim", 1) == 2 or hasattr(values, "columns"):
        values = np.asarray(values).tolist()
    items = values.tolist() if hasattr(values, "tolist") else list(values)
    if any(isinstance(item, list) and len(item) != 1 for item in items):
        raise WilnetError(Notice("estimators.not_a_vector", name=name))
    return [item[0] if isinstance(item, list) else item for item in items]


def _ids(X: Any) -> pd.Index:
    """Return the ids under their column's name, which with two modes may name their side."""
    name = X.columns[0] if isinstance(X, pd.DataFrame) else getattr(X, "name", None)
    return as_index(_column(X, "X")).rename(name)


def _by_node(values: Array, rows: Array, ids: pd.Index, blank: Array) -> Array:
    """Fill in and return the `blank` array, with each value in the row of its id."""
    blank[rows[rows >= 0]] = values[rows >= 0]
    if len(twice := ids[(rows >= 0) & (blank[rows] != values)]):
        raise WilnetError(Notice("estimators.conflicting_y", ids=twice))
    return blank
