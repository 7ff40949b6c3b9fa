"""A graph in the user's own terms: node ids, attributes and class names."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy import sparse

from wilnet.errors import count_of
from wilnet.graph import Array, Cleaning, Graph
from wilnet.known import Known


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
    class_attribute: str | None = None  # where the format itself says which holds the classes
    in_id_order: bool = False  # as are the nodes of a matrix, or of a file that lists only edges
    # Set once labels are attached:
    classes: Array = field(default_factory=lambda: np.empty(0, dtype=np.intp))  # -1 is unknown
    class_names: pd.Index = field(default_factory=lambda: pd.Index([]))

    @property
    def known(self) -> Known:
        return Known.from_vector(self.classes, len(self.class_names))

    def add_isolated(self, ids: pd.Index) -> None:
        adjacency, size = self.graph.adjacency, len(self.nodes) + len(ids)
        indptr = np.pad(adjacency.indptr, (0, len(ids)), mode="edge")
        self.graph = Graph(
            sparse.csr_array((adjacency.data, adjacency.indices, indptr), (size, size))
        )
        self.nodes = self.nodes.append(ids)
        self.attributes = self.attributes.reindex(range(size))
        self.in_id_order = False

    def cleaning_notes(self) -> list[str]:
        counts = {
            "Dropped {}.": (self.cleaning.self_loops, "self-loop"),
            "Dropped {} of weight 0.": (self.cleaning.zero_weights, "edge"),
            "Merged {}.": (self.cleaning.repeats, "repeated edge"),
            "Merged {} listed in both directions.": (self.cleaning.reciprocal, "edge"),
        }
        return [text.format(count_of(*count)) for text, count in counts.items() if count[0]]
