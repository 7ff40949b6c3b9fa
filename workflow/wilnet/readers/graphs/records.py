"""Collect the nodes and edges of a format that declares them one by one."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from wilnet.data.spellings import as_index, as_texts
from wilnet.errors import WilnetError
from wilnet.graph import Array
from wilnet.notices import Notice
from wilnet.options import InputOptions, as_list
from wilnet.readers.graphs.checks import warn_of_zero_weights
from wilnet.readers.graphs.edge_arrays import record_inputs
from wilnet.readers.graphs.edge_features import choose_edge_columns, edge_rows
from wilnet.readers.graphs.kinds import build_graph, kind_column, kinds_in
from wilnet.readers.graphs.weights import parse_weights
from wilnet.readers.missing import WRITTEN, missing_ids
from wilnet.readers.network import EdgeColumns, Network
from wilnet.readers.tables import names

Attributes = dict[Any, Any]
POSITIONS = "the positions in the graph file"


@dataclass
class Records:
    nodes: dict[Any, Attributes] = field(default_factory=dict)
    edges: list[tuple[Any, Any, Attributes, str]] = field(default_factory=list)
    is_directed: bool | None = None
    positions: dict[Any, tuple[float, float]] = field(default_factory=dict)

    def add_position(self, node: Any, x: Any, y: Any, *, is_downwards: bool = True) -> None:
        """Most formats count y from the top of a screen. What is no number is passed over."""
        with suppress(TypeError, ValueError):
            self.positions[node] = float(x), -float(y) if is_downwards else float(y)

    def add_node(self, node: Any, attributes: Attributes, place: str) -> None:
        if node is None or node == "":
            raise WilnetError(Notice("graph.node_without_id", place=place))
        if self.nodes.setdefault(node, attributes) != attributes:
            raise WilnetError(Notice("graph.node_declared_twice", place=place, node=node))

    def add_edge(self, source: Any, target: Any, attributes: Attributes, place: str) -> None:
        if source is None or target is None:
            raise WilnetError(Notice("graph.record_lacks_an_end", place=place))
        self.edges.append((source, target, attributes, place))

    def network(self, options: InputOptions, notes: list[Notice]) -> Network:
        self._skip_missing(options, notes)
        numbers = {node: number for number, node in enumerate(self.nodes)}
        named = [end for edge in self.edges for end in edge[:2]]
        ends = np.array([numbers.setdefault(end, len(numbers)) for end in named], dtype=np.int64)
        if not numbers:
            raise WilnetError(Notice("graph.no_nodes"))
        if undeclared := list(numbers)[len(self.nodes) :]:
            notes.append(Notice("graph.undeclared_nodes", count=len(undeclared), ids=undeclared))
        keys = {key: None for edge in self.edges for key in edge[2]}
        table = pd.DataFrame({k: [e[2].get(k) for e in self.edges] for k in keys}, dtype=object)
        weights, kinds, columns, name = edge_attributes(table, self._place, options, notes)
        built = build_graph(len(numbers), ends[::2], ends[1::2], weights, kinds, options, notes)
        ids, attributes = as_index([*numbers]), pd.DataFrame([*self.nodes.values()], dtype=object)
        return Network(
            *built,
            ids,
            attributes.reindex(range(len(ids))),
            notes,
            is_directed=self.is_directed,
            weight_name=name,
            edge_rows=edge_rows(ends[::2], ends[1::2], weights, kinds, columns, options),
            positions=self._positions_of(numbers),
        ).with_inputs(record_inputs(weights))

    def _positions_of(self, nodes: Iterable[Any]) -> tuple[str, Array] | None:
        if len(set(self.positions.values())) < 2:
            return None
        places = np.array([self.positions.get(node, (np.nan, np.nan)) for node in nodes])
        return POSITIONS, np.where(np.isfinite(places), places, np.nan)

    def _skip_missing(self, options: InputOptions, notes: list[Notice]) -> None:
        ids = [*{*self.nodes, *(end for edge in self.edges for end in edge[:2])}]
        texts = as_texts(pd.Series(ids, dtype=object))
        markers = WRITTEN if options.missing_ids is None else options.missing_ids
        if missing := {*compress(ids, missing_ids(texts, markers, notes))}:
            count = len(self.edges)
            self.edges = [edge for edge in self.edges if missing.isdisjoint(edge[:2])]
            self.nodes = {node: data for node, data in self.nodes.items() if node not in missing}
            notes.append(
                Notice("graph.skipped_to_markers", count=count - len(self.edges), ids=missing)
            )

    def _place(self, position: int) -> str:
        source, target, _, place = self.edges[position]
        return f"{place} ({source!r} to {target!r})"


def edge_attributes(
    table: pd.DataFrame, place: Callable[[int], str], options: InputOptions, notes: list[Notice]
) -> tuple[Array | None, pd.Series | None, EdgeColumns | None, str]:
    """Return the weights, the kinds, the features and the weights' name. A weight left out is 1."""
    keys, weight, weights = list(table), None, None
    if not options.unweighted:
        skipped = as_list(kind_column(keys, options))
        weight = names.weight_column(keys, options.weight_column, skipped, options.signed)
    if weight is not None:
        cells = pd.Series([1 if cell is None else cell for cell in table.iloc[:, weight]])
        weights = parse_weights(cells, place, options, gaps=True)
        warn_of_zero_weights(weights, keys[weight], options)
        notes.append(Notice("graph.weight_attribute", name=keys[weight]))
    name = "" if weight is None else str(keys[weight])
    kinds = kinds_in(table, [weight], options, notes)
    return weights, kinds, choose_edge_columns([*table.items()], weight, options, notes), name


def offer_names(network: Network, options: InputOptions, *, prefer: bool) -> Network:
    """Let attributes that name every node stand for ids; with `prefer`, `label` is the id."""
    chosen = list(map(names.plain, as_list(options.label_column)))
    nodes, other_ids = network.nodes, {}
    for column in ("label", "name"):
        values = network.attributes.get(column)
        if values is None or values.isna().any() or not values.is_unique:
            continue
        ids = as_index(values.tolist())
        if prefer and column == "label" and "label" not in chosen:
            other_ids["id"], nodes = nodes, ids
        other_ids[column] = ids
    return replace(network, nodes=nodes, other_ids=other_ids)
