"""Gradient-boosted trees, for classes and for numbers.

They are scikit-learn's. LightGBM is no more accurate here, and on macOS it needs a library that pip
does not install.
"""

from typing import Any

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.known import Known, Values
from wilnet.methods.auto import bases, settings
from wilnet.methods.auto.learners.base import TrainingSet, base_learner
from wilnet.methods.auto.learners.tree_inputs import leaf_size, tree_inputs
from wilnet.representations import tables
from wilnet.support.folds import shuffled
from wilnet.support.threads import in_threads, one_openmp_thread

_BATCH = 20_000


def _trees_per_round(known: Known | Values) -> int:
    return known.class_count if isinstance(known, Known) and known.class_count > 2 else 1


def _is_worthwhile(graph: Graph, known: Known | Values) -> bool:
    """Each class takes a tree in each round, so many classes need many labels and few columns."""
    trees = _trees_per_round(known)
    has_enough = len(known) >= settings.BOOSTING_LABELS * trees**0.5
    return has_enough and 0 < tables.width(graph) * trees <= settings.MAX_BOOSTING_WIDTH


@base_learner("boosting", bases.BOOSTING, applies=_is_worthwhile, uses_features=True)
def boosted_trees(train: TrainingSet[Known | Values]) -> Array:
    """Add trees until they stop improving on a random tenth of the training labels."""
    known, inputs = train.known, tree_inputs(train)
    found = np.zeros((known.node_count, known.rows.shape[1]), dtype=np.float32)
    if not inputs.columns.size:
        return found
    targets = known.classes if isinstance(known, Known) else known.values
    is_held = shuffled(len(known), train.seed) < settings.STOPPING_SHARE * len(known)
    if isinstance(known, Known):
        is_held[np.unique(targets, return_index=True)[1]] = False  # every class is trained on
    rows, model = inputs.at(known.nodes), _model(known, inputs.is_category, train.seed)
    with one_openmp_thread():
        model.fit(rows[~is_held], targets[~is_held], X_val=rows[is_held], y_val=targets[is_held])

    def predict(batch: Array) -> Array:
        with one_openmp_thread():
            if isinstance(known, Values):
                return model.predict(batch)[:, None] - targets.mean()
            return np.log(model.predict_proba(batch).clip(1e-9) / known.shares)

    batches = np.array_split(inputs.columns, len(inputs.nodes) // _BATCH + 1)
    found[inputs.nodes] = np.concatenate(in_threads(predict, batches))
    return found


def _model(known: Known | Values, is_category: Array, seed: int) -> Any:
    from sklearn.ensemble import HistGradientBoostingClassifier, HistGradientBoostingRegressor

    kind = HistGradientBoostingClassifier if isinstance(known, Known) else HistGradientBoostingRegressor
    trees = _trees_per_round(known)
    return kind(
        max_leaf_nodes=int(np.clip(settings.LEAVES_PER_ROOT * len(known) ** 0.5, *settings.LEAVES)),
        min_samples_leaf=leaf_size(len(known)),
        max_iter=round(settings.BOOSTING_ROUNDS / trees**0.5),
        categorical_features=is_category,
        early_stopping=True,
        random_state=seed % 2**32,
        **settings.BOOSTING,
    )
