"""The base learners, and the registry that says which tasks use each.

To add one, define it in a module here and give it a line in `REGISTRY`:

    @base_learner("neighbour_vote", "the labels of a node's neighbours")
    def neighbour_vote(train: TrainingSet[Known]) -> Array:
        votes = train.graph.adjacency @ train.known.indicator
        return np.log((votes + train.known.shares) / train.known.shares)

    REGISTRY = {..., propagation.neighbour_vote: {CLASSES}}

A scikit-learn model fits in the same way, here for numbers:

    @base_learner("nearest", bases.EMBEDDING)
    def nearest(train: TrainingSet[Values]) -> Array:
        points, known = multiscale_embeddings(train.graph)[0], train.known
        model = KNeighborsRegressor(3).fit(points[known.nodes], known.values)
        return model.predict(points)[:, None] - known.values.mean()

`base.BaseLearner` says what the function must return. It never sees a held-out label, and the
meta-learner finds its weight. `known.values` are standardised already, and the numbering of the
classes may differ between folds. A learner that goes by paths to labels should pass its logits
through `train.only_reachable`. Work that needs no labels belongs in `wilnet.representations`.

The result's `params["weights"]` has each learner's weight under the name in its decorator, and
`params["recipes"]` the importance of each basis. The summary names only the largest of those.
"""

from collections.abc import Callable, Iterable
from typing import Any

from wilnet.graph import Graph
from wilnet.known import Known, Memberships, SeedSets, Values
from wilnet.methods.auto.learners import (
    block_model,
    boosting,
    linear,
    propagation,
    residuals,
    self_training,
    similarity,
    trees,
)
from wilnet.methods.auto.learners.base import Accepted, BaseLearner

# A task is identified by the type of its labels. `Known` holds one class for each known node.
CLASSES, MULTILABEL, VALUES, RANKING = Known, Memberships, Values, SeedSets

# A key is a base learner, or a function that makes several for a graph, such as one for each kind
# of edge. Each entry accepts the labels of its own tasks, which is why the type says `Any`.
REGISTRY: dict[BaseLearner[Any] | Callable[[Graph], Iterable[BaseLearner[Any]]], set[type]] = {
    block_model.both_starts: {CLASSES},
    propagation.poisson: {CLASSES},
    propagation.label_propagation: {CLASSES},
    propagation.short_walk: {MULTILABEL},
    propagation.long_walk: {MULTILABEL},
    propagation.long_walk_of_values: {VALUES},
    linear.adjacency_ridge: {CLASSES, MULTILABEL, VALUES},
    linear.neighbourhood_ridge: {CLASSES, MULTILABEL},
    linear.spectral_ridge: {MULTILABEL, VALUES},
    linear.degree_ridge: {CLASSES, VALUES},
    linear.structural_ridge: {CLASSES, MULTILABEL},
    linear.edge_kind_ridge: {CLASSES, VALUES},
    linear.feature_ridge: {CLASSES, MULTILABEL, VALUES},
    linear.diffused_feature_ridge: {CLASSES, MULTILABEL, VALUES},
    linear.tag_ridge: {CLASSES, MULTILABEL, VALUES},
    linear.diffused_tag_ridge: {CLASSES, VALUES},
    linear.nystroem_ridge: {CLASSES},
    trees.tree_classifier: {CLASSES},
    trees.tree_regressor: {VALUES},
    boosting.own_boosted_trees: {CLASSES, VALUES},
    boosting.boosted_trees: {CLASSES, VALUES},
    linear.joint_ridge: {CLASSES, MULTILABEL, VALUES},
    residuals.residual_propagation: {VALUES},
    self_training.neighbour_labels: {MULTILABEL},
    self_training.compatibility: {CLASSES},
    self_training.two_hop_vote: {CLASSES},
    self_training.shared_tag_vote: {CLASSES},
    self_training.pseudo_label_regression: {CLASSES},
    self_training.iterated_regression: {CLASSES},
    self_training.compatibility_by_kind: {CLASSES},
    similarity.similarities: {RANKING},
}


def applicable(graph: Graph, known: Accepted) -> list[BaseLearner[Accepted]]:
    """Return the base learners of the task that `known` belongs to, if they suit this data."""
    entries = [entry for entry, tasks in REGISTRY.items() if type(known) in tasks]
    groups = [[entry] if isinstance(entry, BaseLearner) else entry(graph) for entry in entries]
    learners = [each for group in groups for each in group if each.applies(graph, known)]
    if len({each.name for each in learners}) < len(learners):  # predictions are cached by name
        raise ValueError(f"Two base learners share a name: {sorted(e.name for e in learners)}.")
    return learners
