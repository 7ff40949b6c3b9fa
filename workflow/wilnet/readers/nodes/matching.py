"""Find the nodes that a list of ids names."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from wilnet.data import spellings
from wilnet.data.dataset import Dataset
from wilnet.data.spellings import (
    as_index,
    as_integers,
    as_seen,
    as_texts,
    as_whole_numbers,
    is_text,
    loosely,
)
from wilnet.data.targets import Target
from wilnet.errors import WilnetError, warn
from wilnet.graph import Array
from wilnet.notices import Notice, Option
from wilnet.options import Input
from wilnet.readers.missing import MARKERS, is_among
from wilnet.readers.network import Network
from wilnet.readers.tables import names
from wilnet.readers.tables.typed import as_file_text
from wilnet.wording import as_hint

_ID_OPTIONS = {"feature": Option("feature_id_column"), "chosen node": Option("only")}


class NodeIds:
    """A network's ids of every kind, to ask whether cells name nodes."""

    def __init__(
        self,
        nodes: pd.Index,
        other_ids: Mapping[str, pd.Index],
        headings: Sequence[str],
        id_type: type | None,
    ) -> None:
        self.count, self.headings = len(nodes), headings
        self._indexes, self._type = [nodes, *other_ids.values()], id_type

    @classmethod
    def of(cls, dataset: Dataset) -> Self:
        """Return the ids of the nodes that a result lists."""
        return cls(dataset.listed, dataset.other_ids, dataset.id_headings, dataset.id_type)

    @cached_property
    def _texts(self) -> pa.Array:
        return pa.concat_arrays([as_texts(index) for index in self._indexes])

    @cached_property
    def could_be_fractions(self) -> bool:
        return bool(pc.any(pc.match_substring(self._texts, ".")).as_py())

    def __contains__(self, text: object) -> bool:
        return pc.index(self._texts, pa.scalar(text, self._texts.type)).as_py() >= 0

    def is_heading(self, cell: str) -> bool:
        """Return whether the first cell of a list of ids is a usual heading, or the edges' own."""
        is_usual = names.is_id_heading(cell) or cell in self.headings
        return bool(cell) and cell not in self and is_usual

    def share(self, ids: pd.Index) -> float:
        """Return the share of `ids` that name nodes."""
        return float(np.count_nonzero(self.find(ids) >= 0) / max(len(ids), 1))

    def find(self, ids: pd.Index) -> Array:
        """Return the ids' positions, by the kind of id that fits best."""
        found = (positions(index, ids, self._type) for index in self._indexes)
        return max(found, key=lambda each: int(np.count_nonzero(each >= 0)))


@dataclass(eq=False)
class NodeRegistry:
    """A network's nodes while its tables are read, which may add nodes or prefer other ids.

    It is all that changes during reading, and `dataset` ends that.
    """

    network: Network
    nodes: pd.Index
    sorted_count: int  # so many of the first nodes are known to be in the order of their ids
    id_type: type | None  # as in `Dataset`
    notes: list[Notice]
    inputs: Input  # what the readers have met

    @classmethod
    def of(cls, network: Network, id_type: type | None = object) -> Self:
        """Start from the nodes of a network."""
        sorted_count = len(network.nodes) if network.in_id_order else 0
        return cls(network, network.nodes, sorted_count, id_type, [*network.notes], network.inputs)

    @property
    def in_id_order(self) -> bool:
        """Whether all nodes are known to be in the order of their ids."""
        return self.sorted_count == len(self.nodes)

    @property
    def attributes(self) -> pd.DataFrame:
        """The network's node attributes, which are missing for a node that was added."""
        if len(self.nodes) == len(self.network.nodes):
            return self.network.attributes
        return self.network.attributes.reindex(range(len(self.nodes)))

    def ids(self) -> NodeIds:
        """Return the present ids, to look cells up in."""
        return NodeIds(self.nodes, self.network.other_ids, self.network.id_headings, self.id_type)

    def rename(self, ids: pd.Index) -> None:
        """Give the nodes other ids."""
        self.nodes, self.sorted_count = ids, 0

    def add(self, ids: pd.Index) -> None:
        """Add nodes without edges, with ids of the same type as the others."""
        if is_text(self.nodes):
            ids = as_index(as_texts(ids if is_text(ids) else ids.map(as_file_text)))
        elif self.nodes.dtype.kind in "iu" and (numbers := as_integers(ids)) is not None:
            ids = ids if numbers.isin(self.nodes).any() else numbers  # 007 is not 7
        self.sorted_count = len(self.nodes) if self.in_id_order else 0
        self.nodes = self.nodes.append(ids)

    def dataset(self, target: Target, only: Array | None = None) -> Dataset:
        """Return the network with the nodes as they now are, and what is known of them."""
        network, count = self.network, len(self.nodes)
        return Dataset(
            graph=network.graph.padded(count) if count > len(network.nodes) else network.graph,
            nodes=self.nodes,
            target=target.padded(count),
            sides=network.sides,
            only=None if only is None else np.pad(only, (0, count - only.size)),
            other_ids=network.other_ids,
            id_headings=network.id_headings,
            id_type=self.id_type,
            sorted_count=self.sorted_count,
            attributes=self.attributes,
            positions=network.positions,
            weight_name=network.weight_name,
            cleaning=network.cleaning,
            notes=tuple(self.notes),
        )


