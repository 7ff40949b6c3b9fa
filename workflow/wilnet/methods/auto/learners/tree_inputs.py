"""The columns that boosted trees learn from.

They are the user's own columns, and the most promising of many candidates: structural features,
aggregates over the neighbours in each layer of the edges, and the labels nearby.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy import sparse

from wilnet.graph import Array
from wilnet.known import Known, Values
from wilnet.methods.auto import settings
from wilnet.methods.auto.learners.base import TrainingSet
from wilnet.representations import tables
from wilnet.representations.structural import edge_kind_features, structural_features
from wilnet.solvers.products import product

# From the wanted columns of a block and some nodes, to the values of those columns at those nodes.
Block = Callable[[Array | slice, Array], Array]


@dataclass(frozen=True, eq=False, kw_only=True)
class TreeInputs:
    """A row for each of `nodes`, which are the training and the test nodes in ascending order."""

    nodes: Array
    columns: Array
    category_count: int  # the first columns are categories

    def at(self, nodes: Array) -> Array:
        return self.columns[np.searchsorted(self.nodes, nodes)]


def own_inputs(train: TrainingSet[Known | Values]) -> TreeInputs:
    """Return the user's columns, but for those that are the same at all training nodes."""
    known, table = train.known, tables.table(train.graph)
    nodes = np.union1d(np.arange(known.node_count)[train.test_nodes], known.nodes)
    categories, numbers = (
        columns[:, _varies(columns[known.nodes])][nodes]
        for columns in (table.categories, table.numbers)
    )
    return TreeInputs(
        nodes=nodes, columns=np.hstack([categories, numbers]), category_count=categories.shape[1]
    )


def with_network(
    own: TreeInputs, train: TrainingSet[Known | Values], sample: Array, residuals: Array
) -> TreeInputs:
    """Add the candidates that best explain the residuals at the nodes `sample`, beyond chance."""
    blocks = list(_candidates(train, own.nodes))
    gains = [_split_gains(block(slice(None), sample), residuals) for block in blocks]
    joined, outputs = np.concatenate(gains).astype(np.float32), residuals.shape[1]
    # Equal gains come from columns that split alike, so only the first of them is taken.
    best = np.unique(-joined, return_index=True)[1][: settings.SCREENED_COLUMNS + outputs]
    is_wanted = np.isin(np.arange(joined.size), best)
    is_wanted &= joined > max(settings.MIN_SCREENING_GAIN, settings.MIN_EXPLAINED * sample.size)
    masks = np.split(is_wanted, np.cumsum([block.size for block in gains])[:-1])
    parts = [block(m, own.nodes) for block, m in zip(blocks, masks, strict=True) if m.any()]
    return replace(own, columns=np.hstack([own.columns, *parts]))


def _candidates(train: TrainingSet[Known | Values], nodes: Array) -> Iterator[Block]:
    graph, table = train.graph, tables.table(train.graph)
    for columns in (structural_features(graph), *edge_kind_features(graph)[:1]):
        yield partial(_stored, columns)
    for layer in tables.layers(graph):
        has_choice = np.diff(layer.indptr)[train.known.nodes].max() > 1
        for statistic in tables.STATISTICS:
            if statistic in (tables.MEAN, tables.TWO_STEPS):
                yield partial(_aggregated, layer, statistic, table.to_aggregate)
            elif has_choice:
                yield partial(_aggregated, layer, statistic, table.numbers)
    encodings = _target_encodings(train, nodes)
    yield lambda wanted, some: encodings[np.searchsorted(nodes, some)][:, wanted]


def _stored(columns: Array, wanted: Array | slice, nodes: Array) -> Array:
    return columns[:, wanted][nodes]


def _aggregated(
    layer: sparse.csr_array, statistic: str, columns: Array, wanted: Array | slice, nodes: Array
) -> Array:
    return tables.aggregate(layer, statistic, np.ascontiguousarray(columns[:, wanted]), nodes)


def _target_encodings(train: TrainingSet[Known | Values], nodes: Array) -> Array:
    """Return the mean target one and two steps away in each layer, and within each category.

    A training node sees only the labels of other folds. Leaving out just its own would not do:
    within a group, the mean of the others then gives its label away. Where the trees can also tell
    the group, and in a forecast, it sees only earlier folds (ordered target statistics).
    """
    known, count = train.known, settings.ENCODING_FOLDS
    folds, rows = (train.ranks() * count).astype(int), independent_columns(known.rows)
    targets = np.column_stack([rows - rows.mean(axis=0), np.ones(len(known))]).astype(np.float32)
    # The test nodes are one more fold, which comes last.
    members = [*(known.nodes[folds == f] for f in range(count)), np.setdiff1d(nodes, known.nodes)]

    def means(*steps: sparse.csr_array, is_ordered: bool = train.times is not None) -> Array:
        """Average the targets over all paths that take one step in each of these matrices."""
        found = np.empty((nodes.size, rows.shape[1]), dtype=np.float32)
        *between, last = steps[0][:, known.nodes], *steps[1:]
        for fold, own in enumerate(members):
            sums = targets * (folds < fold if is_ordered else folds != fold)[:, None]
            for step in (*between, last[own]):
                sums = product(step, sums)
            sizes = sums[:, -1:] + settings.ENCODING_PSEUDO_COUNT
            found[np.searchsorted(nodes, own)] = sums[:, :-1] / sizes
        return found

    parts = [part for m in tables.layers(train.graph) for part in (means(m), means(m, m))]
    parts += [means(m.T.tocsr(), m, is_ordered=True) for m in tables.table(train.graph).indicators]
    return np.hstack(parts)


def independent_columns(rows: Array) -> Array:
    """Of two classes, one column says all."""
    return rows[:, 1:] if rows.shape[1] == 2 else rows


def _split_gains(columns: Array, targets: Array) -> Array:
    """Return the variance that each column's best single split explains, as an F statistic.

    Its gaps are a third group. A small group counts as if it were larger, so that a few extreme
    targets do not decide. A column that cannot be split gets 0.
    """
    gains, targets = np.zeros(columns.shape[1]), targets - targets.mean(axis=0)

    def explained(sums: Array, sizes: Array | int) -> Array:
        least = settings.MIN_SPLIT_SHARE * len(targets)
        return np.asarray(np.sum(sums**2, axis=-1) / np.maximum(sizes, least))

    for number in np.flatnonzero(_varies(columns)):
        values = np.ascontiguousarray(columns[:, number])
        order = np.argsort(values)[: np.count_nonzero(~np.isnan(values))]
        sums = np.cumsum(targets[order], axis=0)
        ends = np.flatnonzero(np.diff(values[order], append=np.inf) > 0)
        below, above = sums[ends], sums[-1] - sums[ends]
        of_cuts = explained(below, ends + 1) + explained(above, order.size - ends - 1)
        gains[number] = of_cuts.max() + explained(sums[-1], len(targets) - order.size)
    return gains / (targets.var(axis=0).sum() + 1e-30)


def _varies(columns: Array) -> Array:
    columns = np.nan_to_num(columns, nan=np.inf)
    return np.asarray((columns != columns[0]).any(axis=0))
