"""Attach features to a network's nodes, if they were asked for; else say that there are some."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from wilnet.errors import WilnetError, WilnetWarning, count_of, quote_some
from wilnet.graph import Array
from wilnet.options import InputOptions
from wilnet.readers.network import Network
from wilnet.readers.nodes import feature_sources
from wilnet.readers.nodes.encoding import Encoded, encode_matrix, encode_table
from wilnet.readers.nodes.leaks import telltale_feature
from wilnet.readers.nodes.matching import find_or_add_nodes
from wilnet.readers.tables import names

RowIds = Callable[[int], pd.Index | None]


def attach_features(network: Network, options: InputOptions, row_ids: RowIds) -> None:
    """`row_ids` gives the node of each row of a matrix."""
    wanted = options.feature_columns
    wanted = [wanted] if isinstance(wanted, str) else [] if wanted is None else list(wanted)
    is_own = options.features is None or isinstance(options.features, bool)
    if is_own and not (options.features or wanted):
        _point_out(network)
        return
    if not is_own:
        found = feature_sources.given(options.features, network, options)
    elif len(wanted) == 1 and wanted[0] in network.matrices:
        found, wanted = network.matrices[wanted[0]], []
    elif (found := feature_sources.offered(network, by_name=bool(wanted))) is None:
        raise WilnetError("Neither the graph nor the labels hold features. Name a file of them.")
    if isinstance(found, list):
        encoded = _from_tables(_chosen(found, wanted, network), network)
    elif wanted:
        raise WilnetError("A matrix of features has no named columns. Leave out --feature-columns.")
    else:
        encoded = _from_matrix(found, network, row_ids)
    network.graph = replace(network.graph, features=encoded.matrix)
    if (
        network.memberships is None
        and (column := telltale_feature(encoded.matrix, network.known)) is not None
    ):
        warnings.warn(
            f"The feature {str(encoded.sources[column])!r} alone gives a class away. If it was "
            "derived from the classes, leave it out: the estimated accuracy would be too high.",
            WilnetWarning,
            stacklevel=4,
        )


def _point_out(network: Network) -> None:
    found = feature_sources.offered(network)
    if isinstance(found, list):
        listed = quote_some(name for table in found for name in table)
        network.notes.append(
            f"Not used as features: {listed}; see --features and --feature-columns."
        )
    elif found is not None:
        count = count_of(found.shape[1], "feature")
        network.notes.append(f"The graph comes with {count} for each node; --features uses them.")


def _chosen(tables: list[pd.DataFrame], wanted: list[Any], network: Network) -> list[pd.DataFrame]:
    """The wanted columns of each table, but never the classes."""
    columns = [(table, i) for table in tables for i in range(table.shape[1])]
    headings = [table.columns[i] for table, i in columns]

    def is_class(name: object) -> bool:
        source = network.class_source
        return source is not None and names.plain(name) == names.plain(source) != ""

    wanted = [
        part for name in wanted for part in ([name] if name in headings else str(name).split(","))
    ]
    if any(map(is_class, wanted or headings)):
        network.notes.append(f"{network.class_source!r} holds the classes, so it is no feature.")
    if wanted:
        kept = [
            names.find_column(headings, n, "--feature-columns") for n in wanted if not is_class(n)
        ]
        columns = [columns[position] for position in kept]
    columns = [(table, i) for table, i in columns if not is_class(table.columns[i])]
    if not columns:
        raise WilnetError("No feature is left beside the ids and classes. Choose other columns.")
    chosen = (table.iloc[:, [i for each, i in columns if each is table]] for table in tables)
    return [table for table in chosen if table.shape[1]]


def _from_tables(tables: list[pd.DataFrame], network: Network) -> Encoded:
    rows = [_add_nodes(network, table.index.to_flat_index()) for table in tables]
    count, encoded = len(network.nodes), []
    for table, nodes in zip(tables, rows, strict=True):
        is_first = ~pd.Index(nodes).duplicated()
        if (
            not is_first.all()
            and len(table.map(str).assign(_node=nodes).drop_duplicates()) > is_first.sum()
        ):
            raise WilnetError(
                f"Node {str(table.index[~is_first][0])!r} has two rows of features. Keep one."
            )
        encoded.append(
            encode_table(table if is_first.all() else table[is_first], nodes[is_first], count)
        )
    _check_cover(network, np.concatenate(rows))
    listed = quote_some(name for table in tables for name in table)
    network.notes.append(f"Features from {listed}.")
    if len(encoded) == 1:
        return encoded[0]
    matrix = sparse.hstack([sparse.csr_array(each.matrix) for each in encoded], format="csr")
    return Encoded(matrix, [source for each in encoded for source in each.sources])


def _from_matrix(matrix: Any, network: Network, row_ids: RowIds) -> Encoded:
    ids = row_ids(matrix.shape[0])
    if ids is None:
        raise WilnetError(
            "A matrix of features has no ids, and these nodes have names but no order. "
            "Give a table with a column of node ids."
        )
    if len(ids) != matrix.shape[0] or not matrix.shape[1]:
        raise WilnetError(
            f"The features have {count_of(matrix.shape[0], 'row')} for {len(ids):,} nodes. "
            "Give a row for each node, or a table with a column of node ids."
        )
    rows = None if ids.equals(network.nodes) else _add_nodes(network, ids)
    network.notes.append(f"Features: {count_of(matrix.shape[1], 'column')}, a row for each node.")
    return encode_matrix(matrix, rows, len(network.nodes))


def _add_nodes(network: Network, ids: pd.Index) -> Array:
    found = find_or_add_nodes(network, ids, "feature")
    added = len(network.nodes) - network.classes.size
    network.classes = np.pad(network.classes, (0, added), constant_values=-1)
    if network.memberships is not None:
        network.memberships.resize((network.classes.size, network.memberships.shape[1]))
    return found


def _check_cover(network: Network, described: Array) -> None:
    is_described = np.zeros(len(network.nodes), dtype=bool)
    is_described[described] = True
    is_unknown = network.classes < 0
    if is_unknown.any() and not is_described[is_unknown].any():
        raise WilnetError(
            "Only labelled nodes have features, so they cannot help to label the others. "
            "Add a row for every node, with a blank class where it is not known."
        )
    if lacking := int(np.sum(~is_described)):
        network.notes.append(f"Features are missing for {count_of(lacking, 'node')}.")
