"""Networks that are already in memory: SciPy, NumPy, networkx and pandas."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from wilnet.errors import WilnetError
from wilnet.graph import from_matrix
from wilnet.options import InputOptions
from wilnet.readers.graphs.edge_columns import choose_columns
from wilnet.readers.graphs.numbering import from_ends
from wilnet.readers.graphs.records import Records
from wilnet.readers.graphs.weights import parse_weights
from wilnet.readers.network import Network, as_texts


def from_object(graph: Any, options: InputOptions) -> Network:
    if sparse.issparse(graph) or isinstance(graph, np.ndarray):
        return from_adjacency(graph, options)
    if isinstance(graph, pd.DataFrame):
        return _from_frame(graph, options)
    if hasattr(graph, "is_multigraph"):  # networkx, without the time it takes to import
        records = Records(dict(graph.nodes(data=True)))
        records.edges = [(u, v, data, "The edge") for u, v, data in graph.edges(data=True)]
        return records.network(options, [])
    raise WilnetError(
        f"Cannot read a graph from a {type(graph).__name__}. Pass a SciPy sparse matrix, "
        "a NumPy array, a networkx graph, a DataFrame of edges or a path."
    )


def from_adjacency(matrix: Any, options: InputOptions) -> Network:
    # SciPy tidies a matrix in place when it compares it, hence the copy.
    graph, cleaning = from_matrix(matrix.copy() != 0 if options.unweighted else matrix)
    return Network(graph, cleaning, pd.RangeIndex(graph.node_count), in_id_order=True)


def numbered_ids(count: int, first: int = 0) -> pd.Index:
    """Row numbers as text, like every id that comes from a file."""
    return as_texts(np.arange(first, first + count))


def _from_frame(frame: pd.DataFrame, options: InputOptions) -> Network:
    if len(frame) > 3 and frame.index.is_unique and frame.index.equals(frame.columns):
        network = from_adjacency(frame.to_numpy(), options)
        network.nodes, network.in_id_order = frame.index, False
        return network
    notes: list[str] = []
    columns: list[Any] = list(frame.columns)
    if columns == [0, 1, 2]:
        columns = ["source", "target", "weight"]
    first, second, weight = choose_columns(columns, range(len(columns)), options, notes)

    def place(position: int) -> str:
        return f"Row {frame.index[position]}"

    weights = (
        None if weight is None else parse_weights(frame.iloc[:, weight], place, options.decimal)
    )
    return from_ends(
        frame.iloc[:, first], frame.iloc[:, second], weights, place, notes, as_text=False
    )
