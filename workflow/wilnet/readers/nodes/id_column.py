"""The one rule for which column of a table holds the node ids, in files and frames alike.

An option decides, then a usual name, then the evidence. Row numbers and columns with repeats
never beat a real id column, and where two columns are plausible, the user has to choose.
"""

import re
from collections.abc import Callable, Collection, Hashable
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from wilnet.data.spellings import as_index, as_integers, as_texts, id_order, is_number, whole_number
from wilnet.errors import WilnetError
from wilnet.graph import Array
from wilnet.notices import Notice, Option
from wilnet.readers.missing import MARKERS, is_among
from wilnet.readers.nodes.matching import NodeIds
from wilnet.readers.tables import names

_PLAUSIBLE = 0.5  # the share of a column's cells that must name nodes
_BY_CHANCE = 0.1
_INDEX = re.compile(r"|index|Unnamed: 0|__index_level_\d__")
_ROW_KEYS = ("id", "key")
_MOSTLY_DISTINCT, _SOME = 0.8, 0.3


def with_index(frame: pd.DataFrame) -> pd.DataFrame:
    """Return the frame with its index as a column, as `to_csv` would write it, but last."""
    index = frame.index
    name = index.name or ("" if "index" in frame.columns else "index")
    columns = {name: pd.Series(index.to_flat_index())}
    if index.nlevels > 1:  # each level, beside the whole tuples
        levels = enumerate(index.names)
        columns |= {name: pd.Series(index.get_level_values(i)) for i, name in levels if name}
    return pd.concat([frame.reset_index(drop=True), pd.DataFrame(columns)], axis=1)


@dataclass(eq=False)
class _Column:
    position: int
    name: object
    values: pd.Series
    nodes: NodeIds
    first_copies: Callable[[], Array]  # rows that repeat an earlier one whole do not count
    may_repeat: bool = False  # as where each of a node's labels has a row

    @cached_property
    def texts(self) -> pa.Array:
        return as_texts(self.values)

    @cached_property
    def _head(self) -> list[str]:
        """Enough to rule out most columns of a wide table."""
        return [text for text in as_texts(self.values.iloc[:100]).to_pylist() if text]

    @cached_property
    def distinct_share(self) -> float:
        """Blanks, and a marker that stands for them, may repeat."""
        head = [text for text in self._head if text.lower() not in MARKERS]
        if len(self.values) > 100 and head and (share := len(set(head)) / len(head)) < 0.2:
            return share
        is_given = ~is_among(pc.utf8_lower(self.texts), MARKERS)
        texts = self.texts.filter(is_given)
        if (distinct := len(texts.unique())) < len(texts):
            texts = self.texts.filter(is_given & self.first_copies())
        return distinct / max(len(texts), 1)

    @property
    def repeats(self) -> bool:
        return not self.may_repeat and self.distinct_share < 1

    @cached_property
    def _is_measure(self) -> bool:
        """Or a column of lists or records. Only a tuple can be an id."""
        if self.values.dtype == object and not all(isinstance(v, Hashable) for v in self.values):
            return True
        has_fractions = self.is_numeric and None in map(whole_number, self._head)
        return has_fractions and not self.nodes.could_be_fractions

    @cached_property
    def _found(self) -> Array:
        found = np.empty(0) if self._is_measure else self.nodes.find(ids_of(self.values))
        return np.asarray(found[found >= 0])

    @cached_property
    def named_count(self) -> int:
        """The number of distinct nodes that it names."""
        return int(pd.unique(self._found).size)

    @cached_property
    def share(self) -> float:
        """Of its cells that name nodes; in a table that goes beyond the graph, of nodes named."""
        of_cells = self._found.size / max(len(self.values), 1)
        is_row_names = names.is_row_names(self.name)
        return of_cells if is_row_names else max(of_cells, self.named_count / self.nodes.count)

    @cached_property
    def is_numeric(self) -> bool:
        return all(map(is_number, self._head))

    @cached_property
    def is_counter(self) -> bool:
        """Whether it holds 0..n-1 or 1..n, in any order."""
        texts = self.texts
        ordered = texts.take(id_order(texts)) if self.is_numeric else texts
        return any(ordered.equals(as_texts(np.arange(len(texts)) + first)) for first in (0, 1))

    @cached_property
    def is_serial(self) -> bool:
        """Whether it holds a run of whole numbers from any start, of which a few may be missing."""
        if (ids := as_integers(as_index(self.texts))) is None:
            return False
        return len(ids) >= _MOSTLY_DISTINCT * (int(ids.max()) - int(ids.min()) + 1)

    @property
    def is_key(self) -> bool:
        """Whether it is headed like an id of the row's own subject, and seldom repeats."""
        words = names.words(self.name)
        is_headed = names.is_id_name(self.name) or words[-1:] in (["no"], ["nr"], ["number"])
        is_headed = is_headed or str(self.name) in self.nodes.headings
        is_of_another = bool(names.RELATIONS.intersection(words))
        return is_headed and not is_of_another and self.distinct_share >= _MOSTLY_DISTINCT

    @property
    def covers_graph(self) -> bool:
        return len(self.values) == self.nodes.count and self.share == 1

    @property
    def is_named(self) -> bool:
        return names.plain(self.name) in names.ID_NAMES

    @property
    def is_row_names(self) -> bool:
        return names.is_row_names(self.name) and self.is_numeric and not self.repeats

    @property
    def could_be_ids(self) -> bool:
        """Numbered classes name nodes by chance."""
        is_class = names.plain(self.name) in names.CLASS_NAMES and self.is_numeric
        return not is_class and not self._is_measure and not self.repeats and self.share > 0


