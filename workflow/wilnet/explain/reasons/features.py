"""Facts about a node's features, and about those of its neighbours."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache, cached_property, partial
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from wilnet.data.dataset import Dataset
from wilnet.explain.reasons.neighbours import Answers
from wilnet.explain.reasons.relations import NEAREST, Edges, Nearest, dense
from wilnet.explain.reasons.statistics import (
    FEATURES,
    Claims,
    Measure,
    given,
    mean,
    quoted,
    share,
    worded,
)
from wilnet.graph import Array, Graph
from wilnet.readers.columns.column import CATEGORY, NUMBER, TEXT, TIME, VECTOR
from wilnet.readers.columns.times import CLOCK, as_words
from wilnet.readers.features.matrix import MEANING
from wilnet.representations import features
from wilnet.representations.settings import FEW_COLUMNS
from wilnet.uncertainty.surrogates import FeatureEffects
from wilnet.wording import count_of

_MISSING, _TIME_OF_DAY = "missing", "time of day"
_MOST_SEARCH = 5e10  # nodes x known nodes x dimensions


class _Column(NamedTuple):
    typical: float  # the median
    filled: float  # the share of the nodes where it is not 0
    totals: Array  # the known answers of those nodes
    is_binary: bool


class FeatureFacts:
    """States features as the input gave them. All that one cell became counts as one feature."""

    def __init__(self, dataset: Dataset, graph: Graph, evidence: Array, known: Answers) -> None:
        self._graph, self._known = graph, known
        self._matrix: Any = features.raw(graph)
        self._listed, self.names = len(dataset.listed), dataset.feature_names
        self.effects = FeatureEffects(graph, evidence, self._listed)
        self._facts = {facts["name"]: facts for facts in dataset.feature_facts}
        self._flags, cells = defaultdict(list), defaultdict(list)
        for column, name in enumerate(self.names):
            if name.part == _MISSING and self._is_flag(column):
                self._flags[name.column].append(column)
            is_cell = self._type(column) in (NUMBER, CATEGORY) and name.part != MEANING
            is_cell &= not name.title
            cells[name.column if is_cell else name].append(column)
        self._cells = [np.array(columns) for columns in cells.values()]
        sizes = np.cumsum([0, *map(len, self._cells)])
        entries = np.ones(len(self.names)), np.concatenate(self._cells), sizes
        self._into_cells = sparse.csr_array(entries).T.tocsr()
        self._column = cache(self._read_column)

    def _type(self, column: int) -> str:
        """A feature with a title of its own, as an aggregate of edges has, is a plain number."""
        name = self.names[column]
        return NUMBER if name.title else str(self._facts.get(name.column, {}).get("type", VECTOR))

    def _is_flag(self, column: int) -> bool:
        """A category or a word may be called "missing" too."""
        facts = self._facts.get(self.names[column].column, {})
        return "distinct" not in facts or facts["distinct"] <= 2

    @cached_property
    def _by_column(self) -> Any:
        return self._matrix.tocsc() if sparse.issparse(self._matrix) else self._matrix

    def _values(self, column: int) -> Array:
        return dense(self._by_column[:, [column]])[:, 0]

    def _is_missing(self, column: int) -> Array:
        """Return a mask of the nodes whose value was filled in."""
        flags = [self._values(each) > 0 for each in self._flags.get(self.names[column].column, ())]
        return np.any([np.zeros(self._graph.node_count, bool), *flags], axis=0)

    def _read_column(self, column: int) -> _Column:
        values = self._values(column)
        own = values[: self._listed][~self._is_missing(column)[: self._listed]]
        filled = np.flatnonzero(values[: self._listed])
        totals = self._known.columns[filled].sum(axis=0)
        typical, is_binary = float(np.median(own)) if own.size else 0.0, (values[filled] == 1).all()
        return _Column(typical, filled.size / self._listed, totals, bool(is_binary))

    def strongest(self, claims: Claims, count: int) -> tuple[Array, Array]:
        """Return the cells that support each claim most, and their support, as count x nodes."""
        effects = self.effects.of(claims.nodes, claims.directions) @ self._into_cells
        cells = np.zeros((count, claims.nodes.size), np.intp)
        supports, sizes = np.zeros(cells.shape), np.diff(effects.indptr)
        rows, data = np.flatnonzero(sizes), effects.data
        for place in range(count if rows.size else 0):
            best = np.maximum.reduceat(data, effects.indptr[rows])
            hits = np.flatnonzero(data == best.repeat(sizes[rows]))
            first = hits[np.searchsorted(hits, effects.indptr[rows])]
            cells[place, rows], supports[place, rows] = effects.indices[first], best.clip(0)
            data[first] = 0
        return cells, supports

    def shown_columns(self, nodes: Array, cells: Array) -> tuple[Array, Array]:
        """Return the column that says best what each node's cell held, and its value."""
        columns, values = np.zeros(nodes.size, np.intp), np.zeros(nodes.size)
        order = np.argsort(cells, kind="stable")
        for rows in (
            np.split(order, np.flatnonzero(np.diff(cells[order])) + 1) if order.size else ()
        ):
            own = self._cells[cells[rows[0]]]
            block = dense(self._matrix[nodes[rows]][:, own])
            if self.names[own[0]].part == _TIME_OF_DAY:
                columns[rows] = own[0]
                values[rows] = np.arctan2(block[:, 1], block[:, 0]) / (2 * np.pi) % 1
                continue
            is_flag = np.isin(own, self._flags.get(self.names[own[0]].column, ()))
            is_plain = np.array([not self.names[each].part for each in own])
            # A flag that is set comes first, then the plain number, then any other set part.
            best = (
                np.where(block != 0, np.where(is_flag, 4, 1), 0) + np.where(is_plain, 2, 0)
            ).argmax(axis=1)
            columns[rows], values[rows] = own[best], block[np.arange(rows.size), best]
        return columns, values

    def words(self, claims: Claims, cells: Array) -> list[str]:
        columns, values = self.shown_columns(claims.nodes, cells)
        is_filled_in = np.zeros(values.size, bool)
        for column in np.unique(columns).tolist():
            name = self.names[column]
            if name.column in self._flags and name.part != _MISSING:
                is_filled_in[columns == column] = self._is_missing(column)[
                    claims.nodes[columns == column]
                ]
        return worded(self._say, columns, values, is_filled_in, claims.subjects, claims.signs)

    def _say(self, column: int, value: float, is_filled_in: bool, subject: int, sign: int) -> str:
        name, kind = self.names[column], self._type(column)
        title, part = quoted(name.column), quoted(name.part)
        if is_filled_in or name.part == MEANING:
            return ""
        if name.part == _TIME_OF_DAY and kind == TIME:
            return f"the time of day of its {title} is {as_words(value, CLOCK)}"
        typical, filled, totals, is_binary = self._column(column)
        if column in self._flags.get(name.column, ()):
            text = f"its {title} is {'missing' if value else 'given'}"
        elif kind == TIME:
            own, usual = (as_words(v, self._facts[name.column]["unit"]) for v in (value, typical))
            return f"its {title} is {own} (typical is {usual})" if own != usual else ""
        elif kind == CATEGORY:
            text = f"its {title} {'is' if value else 'is not'} {part}"
            text = text if name.part else f"its {title} is {'true' if value else 'false'}"
        elif kind not in (NUMBER, VECTOR):
            item = f"the word {part}" if kind == TEXT else part
            text = f"its {title} {'has' if value else 'lacks'} {item}"
        elif value and is_binary:
            text = f"its {name.title[:100] or quoted(name)} is 1"
        else:
            is_far = abs(value - typical) > 0.05 * abs(typical)  # so that rounding cannot mislead
            own, usual = given(value), (mean if is_far else given)(typical)
            text = f"its {name.title[:100] or quoted(name)} is {own} (typical is {usual})"
            return text if own != usual else ""
        if value and (answers := self._known.describe(totals, subject, sign)):
            others = count_of(int(totals[-1]), f"{self._known.adjective}node")
            return f"{text} (as for {others}, {answers})"
        return f"{text} (as for {share(filled if value else 1 - filled)} of all nodes)"

    def of_neighbours(self, edges: Edges) -> Iterator[Measure]:
        """Yield the neighbours' mean of each numeric column, if there are few."""
        columns = [
            column
            for column, name in enumerate(self.names)
            if (self._type(column), name.part) == (NUMBER, "")
            or (self._type(column) == VECTOR and len(self.names) <= FEW_COLUMNS)
            if column not in self._flags.get(name.column, ())
        ]
        if not 0 < len(columns) <= FEW_COLUMNS:
            return
        is_given = ~np.column_stack([self._is_missing(column) for column in columns])
        sums = edges.links @ (dense(self._matrix[:, columns]).astype(np.float64) * is_given)
        counts = edges.counts[:, None] if is_given.all() else edges.links @ is_given
        sums /= np.where(counts > 0, counts, np.nan)
        for column, means in zip(columns, sums[: self._listed].T, strict=True):
            title = quoted(self.names[column])
            yield Measure(
                means,
                partial(lambda title, x: f"its neighbours' mean {title} is {mean(x)}", title),
                mean,
                source=FEATURES,
                family=f"neighbours' {title}",
            )

    def nearest(self, known: Array) -> Iterator[Nearest]:
        """Yield a relation for each long vector, such as an embedding, that can be searched."""
        vectors, is_tag = defaultdict(list), features.tag_columns(self._graph)
        for column, name in enumerate(self.names):
            is_vector = name.part == MEANING or self._type(column) == VECTOR
            if is_vector and not is_tag[column] and name.part != _MISSING:
                what = "the meaning of " if name.part == MEANING else ""
                vectors[what + quoted(name.column)].append(column)
        for title, columns in vectors.items():
            if (
                len(columns) > FEW_COLUMNS
                and self._listed * known.size * len(columns) < _MOST_SEARCH
            ):
                is_missing = self._is_missing(columns[0])
                if (usable := known[~is_missing[known]]).size > 2 * NEAREST:
                    yield Nearest(title, self._matrix, np.array(columns), usable, is_missing)
