"""Extremely randomised trees on structural features, node features and the labels nearby."""

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.known import Known, Values
from wilnet.methods.auto import bases, settings
from wilnet.methods.auto.learners.base import TrainingSet, base_learner, unless_huge_and_featureless
from wilnet.methods.auto.learners.linear import joint_ridge
from wilnet.methods.auto.learners.propagation import centred_targets
from wilnet.representations import edges, features, per_graph
from wilnet.representations.settings import FEW_COLUMNS
from wilnet.representations.structural import edge_kind_features, structural_features
from wilnet.solvers.forest import BATCH, Forest
from wilnet.solvers.products import product
from wilnet.system.threads import in_batches


def _target_encodings(train: TrainingSet[Known | Values]) -> list[Array]:
    """Return the mean known target in each layer and two steps away, without a node's own."""
    graph, targets = train.graph, centred_targets(train.known)
    adjacency, onward = edges.adjacency(graph), 1 / (edges.degrees(graph) + 1)
    sums = [product(layer, targets) for layer in edges.adjacency_and_layers(graph)]
    returned = product(adjacency.power(2), onward)[:, None] * targets
    sums.append(product(adjacency, sums[0] * onward[:, None]) - returned)
    # Where a node meets only itself, rounding must not leave a trace of its own label.
    pseudo_count = settings.TARGET_ENCODING_PSEUDO_COUNT
    return [s[:, :-1] / (s[:, -1:] + pseudo_count) * (s[:, -1:] > 1e-5) for s in sums]


def _classifier_inputs(graph: Graph) -> list[Array]:
    parts = [*features.own(graph)]
    if features.can_diffuse(graph):
        parts += [*features.diffused(graph), *features.neighbour_means(graph)[: len(parts)]]
    parts += edge_kind_features(graph)
    return [structural_features(graph), *(part[:, :FEW_COLUMNS] for part in parts)]


def _are_trees_worthwhile(graph: Graph, known: Known) -> bool:
    """Trees are slow. Without features they help only where the classes differ in degree."""
    if graph.features is not None:
        return True
    sizes = np.log1p(graph.neighbour_counts[known.nodes, None])
    sizes = np.hstack([sizes, *(counts[known.nodes] for counts in edge_kind_features(graph)[:1])])
    means = known.rows.T @ sizes / np.maximum(known.counts, 1)[:, None]
    freedom = max(len(known) - known.class_count, 1)
    unexplained = np.sum((sizes - means[known.classes]) ** 2, axis=0) / freedom
    is_explained = (unexplained < settings.MAX_UNEXPLAINED_DEGREE * sizes.var(axis=0)).any()
    return bool(len(known) >= settings.TREE_LABELS_PER_CLASS * known.class_count and is_explained)


@base_learner("trees", bases.TREES, applies=_are_trees_worthwhile, uses_features=True)
def tree_classifier(train: TrainingSet[Known]) -> Array:
    known, inputs = train.known, _classifier_inputs(train.graph)
    if len(known) >= settings.TARGET_ENCODING_LABELS and not train.graph.is_huge:
        inputs += _target_encodings(train)

    def rows(nodes: Array) -> Array:
        return np.hstack([part[nodes] for part in inputs], dtype=np.float32)

    sample = slice(None, None, len(known) // settings.MAX_TREE_LABELS + 1)
    # The classifier warns of classes with so few labels, from threads, where no filter holds.
    # Regression on indicators splits by the same rule, but is slower on many labels.
    is_scarce = len(known) <= 2 * known.class_count + 1
    targets = (known.rows if is_scarce else known.classes)[sample]
    limit, if_narrow, if_wide = settings.CLASS_MAX_FEATURES
    # The inputs come first, as they may import scikit-learn too, which two threads must not do.
    forest = Forest.fit(
        rows(known.nodes[sample]),
        targets,
        size=settings.CLASS_TREES if train.is_final else settings.CLASS_TREES_PER_FOLD,
        seed=train.seed,
        bootstrap=False,
        min_samples_leaf=2 + len(known) // settings.CLASS_LABELS_PER_LEAF,
        max_features=if_narrow if sum(part.shape[1] for part in inputs) < limit else if_wide,
    )
    tested, smoothing = np.arange(known.node_count)[train.test_nodes], settings.TREE_SMOOTHING
    present = slice(None) if is_scarce else np.unique(targets)
    logits = np.zeros((known.node_count, known.class_count), dtype=np.float32)

    def predict(batch: slice) -> None:
        votes = np.zeros((tested[batch].size, known.class_count), dtype=np.float32)
        votes[:, present] = forest.predict(rows(tested[batch]))
        lifts = (1 - smoothing) * votes / known.shares + smoothing
        logits[tested[batch]] = settings.TREE_SCALE * np.log(lifts)

    in_batches(predict, tested.size, BATCH)
    return logits


@per_graph
def _regressor_inputs(graph: Graph) -> Array:
    """Beside numeric features, use few components of the tags, or they would crowd those out."""
    parts = [*features.own(graph)]
    widths = [FEW_COLUMNS, settings.TREE_TAG_COMPONENTS][: len(parts)]
    if features.can_diffuse(graph):
        parts += [*features.diffused(graph), *features.neighbour_means(graph)]
    parts = [part[:, : widths[number % len(widths)]] for number, part in enumerate(parts)]
    return np.hstack([structural_features(graph), *parts, *edge_kind_features(graph)])


@base_learner("trees", bases.TREES, applies=unless_huge_and_featureless, uses_features=True)
def tree_regressor(train: TrainingSet[Values]) -> Array:
    """Predict training nodes out of bag, so that their residuals are realistic."""
    graph, known = train.graph, train.known
    inputs = np.hstack([_regressor_inputs(graph), *_target_encodings(train), joint_ridge(train)])
    sample = slice(None, None, len(known) // settings.MAX_TREE_LABELS + 1)
    nodes, values = known.nodes[sample], known.values[sample]
    limit, if_narrow, if_wide = settings.VALUE_MAX_FEATURES
    affordable = round(settings.VALUE_TREES * graph.affordable_share) if train.is_final else 0
    forest = Forest.fit(
        inputs[nodes],
        values - values.mean(),
        size=max(affordable, settings.VALUE_TREES_PER_FOLD),
        seed=train.seed,
        bootstrap=True,
        min_samples_leaf=1 + nodes.size // settings.VALUE_LABELS_PER_LEAF,
        max_features=if_narrow if inputs.shape[1] < limit else if_wide,
    )
    tested = train.test_nodes
    rows = tested if isinstance(tested, slice) else np.union1d(tested, known.nodes)
    prediction = np.zeros(known.node_count, dtype=np.float32)
    prediction[rows] = forest.predict(inputs[rows])
    prediction[nodes] = forest.out_of_bag(inputs[nodes])
    return prediction[:, None]
