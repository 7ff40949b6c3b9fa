"""A graph in the user's own terms: node ids, attributes and class names."""

import unicodedata
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from wilnet.errors import count_of
from wilnet.graph import Array, Cleaning, Graph
from wilnet.known import Known

_INVISIBLE = {0x00A0: " ", 0x202F: " ", 0x200B: None, 0x2060: None}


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


def as_index(values: Any) -> pd.Index:
    """An index that keeps tuples as single ids."""
    return pd.Index(values, tupleize_cols=False)


def as_texts(values: Any) -> pd.Index:
    """The values of an array or an index, as text."""
    texts = np.fromiter(map(str, values.tolist()), dtype=object, count=len(values))
    return pd.Index(texts, copy=False)


def as_seen(text: str) -> str:
    """One form for texts that look the same: accents composed, no odd or outer spaces."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(_INVISIBLE)
    return text.strip()


def merge_spellings(texts: Array) -> tuple[Array, Array]:
    """Each text's number, and the texts by number; one spelt several ways takes its plain form."""
    numbers, spellings = pd.factorize(np.array([as_seen(text) for text in texts], dtype=object))
    alone = np.bincount(numbers)[numbers] == 1
    spellings[numbers[alone]] = [text.strip() for text in texts[alone]]
    return numbers, spellings


def id_order(ids: pd.Index) -> Array:
    """Positions that sort ids by length and then text, so 9 precedes 10 as number or text."""
    if ids.dtype.kind in "iu" and (ids.empty or ids.min() >= 0):
        return np.argsort(ids.to_numpy(), kind="stable")
    texts = [str(value) for value in ids.tolist()]
    order = np.array(sorted(range(len(texts)), key=texts.__getitem__), dtype=np.intp)
    return order[np.argsort(np.fromiter(map(len, texts), np.intp)[order], kind="stable")]
