"""Read an edge list: find its columns, and number its nodes."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np
import pandas as pd

from wilnet.errors import WilnetError, quote_some
from wilnet.graph import Array, from_edges
from wilnet.options import InputOptions
from wilnet.readers import names
from wilnet.readers.network import Network, as_index, as_seen, id_order, merge_spellings
from wilnet.readers.source import Source
from wilnet.readers.table import Table
from wilnet.readers.weights import parse_weights
from wilnet.readers.workbook import is_workbook, sheet_text
from wilnet.support.threads import in_threads

_NETWORKX_DATA = re.compile(rb"(?m)[ \t]\{(?:.*?'weight': (?:np\.\w+\()?([^,})]+))?.*\}$")
_DIGIT = re.compile(r"\d")
_NUMBERED = re.compile(r"(.*?)(\d+|[ab])")


def read_edge_table(source: Source, options: InputOptions) -> Network:
    delimiter: str | None
    if is_workbook(source):
        text, delimiter = sheet_text(source, has_edge_header), "\t"
    else:
        text, delimiter = source.utf8(options.encoding), options.delimiter
        if _NETWORKX_DATA.search(text[:10_000]):
            text = _NETWORKX_DATA.sub(lambda found: found[0][:1] + (found[1] or b"1"), text)
            text = text if b"'weight'" in source.content else re.sub(rb"(?m)[ \t]1$", b"", text)
    table = Table(text, delimiter, lambda row: _header_test(row, options), source.notes)
    if delimiter is None:
        table.accept_stray_spaces()
    if options.header is not None:
        table.has_header = options.header or table.has_commented_header
    else:
        table.has_header = table.has_commented_header or _starts_with_header(table, options)
    columns = _table_columns(table, options, is_konect=text.startswith(b"% "))
    network = _read_rows(table, *columns, options, is_bipartite=text.startswith(b"% bip"))
    if options.header is None and not table.has_header:
        _doubt_first_row(network, [table.cells(column, 0)[0] for column in columns[:2]])
    return network


def _doubt_first_row(network: Network, ends: list[str]) -> None:
    """A header with unusual names reads as an edge between two nodes that have no other."""
    if any(map(names.is_number, ends)) or network.graph.edge_count < 2:
        return
    nodes = network.nodes.get_indexer(as_index(ends))
    if (nodes >= 0).all() and (network.graph.neighbour_counts[nodes] == 1).all():
        network.notes.append(
            f"Took the first row ({quote_some(ends)}) as an edge, though its nodes have no "
            "other. If it is a header, give --header."
        )


def _read_rows(
    table: Table,
    first: int,
    second: int,
    weight: int | None,
    options: InputOptions,
    is_bipartite: bool,
) -> Network:
    has_plain_weights = weight is None or (table.delimiter != ";" and options.decimal != ",")
    if (
        has_plain_weights
        and not is_bipartite
        and (found := table.scan_edges(first, second, weight))
    ):
        with suppress(WilnetError):  # the general reader below can name the line
            return _numbered(*found, str, table.notes, as_text=True)
    frame = table.load()

    def place(position: int) -> str:
        return f"Line {table.line(frame.index[position])}"

    ends = frame[first], frame[second]
    if is_bipartite:  # KONECT numbers each side from 1
        ends = "left:" + ends[0].astype(str), "right:" + ends[1].astype(str)
        table.notes.append("The graph is bipartite: its ids are prefixed 'left:' and 'right:'.")
    weights = None
    if weight is not None:
        weights = parse_weights(frame[weight], place, options.decimal, table.delimiter)
    return from_ends(*ends, weights, place, table.notes, as_text=True)


def has_edge_header(rows: list[list[str]]) -> bool:
    return any(names.end_columns(row) for row in rows[:12])


def _header_test(row: list[str], options: InputOptions) -> int:
    plain = [names.plain(cell) for cell in row]
    wanted = [options.source_column, options.target_column]
    if all(name and not str(name).isdecimal() and names.plain(name) in plain for name in wanted):
        return 2
    ends = names.end_columns(row)
    # 'node1, node2' may be column names, or two nodes.
    return 0 if not ends else 1 if plain[ends[0][0]][-1] in "1a" else 2


def _starts_with_header(table: Table, options: InputOptions) -> bool:
    row, used = table.sample[0], table.used_columns
    verdict = _header_test(row, options)
    named = [options.source_column, options.target_column, options.weight_column]
    if verdict == 2 or any(name in row and not str(name).isdecimal() for name in named):
        return True
    if len(used) < 2 or len(row) <= used[1]:
        return False
    if not row[used[0]]:
        return True  # above a column of row numbers
    ends = [row[column] for column in used[:2]]
    others = set(table.cells(used[0]) + table.cells(used[1]))
    if set(ends) & others or all(map(names.is_number, ends)):
        return False
    if any(names.plain(cell) in names.WEIGHT_NAMES for cell in row[used[1] + 1 :]):
        return True
    stems = [_NUMBERED.fullmatch(names.plain(cell)) for cell in ends]
    stem = stems[0][1] if stems[0] and stems[1] and stems[0][1] == stems[1][1] else ""
    is_series = bool(stem) and any(names.plain(other).startswith(stem) for other in others)
    if verdict and not is_series:
        return True
    over_numbers = any(
        column < len(row)
        and not names.is_number(row[column])
        and (cells := [cell for cell in table.cells(column) if cell])
        and all(map(names.is_number, cells))
        for column in used
    )
    if over_numbers:
        table.notes.append(f"Took the first row ({quote_some(row)}) as a header; see --no-header.")
    return over_numbers


def _table_columns(
    table: Table, options: InputOptions, is_konect: bool
) -> tuple[int, int, int | None]:
    columns, used = table.columns, table.used_columns
    if len(used) < 2:
        raise WilnetError(
            f"An edge needs two columns, but lines look like {quote_some(table.sample[-1])}. "
            "Name the separator with --delimiter, or the format with --format."
        )
    if table.has_header:
        return choose_columns(columns, used, options, table.notes)
    first, second = (
        default if wanted is None else names.find_column(columns, wanted, option)
        for default, wanted, option in (
            (used[0], options.source_column, "--source-column"),
            (used[1], options.target_column, "--target-column"),
        )
    )
    rest = [column for column in used if column not in (first, second)]
    if options.unweighted:
        return first, second, None
    if options.weight_column is not None or not rest:
        return first, second, names.weight_column(columns, options.weight_column)
    if options.target_column is not None and not names.is_number(table.cells(rest[0], 0)[0]):
        return first, second, None
    if len(rest) > 1 and not is_konect:
        raise WilnetError(
            f"It has {len(used)} columns and no header ({quote_some(table.sample[0])}). Number "
            "them with --source-column, --target-column, and --weight-column or --unweighted."
        )
    if not any(map(_DIGIT.search, table.cells(rest[0], 0))) and len(table.sample) > 1:
        raise WilnetError(
            f"Line {table.line(0)}: column {rest[0] + 1} holds no weights "
            f"({quote_some(table.sample[0])}). Give --unweighted to ignore it, or --target-column "
            "if it holds the targets."
        )
    table.notes.append(f"Took column {rest[0] + 1} as the weight; --unweighted ignores it.")
    return first, second, rest[0]


def choose_columns(
    columns: Sequence[object], used: Sequence[int], options: InputOptions, notes: list[str]
) -> tuple[int, int, int | None]:
    """The source, target and weight among named columns."""
    pairs = names.end_columns(columns)
    spare = [i for i in used if names.plain(columns[i]) not in names.WEIGHT_NAMES]
    if options.weight_column is not None:
        spare = [i for i in spare if i != names.weight_column(columns, options.weight_column)]
    if not pairs and len(spare) == 2:
        pairs = [(spare[0], spare[1])]
    elif (
        len(pairs) > 1
        and len(main := [p for p in pairs if names.plain(columns[p[0]]) == "source"]) == 1
    ):
        pairs = main
    first, second = pairs[0] if len(pairs) == 1 else (None, None)
    if options.source_column is not None:
        first = names.find_column(columns, options.source_column, "--source-column")
    if options.target_column is not None:
        second = names.find_column(columns, options.target_column, "--target-column")
    if first is None or second is None or first == second:
        raise WilnetError(
            f"Cannot tell which of the columns {quote_some(columns, 20)} are the ends of an edge. "
            "Name them with --source-column and --target-column."
        )
    weight = None
    if not options.unweighted:
        weight = names.weight_column(columns, options.weight_column, (first, second))
    role = "no weights" if weight is None else f"weights from {columns[weight]!r}"
    unused = [columns[i] for i in used if i not in (first, second, weight)]
    ignored = f"; not used: {quote_some(unused)}" if unused else ""
    notes.append(f"Edges from {columns[first]!r} and {columns[second]!r}, {role}{ignored}.")
    return first, second, weight


def from_ends(
    sources: pd.Series,
    targets: pd.Series,
    weights: Array | None,
    place: Callable[[int], str],
    notes: list[str],
    *,
    as_text: bool,
) -> Network:
    """Number the nodes in id order, and build the graph."""
    if sources.dtype != targets.dtype:
        sources, targets = sources.astype(object), targets.astype(object)
    ends = np.stack([sources.to_numpy(), targets.to_numpy()])
    return _numbered(ends, weights, None, place, notes, as_text=as_text)


def _numbered(
    ends: Array,
    weights: Array | None,
    distinct: Array | None,
    place: Callable[[int], str],
    notes: list[str],
    *,
    as_text: bool,
) -> Network:
    """`ends` is 2 x edges, and holds ids, or else positions in `distinct`."""
    count, codes = ends.shape[1], ends.ravel()
    if not count:
        raise WilnetError("It lists no edges. Check that it is complete, or give --no-header.")
    if (
        distinct is None
        and codes.dtype.kind == "i"
        and codes.min() >= 0
        and (top := int(codes.max())) < 4 * codes.size
    ):
        present = np.zeros(top + 1, dtype=bool)  # a table is faster than hashing
        _by_piece(lambda piece: present.put(piece, True), codes)
        distinct, ranks = np.flatnonzero(present), np.cumsum(present, dtype=np.int32) - 1
    else:
        if distinct is None:
            codes, distinct = pd.factorize(codes, use_na_sentinel=False)
        distinct, codes = _checked_ids(distinct, codes, lambda end: place(end % count), as_text)
        order = id_order(as_index(distinct).infer_objects())
        distinct, ranks = distinct[order], np.argsort(order).astype(np.int32)
    numbers = np.empty(codes.size, dtype=np.int32)
    _by_piece(lambda piece, out: ranks.take(piece, out=out, mode="clip"), codes, numbers)
    graph, cleaning = from_edges(distinct.size, numbers[:count], numbers[count:], weights)
    if as_text and distinct.dtype != object:  # only the scanner yields numbers
        from wilnet.readers.scanner import spell

        distinct = spell(distinct)
    ids = as_index(distinct if as_text else distinct.tolist())
    return Network(graph, cleaning, ids, notes=notes, in_id_order=True)


def _by_piece(function: Callable[..., object], *arrays: Array) -> None:
    """NumPy widens indices to 64 bits; in pieces, the copy stays in the cache."""
    pieces = arrays[0].size // 200_000 + 1
    in_threads(function, *(np.array_split(array, pieces) for array in arrays))


def _checked_ids(
    distinct: Array, codes: Array, place: Callable[[int], str], as_text: bool
) -> tuple[Array, Array]:
    if as_text and distinct.dtype == object:
        if any(as_seen(text) != text for text in distinct):
            merged, distinct = merge_spellings(distinct)
            codes = merged[codes]
        for code in (code for code, text in enumerate(distinct) if "\n" in text):
            raise WilnetError(
                f"{place(int(np.argmax(codes == code)))}: a node id runs over several lines. "
                "Look for a stray quotation mark."
            )
    blank = pd.isna(distinct)
    if distinct.dtype == object:
        blank[~blank] = distinct[~blank] == ""
    if blank.any():
        raise _no_id(place(int(blank[codes].argmax())))
    return distinct, codes


def _no_id(place: str) -> WilnetError:
    return WilnetError(
        f"{place} lacks one end of its edge. Complete or remove it, or check --delimiter."
    )
