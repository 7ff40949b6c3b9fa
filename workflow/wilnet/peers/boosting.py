"""Untuned gradient-boosted trees on neighbourhood aggregates, as a practitioner would write them.

The trees see a node's columns, their mean, minimum and maximum over its neighbours, their mean two
steps away, and its degree. For each kind of edge, they also see the out-of-fold mean and count of
the labels one and two steps away. They share no code with `auto`.
"""

import inspect
from typing import Any

import numpy as np
from scipy import sparse
from sklearn import ensemble
from sklearn.feature_extraction.text import TfidfTransformer
from sklearn.preprocessing import normalize
from sklearn.utils.extmath import randomized_svd

from wilnet.graph import Array, Graph
from wilnet.known import Known, Values
from wilnet.methods import Fit

_LEARNING_RATE, _COLUMN_SHARE, _MOST_TREES, _PATIENCE, _VALIDATION_SHARE = 0.05, 0.3, 3000, 50, 0.15
_MOST_COLUMNS, _AXES = 256, 64  # more columns than this are words, and are reduced by SVD
_FOLDS = 5

Rows = tuple[Array, Array]  # inputs and targets


def lightgbm(graph: Graph, known: Known, *, seed: int = 0) -> Fit:
    """Classify by LightGBM, which the `peers` extra installs."""
    return Fit(predict(graph, known, "lightgbm", seed), uses_features=True)


def predict(graph: Graph, known: Known | Values, library: str, seed: int = 0) -> Array:
    """Return each node's class probabilities or its value, by "lightgbm" or "scikit-learn"."""
    aggregates = graph.memo("rival aggregates", lambda: _aggregates(graph))
    inputs = np.hstack([aggregates, _labels_nearby(graph, known, seed)], dtype=np.float32)
    targets = known.classes if isinstance(known, Known) else known.values
    is_held = np.random.default_rng(seed).random(len(known)) < _VALIDATION_SHARE
    if isinstance(known, Known):
        is_held[np.unique(targets, return_index=True)[1]] = False  # every class is trained on
    # If there are too few labels to hold any out, it stops when it fits them all.
    masks = ~is_held, is_held if is_held.any() else ~is_held
    training, validation = ((inputs[known.nodes[mask]], targets[mask]) for mask in masks)
    leaf = int(np.clip(len(known) // 20, 2, 20))  # the default of 20 would not split few labels
    task = "Classifier" if isinstance(known, Known) else "Regressor"
    fit = _by_lightgbm if library == "lightgbm" else _by_scikit_learn
    model = fit(task, training, validation, leaf, seed)
    return np.asarray(getattr(model, "predict_proba", model.predict)(inputs))


def _by_lightgbm(task: str, training: Rows, validation: Rows, leaf: int, seed: int) -> Any:
    import lightgbm

    model = getattr(lightgbm, f"LGBM{task}")(
        n_estimators=_MOST_TREES,
        learning_rate=_LEARNING_RATE,
        colsample_bytree=_COLUMN_SHARE,
        min_child_samples=leaf,
        random_state=seed,
        n_jobs=1,
        verbose=-1,
    )
    stopping = lightgbm.early_stopping(_PATIENCE, verbose=False)
    if "eval_X" in inspect.signature(model.fit).parameters:  # from 4.7, which deprecates eval_set
        inputs, targets = validation
        return model.fit(*training, eval_X=inputs, eval_y=targets, callbacks=[stopping])
    return model.fit(*training, eval_set=[validation], callbacks=[stopping])


def _by_scikit_learn(task: str, training: Rows, validation: Rows, leaf: int, seed: int) -> Any:
    model = getattr(ensemble, f"HistGradientBoosting{task}")(
        max_iter=_MOST_TREES,
        learning_rate=_LEARNING_RATE,
        max_features=_COLUMN_SHARE,
        min_samples_leaf=leaf,
        early_stopping=True,
        n_iter_no_change=_PATIENCE,
        random_state=seed,
    )
    # It cannot bin a column that has no value at all.
    rows = np.where(np.isnan(training[0]).all(axis=0), 0, training[0])
    return model.fit(rows, training[1], X_val=validation[0], y_val=validation[1])


def _aggregates(graph: Graph) -> Array:
    own: Any = np.empty((graph.node_count, 0)) if graph.features is None else graph.features
    if own.shape[1] > _MOST_COLUMNS:
        own = TfidfTransformer().fit_transform(own) if sparse.issparse(own) else own
        own = own @ randomized_svd(own, _AXES, random_state=0)[2].T
    own = (own.toarray() if sparse.issparse(own) else own).astype(np.float32)
    edges, is_linked = graph.adjacency, graph.neighbour_counts > 0
    extremes = np.zeros((2, *own.T.shape), dtype=np.float32)
    for column, values in enumerate(np.ascontiguousarray(own.T)):
        around = values[edges.indices]
        for found, choose in zip(extremes, (np.minimum, np.maximum), strict=True):
            found[column, is_linked] = choose.reduceat(around, edges.indptr[:-1][is_linked])
    average = normalize(edges, "l1").astype(np.float32)
    mean = average @ own
    parts = [own, mean, extremes[0].T, extremes[1].T, average @ mean, graph.degrees[:, None]]
    return np.hstack(parts, dtype=np.float32)


def _labels_nearby(graph: Graph, known: Known | Values, seed: int) -> Array:
    """A known node sees the labels of the other folds, and any other node sees all."""
    rows = known.rows[:, 1:] if known.rows.shape[1] == 2 else known.rows
    rows = np.column_stack([rows, np.ones(len(known))])
    kinds = [abs(edges).maximum(abs(edges).T) for edges in (graph.kinds or {}).values()]

    def nearby(is_seen: Array) -> Array:
        labels, columns = np.zeros((graph.node_count, rows.shape[1])), []
        labels[known.nodes[is_seen]] = rows[is_seen]
        for edges in kinds or [graph.adjacency]:
            for sums in (near := edges @ labels, edges @ near):
                counts = sums[:, -1:]
                columns += [sums[:, :-1] / np.where(counts > 0, counts, np.nan), counts]
        return np.hstack(columns)

    folds = np.random.default_rng(seed).integers(_FOLDS, size=len(known))
    found = nearby(folds >= 0)
    for fold in range(_FOLDS):
        nodes = known.nodes[folds == fold]
        found[nodes] = nearby(folds != fold)[nodes]
    return found
