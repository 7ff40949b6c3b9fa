"""Read an edge list from delimited text or a sheet."""

import re

from wilnet.errors import WilnetError, quote_some
from wilnet.options import InputOptions
from wilnet.readers.graphs.edge_columns import (
    has_edge_header,
    header_test,
    side_names,
    starts_with_header,
    table_columns,
)
from wilnet.readers.graphs.kinds import kinds_in
from wilnet.readers.graphs.matrices import incidence_in_table, matrix_in_table
from wilnet.readers.graphs.numbering import from_ends
from wilnet.readers.graphs.weights import parse_weights
from wilnet.readers.network import Network
from wilnet.readers.source import Source
from wilnet.readers.spellings import as_index
from wilnet.readers.tables import names
from wilnet.readers.tables.layout import Hints
from wilnet.readers.tables.table import Table
from wilnet.readers.tables.workbook import is_workbook

_NETWORKX_DATA = re.compile(rb"(?m)[ \t]\{(?:.*?'weight': (?:np\.\w+\()?([^,})]+))?.*\}$")


def read_edge_table(source: Source, options: InputOptions) -> Network:
    table = _open(source, options)
    if network := (incidence_in_table if options.two_mode else matrix_in_table)(table, options):
        return network
    if options.format == "matrix":
        raise WilnetError(
            "An adjacency matrix has as many rows as columns. Check that it is whole, or if they "
            "are different things, give --two-mode."
        )
    if options.header is not None:
        table.has_header |= options.header
    else:
        table.has_header = table.has_header or starts_with_header(table, options)
    try:
        columns = table_columns(table, options, is_konect=table.text.startswith(b"% "))
        network = _read_rows(table, *columns, options, is_bipartite=table.text.startswith(b"% bip"))
    except WilnetError as error:
        if table.has_header or len({len(list(filter(None, row))) for row in table.sample}) == 1:
            raise
        hint = "If each line is a node and its neighbours, give --format adjlist."
        raise WilnetError(f"{error} {hint}") from None
    if options.header is None and not table.has_header and not network.sides:
        _doubt_first_row(network, [table.cells(column, 0)[0] for column in columns[:2]])
    return network


def _open(source: Source, options: InputOptions) -> Table:
    hints = Hints(
        lambda row: header_test(row, options),
        delimiter=options.delimiter,
        comments=options.comments,
    )
    if is_workbook(source):
        return Table.from_sheet(source, hints, has_edge_header)
    text = source.utf8(options.encoding)
    if _NETWORKX_DATA.search(text[:10_000]):
        text = _NETWORKX_DATA.sub(lambda found: found[0][:1] + (found[1] or b"1"), text)
        text = text if b"'weight'" in source.content else re.sub(rb"(?m)[ \t]1$", b"", text)
    table = Table(text, hints, source.notes)
    if options.delimiter is None:
        table.accept_stray_spaces()
    return table


def _doubt_first_row(network: Network, ends: list[str]) -> None:
    """A header with unusual names reads as an edge between two nodes that have no other."""
    if (any(map(names.is_number, ends)) and ends != ["0", "1"]) or network.graph.edge_count < 2:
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
    frame = table.load()

    def place(position: int, side: int | None = None) -> str:
        return table.place(frame.index[position], None if side is None else (first, second)[side])

    ends = frame[first], frame[second]
    if is_bipartite and not options.two_mode:  # KONECT numbers each side from 1
        ends = "left:" + ends[0].astype(str), "right:" + ends[1].astype(str)
        table.notes.append("The graph is bipartite: its ids are prefixed 'left:' and 'right:'.")
    weights = None
    if weight is not None:
        weights = parse_weights(
            frame[weight], place, options.decimal, table.delimiter, signed=options.signed
        )
    columns, notes = table.columns, table.notes
    kinds = kinds_in(frame, columns, (first, second, weight), options, notes)
    sides = side_names(*((columns[first], columns[second]) if table.has_header else ("", "")))
    return from_ends(*ends, weights, place, notes, options, as_text=True, kinds=kinds, sides=sides)
