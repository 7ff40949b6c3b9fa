"""What is known of the nodes: their classes, several labels, numbers, or the members of lists."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar, Self, TypeVar

import numpy as np
import pandas as pd
from scipy import sparse

from wilnet.data.spellings import is_number
from wilnet.graph import Array
from wilnet.known import Known
from wilnet.notices import Option

Kind = TypeVar("Kind", bound="Target")


@dataclass(frozen=True, eq=False, kw_only=True)
class TargetSource:
    """Where a target was read, and what else its table held."""

    headings: Sequence[Any] = ()  # of the columns or node attributes that held it
    other_columns: pd.DataFrame | None = None  # by node id
    time_heading: Any = None  # of the times among those, which may have been chosen by number
    delimiter: str | None = None  # which hints at the table's decimal mark
    is_by_line: bool = False  # whether a file without ids gave it
    active_ids: Sequence[Any] = ()  # of the nodes that the table marks as chosen by `suggest`

    @property
    def name(self) -> str:
        """The one heading, or "" if there is none. A column's number is no heading."""
        texts = [str(each) for each in self.headings]
        return texts[0] if len(texts) == 1 and not is_number(texts[0]) else ""


@dataclass(frozen=True, eq=False, kw_only=True)
class Target:
    """What the four kinds of target share. Their arrays have a row for each node."""

    argument: ClassVar[str] = "labels"  # the name under which the functions take it
    noun: ClassVar[str] = "classes"  # what messages call it
    column_option: ClassVar[Option] = Option("label_column")  # the option that names its column
    source: TargetSource = field(default_factory=TargetSource)

    @property
    def is_known(self) -> Array:
        """A mask of the nodes whose answer is given."""
        raise NotImplementedError

    def narrowed(self, kind: type[Kind]) -> Kind:
        """Return the target as the kind that the caller knows it to be."""
        assert isinstance(self, kind), type(self)
        return self

    def padded(self, node_count: int) -> Self:
        """Return the target with further nodes at the end, of which nothing is known."""
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class Classes(Target):
    """One class for each known node."""

    codes: Array  # each node's position in `names`, or -1 if its class is not known
    names: pd.Index

    @cached_property
    def is_known(self) -> Array:
        return self.codes >= 0

    @property
    def known(self) -> Known:
        """The classes as a method takes them."""
        return Known.from_vector(self.codes, len(self.names))

    @property
    def counts(self) -> Array:
        """The number of known nodes in each class."""
        return self.known.counts

    def padded(self, node_count: int) -> Self:
        return replace(self, codes=_padded(self.codes, node_count, -1))


@dataclass(frozen=True, eq=False)
class Multilabel(Target):
    """Any number of labels for each known node."""

    matrix: sparse.csr_array  # nodes x labels, true where a node has a label
    names: pd.Index
    has_no_label: Array  # a mask of the nodes that are known to have none

    @cached_property
    def is_known(self) -> Array:
        return self.has_no_label | (self.matrix.sum(axis=1) > 0)

    @property
    def counts(self) -> Array:
        """The number of known nodes that have each label."""
        return self.matrix.sum(axis=0)

    def padded(self, node_count: int) -> Self:
        matrix = self.matrix.copy()
        matrix.resize((node_count, len(self.names)))
        return replace(self, matrix=matrix, has_no_label=_padded(self.has_no_label, node_count, 0))


@dataclass(frozen=True, eq=False)
class Numbers(Target):
    """A number for each known node."""

    argument = noun = "values"
    column_option = Option("value_column")

    values: Array  # NaN where it is not known
    unit: str = ""

    @cached_property
    def is_known(self) -> Array:
        return ~np.isnan(self.values)

    def padded(self, node_count: int) -> Self:
        return replace(self, values=_padded(self.values, node_count, np.nan))


@dataclass(frozen=True, eq=False)
class MemberList:
    """The nodes that a list names, and its ids that name none."""

    nodes: Array
    absent: list[Any]
    hints: dict[Any, str]  # the node that an absent id may mean


@dataclass(frozen=True, eq=False)
class Members(Target):
    """Some members of each of a few classes, and no non-member."""

    argument = "members"

    lists: Mapping[Any, MemberList]  # by their names; a list without one has the key None
    node_count: int

    @property
    def is_known(self) -> Array:
        """No node counts as known, as a member of one list is still a candidate for the others."""
        return np.zeros(self.node_count, dtype=bool)

    def padded(self, node_count: int) -> Self:
        return replace(self, node_count=node_count)


def _padded(values: Array, size: int, filler: float) -> Array:
    return np.pad(values, (0, size - values.size), constant_values=filler)
