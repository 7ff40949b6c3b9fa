"""Adjacency matrices: in memory, or laid out as a table."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from wilnet.errors import WilnetError
from wilnet.graph import from_matrix
from wilnet.options import InputOptions
from wilnet.readers.graphs.weights import parse_weights
from wilnet.readers.network import Network
from wilnet.readers.spellings import as_index, numbered_ids
from wilnet.readers.tables import names
from wilnet.readers.tables.table import Table
from wilnet.readers.tables.typed import as_file_text


def from_adjacency(matrix: Any, options: InputOptions) -> Network:
    # SciPy tidies a matrix in place when it compares it, hence the copy.
    graph, cleaning = from_matrix(
        matrix.copy() != 0 if options.unweighted else matrix, directed=options.directed
    )
    return Network(graph, cleaning, pd.RangeIndex(graph.node_count), in_id_order=True)


def memberships(matrix: Any) -> list[Any]:
    """From a column for each class: each row's class from 0, or a tuple if there are several."""
    held = sparse.csr_array(matrix > 0)  # which NaN is not
    held.eliminate_zeros()
    rows = [row.tolist() for row in np.split(held.indices, held.indptr[1:-1])]
    return [tuple(row) if len(row) > 1 else row[0] if row else None for row in rows]


def with_row_numbers(network: Network) -> Network:
    """Ids for a file that has none."""
    network.nodes = numbered_ids(len(network.nodes))
    network.other_ids["row numbers from 1"] = numbered_ids(len(network.nodes), 1)
    return network


def matrix_in_table(table: Table, options: InputOptions) -> Network | None:
    """The graph, if the table is a square of numbers, with or without names around it."""
    first_used = table.used_columns[0]
    first_row, *rows = (row[first_used:] for row in table.sample)
    numbers = [cell for row in rows[:10] for cell in row[1:] if cell]
    is_labelled = all(row and row[0] in first_row[1:] for row in rows)
    is_numeric = bool(numbers) and all(map(names.is_number, numbers))
    could_be = len(rows) <= len(first_row) and (is_numeric or (is_labelled and len(rows) > 3))
    is_even = {len(row) for row in rows} == {len(first_row)}
    if _names_ends(first_row, options) or not (
        (could_be and is_even) or options.format == "matrix"
    ):
        return None
    had_header = table.has_header
    for has_header in (True, False) if options.header is None else (options.header,):
        table.has_header = had_header or has_header
        frame = table.load().set_axis(table.columns, axis=1)
        frame = frame.iloc[:, first_used:].reset_index(drop=True)
        if not table.has_header:
            frame.columns = pd.RangeIndex(frame.shape[1])
        if network := matrix_in_frame(frame, options, table.delimiter):
            network.notes[:0] = table.notes
            return network if table.has_header else with_row_numbers(network)
    table.has_header = had_header
    return None


def matrix_in_frame(
    frame: pd.DataFrame, options: InputOptions, delimiter: str | None = None
) -> Network | None:
    size = len(frame)
    headings: list[Any] = list(frame.columns)
    if size < 2 or frame.shape[1] not in (size, size + 1) or _names_ends(headings, options):
        return None
    if frame.shape[1] > size:
        if names.is_number(str(headings[0])):  # a first row of data, not a corner
            return None
        frame, headings = (
            frame.iloc[:, 1:].set_axis(as_index(frame.iloc[:, 0].tolist())),
            headings[1:],
        )
    is_numbered = isinstance(frame.index, pd.RangeIndex)
    order = None if is_numbered else _column_order(frame.index.tolist(), headings)
    if order is None and not is_numbered and options.format != "matrix":
        return None
    cells = pd.Series(frame.to_numpy(dtype=object)[:, order or slice(None)].ravel())
    try:
        weights = parse_weights(
            cells.where(cells != "", 0).infer_objects(),
            lambda cell: f"Row {cell // size + 1}, column {cell % size + 1} of the matrix",
            options.decimal,
            delimiter,
        ).reshape(size, size)
    except WilnetError:
        if order is None and options.format != "matrix":
            return None
        raise
    is_named = order is not None and (size > 3 or not names.is_default_header(headings))
    if not is_named and options.format != "matrix" and not _is_evident(weights, headings):
        return None
    network = from_adjacency(weights, options)
    if headings != list(range(size)) or not is_numbered:
        network.nodes, network.in_id_order = (
            as_index(headings) if is_numbered else frame.index,
            False,
        )
    if not network.nodes.is_unique:
        raise WilnetError("Two rows of the matrix have one name. Rename one.")
    network.notes.append("Read as an adjacency matrix.")
    return network


def _names_ends(headings: Sequence[object], options: InputOptions) -> bool:
    if options.format == "matrix":
        return False
    chosen = options.source_column, options.target_column, options.weight_column
    is_short = len(headings) < 4 or any(
        names.plain(name) in names.WEIGHT_NAMES for name in headings
    )
    is_edge_header = is_short and bool(names.end_columns(headings)) and headings[0] != ""
    return any(name is not None for name in chosen) or is_edge_header


def _column_order(row_names: list[Any], headings: list[Any]) -> list[int] | None:
    """The column of each row's node, if the columns name the same nodes."""
    rows, columns = [as_file_text(n) for n in row_names], [as_file_text(n) for n in headings]
    if len(set(rows)) == len(rows) and set(rows) == set(columns):
        positions = {name: position for position, name in enumerate(columns)}
        return [positions[name] for name in rows]
    # R turns the headings 7 and "Ann Lee" into X7 and Ann.Lee.
    pairs = zip(map(names.plain, rows), map(names.plain, columns), strict=True)
    return list(range(len(rows))) if all(c in (r, f"x{r}") for r, c in pairs) else None


def _is_evident(weights: Any, headings: list[Any]) -> bool:
    """Without names on both sides, a square of numbers could be a short list of edges."""
    is_symmetric, has_no_loops = np.array_equal(weights, weights.T), not weights.diagonal().any()
    is_binary = np.isin(weights, (0, 1)).all()
    if len(set(map(str, headings))) < len(headings):
        return False
    if len(weights) < 4:
        return len(weights) == 3 and has_no_loops and bool(is_symmetric or is_binary)
    return bool(is_symmetric or has_no_loops or is_binary or len(weights) > 10)
