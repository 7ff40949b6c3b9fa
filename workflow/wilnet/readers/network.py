"""A graph in the user's own terms: node ids, attributes and class names."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from scipy import sparse

from wilnet.data.origin import Origin
from wilnet.data.spellings import as_index, as_integers, as_texts, is_text
from wilnet.errors import count_of
from wilnet.graph import Array, Cleaning, Graph
from wilnet.known import Known
from wilnet.readers.edge_rows import EdgeRows
from wilnet.readers.tables.names import is_number
from wilnet.readers.tables.typed import as_file_text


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


@dataclass(eq=False)
class Network:
    """Row i of `graph` and of `attributes` is the node `nodes[i]`."""

    graph: Graph
    cleaning: Cleaning
    nodes: pd.Index
    attributes: pd.DataFrame = field(default_factory=pd.DataFrame)
    notes: list[str] = field(default_factory=list)  # what the reader decided or left out
    other_ids: dict[str, pd.Index] = field(default_factory=dict)  # that a label file may use
    unknown_markers: tuple[str, ...] = ()  # what the format itself uses for "no class"
    is_directed: bool | None = None  # what the format says; None if it does not
    matrices: dict[str, Any] = field(default_factory=dict)  # with a row for each node
    class_attribute: str | None = None  # where the format itself says which holds the classes
    in_id_order: bool = False  # as are the nodes of a matrix, or of a file that lists only edges
    ordered_count: int = 0  # nodes that were in id order, before some without edges were added
    sides: tuple[Side, ...] = ()  # with two modes, in the order of `nodes`; the first is predicted
    headings: list[str] = field(default_factory=list)  # of the columns that held the ends
    lone_first_row: list[str] = field(default_factory=list)  # an edge whose nodes have no other
    id_type: type | None = object  # that the caller expects; None if a file's, and not stated
    weight_name: str = ""  # the heading of the column or attribute that held the weights
    # Where the user drew the nodes: a name for it, and x and y (upwards) by node, NaN for none.
    positions: tuple[str, Array] | None = None
    edge_rows: EdgeRows | None = None  # until they have become features
    origin: Origin = field(default_factory=Origin)
    # Set once labels are attached:
    classes: Array = field(default_factory=lambda: np.empty(0, dtype=np.intp))  # -1 is unknown
    # With several labels: nodes x labels. `classes` is then 0 for a known node.
    memberships: sparse.csr_array | None = None
    # With numbers: by node, NaN where it is not known. It is empty until they are attached.
    values: Array | None = None
    value_unit: str = ""
    class_sources: list[Any] = field(default_factory=list)  # the columns that held them
    label_table: pd.DataFrame | None = None  # its other columns, by node id
    labels_by_line: bool = False  # whether a file without ids gave them
    class_names: pd.Index = field(default_factory=lambda: pd.Index([]))
    label_delimiter: str | None = None  # which hints at that table's decimal mark
    feature_facts: list[dict[str, Any]] = field(default_factory=list)  # how each column was read
    feature_names: list[FeatureName] = field(default_factory=list)  # of the graph's features
    time_source: Any = None  # the label table's column of times, which may have gone by number
    time_facts: dict[str, Any] = field(default_factory=dict)  # how the nodes' times were read
    active_ids: list[Any] = field(default_factory=list)  # that the labels mark as chosen actively
    is_active: Array | None = None  # a mask of the known ones among them, if there are any
    only: Array | None = None  # a mask of the nodes that the user cares about

    @property
    def known(self) -> Known:
        return Known.from_vector(self.classes, len(self.class_names))

    @property
    def target(self) -> str:
        """What is known of some nodes."""
        return "classes" if self.values is None else "values"

    @property
    def target_name(self) -> str:
        """The heading of the classes or values, or "" if they have none. A position is no name."""
        names = [str(name) for name in self.class_sources]
        return names[0] if len(names) == 1 and not is_number(names[0]) else ""

    @property
    def listed(self) -> pd.Index:
        """The first nodes, which a result lists: all, or one side."""
        return self.sides[0].ids if self.sides else self.nodes

    def side_of(self, node: int) -> slice:
        """The nodes of the same mode."""
        count = len(self.listed)
        return slice(0, count) if node < count else slice(count, len(self.nodes))

    def set_sides(self, *sides: Side) -> None:
        """The second side's nodes get its name before their ids, so that all differ."""
        first, second = sides
        name, space = (pa.scalar(text, pa.large_string()) for text in (second.name, " "))
        texts = pc.binary_join_element_wise(name, as_texts(second.ids), space)
        self.sides, self.nodes = sides, first.ids.append(as_index(texts))

    def add_isolated(self, ids: pd.Index) -> None:
        """Add nodes without edges or labels, with ids of the same type as the others."""
        size = len(self.nodes) + len(ids)
        if is_text(self.nodes):
            ids = as_index(as_texts(ids if is_text(ids) else ids.map(as_file_text)))
        elif self.nodes.dtype.kind in "iu" and (numbers := as_integers(ids)) is not None:
            ids = ids if numbers.isin(self.nodes).any() else numbers  # 007 is not 7
        self.graph = self.graph.padded(size)
        self.nodes = self.nodes.append(ids)
        self.ordered_count = size - len(ids) if self.in_id_order else 0
        self.attributes = self.attributes.reindex(range(size))
        self.in_id_order = False

    def pad_labels(self) -> None:
        """Make every node unknown that was added since the labels were attached."""
        width = 0, len(self.nodes) - self.classes.size
        self.classes = np.pad(self.classes, width, constant_values=-1)
        if self.values is not None:
            self.values = np.pad(self.values, width, constant_values=np.nan)
        if self.only is not None:
            self.only = np.pad(self.only, width)
        if self.memberships is not None:
            self.memberships.resize((len(self.nodes), self.memberships.shape[1]))

    def cleaning_notes(self) -> list[str]:
        counts = {
            "Dropped {}.": (self.cleaning.self_loops, "self-loop"),
            "Dropped {} of weight 0.": (self.cleaning.zero_weights, "edge"),
            "Merged {}.": (self.cleaning.repeats, "repeated edge"),
        }
        if self.graph.arcs is None:
            counts["Merged {} listed in both directions."] = (self.cleaning.reciprocal, "edge")
        return [text.format(count_of(*count)) for text, count in counts.items() if count[0]]
