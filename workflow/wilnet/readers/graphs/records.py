"""Collect the nodes and edges of a format that declares them one by one."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from wilnet.errors import WilnetError, count_of, quote_some
from wilnet.graph import Array
from wilnet.options import InputOptions, as_list
from wilnet.readers.graphs.kinds import build_graph, kind_column, point_out, some
from wilnet.readers.graphs.weights import parse_weights
from wilnet.readers.network import Network
from wilnet.readers.spellings import as_index
from wilnet.readers.tables import names

Attributes = dict[Any, Any]


@dataclass
class Records:
    nodes: dict[Any, Attributes] = field(default_factory=dict)
    edges: list[tuple[Any, Any, Attributes, str]] = field(default_factory=list)
    is_directed: bool | None = None

    def add_node(self, node: Any, attributes: Attributes, place: str) -> None:
        if node is None or node == "":
            raise WilnetError(f"{place}: a node has no id. Give it one.")
        if self.nodes.setdefault(node, attributes) != attributes:
            raise WilnetError(f"{place}: node {node!r} is declared twice, differently. Remove one.")

    def add_edge(self, source: Any, target: Any, attributes: Attributes, place: str) -> None:
        if source is None or target is None:
            raise WilnetError(
                f"{place}: an edge lacks its source or target. Complete or remove it."
            )
        self.edges.append((source, target, attributes, place))

    def network(self, options: InputOptions, notes: list[str]) -> Network:
        numbers = {node: number for number, node in enumerate(self.nodes)}
        ends = np.array(
            [numbers.setdefault(end, len(numbers)) for edge in self.edges for end in edge[:2]],
            dtype=np.int64,
        )
        if not numbers:
            raise WilnetError("The graph has no nodes. Check that it is complete.")
        if undeclared := list(numbers)[len(self.nodes) :]:
            notes.append(
                f"Added {count_of(len(undeclared), 'node')} that only edges name: "
                f"{quote_some(undeclared)}."
            )
        keys = list({key: None for edge in self.edges for key in edge[2]})
        weights, kinds = edge_attributes(
            keys,
            lambda key: [edge[2].get(key) for edge in self.edges],
            self._place,
            options,
            notes,
        )
        graph, cleaning = build_graph(
            len(numbers), ends[::2], ends[1::2], weights, kinds, options, notes
        )
        attributes = pd.DataFrame(list(self.nodes.values()), dtype=object).reindex(
            range(len(numbers))
        )
        return Network(
            graph,
            cleaning,
            as_index(list(numbers)),
            attributes,
            notes,
            is_directed=self.is_directed,
        )

    def _place(self, position: int) -> str:
        source, target, _, place = self.edges[position]
        return f"{place} ({source!r} to {target!r})"


def edge_attributes(
    keys: list[Any],
    values_of: Callable[[Any], list[Any]],
    place: Callable[[int], str],
    options: InputOptions,
    notes: list[str],
) -> tuple[Array | None, pd.Series | None]:
    """The weights and the kinds. An edge that lacks an attribute has None."""
    kind, weight, weights = kind_column(keys, options), None, None
    if not options.unweighted:
        weight = names.weight_column(keys, options.weight_column, as_list(kind), options.signed)
    if weight is not None:
        values = pd.Series([1 if value is None else value for value in values_of(keys[weight])])
        weights = parse_weights(values, place, options, may_have_gaps=True)
        notes.append(f"Weights from the edge attribute {keys[weight]!r}.")
    if kind is not None:
        return weights, pd.Series(values_of(keys[kind]), dtype=object)
    for key in [key for number, key in enumerate(keys[:10]) if number != weight]:
        point_out(key, some(values_of(key)), notes)
    return weights, None


def offer_names(network: Network, options: InputOptions, *, prefer: bool) -> Network:
    """Let attributes that name every node stand for ids; with `prefer`, `label` is the id."""
    chosen = list(map(names.plain, as_list(options.label_column)))
    for column in ("label", "name"):
        values = network.attributes.get(column)
        if values is None or values.isna().any() or not values.is_unique:
            continue
        ids = as_index(values.tolist())
        if prefer and column == "label" and "label" not in chosen:
            network.other_ids["id"], network.nodes = network.nodes, ids
        network.other_ids[column] = ids
    return network