def ids_of(values: pd.Series) -> pd.Index:
    if isinstance(values.dtype, pd.ArrowDtype):
        return as_index(as_texts(values))
    return pd.Index(values) if values.dtype.kind in "iu" else as_index(values.tolist())


def names_nodes(frame: pd.DataFrame, nodes: NodeIds) -> list[int]:
    """Return the columns that may hold ids, so that the rows must not be taken by line order."""

    def may_hold_ids(column: _Column) -> bool:
        if len(set(column._head)) <= 2 < min(len(column._head), nodes.count) or column._is_measure:
            return False
        is_distinct = column.distinct_share >= _MOSTLY_DISTINCT
        if len(frame) == nodes.count:
            return is_distinct and column.named_count >= _SOME * nodes.count
        # With another number of rows, a distinct column needs less, and a long table repeats ids.
        is_long = column.position == 0 and column.named_count >= 0.9 * nodes.count
        return is_long or (is_distinct and column.named_count > 0)

    first_copies = cache(lambda: _first_copies(frame.iloc[:, :20]))
    columns = (_Column(i, n, frame.iloc[:, i], nodes, first_copies) for i, n in enumerate(frame))
    return [column.position for column in columns if may_hold_ids(column)]


def _first_copies(frame: pd.DataFrame) -> Array:
    texts = pd.DataFrame({i: as_texts(frame.iloc[:, i]) for i in range(frame.shape[1])})
    return ~texts.duplicated().to_numpy()


def split_columns(
    frame: pd.DataFrame,
    nodes: NodeIds,
    chosen: object | None,
    class_position: int | None = None,
    *,
    option: Option = Option("id_column"),
    may_repeat: bool = False,
    apart: Collection[int | None] = (),
) -> tuple[int, list[int]]:
    """Return the position of the ids, and of the columns that say something about the nodes.

    Those `apart` have another job, and are neither.
    """
    whole = partial(np.ones, len(frame), dtype=bool)
    columns = [_Column(i, name, frame.iloc[:, i], nodes, whole) for i, name in enumerate(frame)]
    columns = [column for column in columns if column.position not in apart]
    numbers = [c for c in columns if c.is_row_names and c.position != class_position]
    real = [c for c in columns if c not in numbers]
    if not real:
        numbers, real = [], columns
    if chosen is not None:
        position = names.find_column(list(frame.columns), chosen, option)
    else:
        compared = frame.iloc[:, [c.position for c in real[:20]]]
        is_first_copy = cache(lambda: _first_copies(compared))
        real = [replace(c, first_copies=is_first_copy, may_repeat=may_repeat) for c in real]
        candidates = [c for c in real if c.position != class_position]
        if len(real) == 1:  # which must be the classes, or the one feature
            candidates = []
        position = _choose(candidates, numbers, len(real) == 2, option).position
    # The row numbers of tables that were joined repeat, and still say nothing.
    rest = [c for c in real if c.position != position]
    said = [c for c in rest if not (_INDEX.fullmatch(str(c.name)) and c.is_numeric)]
    return position, [c.position for c in said or rest]


