"""Read an edge list from delimited text or a sheet."""

import re
from contextlib import suppress

from wilnet.errors import WilnetError, quote_some
from wilnet.options import InputOptions
from wilnet.readers.graphs.edge_columns import (
    has_edge_header,
    header_test,
    starts_with_header,
    table_columns,
)
from wilnet.readers.graphs.numbering import from_ends, from_stacked_ends
from wilnet.readers.graphs.weights import parse_weights
from wilnet.readers.network import Network, as_index
from wilnet.readers.source import Source
from wilnet.readers.tables import names
from wilnet.readers.tables.table import Table
from wilnet.readers.tables.workbook import is_workbook, sheet_text

_NETWORKX_DATA = re.compile(rb"(?m)[ \t]\{(?:.*?'weight': (?:np\.\w+\()?([^,})]+))?.*\}$")


def read_edge_table(source: Source, options: InputOptions) -> Network:
    delimiter: str | None
    if is_workbook(source):
        text, delimiter = sheet_text(source, has_edge_header), "\t"
    else:
        text, delimiter = source.utf8(options.encoding), options.delimiter
        if _NETWORKX_DATA.search(text[:10_000]):
            text = _NETWORKX_DATA.sub(lambda found: found[0][:1] + (found[1] or b"1"), text)
            text = text if b"'weight'" in source.content else re.sub(rb"(?m)[ \t]1$", b"", text)
    table = Table(text, delimiter, lambda row: header_test(row, options), source.notes)
    if delimiter is None:
        table.accept_stray_spaces()
    if options.header is not None:
        table.has_header = options.header or table.has_commented_header
    else:
        table.has_header = table.has_commented_header or starts_with_header(table, options)
    columns = table_columns(table, options, is_konect=text.startswith(b"% "))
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
            return from_stacked_ends(*found, str, table.notes, as_text=True)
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
