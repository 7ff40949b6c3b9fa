"""The user's node features, preprocessed and aggregated over neighbours.

Columns are either tags, which are sparse like a bag of words and get TF-IDF weights, or numbers,
which are scaled robustly. Many columns of either type are reduced by truncated SVD.
"""

import numpy as np
from scipy import linalg, sparse

from wilnet.graph import Array, Graph
from wilnet.numerics.arrays import LARGEST, column_sizes, standard_deviation, unit_of
from wilnet.representations import per_graph, settings
from wilnet.representations.edges import adjacency_and_layers, neighbour_mean, smoothed
from wilnet.representations.scaling import centred, standardised, unit_rows
from wilnet.representations.settings import FEW_COLUMNS, SAMPLE_ROWS
from wilnet.system.threads import in_batches


def raw(graph: Graph) -> Array | sparse.csr_array:
    """Return the features of a graph that is known to have some."""
    assert graph.features is not None
    return graph.features


def column_count(graph: Graph) -> int:
    return 0 if graph.features is None else graph.features.shape[1]


# The next functions take the labels too, and ignore them, so as to serve as `BaseLearner.applies`.
def has_features(graph: Graph, known: object = None) -> bool:
    return graph.features is not None


def has_tags(graph: Graph, known: object = None) -> bool:
    return graph.features is not None and bool(tag_columns(graph).any())


def can_diffuse(graph: Graph, known: object = None) -> bool:
    """Return whether there are features, and diffused copies of them fit in memory."""
    values = graph.node_count * min(column_count(graph), settings.MAX_COMPONENTS)
    return graph.features is not None and values <= settings.MAX_DENSE_VALUES


def own(graph: Graph) -> list[Array]:
    """Return dense parts: the numeric columns if there are any, and then the tags if there are any.

    A part that was reduced has its leading components first.
    """
    return [] if graph.features is None else _preprocessed(graph)[0]


def tfidf(graph: Graph) -> sparse.csr_array:
    """Return all tags with TF-IDF weights, for a graph that has some."""
    return _preprocessed(graph)[1]


@per_graph
def _preprocessed(graph: Graph) -> tuple[list[Array], sparse.csr_array | None]:
    """Both are made under one lock, because two threads must not import scikit-learn at once."""
    from sklearn.feature_extraction.text import TfidfTransformer

    matrix, is_tag, parts, tags = raw(graph), tag_columns(graph), [], None
    if not is_tag.all():
        numbers = _robustly_scaled(matrix[:, np.flatnonzero(~is_tag)] if is_tag.any() else matrix)
        parts.append(numbers if numbers.shape[1] <= FEW_COLUMNS else _truncated_svd(numbers))
    if is_tag.any():
        counts = _in_own_units(sparse.csr_array(matrix)[:, np.flatnonzero(is_tag)])
        tags = sparse.csr_array(TfidfTransformer().fit_transform(counts))
        parts.append(centred(unit_rows(_truncated_svd(tags))))
    return parts, tags


@per_graph
def diffused(graph: Graph) -> list[Array]:
    """Return each part, smoothed over the graph."""
    parts = [smoothed(graph, part, settings.FEATURE_WALK.steps) for part in own(graph)]
    return [centred(unit_rows(part) if part.shape[1] > FEW_COLUMNS else part) for part in parts]


@per_graph
def neighbour_means(graph: Graph) -> list[Array]:
    """Return the mean of each part over all neighbours, and then over those in each layer."""
    matrices, count = adjacency_and_layers(graph), settings.NEIGHBOUR_COMPONENTS
    in_a_layer = 2 * count // max(len(matrices) - 1, 2)
    return [
        centred(neighbour_mean(edges, part[:, : in_a_layer if number else count]))
        for number, edges in enumerate(matrices)
        for part in own(graph)
    ]


