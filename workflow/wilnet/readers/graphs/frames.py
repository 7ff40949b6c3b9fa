"""A table with typed columns: a list of edges, or an adjacency matrix."""

from typing import Any

import pandas as pd

from wilnet.options import InputOptions
from wilnet.readers.detect import detect
from wilnet.readers.graphs.edge_columns import choose_columns, side_names
from wilnet.readers.graphs.kinds import kinds_in
from wilnet.readers.graphs.matrices import incidence_in_frame, matrix_in_frame
from wilnet.readers.graphs.numbering import from_ends
from wilnet.readers.graphs.weights import parse_weights
from wilnet.readers.network import Network
from wilnet.readers.source import Source
from wilnet.readers.spellings import as_index, as_texts
from wilnet.readers.tables import names
from wilnet.readers.tables.typed import read_typed


def read_typed_edges(source: Source, options: InputOptions) -> Network:
    frame = read_typed(source, options.format or detect(source))
    return from_frame(frame, options, source.notes, as_text=True)


def from_frame(
    frame: pd.DataFrame, options: InputOptions, notes: list[str], *, as_text: bool
) -> Network:
    if options.two_mode:
        if network := incidence_in_frame(frame, options, as_text):
            return network
    elif network := matrix_in_frame(frame, options):
        if as_text:
            network.nodes = as_index(as_texts(network.nodes))
        return network
    rows = frame.index
    if frame.shape[1] < 2 or (rows.nlevels == 2 and names.end_columns(rows.names)):
        frame = frame.reset_index(allow_duplicates=True)  # as after a groupby on the ends
    columns: list[Any] = list(frame.columns)

    def sample(column: int) -> list[str]:
        return list(as_texts(frame.iloc[:1000, column]).to_pylist())

    first, second, weight = choose_columns(columns, range(len(columns)), sample, options, notes)

    def place(position: int, side: int | None = None) -> str:
        return f"Row {rows[position]}"

    weights = None
    if weight is not None:
        weights = parse_weights(
            frame.iloc[:, weight], place, options.decimal, signed=options.signed
        )
    ends = frame.iloc[:, first], frame.iloc[:, second]
    kinds = kinds_in(frame, columns, (first, second, weight), options, notes)
    sides = side_names(columns[first], columns[second])
    return from_ends(
        *ends, weights, place, notes, options, as_text=as_text, kinds=kinds, sides=sides
    )
