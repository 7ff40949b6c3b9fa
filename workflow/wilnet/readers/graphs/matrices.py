"""Adjacency matrices: in memory, or laid out as a table."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from wilnet.data.dataset import Side
from wilnet.data.spellings import as_index, as_texts, is_number, numbered_ids
from wilnet.errors import WilnetError, warn
from wilnet.graph import from_matrix
from wilnet.notices import Notice
from wilnet.options import Input, InputOptions
from wilnet.readers.graphs.edge_arrays import from_edge_array
from wilnet.readers.graphs.numbering import Rows, from_ends
from wilnet.readers.graphs.weights import parse_weights
from wilnet.readers.network import EdgeColumns, Network
from wilnet.readers.tables import names
from wilnet.readers.tables.table import Table
from wilnet.readers.tables.typed import as_file_text

ROW, COLUMN = "row", "column"


def from_adjacency(matrix: Any, options: InputOptions) -> Network:
    is_real = matrix.ndim == 2 and matrix.dtype.kind in "biuf"
    if is_real and is_pairs(matrix) and options.format != "matrix":
        note = Notice("graph.read_as_pairs")
        return from_pairs(matrix, options).with_notes(note)
    if is_real and options.two_mode:
        return from_incidence(matrix, options, *map(pd.RangeIndex, matrix.shape))
    if is_real and options.signed and matrix.shape[0] == matrix.shape[1]:
        return _from_entries(sparse.coo_array(matrix), 0, options)
    # SciPy tidies a matrix in place when it compares it, hence the copy.
    matrix = matrix.copy() != 0 if options.unweighted else matrix
    graph, cleaning = from_matrix(matrix, directed=options.directed)
    nodes = pd.RangeIndex(graph.node_count)
    return Network(graph, cleaning, nodes, in_id_order=True).with_inputs(Input.MATRIX)


def is_pairs(array: Any) -> bool:
    """Return whether it is two rows or columns of node numbers, and hardly a matrix of ties."""
    is_long = isinstance(array, np.ndarray) and array.ndim == 2 == min(array.shape) < array.size / 2
    return bool(is_long and array.dtype.kind in "iuf" and array.max() > 1 and not (array % 1).any())


def from_pairs(
    array: Any, options: InputOptions, *, as_text: bool = False, columns: EdgeColumns | None = None
) -> Network:
    ends = np.asarray(array if len(array) == 2 else array.T)
    if not options.two_mode:
        return from_edge_array(ends, None, 0, options)
    rows = Rows("Edge {}".format, [], as_text, has_header=False)
    sides = [pd.Series(end.astype(np.int64)) for end in ends]
    return from_ends(sides, options, rows, columns=columns).with_inputs(Input.MATRIX)


def from_incidence(
    matrix: Any, options: InputOptions, rows: pd.Index, columns: pd.Index
) -> Network:
    """Read a matrix whose rows are the nodes of one mode, and whose columns are the other's."""
    if not (rows.is_unique and columns.is_unique):
        raise WilnetError(Notice("graph.incidence_names_repeat"))
    network = _from_entries(sparse.coo_array(matrix), len(rows), options)
    return replace(network.with_sides(Side(ROW, rows), Side(COLUMN, columns)), in_id_order=False)


def _from_entries(entries: sparse.coo_array, first_column: int, options: InputOptions) -> Network:
    def place(entry: int) -> str:
        return f"Row {entries.row[entry]}, column {entries.col[entry]}"

    values = entries.data != 0 if options.unweighted else entries.data
    weights = parse_weights(pd.Series(values), place, options)
    ends = np.array([entries.row, entries.col.astype(np.int64) + first_column])
    network = from_edge_array(ends, weights, first_column + entries.shape[1], options)
    return network.with_inputs(Input.MATRIX)


def memberships(matrix: Any) -> list[Any]:
    """Return each row's class from a column for each, or a tuple if it has several."""
    held = sparse.csr_array(matrix > 0)  # which NaN is not
    held.eliminate_zeros()
    rows = [row.tolist() for row in np.split(held.indices, held.indptr[1:-1])]
    return [tuple(row) if len(row) > 1 else row[0] if row else None for row in rows]