@per_graph
def nystroem(graph: Graph) -> Array:
    """Return the Nyström approximation of an RBF kernel on own and diffused features."""
    parts = [*own(graph), *diffused(graph)]
    parts = [unit_rows(p) if p.shape[1] > FEW_COLUMNS else p / np.sqrt(p.shape[1]) for p in parts]
    points = unit_rows(np.hstack(parts))
    count = min(settings.NYSTROEM_LANDMARKS, settings.MAX_DENSE_VALUES // graph.node_count)
    landmarks = np.random.default_rng(0).permutation(graph.node_count)[:count]
    kernel = np.exp(settings.KERNEL_GAMMA * (points @ points[landmarks].T - 1))
    root = linalg.cholesky(kernel[landmarks] + 1e-3 * np.eye(landmarks.size))
    return centred(kernel @ linalg.inv(root).astype(np.float32))


@per_graph
def nonzero_counts(graph: Graph) -> Array:
    """Count each node's features that are not 0, leaving out the columns that are never 0."""
    is_filled = raw(graph) != 0
    always = np.count_nonzero(is_filled.sum(axis=0) == graph.node_count)
    return np.ravel(is_filled.sum(axis=1)) - always


@per_graph
def tag_columns(graph: Graph) -> Array:
    """Return a mask of the columns that are binary or mostly 0, if there are many such columns.

    In a table, a column that is mostly 0 is still a number unless its other values are mostly 1.
    It may belong to one type of node, or be an amount that most nodes lack.
    """
    rows = raw(graph)[:: graph.node_count // SAMPLE_ROWS + 1]
    filled, ones = (np.asarray(mask.sum(axis=0)) for mask in (rows != 0, rows == 1))
    is_sparse, is_count = filled < settings.MAX_TAG_DENSITY * rows.shape[0], 2 * ones >= filled
    is_table = np.sum(is_sparse & ~is_count) <= settings.MAX_SPARSE_NUMBERS
    is_tag = (is_sparse & (is_count | ~is_table)) | (filled == ones)
    return is_tag & (is_tag.sum() > FEW_COLUMNS)


def _in_own_units(counts: sparse.csr_array) -> sparse.csr_array:
    """Return float32 rows whose largest entry is near 1. TF-IDF ignores the scale of a row."""
    counts = counts if counts.dtype.kind == "f" else counts.astype(np.float32)
    units = unit_of(column_sizes(counts.T)).repeat(np.diff(counts.indptr))
    data = (counts.data / units).astype(np.float32)
    return sparse.csr_array((data, counts.indices, counts.indptr), counts.shape)


def _robustly_scaled(matrix: Array | sparse.csr_array) -> Array:
    """Standardise after an arcsinh, so that a few large values do not decide a fit."""
    numbers = matrix if isinstance(matrix, np.ndarray) else matrix.toarray()
    sample = numbers[:: len(numbers) // SAMPLE_ROWS + 1].astype(np.float64)
    low, median, high = np.quantile(sample, [0.25, 0.5, 0.75], axis=0)
    fallback = settings.STD_MULTIPLE * standard_deviation(sample, axis=0)
    spread = np.where(high > low, settings.IQR_MULTIPLE * (high - low), fallback)
    spread = np.where(spread > 0, spread, 1)
    # Even after the arcsinh, one absurd value would leave all others with nearly the same score.
    usual = np.quantile(np.abs(sample - median), settings.USUAL_SHARE, axis=0, method="lower")
    reach = np.maximum(settings.MAX_SCORE * spread, usual)
    result = np.empty(numbers.shape, dtype=np.float32)

    def scale(rows: slice) -> None:
        scores = (numbers[rows] - median).clip(-reach, reach) / spread
        result[rows] = np.arcsinh(scores.clip(-LARGEST, LARGEST).astype(np.float32))

    in_batches(scale, len(numbers), SAMPLE_ROWS // 10)
    return standardised(result)


def _truncated_svd(matrix: Array | sparse.csr_array) -> Array:
    from sklearn.utils.extmath import randomized_svd

    rows = matrix[:: matrix.shape[0] // (5 * SAMPLE_ROWS) + 1]
    count = min(settings.MAX_COMPONENTS, *rows.shape)
    if isinstance(rows, np.ndarray) and rows.shape[1] <= min(len(rows), settings.MAX_EXACT_COLUMNS):
        axes = np.linalg.eigh((rows.T @ rows).astype(np.float64))[1][:, : -count - 1 : -1]
        axes *= np.sign(
            axes[np.abs(axes).argmax(axis=0), np.arange(count)]
        )  # LAPACK's is arbitrary
        return np.asarray(matrix @ axes.astype(np.float32))
    return np.asarray(matrix @ randomized_svd(rows, count, n_iter=3, random_state=0)[2].T)
