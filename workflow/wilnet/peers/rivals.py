"""What a practitioner would write in ten lines of scikit-learn: the bar that `auto` must clear.

They share no code with auto's base learners, so that improving one of those does not move the bar.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.feature_extraction.text import TfidfTransformer
from sklearn.linear_model import Ridge, RidgeCV
from sklearn.preprocessing import normalize
from sklearn.utils.extmath import randomized_svd

from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.methods import Fit
from wilnet.peers import boosting
from wilnet.solvers.linear import scaled

_PENALTIES = (0.03, 0.1, 0.3, 1, 3, 10, 30)
_MOST_LABELS_TO_DECOMPOSE = 1500


def commonest(graph: Graph, known: Known) -> Array:
    return np.tile(known.shares, (graph.node_count, 1))


def spectral(graph: Graph, known: Known) -> Array:
    """Ridge regression on 16, 48 or 128 singular vectors of the regularised adjacency matrix."""
    matrix = scaled(graph.adjacency, (graph.degrees + graph.degrees.mean()) ** -0.5)
    vectors = graph.memo("rival spectrum", lambda: _reduced(matrix, 128))
    return _best_ridge((normalize(vectors[:, :count]) for count in (16, 48, 128)), known)


def link(graph: Graph, known: Known) -> Array:
    """Ridge regression on adjacency rows: out-links beside in-links, if directed."""
    sides = [graph.adjacency] if graph.arcs is None else [graph.arcs, graph.arcs.T]
    rows = sparse.hstack([normalize(side) for side in sides], format="csr")
    if len(known) <= _MOST_LABELS_TO_DECOMPOSE:
        return _best_ridge([rows], known)
    # Leave-one-out would take minutes, so a fifth of the labels choose the penalty.
    inputs, targets = rows[known.nodes], known.indicator[known.nodes]
    is_held = np.arange(len(known)) % 5 == 0
    penalty = max(
        _PENALTIES,
        key=lambda penalty: (
            Ridge(penalty)
            .fit(inputs[~is_held], targets[~is_held])
            .score(inputs[is_held], targets[is_held])
        ),
    )
    return np.asarray(Ridge(penalty).fit(inputs, targets).predict(rows))


def roles(graph: Graph, known: Known, *, seed: int = 0) -> Array:
    """Extra trees on degrees."""
    return _extra_trees(_roles(graph), known, seed)


def ridge(graph: Graph, known: Known) -> Fit:
    """Ridge regression on the features: alone, diffused, or beside their neighbours' mean."""
    own, diffused, around = graph.memo("rival features", lambda: _features(graph))
    return Fit(_best_ridge([own, diffused, np.hstack([own, around])], known), uses_features=True)


def trees(graph: Graph, known: Known, *, seed: int = 0) -> Fit:
    """Extra trees on 32 columns of each of those three, and the roles."""
    views = graph.memo("rival features", lambda: _features(graph))
    inputs = np.hstack([*(view[:, :32] for view in views), _roles(graph)])
    return Fit(_extra_trees(inputs, known, seed), uses_features=True)


def boosted(graph: Graph, known: Known, *, seed: int = 0) -> Fit:
    """The recipe of `boosting` with scikit-learn's trees, which need no further library."""
    return Fit(boosting.predict(graph, known, "scikit-learn", seed), uses_features=True)


def _reduced(matrix: Any, count: int) -> Array:
    vectors, values, _ = randomized_svd(
        matrix.astype(np.float32), min(count, *matrix.shape), random_state=0
    )
    return np.asarray(vectors * values, dtype=np.float64)


def _features(graph: Graph) -> tuple[Array, Array, Array]:
    own = normalize(_reduced(TfidfTransformer().fit_transform(graph.features), 200))
    step, diffused = scaled(graph.adjacency, graph.safe_degrees**-0.5), own
    for _ in range(10):
        diffused = 0.85 * (step @ diffused) + 0.15 * own
    return own, normalize(diffused), normalize(graph.adjacency, "l1") @ own


def _roles(graph: Graph) -> Array:
    average, degree = normalize(graph.adjacency, "l1"), np.log1p(graph.degrees)
    mean = average @ degree
    columns = [degree, mean, np.sqrt((average @ degree**2 - mean**2).clip(0)), average @ mean]
    if (arcs := graph.arcs) is not None:
        columns += [np.log1p(m.sum(axis=1)) for m in (arcs, arcs.T, arcs.minimum(arcs.T))]
    return np.column_stack(columns)


def _best_ridge(representations: Iterable[Any], known: Known) -> Array:
    """With the representation and the penalty that leave-one-out prefers."""
    targets = known.indicator[known.nodes]
    fits = ((RidgeCV(_PENALTIES).fit(rows[known.nodes], targets), rows) for rows in representations)
    model, rows = max(fits, key=lambda fit: fit[0].best_score_)
    return np.asarray(model.predict(rows))


def _extra_trees(inputs: Array, known: Known, seed: int) -> Array:
    forest = ExtraTreesClassifier(200, min_samples_leaf=2, random_state=seed)
    return np.asarray(forest.fit(inputs[known.nodes], known.classes).predict_proba(inputs))
