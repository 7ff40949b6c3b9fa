"""Gradient-boosted trees, for classes and for numbers.

They are scikit-learn's. LightGBM is faster on wide tables, but on macOS it needs a library that pip
does not install. Screening keeps the table narrow instead.

References
----------
Prokhorenkova et al. (2018). CatBoost: unbiased boosting with categorical features.
"""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.known import Known, Values
from wilnet.methods.auto import bases, settings
from wilnet.methods.auto.learners.base import TrainingSet, base_learner
from wilnet.methods.auto.learners.tree_inputs import (
    TreeInputs,
    independent_columns,
    own_inputs,
    with_network,
)
from wilnet.numerics.sampling import shuffled
from wilnet.representations import tables
from wilnet.representations.blocks import feature_blocks
from wilnet.solvers.ridge import bayesian_ridge
from wilnet.system.threads import in_threads, one_openmp_thread

_BATCH = 20_000


def _trees_per_round(known: Known | Values) -> int:
    return known.class_count if isinstance(known, Known) and known.class_count > 2 else 1


def _is_worthwhile(graph: Graph, known: Known | Values) -> bool:
    """Each class takes a tree in each round, so many classes need many labels and few columns."""
    trees = _trees_per_round(known)
    has_enough = len(known) >= settings.BOOSTING_LABELS * trees**0.5
    return has_enough and 0 < tables.width(graph) * trees <= settings.MAX_BOOSTING_WIDTH


_boosting = partial(base_learner, applies=_is_worthwhile, uses_features=True)


@_boosting("own_boosting", bases.OWN_FEATURES)
def own_boosted_trees(train: TrainingSet[Known | Values]) -> Array:
    """Ignore the network, so that the stack never does worse than trees that do."""
    if train.cached(_pilot).is_beaten:
        return _no_evidence(train.known)
    return _fit_predict(train, train.cached(own_inputs))


@_boosting("boosting", bases.BOOSTING, is_quick=True, may_suffice=True)
def boosted_trees(train: TrainingSet[Known | Values]) -> Array:
    """Add what the network says to the user's columns, if it says anything."""
    pilot, own = train.cached(_pilot), train.cached(own_inputs)
    inputs = own if pilot.is_beaten else with_network(own, train, pilot.nodes, pilot.residuals)
    if inputs.columns.shape == own.columns.shape:
        return own_boosted_trees(train)
    return _fit_predict(train, inputs)


def _fit_predict(train: TrainingSet[Known | Values], inputs: TreeInputs) -> Array:
    """Add trees until they stop improving on a random tenth of the labels, or on the latest."""
    known, found = train.known, _no_evidence(train.known)
    if not inputs.columns.size:
        return found
    targets = known.classes if isinstance(known, Known) else known.values
    is_held = train.ranks() >= 1 - settings.STOPPING_SHARE
    is_held[_first_of_each_class(known)] = False
    rounds = round(settings.BOOSTING_ROUNDS / _trees_per_round(known) ** 0.5)
    model = _model(known, inputs, train.seed, max_iter=rounds, early_stopping=True)
    rows = inputs.at(known.nodes)
    _fit(model, rows[~is_held], targets[~is_held], X_val=rows[is_held], y_val=targets[is_held])
    batches = np.array_split(inputs.columns, len(inputs.nodes) // _BATCH + 1)
    means = np.concatenate(in_threads(partial(_predict, model), batches))
    if isinstance(known, Known):
        found[inputs.nodes] = np.log(means.clip(1e-9) / known.shares)
    else:
        found[inputs.nodes] = means - targets.mean()
    return found


def _no_evidence(known: Known | Values) -> Array:
    return np.zeros((known.node_count, known.rows.shape[1]), dtype=np.float32)


class _Pilot(NamedTuple):
    """What a few small trees on the user's columns show, on a sample of the labels."""

    nodes: Array
    residuals: Array  # what is left for the network to explain
    # Whether a linear model tells many classes apart clearly better, as it does on embeddings.
    # Trees for each class would then take long, and add nothing.
    is_beaten: bool = False


def _pilot(train: TrainingSet[Known | Values]) -> _Pilot:
    known, own, is_beaten = train.known, train.cached(own_inputs), False
    first = _first_of_each_class(known)
    sample = shuffled(len(known), train.seed)[: settings.SCREENING_LABELS]
    held = np.setdiff1d(sample[: int(settings.PILOT_TEST_SHARE * sample.size)], first)
    sample = np.union1d(sample, first)
    nodes, residuals, is_held = known.nodes[sample], known.rows[sample], np.isin(sample, held)
    if own.columns.size:
        targets = (known.classes if isinstance(known, Known) else known.values)[sample]
        model = _model(known, own, train.seed, early_stopping=False, **settings.PILOT_BOOSTING)
        _fit(model, own.at(nodes[~is_held]), targets[~is_held])
        residuals -= (fitted := _predict(model, own.at(nodes)))
        if isinstance(known, Known) and known.class_count > 2 and not train.is_weighted:
            logits = bayesian_ridge(feature_blocks(train.graph), known.without(held))[nodes]
            is_right = (logits + np.log(known.shares)).argmax(axis=1) == targets
            gains = (is_right.astype(float) - (fitted.argmax(axis=1) == targets))[is_held]
            # With many classes the trees cost so much that it is they who must win clearly.
            lead, margin = gains.mean(), settings.PILOT_Z * gains.std() / np.sqrt(gains.size)
            is_beaten = (
                lead >= -margin if known.class_count > settings.MANY_CLASSES else lead > margin
            )
    return _Pilot(nodes, independent_columns(residuals), is_beaten)


def _first_of_each_class(known: Known | Values) -> Array:
    """Return positions that every fit must have, so that it knows all classes."""
    return np.unique(known.classes if isinstance(known, Known) else [], return_index=True)[1]


def _model(known: Known | Values, inputs: TreeInputs, seed: int, **changes: Any) -> Any:
    from sklearn.ensemble import HistGradientBoostingClassifier, HistGradientBoostingRegressor

    kind = (
        HistGradientBoostingClassifier
        if isinstance(known, Known)
        else HistGradientBoostingRegressor
    )
    leaves = int(np.clip(settings.LEAVES_PER_ROOT * len(known) ** 0.5, *settings.LEAVES))
    smallest = int(np.clip(len(known) // settings.LABELS_PER_LEAF_ROW, *settings.LEAF_SIZES))
    penalty = settings.L2_PER_LEAF_ROW * smallest
    sizes = {"max_leaf_nodes": leaves, "min_samples_leaf": smallest, "l2_regularization": penalty}
    is_category = np.arange(inputs.columns.shape[1]) < inputs.category_count
    parameters = settings.BOOSTING | sizes | changes
    return kind(categorical_features=is_category, random_state=seed % 2**32, **parameters)


def _fit(model: Any, rows: Array, targets: Array, **validation: Array) -> None:
    rows[:, np.isnan(rows).all(axis=0)] = 0  # it cannot bin a column without any value
    with one_openmp_thread():
        model.fit(rows, targets, **validation)


def _predict(model: Any, rows: Array) -> Array:
    """Return a column for each class with its probability, or one column of values."""
    with one_openmp_thread():
        return getattr(model, "predict_proba", model.predict)(rows).reshape(len(rows), -1)
