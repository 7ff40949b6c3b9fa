"""Extra trees, for what is not linear in a node's features, its neighbours' and its role."""

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.methods.auto.learners.base import Case, Expert
from wilnet.representations import features
from wilnet.representations.edges import all_layers, degrees, once, ties
from wilnet.representations.structural import kinds_of_edges, roles
from wilnet.solvers.forest import Forest
from wilnet.solvers.products import product
from wilnet.support.threads import in_threads

_TREES, _TREES_IN_A_FOLD = 60, 20
_UNEXPLAINED = 0.7  # of the variance in log degree, by class
_MANY_LABELS, _MOST_LABELS, _BATCH = 300, 10_000, 50_000


@once
def _inputs(graph: Graph) -> Array:
    parts = [] if graph.features is None else [*features.prepared(graph).parts]
    if features.can_spread(graph):
        parts += [*features.diffused(graph), *features.of_neighbours(graph)[: len(parts)]]
    parts += kinds_of_edges(graph)
    return np.hstack([roles(graph), *(part[:, : features.FEW] for part in parts)])


def known_around(case: Case) -> list[Array]:
    """Means of what is known, without a node's own: in each layer, and two steps away."""
    graph, known = case.graph, case.known
    marks = np.zeros((graph.node_count, known.rows.shape[1] + 1), dtype=np.float32)
    marks[known.nodes] = np.column_stack(
        [known.rows - known.rows.mean(axis=0), np.ones(len(known))]
    )
    sums = [product(edges, marks) for edges in (ties(graph), *all_layers(graph))]
    onward = 1 / (degrees(graph) + 1)
    back = product(ties(graph).power(2), onward)[:, None] * marks
    sums.append(product(ties(graph), sums[0] * onward[:, None]) - back)
    # Where a node meets only itself, rounding must not leave a trace of its own label.
    return [each[:, :-1] / (each[:, -1:] + 0.1) * (each[:, -1:] > 1e-5) for each in sums]


def _trees(case: Case) -> Array:
    known, inputs = case.known, _inputs(case.graph)
    if len(known) >= _MANY_LABELS and not case.graph.is_huge:
        inputs = np.hstack([inputs, *known_around(case)])
    taught = slice(None, None, len(known) // _MOST_LABELS + 1)
    # The classifier warns of classes with so few labels, from threads, where no filter holds.
    # Regression on indicators splits by the same rule, but is slower on many labels.
    is_scarce = len(known) <= 2 * known.class_count + 1
    targets = (known.rows if is_scarce else known.classes)[taught]
    # After the inputs, which may import scikit-learn too: two threads must not do that at once.
    forest = Forest.fit(
        inputs[known.nodes[taught]],
        targets,
        size=_TREES if isinstance(case.nodes, slice) else _TREES_IN_A_FOLD,
        seed=case.seed,
        bootstrap=False,
        min_samples_leaf=2 + len(known) // 2000,
        max_features=0.3 if inputs.shape[1] < 40 else "sqrt",
    )
    rows = inputs[case.nodes]
    batches = np.array_split(rows, len(rows) // _BATCH + 1)
    votes = np.zeros((len(rows), known.class_count), dtype=np.float32)
    columns = slice(None) if is_scarce else np.unique(targets)
    votes[:, columns] = np.vstack(in_threads(forest.predict, batches))
    opinion = np.zeros((known.node_count, known.class_count), dtype=np.float32)
    opinion[case.nodes] = 1.5 * np.log(0.9 * votes / known.shares + 0.1)
    return opinion


def _is_promising(graph: Graph, known: Known) -> bool:
    """Trees are slow, and add to the roles' regression only where the classes are roles."""
    if graph.features is not None:
        return True
    sizes = np.log1p(graph.neighbour_counts[known.nodes, None])
    sizes = np.hstack([sizes, *(counts[known.nodes] for counts in kinds_of_edges(graph)[:1])])
    means = known.rows.T @ sizes / np.maximum(known.counts, 1)[:, None]
    freedom = max(len(known) - known.class_count, 1)
    unexplained = np.sum((sizes - means[known.classes]) ** 2, axis=0) / freedom
    is_explained = (unexplained < _UNEXPLAINED * sizes.var(axis=0)).any()
    return bool(len(known) >= 3 * known.class_count and is_explained)


TREES = Expert(
    "trees", "combinations of features and roles", _trees, _is_promising, reads_features=True
)