def _choose(real: list[_Column], numbers: list[_Column], is_pair: bool, option: Option) -> _Column:
    if not real and not numbers:
        raise WilnetError(Notice("ids.no_column"))
    if named := [column for column in real if column.is_named]:
        plausible = _by_name(named, real, numbers, is_pair)
    else:
        plausible = _by_evidence(real, numbers, is_pair)
    best = plausible[0]
    if best.share < _PLAUSIBLE:  # a few repeats must not hand the choice to a far worse column
        distinct = [c for c in real[:20] if c.distinct_share >= _MOSTLY_DISTINCT]
        better = [c for c in distinct if c.named_count > 2 * best.named_count]
        plausible += [c for c in better if c not in plausible and not c.is_numeric]
    if any(not other.texts.equals(best.texts) for other in plausible[1:]):
        columns = [c.name or f"column {c.position + 1}" for c in plausible]
        raise WilnetError(Notice("ids.ambiguous_column", columns=columns, option=option))
    return best


def _by_name(
    named: list[_Column], real: list[_Column], numbers: list[_Column], is_pair: bool
) -> list[_Column]:
    """Return the best-fitting column with a usual name, and any that are as plausible."""
    best = max(named, key=lambda c: (c.could_be_ids, c.share))
    if not best.share and names.plain(best.name) == "name":  # it names them for people only
        others = [column for column in real if column is not best and column.could_be_ids]
        if others or any(column.share == 1 for column in numbers):
            return _by_evidence(others, numbers, is_pair=False)
    if is_pair and len(named) == 1:
        return [best]
    rivals = [c for c in real if c is not best and c.could_be_ids and c.share >= _PLAUSIBLE]
    if best.repeats or best.share < _PLAUSIBLE:
        is_beyond_chance = len(rivals) == 1 and (
            not rivals[0].is_numeric
            or (names.plain(rivals[0].name).endswith("id") and best.share < _BY_CHANCE)
            or (not best.share and len(rivals[0].texts) >= 5 and not rivals[0].is_counter)
        )
        return rivals if is_beyond_chance else [best, *rivals]
    # Rows may have been numbered under the name `id`, as the tasks in an annotation tool are.
    may_number_rows = names.plain(best.name) in _ROW_KEYS and not best.covers_graph
    is_numbering = best.is_counter or (may_number_rows and bool(rivals) and best.is_serial)
    rivals = [c for c in rivals if c.is_named or is_numbering]
    if may_number_rows:
        others = [c for c in real if c is not best and c not in rivals]
        rivals += [c for c in others if c.is_key and c.share >= _PLAUSIBLE]
    return [best, *rivals]


def _by_evidence(real: list[_Column], numbers: list[_Column], is_pair: bool) -> list[_Column]:
    fitting = [column for column in real if column.could_be_ids]
    # A first column with a few repeats more likely holds a mistake than the classes.
    if is_pair and not numbers and real[0].share and real[0].distinct_share > 0.7:
        return real[:1]
    if is_pair:
        fitting = fitting[:1]  # by custom, the ids come first
    fitting.sort(key=lambda column: -column.share)
    leftover = [c for c in numbers if not c.is_counter and c.share >= _PLAUSIBLE]
    if fitting:
        best = fitting[0]
        if not best.is_numeric:
            numbers = leftover = []
        rivals = [c for c in fitting[1:] if c.share >= _PLAUSIBLE * best.share]
        if best.share < _PLAUSIBLE:
            if best.share < _BY_CHANCE and (whole := [c for c in numbers if c.covers_graph]):
                return whole
            leftover = [c for c in numbers if c.share >= _PLAUSIBLE]
        return [best, *rivals, *leftover]
    matching = [column for column in numbers if column.share]
    if not matching:
        return (real or numbers)[:1]
    if matching[0].covers_graph:
        return leftover or matching
    others = [c for c in real if names.plain(c.name) not in names.CLASS_NAMES]
    ambiguous = [c for c in others if c.distinct_share > 0.3 and c.share >= _PLAUSIBLE]
    return [*(leftover or matching), *ambiguous]
