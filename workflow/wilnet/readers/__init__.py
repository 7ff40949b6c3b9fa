"""Read whatever the user has into a `Dataset`.

`graphs` reads the network. `targets` reads what is known of its nodes and `features` what
describes them, and both find those nodes through `nodes`.
"""

import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from wilnet.data.dataset import Dataset
from wilnet.data.origin import Origin
from wilnet.data.spellings import as_integers, id_order, is_text, whole_number
from wilnet.data.targets import Classes, Members, Multilabel, Numbers, Target, TargetSource
from wilnet.errors import WilnetError, recorded_notices, warn
from wilnet.graph import Array
from wilnet.notices import Notice, Option
from wilnet.options import OPTIONS, Input, InputOptions
from wilnet.readers.features.matrix import with_features
from wilnet.readers.features.placing import Placed, asked_features, place_features
from wilnet.readers.features.times import lack_of_times, with_times
from wilnet.readers.graphs.formats import read_network
from wilnet.readers.network import ids_of_sides
from wilnet.readers.nodes.line_order import has_own_order, ids_by_line
from wilnet.readers.nodes.matching import NodeIds, NodeRegistry
from wilnet.readers.nodes.tables import headings_of
from wilnet.readers.sides import Sides
from wilnet.readers.tables import names
from wilnet.readers.targets.classes import read_classes
from wilnet.readers.targets.members import read_chosen, read_members
from wilnet.readers.targets.multilabel import read_multilabel
from wilnet.readers.targets.values import read_values

TargetReader = Callable[[NodeRegistry, InputOptions], Target]


class _NodeTables(NamedTuple):
    """What the tables about nodes gave, once the nodes are final."""

    registry: NodeRegistry
    target: Target
    features: list[Placed]
    only: Array | None


def read_dataset(
    graph: Any,
    known: Any = None,
    options: InputOptions | None = None,
    kind: type[Target] = Classes,
    *,
    need_labels: bool = True,
    will_hold_out: bool = False,
) -> Dataset:
    """Read a graph, what is `known` of its nodes, and their features. All tasks come this way.

    `kind` is `Classes`, `Numbers` or `Members`; the option `multilabel` turns the first into
    `Multilabel`. Without `need_labels`, a graph whose attributes hold no evident class is read
    unlabelled. With `will_hold_out`, the nodes to predict will be taken from the labelled ones.
    """
    given = options or InputOptions()
    options = replace(given, time_column=None) if kind is Members else given
    origin = Origin.of({"graph": graph, kind.argument: known}, options)

    def read(registry: NodeRegistry, options: InputOptions) -> Target:
        return read_target(registry, known, options, kind, required=need_labels)

    with recorded_notices() as warnings:
        registry = _read_nodes(graph, known, options, need_edges=need_labels)
        if registry.network.sides:
            registry, target, placed, only = _read_by_side(registry, known, options, kind, read)
        else:
            registry, target, placed, only = _read_tables(registry, options, kind, read)
        dataset = with_features(registry.dataset(target, only), registry, placed, options)
        dataset = with_times(dataset, registry, placed, options)
        _warn_of_idle_options(given, registry.inputs)
    pa.default_memory_pool().release_unused()  # or it keeps what the text of large files took
    if dataset.id_type is int:
        dataset = _with_integer_ids(dataset)
    if not will_hold_out and (lack := lack_of_times(dataset)):
        if need_labels:
            raise WilnetError(lack)
        registry.notes.append(lack)
    return replace(
        dataset,
        is_active=_active_nodes(dataset),
        origin=replace(origin, warnings=tuple(warnings)),
        notes=(*registry.notes, *registry.network.cleaning_notes()),
    )


def read_target(
    registry: NodeRegistry,
    known: Any,
    options: InputOptions,
    kind: type[Target],
    *,
    required: bool = True,
) -> Target:
    """Read what is `known` of the nodes. A name that is no file's means that node attribute."""
    if kind is Members:
        return read_members(registry, known, options)
    is_name = isinstance(known, str) and not os.path.isfile(os.path.expanduser(known))
    if is_name and any(known == name or not {*"./"} & {*known} for name in registry.attributes):
        known, options = None, replace(options, label_column=known)
    if kind is Numbers:
        return read_values(registry, known, options)
    if options.multilabel:
        return read_multilabel(registry, known, options)
    return read_classes(registry, known, options, required)


def _read_nodes(graph: Any, known: Any, options: InputOptions, *, need_edges: bool) -> NodeRegistry:
    """Read the graph, and do so again if the other tables show that its first row is a header."""
    id_type: Any = {"str": str, "int": int}.get(str(options.id_type), options.id_type)
    if id_type is None and not isinstance(graph, str | os.PathLike):
        id_type = object
    registry = NodeRegistry.of(read_network(graph, options, need_edges=need_edges), id_type)
    if not (row := registry.network.lone_first_row):
        return registry
    if _is_header(row, registry, known, options):
        network = read_network(graph, replace(options, header=True), need_edges=need_edges)
        note = Notice("graph.header_guessed", row=row)
        return NodeRegistry.of(network.with_notes(earlier=[note]), id_type)
    registry.notes.append(Notice("graph.lone_first_row", row=row))
    return registry