def with_row_numbers(network: Network) -> Network:
    """Return the network of a file that has no ids, with its row numbers in their place."""
    count = len(network.nodes)
    other_ids = {"row numbers from 1": numbered_ids(count, 1)}
    return replace(network, nodes=numbered_ids(count), other_ids=other_ids)


def matrix_in_table(table: Table, options: InputOptions) -> Network | None:
    """Return the graph, if the table is a square of numbers, with or without names around it."""
    first_used = table.used_columns[0]
    first_row, *rows = (row[first_used:] for row in table.sample)
    numbers = [cell for row in rows[:10] for cell in row[1:] if cell]
    is_labelled = all(row and row[0] in first_row[1:] for row in rows)
    is_numeric = bool(numbers) and all(map(is_number, numbers))
    could_be = len(rows) <= len(first_row) and (is_numeric or (is_labelled and len(rows) > 3))
    is_even = {len(row) for row in rows} == {len(first_row)}
    if _names_ends(first_row, options) or not (
        (could_be and is_even) or options.format == "matrix"
    ):
        return None
    had_header = table.has_header
    for has_header in (True, False) if options.header is None else (options.header,):
        table.has_header = had_header or has_header
        frame = table.frame()
        frame = frame.iloc[:, first_used:].reset_index(drop=True)
        if not table.has_header:
            frame.columns = pd.RangeIndex(frame.shape[1])
        if network := matrix_in_frame(frame, options, table.delimiter):
            network = network.with_notes(earlier=table.notes)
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
        if is_number(str(headings[0])):  # a first row of data, not a corner
            return None
        frame = frame.iloc[:, 1:].set_axis(as_index(frame.iloc[:, 0].tolist()))
        headings = headings[1:]
    is_numbered = isinstance(frame.index, pd.RangeIndex)
    order = None if is_numbered else _column_order(frame.index.tolist(), headings)
    if order is None and not is_numbered and options.format != "matrix":
        return None
    cells = pd.Series(frame.to_numpy(dtype=object)[:, order or slice(None)].ravel())
    try:
        # A negative one is refused below, once this is known to be a matrix.
        cells, any_sign = cells.where(cells != "", 0).infer_objects(), replace(options, signed=True)
        weights = parse_weights(cells, _cell_in(size), any_sign, delimiter).reshape(size, size)
    except WilnetError:
        if order is None and options.format != "matrix":
            return None
        raise
    is_named = order is not None and (size > 3 or not names.is_default_header(headings))
    if not is_named and options.format != "matrix" and not _is_evident(weights, headings):
        return None
    if not options.unweighted:
        parse_weights(pd.Series(weights.ravel()), _cell_in(size), options)
    network = from_adjacency(weights, options)
    if headings != list(range(size)) or not is_numbered:
        nodes = as_index(headings) if is_numbered else frame.index
        network = replace(network, nodes=nodes, in_id_order=False)
    if not network.nodes.is_unique:
        raise WilnetError(Notice("graph.matrix_names_repeat"))
    return network.with_notes(Notice("graph.read_as_matrix"))


def _cell_in(width: int) -> Callable[[int], str]:
    return lambda cell: f"Row {cell // width + 1}, column {cell % width + 1} of the matrix"


def incidence_in_table(table: Table, options: InputOptions) -> Network | None:
    first_row, *rows = table.sample
    if _names_ends(first_row, options) or not _is_incidence([row[1:] for row in rows], options):
        return None
    if options.header is None:  # numbered columns differ, as the cells of a row hardly would
        is_named = not all(map(is_number, filter(None, first_row[1:])))
        table.has_header |= is_named or not first_row[0] or len({*first_row}) == len(first_row)
    else:
        table.has_header |= options.header
    frame = table.frame().iloc[:, table.used_columns[0] :]
    if not table.has_header:
        frame.columns = numbered_ids(frame.shape[1])
    network = _from_cells(frame.set_axis(numbered_ids(len(frame))), True, options, table.delimiter)
    return network.with_notes(earlier=table.notes)


