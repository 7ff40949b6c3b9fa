"""Read a network, and attach its labels, from whatever the user has."""

import os
from contextlib import suppress
from copy import copy
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from wilnet.data.origin import Origin
from wilnet.data.spellings import as_integers, as_texts, id_order, is_text, whole_number
from wilnet.errors import WilnetError, count_of, quote_some, recorded_warnings, warn
from wilnet.graph import Array, both_ways
from wilnet.options import InputOptions
from wilnet.readers.features.matrix import Placed, asked_features, attach_features, place_features
from wilnet.readers.features.times import attach_times, lack_of_times
from wilnet.readers.graphs.edge_features import wants_edge_features
from wilnet.readers.graphs.formats import read_graph_file
from wilnet.readers.graphs.objects import from_object
from wilnet.readers.missing import WRITTEN, is_among
from wilnet.readers.network import Network
from wilnet.readers.nodes.line_order import has_own_order, ids_by_line
from wilnet.readers.nodes.sampling import mark_active
from wilnet.readers.sides import Sides, Work
from wilnet.readers.tables import names
from wilnet.readers.tables.typed import as_frame
from wilnet.readers.targets.classes import attach_labels
from wilnet.readers.targets.label_table import headings_of
from wilnet.readers.targets.members import Members, attach_chosen, read_members
from wilnet.readers.targets.multilabel import attach_memberships
from wilnet.readers.targets.values import attach_values
from wilnet.readers.unused import changed, watched


def read_network(
    graph: Any,
    labels: Any = None,
    options: InputOptions | None = None,
    *,
    need_labels: bool = True,
    as_numbers: bool = False,
    will_hold_out: bool = False,
) -> Network:
    """Without `need_labels`, a graph whose attributes hold no evident class is read unlabelled.

    With `will_hold_out`, the nodes to predict will be taken from among the labelled ones.
    """

    def attach(network: Network, options: InputOptions) -> tuple[None, float]:
        count, given = len(network.nodes), labels
        is_name = isinstance(labels, str) and not os.path.isfile(os.path.expanduser(labels))
        if is_name and any(
            labels == name or not {*"./"} & {*labels} for name in network.attributes
        ):
            given, options = None, changed(options, label_column=labels)
        if as_numbers:
            attach_values(network, given, options)
        elif options.multilabel:
            attach_memberships(network, given, options)
        else:
            attach_labels(network, given, options, need_labels)
        return None, _share_below(count, network.known.nodes)

    what = "values" if as_numbers else "labels"
    network = _read(graph, what, labels, options or InputOptions(), attach, need_labels)[0]
    pa.default_memory_pool().release_unused()  # or it keeps what the text of large files took
    if network.active_ids:
        mark_active(network)
    if not will_hold_out and (lack := lack_of_times(network)):
        if need_labels:
            raise WilnetError(lack)
        network.notes.append(lack)
    return network


def read_members_and_network(
    graph: Any, members: Any, options: InputOptions
) -> tuple[Network, dict[Any, Members]]:
    def attach(network: Network, options: InputOptions) -> tuple[dict[Any, Members], float]:
        lists = read_members(members, network, options)
        found = sum(len(each.nodes) for each in lists.values())
        return lists, found / (found + sum(len(each.absent) for each in lists.values()))

    if options.time_column is not None:
        warn("--time-column has no effect on a ranking.")
        options = changed(options, time_column=None)
    return _read(graph, "members", members, options, attach, need_edges=True)


def _read(
    graph: Any, what: str, known: Any, given: InputOptions, attach: Work, need_edges: bool
) -> tuple[Network, Any]:
    """Read the graph, and `attach` what is `known` of its nodes. All tasks come this way."""
    with recorded_warnings() as warnings, watched(given) as options:
        origin = Origin.of({"graph": graph, what: known}, given, warnings)
        network = _read_graph(graph, options, need_edges)
        if _is_header(network, known, given):
            note = f"Took the first row ({quote_some(network.lone_first_row)}) as a header"
            network = _read_graph(graph, changed(options, header=True), need_edges)
            network.notes.insert(0, f"{note}; see --no-header.")
        elif network.lone_first_row:
            network.notes.append(
                f"Took the first row ({quote_some(network.lone_first_row)}) as an edge, though its "
                "nodes have no other. If it is a header, give --header."
            )
        if network.sides:
            network, found = _attach_by_side(network, options, what, known, attach)
        else:
            as_read, is_members = copy(network), what == "members"  # labels may rename or add nodes
            network.pad_labels()
            found = None if is_members else attach(network, options)[0]
            row_ids, asked = partial(_row_ids, as_read, network), asked_features(network, options)
            placed = [p for each in asked for p in place_features(each, network, options, row_ids)]
            _describe(network, options, placed)
            found = attach(network, options)[0] if is_members else found  # features may add some
            attach_chosen(network, options)
    if network.id_type is int:
        _make_integers(network)
    network.origin = origin
    return network, found


def _describe(network: Network, options: InputOptions, placed: list[Placed]) -> None:
    attach_features(network, options, placed)
    attach_times(network, options, placed)


