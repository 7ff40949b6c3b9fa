"""What a reader of graphs returns, before anything is known of the nodes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from wilnet.data.dataset import Side
from wilnet.data.spellings import as_index, as_texts
from wilnet.graph import Array, Cleaning, Graph
from wilnet.notices import Notice
from wilnet.options import Input

# By heading, a cell for each edge. An array has a row of numbers for each.
EdgeColumns = dict[str, "pd.Series | Array"]


@dataclass(frozen=True, eq=False)
class EdgeRows:
    """The edges as the user listed them, before repeats merge, with the columns that describe them.

    An end is a node's number, or -1 where it is missing.
    """

    sources: Array
    targets: Array
    columns: EdgeColumns
    kinds: dict[str, Array] = field(default_factory=dict)  # the rows of each, the commonest first
    delimiter: str | None = None  # which hints at the decimal mark

    def renumbered(self, numbers: Array) -> Self:
        """Return the edges with node i as node `numbers[i]`."""
        sources, targets = (np.append(numbers, -1)[ends] for ends in (self.sources, self.targets))
        return replace(self, sources=sources, targets=targets)


@dataclass(frozen=True, eq=False)
class Network:
    """A graph as its file or object gives it. Row i of each array is the node `nodes[i]`."""

    graph: Graph
    cleaning: Cleaning
    nodes: pd.Index
    attributes: pd.DataFrame = field(default_factory=pd.DataFrame)
    notes: Sequence[Notice] = ()  # what the reader decided or left out
    inputs: Input = Input.GRAPH  # what it met, which decides the options that had an effect
    other_ids: Mapping[str, pd.Index] = field(default_factory=dict)  # that a table may use instead
    in_id_order: bool = False  # as are the nodes of a matrix, or of a file that lists only edges
    sides: tuple[Side, ...] = ()  # with two modes, in the order of `nodes`
    id_headings: Sequence[str] = ()  # of the columns that held the ends
    lone_first_row: Sequence[str] = ()  # an edge whose nodes have no other, and may be a header
    weight_name: str = ""  # the heading of the column or attribute that held the weights
    edge_rows: EdgeRows | None = None  # if features of the edges were asked for
    matrices: Mapping[str, Any] = field(default_factory=dict)  # with a row for each node
    positions: tuple[str, Array] | None = None  # a name, and x and y (upwards), NaN for none
    # What the format itself says:
    is_directed: bool | None = None
    class_attribute: str | None = None  # which attribute holds the classes
    unknown_markers: tuple[str, ...] = ()  # what stands for "no class" there

    def with_notes(self, *later: Notice, earlier: Sequence[Notice] = ()) -> Self:
        """Return the network with further notes, after and before its own."""
        return replace(self, notes=[*earlier, *self.notes, *later])

    def with_inputs(self, inputs: Input) -> Self:
        """Return the network with the record that its reader met these inputs too."""
        return replace(self, inputs=self.inputs | inputs)

    def with_sides(self, first: Side, second: Side) -> Self:
        """Return the network with two modes."""
        return replace(self, sides=(first, second), nodes=ids_of_sides(first, second))

    def cleaning_notes(self) -> list[Notice]:
        """Say which edges were dropped or merged."""
        cleaning, notes = self.cleaning, []
        if cleaning.self_loops:
            notes.append(Notice("graph.self_loops_dropped", count=cleaning.self_loops))
        if cleaning.zero_weights:
            notes.append(Notice("graph.zero_weights_dropped", count=cleaning.zero_weights))
        if cleaning.repeats:
            notes.append(Notice("graph.repeats_merged", count=cleaning.repeats))
        if cleaning.reciprocal and self.graph.arcs is None:
            notes.append(Notice("graph.directions_merged", count=cleaning.reciprocal))
        return notes


def ids_of_sides(first: Side, second: Side) -> pd.Index:
    """Return the ids of both sides. The second side's get its name in front, so that all differ."""
    name, space = (pa.scalar(text, pa.large_string()) for text in (second.name, " "))
    texts = pc.binary_join_element_wise(name, as_texts(second.ids), space)
    return first.ids.append(as_index(texts))