def incidence_in_frame(frame: pd.DataFrame, options: InputOptions, as_text: bool) -> Network | None:
    rows = frame.iloc[:200, 1:].astype(object).to_numpy(na_value=0).tolist()
    cells = [[str(int(cell) if isinstance(cell, bool) else cell) for cell in row] for row in rows]
    # Named rows of numbers are a matrix however narrow: edges have no names.
    is_named = frame.index.nlevels == 1 and frame.index.inferred_type == "string"
    is_named &= all(kind.kind in "biuf" for kind in frame.dtypes)
    if _names_ends(list(frame.columns), options) or not (is_named or _is_incidence(cells, options)):
        return None
    if as_text:
        frame = frame.set_axis(as_index(as_texts(frame.index))).rename(columns=str)
    return _from_cells(frame, str(frame.index[0]) == "0", options)


def _is_incidence(rows: list[list[str]], options: InputOptions) -> bool:
    """Return whether three or more columns hold numbers or marks, with too many zeros for edges."""
    cells = [cell for row in rows[:200] for cell in row]
    if options.format == "matrix" or not cells:
        return options.format == "matrix"
    filled = [cell for cell in cells if cell.strip("0.,")]
    is_sparse = len(rows[0]) >= 3 and len(filled) < 0.75 * len(cells)
    is_second_full = all(row and row[0].strip("0.,") for row in rows[:200])  # as ids would be
    is_marked = len({cell.casefold() for cell in filled}) == 1  # as by an x
    return is_sparse and not is_second_full and (is_marked or all(map(is_number, filled)))


def _from_cells(
    frame: pd.DataFrame, may_name_rows: bool, options: InputOptions, delimiter: str | None = None
) -> Network:
    first, name = as_texts(frame.iloc[:, 0]), ROW
    if may_name_rows and len(first.unique()) == len(first):
        ids, name = as_index(frame.iloc[:, 0].tolist()), str(frame.columns[0])
        is_counted = frame.columns.equals(numbered_ids(frame.shape[1]))
        frame = frame.iloc[:, 1:].set_axis(as_index(first) if delimiter else ids)
        if is_counted:
            frame.columns, name = numbered_ids(frame.shape[1]), ROW
    cells = pd.Series(frame.to_numpy(dtype=object).ravel())
    cells = cells.where(cells.notna() & (cells != ""), 0)
    marks = {str(cell).casefold() for cell in cells.unique()} - {"0"}
    if len(marks) == 1 and not is_number(mark := marks.pop()) and mark not in ("false", "no"):
        cells = (cells.astype(str) != "0").astype(int)
    for last in (frame.index[-1], frame.columns[-1]):
        if names.plain(last) in names.TOTALS:
            warn(Notice("graph.total_as_node", name=last))
    weights = parse_weights(cells.infer_objects(), _cell_in(frame.shape[1]), options, delimiter)
    network = from_incidence(weights.reshape(frame.shape), options, frame.index, frame.columns)
    rows, columns = network.sides
    name = str(frame.index.name or (ROW if names.is_row_names(name) else name))
    sides = Side(name, rows.ids), Side(str(frame.columns.name or COLUMN), columns.ids)
    note = Notice("graph.read_as_incidence", rows=len(frame), columns=frame.shape[1])
    return network.with_sides(*sides).with_notes(note)


def _names_ends(headings: Sequence[object], options: InputOptions) -> bool:
    if options.format == "matrix":
        return False
    chosen = options.source_column, options.target_column, options.weight_column
    is_short = len(headings) < 4 or not {*map(names.plain, headings)}.isdisjoint(names.WEIGHT_NAMES)
    is_edge_header = is_short and bool(names.end_columns(headings)) and headings[0] != ""
    return any(name is not None for name in chosen) or is_edge_header


def _column_order(row_names: list[Any], headings: list[Any]) -> list[int] | None:
    """Return the column of each row's node, if the columns name the same nodes."""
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