def _is_header(
    row: Sequence[str], registry: NodeRegistry, known: Any, options: InputOptions
) -> bool:
    """Return whether the lone first row has a usual name, or one that heads another table too."""
    if registry.network.graph.neighbour_counts.max() < 2:
        return False
    tables = [(known, options.label_part), (options.only, None)]
    tables += [(each, options.feature_part) for each in asked_features(registry, options)]
    found = [name for table in tables for name in headings_of(*table, registry.ids(), options)]
    headings = {names.plain(name) for name in (*found, options.id_column or "")} - {"", "0", "1"}
    return any(names.is_id_heading(cell) or names.plain(cell) in headings for cell in row)


def _read_tables(
    registry: NodeRegistry, options: InputOptions, kind: type[Target], read: TargetReader
) -> _NodeTables:
    """Read the target, the features and the chosen nodes of a network with one mode."""
    row_ids = partial(_row_ids, copy(registry), registry)

    def place(labels: TargetSource) -> list[Placed]:
        asked = asked_features(registry, options)
        return [
            p for each in asked for p in place_features(each, registry, labels, options, row_ids)
        ]

    if kind is Members:  # a member may be a node that only the features name
        placed = place(TargetSource())
        target = read(registry, options)
    else:  # the features may be in the table of labels
        target = read(registry, options)
        placed = place(target.source)
    return _NodeTables(registry, target, placed, read_chosen(registry, options, target))


def _read_by_side(
    whole: NodeRegistry, known: Any, options: InputOptions, kind: type[Target], read: TargetReader
) -> _NodeTables:
    """Read the same for a network with two modes. The target decides which is predicted."""

    def try_target(side: NodeRegistry, options: InputOptions) -> tuple[Target, float]:
        count, target = len(side.nodes), read(side, options)
        if not isinstance(target, Members):
            return target, _share_in_graph(np.flatnonzero(target.is_known), count)
        found = sum(len(each.nodes) for each in target.lists.values())
        return target, found / (found + sum(len(each.absent) for each in target.lists.values()))

    def try_features(
        asked: Any, side: NodeRegistry, options: InputOptions
    ) -> tuple[list[Placed], float]:
        is_predicted = side.network is sides.parts[predicted].network
        count, labels = len(side.nodes), target.source if is_predicted else TargetSource()
        own = place_features(asked, side, labels, options, partial(_row_ids, copy(side), side))
        return own, _share_in_graph(own[0][1], count)

    sides = Sides(whole)
    if known is None or (isinstance(known, pd.Series) and known.empty):
        predicted = sides.meant(options)
        target = read(sides.parts[predicted], replace(options, id_column=None))
    else:
        predicted, target = sides.read(kind.argument, known, options, try_target)
    by_side = [
        sides.read("features", asked, options, partial(try_features, asked))
        for asked in asked_features(whole, options)
    ]
    only = sides.read_chosen(predicted, options, target)
    registry, starts = sides.joined(predicted)
    placed = [(each, starts[number] + rows) for number, own in by_side for each, rows in own]
    return _NodeTables(registry, target, placed, only)


def _share_in_graph(nodes: Array, count: int) -> float:
    """Return the share of the nodes that are among the graph's `count`, and were not added."""
    return float(np.count_nonzero(nodes < count) / max(nodes.size, 1))


def _row_ids(
    as_read: NodeRegistry, registry: NodeRegistry, count: int, is_numbered: bool
) -> pd.Index:
    """Return the node that each row stands for. The labels may have named nodes without edges."""
    if has_own_order(as_read):
        return registry.nodes[: len(ids_by_line(as_read, count))]
    if len(registry.nodes) > len(as_read.nodes):
        nodes = registry.nodes[id_order(registry.nodes)]
        with suppress(WilnetError):
            ordered = replace(as_read, nodes=nodes, sorted_count=len(nodes))
            return ids_by_line(ordered, count, is_numbered)
    return ids_by_line(as_read, count, is_numbered)


def _warn_of_idle_options(options: InputOptions, inputs: Input) -> None:
    """Warn of each option that was given, and applies to nothing that the readers met."""
    for name in options.given():
        if not OPTIONS[name].applies_to & inputs:
            warn(Notice("options.no_effect", option=Option(name)))


def _with_integer_ids(dataset: Dataset) -> Dataset:
    """Return the dataset with whole numbers as its ids, and as its classes if they all are."""
    if (ids := as_integers(dataset.listed)) is None:
        if odd := [node for node in dataset.listed if whole_number(str(node)) is None]:
            raise WilnetError(Notice("ids.not_integers", ids=odd))
        raise WilnetError(Notice("ids.differ_in_zeros"))
    target, sides = dataset.target, dataset.sides
    if sides:
        sides = sides[0]._replace(ids=ids), sides[1]
        ids = ids_of_sides(*sides)
    has_texts = isinstance(target, Classes | Multilabel) and is_text(target.names)
    if has_texts and (numbers := as_integers(dataset.class_names)) is not None:
        target = replace(target, names=numbers)  # type: ignore[call-arg]
    return replace(dataset, nodes=ids, sides=sides, target=target)


def _active_nodes(dataset: Dataset) -> Array | None:
    """Return a mask of the known nodes that `suggest` chose, and that are no random sample."""
    if not (ids := dataset.target.source.active_ids):
        return None
    rows = NodeIds.of(dataset).find(pd.Index(ids))
    is_active = np.isin(np.arange(len(dataset.nodes)), rows) & dataset.target.is_known
    return is_active if is_active.any() else None