def positions(nodes: pd.Index, ids: pd.Index, id_type: type | None = None) -> Array:
    """Return each id's position, or -1. 7 finds '7' and '7.0', and as an int also '007'."""
    are_texts = is_text(nodes) and is_text(ids)
    found = np.full(len(ids), -1) if are_texts or not nodes.is_unique else nodes.get_indexer(ids)
    if (found >= 0).all():
        return np.asarray(found)
    ours, theirs = as_texts(nodes), as_texts(ids)
    unpadded = [lambda texts: pc.utf8_ltrim(texts, "0")] if id_type is int else []
    found = np.where(found >= 0, found, _find(ours, theirs))
    for simplify in (as_seen, _unmarked, as_whole_numbers, *unpadded):
        if (found >= 0).all():
            break
        before, (ours, theirs) = (ours, theirs), (simplify(ours), simplify(theirs))
        if ours is None or theirs is None:
            break
        if (ours, theirs) != before:
            found = np.where(found >= 0, found, _find(ours, theirs))
    return np.asarray(found)


def _unmarked(texts: pa.Array) -> pa.Array:
    """wilnet's own CSV files have an apostrophe before an id such as @name, to keep it text."""
    is_marked = pc.any(pc.starts_with(texts, "'")).as_py()
    return pc.replace_substring_regex(texts, r"^'([=+\-@])", r"\1") if is_marked else texts


def _find(texts: pa.Array, wanted: pa.Array) -> Array:
    """Return each wanted text's only position, or -1. It is quicker to hash the few wanted."""
    encoded = wanted.dictionary_encode()
    hits = pc.index_in(texts, encoded.dictionary).fill_null(-1).to_numpy()
    rows = np.flatnonzero(hits >= 0)
    found = np.full(len(encoded.dictionary), -1)
    found[hits[rows]] = rows
    found[np.bincount(hits[rows], minlength=found.size) > 1] = -1
    return found[encoded.indices.to_numpy()]


def describes_node(ids: pd.Index, registry: NodeRegistry, what: str = "known node") -> Array:
    """Return which rows count. A blank, a marker or a total is no node, unless the graph has it."""
    texts = as_texts(ids)
    suspects = texts.filter(
        is_among(pc.utf8_lower(as_seen(texts)), {*MARKERS, *names.TOTALS, "grand total", "total:"})
    )
    strays = [text for text in suspects.unique().to_pylist() if text not in registry.ids()]
    is_stray = is_among(texts, strays)
    if strays:
        registry.notes.append(
            Notice("ids.skipped_rows", count=int(is_stray.sum()), what=what, ids=strays)
        )
    return ~is_stray


