"""Describe each node by aggregates of its edges' columns, for each direction and kind of edge.

Every row of the edges counts, also those that later merge, and those that make no edge.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from wilnet.data.dataset import FeatureName
from wilnet.graph import Array
from wilnet.numerics.arrays import narrowed, unit_of
from wilnet.readers.columns.column import NUMBER, TEXT, TIME, VECTOR, Column
from wilnet.readers.columns.times import DATE
from wilnet.readers.features.encoding import Encoded
from wilnet.readers.network import EdgeRows

MAX_KINDS = 8  # beyond the commonest of them, a kind's edges are only counted
MAX_CATEGORIES = 20  # beyond the commonest of them, a category only counts as one more distinct
RECENT_SHARES = (1 / 10, 1 / 3)  # of the time that the edges span

# A statistic, as a template for the column's name, and its value by node; NaN where it has none.
Statistic = tuple[str, Array]


@dataclass(frozen=True, eq=False)
class _Group:
    """Some rows, each seen from one of its ends."""

    nodes: Array
    rows: Array
    node_count: int
    words: tuple[str, ...] = ()  # its direction and its kind

    def where(self, is_kept: Array) -> "_Group":
        """Return the group with only those rows that a mask over all the edges keeps."""
        if is_kept.all():
            return self
        kept = is_kept[self.rows]
        return replace(self, nodes=self.nodes[kept], rows=self.rows[kept])

    @cached_property
    def counts(self) -> Array:
        return np.bincount(self.nodes, minlength=self.node_count)

    def total(self, values: Array) -> Array:
        return np.bincount(self.nodes, values[self.rows], self.node_count)

    def per_edge(self, totals: Array) -> Array:
        return totals / np.where(self.counts > 0, self.counts, np.nan)

    def extreme(self, values: Array, pick: np.ufunc) -> Array:
        found, own = np.full(self.node_count, np.nan), values[self.rows]
        found[self.nodes] = own
        pick.at(found, self.nodes, own)
        return found

    def distinct(self, codes: Array) -> Array:
        """Count each node's different `codes`, which are whole numbers from 0."""
        width = int(codes.max(initial=0)) + 1
        pairs = np.sort(self.nodes.astype(np.int64) * width + codes[self.rows])
        pairs = pairs[np.diff(pairs, prepend=-1) > 0]
        return np.bincount(pairs // width, minlength=self.node_count)


def aggregates(
    edges: EdgeRows, columns: Sequence[Column], node_count: int, is_directed: bool
) -> Encoded:
    """Return the features, without any that is constant or repeats another."""
    numbers = [part for column in columns for part in _as_numbers(column)]
    dates = [_Dates(column) for column in columns if _is_date(column)]
    described: list[_Dates | _Categories] = [*dates, *(_Categories(c) for c in columns if c.items)]
    wide = [column for column in columns if column.type == VECTOR and not _as_numbers(column)]
    features = _Features()
    for group, is_detailed in _groups(edges, node_count, is_directed):
        features.add("", group, [("number of edges", group.counts)])
        if not is_detailed:
            continue
        for column in numbers:
            # Recent totals go by the first column of dates.
            recent = dates[0].recent if dates else {}
            features.add(column.name, group, _of_numbers(column.values, group, recent))
        for each in described:
            features.add(each.name, group, each.statistics(group))
        for column in wide:
            features.add(column.name, group, _of_vectors(column.values, group))
    return features.encoded(node_count)


def _groups(edges: EdgeRows, node_count: int, is_directed: bool) -> Iterator[tuple[_Group, bool]]:
    """Yield all edges and then each kind, in each direction, and whether to do more than count."""
    kinds = [((), np.arange(edges.sources.size)), *(((k,), r) for k, r in edges.kinds.items())]
    for number, (kind, rows) in enumerate(kinds):
        sources, targets = edges.sources[rows], edges.targets[rows]
        views: list[tuple[Array, Array, tuple[str, ...]]]
        if is_directed:
            views = [(sources, rows, ("outgoing",)), (targets, rows, ("incoming",))]
        else:
            others = np.where(sources == targets, -1, targets)  # a loop counts once
            views = [(np.append(sources, others), np.tile(rows, 2), ())]
        for nodes, own, direction in views:
            group = _Group(nodes[nodes >= 0], own[nodes >= 0], node_count, (*direction, *kind))
            yield group, number <= MAX_KINDS


def _is_date(column: Column) -> bool:
    """A time without a unit is in the user's own numbers, such as years or steps."""
    return column.type == TIME and column.unit in (DATE, "") and bool(column.is_given.any())


def _as_numbers(column: Column) -> list[Column]:
    """A duration and a time of day are numbers, and so is each place of a short vector."""
    if column.type == TIME and column.unit not in (DATE, ""):
        return [Column(f"{column.name} in hours", NUMBER, 24 * column.values)]
    if column.type == VECTOR and column.values.shape[1] <= MAX_CATEGORIES:
        places = enumerate(column.values.T)
        return [Column(f"{column.name} number {i}", NUMBER, values) for i, values in places]
    return [column] if column.type == NUMBER else []


def _of_numbers(values: Array, group: _Group, recent: dict[str, Array]) -> Iterator[Statistic]:
    group = group.where(~np.isnan(values))
    yield "total {}", (totals := group.total(values))
    yield "mean {}", (means := group.per_edge(totals))
    yield "smallest {}", (smallest := group.extreme(values, np.minimum))
    yield "largest {}", (largest := group.extreme(values, np.maximum))
    deviations = values[group.rows] - means[group.nodes]
    unit = unit_of(np.abs(deviations).max(initial=0))
    squares = np.bincount(group.nodes, (deviations / unit) ** 2, len(means))
    # Equal values have no spread, whatever rounding did to their mean.
    yield "standard deviation of {}", unit * np.sqrt(group.per_edge(squares)) * (largest > smallest)
    for window, is_recent in recent.items():
        yield f"total {{}} in the last {window}", group.where(is_recent).total(values)


def _of_vectors(values: Array, group: _Group) -> Iterator[Statistic]:
    for place, own in enumerate(values.T):
        given = group.where(~np.isnan(own))
        yield f"mean {{}} number {place}", given.per_edge(given.total(own))


class _Dates:
    """Times as ages, counted back from the latest of all the edges."""

    def __init__(self, column: Column) -> None:
        self.name, self._is_given = column.name, column.is_given
        given = column.values[self._is_given]
        # A stray date, such as 9999-12-31 for "never", must decide neither the end nor the span.
        low, high = np.quantile(given, [0.01, 0.99], method="nearest")
        latest = given[given <= 2 * high - low].max()
        is_brief = column.unit == DATE and high - low < 1 / min(RECENT_SHARES)
        self._unit, scale = ("hours", 24) if is_brief else ("days" if column.unit else "units", 1)
        self._ages = scale * (latest - column.values)
        self._codes = np.unique(np.nan_to_num(self._ages), return_inverse=True)[1]
        windows = [float(f"{share * scale * (high - low):.1g}") for share in RECENT_SHARES]
        self.recent = {f"{w:,.12g} {self._unit}": self._ages < w for w in windows if w}

    def statistics(self, group: _Group) -> Iterator[Statistic]:
        group = group.where(self._is_given)
        yield f"{self._unit} since the first {{}}", group.extreme(self._ages, np.maximum)
        yield f"{self._unit} since the latest {{}}", group.extreme(self._ages, np.minimum)
        yield "number of distinct values of {}", group.distinct(self._codes)
        for window, is_recent in self.recent.items():
            yield f"number of edges with {{}} in the last {window}", group.where(is_recent).counts


class _Categories:
    """Categories, tags or words, as the share of a node's edges that have each."""

    def __init__(self, column: Column) -> None:
        self.name, self._codes = column.name, column.values
        bags = [bag[column.type == TEXT :] for bag in column.items or ()]
        items, tokens = np.unique(np.array([w for bag in bags for w in bag], object), False, True)
        starts = np.cumsum([0, *map(len, bags)])
        held = sparse.csr_array((np.ones(tokens.size), tokens, starts), (len(bags), items.size))
        uses = np.bincount(self._codes[self._codes >= 0], minlength=len(bags)) @ held
        kept = np.argsort(-uses, kind="stable")[:MAX_CATEGORIES]
        kept = np.array([1]) if items.tolist() == ["no", "yes"] else kept[uses[kept] > 1]
        self._items, self._held = items[kept], held[:, kept]

    def statistics(self, group: _Group) -> Iterator[Statistic]:
        group = group.where(self._codes >= 0)
        yield "number of distinct values of {}", group.distinct(self._codes)
        cells = group.nodes, self._codes[group.rows]
        uses = sparse.csr_array(
            (np.ones(group.rows.size), cells), (group.node_count, self._held.shape[0])
        )
        for item, counts in zip(self._items, (uses @ self._held).toarray().T, strict=True):
            yield f"share of edges with {{}} {item!r}", group.per_edge(counts)


class _Features:
    def __init__(self) -> None:
        self._found: dict[tuple[bytes, str], FeatureName] = {}  # by value, so that none repeats
        self._gaps: dict[FeatureName, Array] = {}

    def add(self, name: str, group: _Group, statistics: Iterable[Statistic]) -> None:
        """A missing value becomes the median, beside a feature that says it was missing."""
        edges = " ".join([*group.words, "edges"])
        column = f"{name} of {edges}" if name else edges
        which = f" ({', '.join(group.words)})" if group.words else ""
        for template, exact in statistics:
            largest = np.finfo(np.float64).max
            values = narrowed(exact.clip(-largest, largest))
            if (gaps := np.isnan(values)).all():
                continue
            values[gaps] = np.median(values[~gaps]) if gaps.any() else 0
            if values.min() == values.max():
                continue
            title = template.replace("{}", name, 1) + which
            feature = FeatureName(column, " ".join(template.replace("{}", "", 1).split()), title)
            key = values.tobytes(), values.dtype.str
            if self._found.setdefault(key, feature) is feature and gaps.any():
                self._gaps.setdefault(FeatureName(column, "missing"), gaps)

    def encoded(self, node_count: int) -> Encoded:
        columns = [np.frombuffer(values, dtype) for values, dtype in self._found]
        matrix = np.column_stack(
            [np.empty((node_count, 0), np.float32), *columns, *self._gaps.values()]
        )
        return Encoded(matrix, [*self._found.values(), *self._gaps])
