"""Ridge regressions on the representations of a node. Most serve classes, labels and numbers."""

import numpy as np
from scipy import linalg, sparse

from wilnet.graph import Array, Graph
from wilnet.known import Known, Memberships, Values
from wilnet.methods.auto import bases, settings
from wilnet.methods.auto.learners.base import TrainingSet, base_learner, unless_huge
from wilnet.representations import blocks, edges, features, spectral, structural
from wilnet.solvers.products import product
from wilnet.solvers.ridge import Block, Targets, bands, bayesian_ridge, kernel_ridge


def _sparse_ridge(rows: sparse.csr_array, known: Targets) -> Array:
    """Fit a ridge regression on wide, sparse rows, in the dual form."""
    labelled = rows[known.nodes]
    # Only the columns that some labelled node has get a weight.
    transposed = labelled.T.tocsr()
    used = np.flatnonzero(np.diff(transposed.indptr))
    transposed = transposed[used]
    labelled = transposed.T.tocsr()

    def kernel(values: Array, everywhere: bool) -> Array:
        if not everywhere:
            return product(labelled, product(transposed, values))
        weights = np.zeros((rows.shape[1], values.shape[1]), dtype=np.float32)
        weights[used] = product(transposed, values)
        return product(rows, weights)

    return kernel_ridge(kernel, known)


@base_learner("link", bases.ADJACENCY, is_quick=True)
def adjacency_ridge(train: TrainingSet[Targets]) -> Array:
    """Regress on the rows of the adjacency matrix, which works without homophily too."""
    return _sparse_ridge(edges.adjacency_rows(train.graph), train.known)


@base_learner("circle", bases.ADJACENCY, applies=unless_huge, is_quick=True)
def neighbourhood_ridge(train: TrainingSet[Targets]) -> Array:
    return _sparse_ridge(edges.closed_neighbourhoods(train.graph), train.known)


@base_learner("spectral", bases.EMBEDDING, applies=unless_huge)
def spectral_ridge(train: TrainingSet[Targets]) -> Array:
    embedding = spectral.multiscale_embeddings(train.graph)[-1]
    return bayesian_ridge(bands(embedding, *settings.SPECTRAL_BANDS), train.known)


@base_learner("degree", bases.STRUCTURE, applies=unless_huge)
def degree_ridge(train: TrainingSet[Targets]) -> Array:
    log_degree = structural.structural_features(train.graph)[:, :1]
    inputs = [Block(log_degree), Block(structural.degree_rbf(train.graph))]
    return bayesian_ridge(inputs, train.known)


def _lacks_degree_ridge(graph: Graph, known: Targets) -> bool:
    """Beside `degree_ridge` and `joint_ridge`, it added nothing on the development tasks."""
    return graph.is_huge or isinstance(known, Memberships)


@base_learner("roles", bases.STRUCTURE, applies=_lacks_degree_ridge)
def structural_ridge(train: TrainingSet[Targets]) -> Array:
    graph, columns = train.graph, structural.structural_features(train.graph)
    inputs = [columns[:, :1], columns, *structural.edge_kind_features(graph)]
    if not graph.is_huge:
        inputs += [structural.structural_rbf(graph), structural.degree_rbf(graph)]
    return bayesian_ridge([*map(Block, inputs)], train.known)


@base_learner("kinds", bases.KIND_DEGREES, applies=lambda graph, known: bool(graph.kinds))
def edge_kind_ridge(train: TrainingSet[Targets]) -> Array:
    own, around = structural.edge_kind_features(train.graph)
    return bayesian_ridge([*blocks.single_columns(own, np.inf), Block(around)], train.known)


@base_learner(
    "features", bases.OWN_FEATURES, applies=features.has_features, uses_features=True, is_quick=True
)
def feature_ridge(train: TrainingSet[Targets]) -> Array:
    return bayesian_ridge(blocks.feature_blocks(train.graph), train.known)


@base_learner("tags", bases.OWN_FEATURES, applies=features.has_tags, uses_features=True)
def tag_ridge(train: TrainingSet[Targets]) -> Array:
    return _sparse_ridge(features.tfidf(train.graph), train.known)


@base_learner(
    "diffused_features", bases.NEARBY_FEATURES, applies=features.can_diffuse, uses_features=True
)
def diffused_feature_ridge(train: TrainingSet[Targets]) -> Array:
    parts = [bands(part, *settings.DIFFUSED_BANDS) for part in features.diffused(train.graph)]
    return bayesian_ridge([block for part in parts for block in part], train.known)


def _needs_all_tags(graph: Graph, known: Targets) -> bool:
    """With many labels, there is more to learn from the tags than their truncated SVD holds."""
    has_many = len(known) > settings.DIFFUSED_TAGS_LABELS
    return features.has_tags(graph) and has_many and not graph.is_large


@base_learner("diffused_tags", bases.NEARBY_FEATURES, applies=_needs_all_tags, uses_features=True)
def diffused_tag_ridge(train: TrainingSet[Targets]) -> Array:
    """Regress on all tags, smoothed over the graph, without ever forming that dense matrix."""
    graph, known = train.graph, train.known
    tags, steps = features.tfidf(graph), settings.DIFFUSED_TAGS_STEPS

    def kernel(values: Array, everywhere: bool) -> Array:
        sources = np.zeros((graph.node_count, values.shape[1]), dtype=np.float32)
        sources[known.nodes] = values
        by_tag = tags.T @ edges.smoothed(graph, sources, steps)
        scores = edges.smoothed(graph, product(tags, by_tag), steps)
        return scores if everywhere else scores[known.nodes]

    scores = kernel_ridge(kernel, known, settings.DIFFUSED_TAGS_PENALTY)
    return settings.DIFFUSED_TAGS_SCALE * scores


def _needs_kernel(graph: Graph, known: Known) -> bool:
    """With many labels and many features, there is more to learn than a linear model holds."""
    is_wide = features.column_count(graph) > settings.KERNEL_FEATURES
    has_many = len(known) >= settings.KERNEL_LABELS
    return is_wide and has_many and features.can_diffuse(graph) and not graph.is_huge


@base_learner("kernel", bases.KERNEL, applies=_needs_kernel, uses_features=True)
def nystroem_ridge(train: TrainingSet[Known]) -> Array:
    """Fit kernel ridge regression with an RBF kernel, in the Nyström approximation."""
    columns, known = features.nystroem(train.graph), train.known
    rows = columns[known.nodes]
    gram = rows.T @ rows + settings.KERNEL_PENALTY * np.eye(rows.shape[1], dtype=np.float32)
    targets = settings.KERNEL_SCALE * (rows.T @ (known.rows - known.shares).astype(np.float32))
    return columns @ linalg.cho_solve(linalg.cho_factor(gram), targets)


def _adds_to_structural_ridge(graph: Graph, known: Targets) -> bool:
    """On a huge graph without features the two are alike, but numbers use only this one."""
    return not graph.is_huge or graph.features is not None or isinstance(known, Values)


@base_learner("joint", bases.JOINT, applies=_adds_to_structural_ridge, uses_features=True)
def joint_ridge(train: TrainingSet[Targets]) -> Array:
    """Regress on all dense representations at once, with a penalty learned for each."""
    return bayesian_ridge(blocks.all_blocks(train.graph), train.known)


@base_learner("quick", bases.JOINT)
def quick_ridge(train: TrainingSet[Targets]) -> Array:
    """Approximate `joint_ridge` cheaply. It is not stacked, but competes with the block model."""
    return bayesian_ridge(blocks.quick_blocks(train.graph), train.known)