def find_nodes(registry: NodeRegistry, ids: pd.Index, what: str = "label") -> Array:
    """Return the ids' positions. The nodes take on another kind of id if that fits better."""
    found = positions(registry.nodes, ids, registry.id_type)
    for name, others in registry.network.other_ids.items():
        if (found < 0).any() and others.is_unique:
            by_other = positions(others, ids)
            if (by_other >= 0).sum() > (found >= 0).sum():
                registry.rename(others)
                found = by_other
                registry.notes.append(Notice("ids.renamed", what=what, name=name))
    rounded = None
    if (found < 0).any():
        rounded = spellings.rounded_ids(as_texts(ids[found < 0]), as_texts(registry.nodes))
    if len(ids) and (found < 0).all():
        if rounded:
            raise WilnetError(Notice("ids.none_match_rounded", what=what, cause=rounded))
        option = _ID_OPTIONS.get(what, Option("id_column"))
        raise WilnetError(
            Notice(
                "ids.none_match",
                what=what,
                ids=ids,
                nodes=registry.nodes,
                option=option,
                hint=as_hint(near_misses(registry.nodes, ids[:100])),
            )
        )
    if rounded:
        warn(Notice("ids.some_rounded", what=what, cause=rounded))
    if registry.id_type is None and ids.inferred_type in ("integer", "floating", "mixed-integer"):
        registry.id_type = str
        warn(Notice("ids.come_back_as_text", what=what))
    if registry.id_type is not int:
        _prefer_plain_numbers(registry, ids[found >= 0], found[found >= 0])
    return found


def _prefer_plain_numbers(registry: NodeRegistry, ids: pd.Index, found: Array) -> None:
    ours, theirs = as_seen(as_texts(registry.nodes[found])), as_seen(as_texts(ids))
    differs = np.flatnonzero(pc.not_equal(ours, theirs).to_numpy(zero_copy_only=False))
    if not differs.size or as_whole_numbers(ours) is None or not spellings.is_text(registry.nodes):
        return
    longer = max(ours[differs[0]].as_py(), theirs[differs[0]].as_py(), key=len)
    registry.notes.append(spellings.one_number_note(longer))
    plain = as_whole_numbers(as_seen(as_texts(registry.nodes)))
    if plain is None:  # some ids are names
        nodes = registry.nodes.to_numpy(dtype=object, copy=True)
        nodes[found[differs]] = [spellings.whole_number(node) for node in nodes[found[differs]]]
        plain = nodes.tolist()
    registry.rename(as_index(plain))


def find_or_add_nodes(registry: NodeRegistry, ids: pd.Index, what: str = "label") -> Array:
    """Return the ids' positions. Those that the graph lacks become nodes without edges."""
    found = find_nodes(registry, ids, what)
    missing = found < 0
    if not missing.any():
        return found
    codes, extra = ids[missing].factorize()
    registry.notes.append(Notice("ids.added_nodes", count=len(extra), what=what, ids=extra))
    if lookalikes := near_misses(registry.nodes, as_index(extra)):
        warn(Notice("ids.near_misses", what=what, ids=lookalikes, hint=as_hint(lookalikes)))
    found = found.copy()
    found[missing] = len(registry.nodes) + codes
    registry.add(as_index(extra.tolist()))
    return found


def near_misses(nodes: pd.Index, ids: pd.Index) -> dict[str, str]:
    """Map each id that names no node to the one that a slip, or a spreadsheet, has changed."""
    if ids.empty:
        return {}
    ours, theirs = as_texts(nodes), as_texts(ids)
    loose = loosely(ours)
    hints: dict[str, str] = {}
    for guesses in (theirs, *spellings.undated(theirs)):
        wanted = loosely(guesses)
        is_near = pc.is_in(loose, wanted)  # hashing the few wanted ones is the quicker way
        hits = pc.index_in(wanted, loose.filter(is_near))
        is_hit = pc.and_(hits.is_valid(), pc.not_equal(guesses, ""))
        pairs = theirs.filter(is_hit), ours.filter(is_near).take(hits.filter(is_hit))
        hints |= dict(zip(*(each.to_pylist() for each in pairs), strict=True))
    return hints
