"""A graph in the user's own terms, with what is known of its nodes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

from wilnet.data.origin import Origin
from wilnet.data.targets import Classes, Multilabel, Target
from wilnet.graph import Array, Cleaning, Graph
from wilnet.notices import Notice


class FeatureName(NamedTuple):
    """Where one column of the feature matrix came from, in the user's terms."""

    column: str
    part: str = ""  # which of its words, categories or numbers
    title: str = ""  # where the two do not read well together, as "largest amount" does

    def __str__(self) -> str:
        return self.title or (f"{self.column}: {self.part}" if self.part else self.column)


class Side(NamedTuple):
    """One mode of a two-mode network."""

    name: str
    ids: pd.Index


@dataclass(frozen=True, eq=False, kw_only=True)
class Dataset:
    """All that was read. Row i of the graph, the target and each mask is the node `nodes[i]`."""

    graph: Graph
    nodes: pd.Index
    target: Target
    sides: tuple[Side, ...] = ()  # with two modes, in the order of `nodes`; the first is predicted
    only: Array | None = None  # a mask of the nodes that the user cares about, if not all
    is_active: Array | None = None  # a mask of the known nodes that `suggest` chose, if any

    # How the nodes are named.
    other_ids: Mapping[str, pd.Index] = field(default_factory=dict)  # that a table may use instead
    id_headings: Sequence[str] = ()  # of the columns that held the edges' ends
    id_type: type | None = object  # that the caller expects; None if a file's, and not stated
    sorted_count: int = 0  # so many of the first nodes are known to be in the order of their ids

    # What describes them.
    attributes: pd.DataFrame = field(default_factory=pd.DataFrame)
    positions: tuple[str, Array] | None = None  # where the user drew them: a name, and x and y
    feature_names: Sequence[FeatureName] = ()  # of the columns of `graph.features`
    feature_facts: Sequence[dict[str, Any]] = ()  # how each of the user's columns was read
    time_facts: dict[str, Any] | None = None  # how `graph.times` were read
    weight_name: str = ""  # the heading of the column or attribute that held the weights

    # How it was read.
    origin: Origin = field(default_factory=Origin)
    cleaning: Cleaning = field(default_factory=Cleaning)
    notes: Sequence[Notice] = ()  # what the readers decided, merged or left out

    @property
    def listed(self) -> pd.Index:
        """The first nodes, which a result lists: all of them, or one side."""
        return self.sides[0].ids if self.sides else self.nodes

    @property
    def class_names(self) -> pd.Index:
        """The names of the classes or labels. Numbers and members have none."""
        if isinstance(self.target, Classes | Multilabel):
            return self.target.names
        return pd.Index([])

    def side_of(self, node: int) -> slice:
        """Return the nodes of the same mode as this one."""
        count = len(self.listed)
        return slice(0, count) if node < count else slice(count, len(self.nodes))
