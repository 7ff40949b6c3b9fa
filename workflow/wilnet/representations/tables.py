"""The user's features as a table for decision trees, and its aggregates over neighbours.

Trees need no scaling, so the columns stay as they are. A gap in a column is the median beside an
indicator, as the readers made it.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from wilnet.graph import Array, Graph
from wilnet.numerics.arrays import LARGEST
from wilnet.representations import edges, features, per_graph, settings

MEAN, TWO_STEPS, LOWEST, HIGHEST = STATISTICS = "mean", "mean two steps away", "lowest", "highest"


@dataclass(frozen=True, eq=False, kw_only=True)
class Table:
    """Dense columns with a row for each node."""

    numbers: Array
    categories: Array  # codes from the commonest down, and NaN for a node that has none
    indicators: list[sparse.csr_array]  # for each category, nodes x its values
    to_aggregate: Array  # the numbers, log degree, and each category's commonest indicators


@per_graph
def layout(graph: Graph) -> tuple[Array, list[slice], bool]:
    """Return the columns that are numbers, the one-hot categories, and whether others are left.

    What does not fit in a table is a bag of words or a long vector.
    """
    groups, count = _one_hot_groups(features.raw(graph)), features.column_count(graph)
    is_number = np.ones(count, dtype=bool)
    if count - sum(group.stop - group.start - 1 for group in groups) > settings.MAX_TABLE_COLUMNS:
        # Rare words may exclude each other by chance, but most nodes have a value of a category.
        filled = np.ravel((features.raw(graph) != 0).mean(axis=0))
        groups = [group for group in groups if filled[group].sum() > settings.MIN_CATEGORY_COVER]
        is_number = ~features.tag_columns(graph)
        is_number &= is_number.sum() <= settings.MAX_TABLE_COLUMNS
    is_left = ~is_number
    for group in groups:
        is_number[group] = is_left[group] = False
    return np.flatnonzero(is_number), groups, bool(is_left.any())


def width(graph: Graph) -> int:
    """Count the user's columns that trees can take as they are."""
    if graph.features is None:
        return 0
    numbers, categories, _ = layout(graph)
    return len(numbers) + len(categories)


@per_graph
def table(graph: Graph) -> Table:
    """Return the user's numbers and categories, and the leading components of any other columns."""
    matrix, (plain, groups, has_more) = features.raw(graph), layout(graph)
    numbers = matrix[:, plain] if isinstance(matrix, np.ndarray) else matrix[:, plain].toarray()
    indicators, categories, commonest = [], [np.empty((graph.node_count, 0), np.float32)], []
    for group in groups:
        block = sparse.csc_array(matrix[:, group], dtype=np.float32)
        indicators.append(block[:, np.argsort(-block.sum(axis=0), kind="stable")].tocsr())
        nodes, levels = indicators[-1][:, : settings.MAX_LEVELS].nonzero()
        if not _are_numbers_too(numbers, nodes, levels):
            categories.append(np.full((graph.node_count, 1), np.nan, np.float32))
            categories[-1][nodes, 0] = levels
            commonest.append(indicators[-1][:, : settings.AGGREGATED_LEVELS].toarray())
    numbers = _in_single_precision(numbers)
    if has_more:
        numbers = np.hstack([numbers, features.own(graph)[-1][:, : settings.FEW_COLUMNS]])
    size = np.log1p(edges.degrees(graph))[:, None]
    return Table(
        numbers=numbers,
        categories=np.hstack(categories),
        indicators=indicators,
        to_aggregate=np.hstack([numbers, size, *commonest], dtype=np.float32),
    )


def _in_single_precision(numbers: Array) -> Array:
    """Return float32 columns that trees can split wherever they could split these.

    Without the offset, float32 could not tell large numbers apart, such as times in seconds. Where
    it still cannot, as they are huge, tiny or beside one far outlier, their ranks serve as well.
    """
    with np.errstate(over="ignore"):
        found = (numbers - numbers.min(axis=0)).clip(max=np.float32(LARGEST)).astype(np.float32)
    sample = slice(None, None, len(numbers) // settings.SAMPLE_ROWS + 1)
    for given, column in zip(numbers.T, found.T, strict=True):
        # Values that differ only beyond the digits of float32 count as one.
        fractions, exponents = np.frexp(np.unique(given[sample]).astype(np.float64))
        distinct = np.unique(np.ldexp(fractions.astype(np.float32), exponents, dtype=np.float64))
        if np.unique(column[sample]).size < settings.MIN_DISTINCT_SHARE * distinct.size:
            column[:] = np.unique(given, return_inverse=True)[1]
    return found


def _are_numbers_too(numbers: Array, nodes: Array, levels: Array) -> bool:
    """Return whether a column has a number of its own for each value of a category.

    The readers offer whole numbers in both forms, as they may be codes. Trees split the numbers
    better, and the mean target of each value serves where they are codes.
    """
    first = np.unique(levels, return_index=True, return_inverse=True)
    examples, step = numbers[nodes[first[1]]], nodes.size // settings.SAMPLE_ROWS + 1
    is_determined = (numbers[nodes[::step]] == examples[first[2][::step]]).all(axis=0)
    return any(np.unique(column).size == len(examples) for column in examples.T[is_determined])


def _one_hot_groups(matrix: Array | sparse.csr_array) -> list[slice]:
    """Find the runs of three or more binary columns of which no node has two."""
    binary = np.flatnonzero((matrix != 0).sum(axis=0) == (matrix == 1).sum(axis=0))
    columns = sparse.csc_array(matrix[:, binary] != 0)
    latest = np.full(matrix.shape[0], -1)  # by node, the last column in which it has a 1
    starts: list[int] = []
    for number, column in enumerate(binary):
        nodes = columns.indices[columns.indptr[number] : columns.indptr[number + 1]]
        is_next = number and column == binary[number - 1] + 1
        if not is_next or (latest[nodes] >= binary[starts[-1]]).any():
            starts.append(number)
        latest[nodes] = column
    return [slice(run[0], run[-1] + 1) for run in np.split(binary, starts[1:]) if run.size > 2]


@per_graph
def layers(graph: Graph) -> list[sparse.csr_array]:
    """Return all edges and those of each common kind, in both directions if they have one."""
    kinds = list((graph.kinds or {}).values())[: settings.MAX_TABLE_KINDS]
    parts = [abs(matrix).astype(np.float32) for matrix in kinds]
    if graph.arcs is not None:
        parts = [
            m.tocsr() for arcs in (graph.arcs.astype(np.float32), *parts) for m in (arcs, arcs.T)
        ]
    return [edges.adjacency(graph), *map(edges.with_mean_one, parts)]


def aggregate(layer: sparse.csr_array, statistic: str, columns: Array, nodes: Array) -> Array:
    """Return a statistic of each column over these nodes' neighbours, or NaN if they have none."""
    found = np.full((nodes.size, columns.shape[1]), np.nan, np.float32)
    is_linked = np.diff(layer.indptr)[nodes] > 0
    if not (rows := layer[nodes[is_linked]]).nnz:
        return found
    if statistic == MEAN:
        found[is_linked] = edges.neighbour_mean(rows, columns)
    elif statistic == TWO_STEPS:
        between = np.flatnonzero(np.bincount(rows.indices))
        around = edges.neighbour_mean(layer[between], columns)
        found[is_linked] = edges.neighbour_mean(rows[:, between], around)
    else:
        choose = np.minimum if statistic == LOWEST else np.maximum
        for own, column in zip(found.T, columns.T, strict=True):
            own[is_linked] = choose.reduceat(column[rows.indices], rows.indptr[:-1])
    return found