def _is_header(network: Network, known: Any, options: InputOptions) -> bool:
    """Return whether the lone first row has a usual name, or one that heads another table too."""
    if not (row := network.lone_first_row) or network.graph.neighbour_counts.max() < 2:
        return False
    tables = [(known, options.label_part), (options.only, None)]
    tables += [(each, options.feature_part) for each in asked_features(network, options)]
    found = [name for table in tables for name in headings_of(*table, network, options)]
    headings = {names.plain(name) for name in (*found, options.id_column or "")} - {"", "0", "1"}
    return any(names.is_id_heading(cell) or names.plain(cell) in headings for cell in row)


def _make_integers(network: Network) -> None:
    if (ids := as_integers(network.listed)) is None:
        odd = [node for node in network.listed if whole_number(str(node)) is None]
        cause = f"{quote_some(odd)} are no whole numbers" if odd else "some differ only in zeros"
        raise WilnetError(f"The ids cannot be integers: {cause}. Leave out --id-type.")
    if network.sides:
        network.set_sides(network.sides[0]._replace(ids=ids), network.sides[1])
    else:
        network.nodes = ids
    if is_text(network.class_names) and (classes := as_integers(network.class_names)) is not None:
        network.class_names = classes


def _attach_by_side(
    whole: Network, options: InputOptions, what: str, source: Any, attach: Work
) -> tuple[Network, Any]:
    sides = Sides(whole)
    placed: list[tuple[int, Placed]] = []
    if source is None or (isinstance(source, pd.Series) and source.empty):
        predicted, found = sides.meant(options), None
        attach(sides.parts[predicted], changed(options, id_column=None))  # there are none to attach
    else:
        predicted, found = sides.attach(what, source, options, attach)

    def place(asked: Any, side: Network, options: InputOptions) -> tuple[list[Placed], float]:
        count = len(side.nodes)
        own = place_features(asked, side, options, partial(_row_ids, copy(side), side))
        return own, _share_below(count, own[0][1])

    for asked in asked_features(whole, options):
        number, own = sides.attach("features", asked, options, partial(place, asked))
        placed += [(number, each) for each in own]
    sides.attach_chosen(predicted, options)
    network, starts = sides.joined(predicted)
    _describe(network, options, [(each, starts[n] + rows) for n, (each, rows) in placed])
    return network, found


def _share_below(count: int, nodes: Array) -> float:
    """Of those that were there before, and were not added."""
    return float(np.count_nonzero(nodes < count) / max(nodes.size, 1))


def _read_graph(graph: Any, options: InputOptions, need_edges: bool) -> Network:
    is_path = isinstance(graph, str | os.PathLike)
    network = read_graph_file(graph, options) if is_path else from_object(graph, options)
    wanted = {"str": str, "int": int}.get(options.id_type, options.id_type)
    network.id_type = wanted or (None if is_path else object)
    if is_text(network.nodes) and options.missing_ids is None:  # as a name that a format declares
        for name in network.nodes[is_among(as_texts(network.nodes), WRITTEN)]:
            warn(f"{name!r} is read as a node. If it means 'not known', remove it from the graph.")
    if not network.graph.edge_count:
        # Features alone can still tell the classes, if no edge was ever meant.
        _doubt_no_edges(graph, network, is_needed=need_edges and options.features is None)
    if wants_edge_features(options) and network.edge_rows is None:
        raise WilnetError(
            "The edges have no columns or attributes for --edge-features. Give them as a table "
            "with a row for each edge and a column for each feature, or leave out that option."
        )
    _settle_direction(network, options)
    return network


def _doubt_no_edges(graph: Any, network: Network, *, is_needed: bool) -> None:
    """A file or a table may have been misread. A graph object is what it is."""
    is_path = isinstance(graph, str | os.PathLike)
    skipped = network.cleaning_notes() + [n for n in network.notes if n.startswith("Skipped")]
    if (skipped or is_needed) and (is_path or as_frame(graph) is not None):
        raise WilnetError(
            f"{graph if is_path else 'The table'} has {count_of(len(network.nodes), 'node')} but "
            f"no edge. {' '.join([*skipped, 'Check that it is complete, and how it is read.'])}"
        )
    network.notes.append("The graph has no edges.")


def _row_ids(as_read: Network, network: Network, count: int, is_numbered: bool) -> pd.Index:
    """The node that each row stands for. The labels may have named nodes without edges."""
    if has_own_order(as_read):
        return network.nodes[: len(ids_by_line(as_read, count))]
    if len(network.nodes) > len(as_read.nodes):
        ordered = replace(as_read, nodes=network.nodes[id_order(network.nodes)])
        with suppress(WilnetError):
            return ids_by_line(ordered, count, is_numbered)
    return ids_by_line(as_read, count, is_numbered)


def _settle_direction(network: Network, options: InputOptions) -> None:
    graph = network.graph
    if options.directed and (graph.arcs is None or network.is_directed is False or network.sides):
        kinds = graph.kinds and {name: both_ways(edges) for name, edges in graph.kinds.items()}
        network.graph = replace(graph, arcs=None, kinds=kinds)
        network.notes.append("The edges have no direction to use: each runs both ways.")
    is_mixed = 0 < network.cleaning.reciprocal < graph.edge_count
    if not options.directed and (is_mixed if network.is_directed is None else network.is_directed):
        network.notes.append("The edges have a direction, which --directed would use.")
