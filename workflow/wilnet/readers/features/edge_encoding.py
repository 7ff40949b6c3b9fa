"""Type the edges' columns like any other, and turn them into features of the nodes."""

from dataclasses import replace

import numpy as np
import pandas as pd

from wilnet.errors import WilnetError
from wilnet.graph import Array
from wilnet.notices import Notice
from wilnet.options import Input, InputOptions, as_list
from wilnet.readers.columns.column import ID, NUMBER, TIME, VECTOR, Column
from wilnet.readers.columns.deciding import Rules, decide, marks_of
from wilnet.readers.columns.times import DATE, SECONDS_PER_DAY
from wilnet.readers.features.choice import given_types
from wilnet.readers.features.edge_aggregates import aggregates
from wilnet.readers.features.encoding import Encoded
from wilnet.readers.network import EdgeRows
from wilnet.readers.nodes.matching import NodeRegistry
from wilnet.readers.tables import names
from wilnet.wording import quote_some

_TIME_WORDS = {"time", "timestamp", "date", "datetime", "ts", "at"}
_UNIX_SECONDS = 1e8, 4e9  # from 1973 to 2096


def encode_edges(
    edges: EdgeRows, registry: NodeRegistry, options: InputOptions
) -> tuple[Encoded, list[Column]]:
    """Return each node's aggregates of its edges, and the edges' columns as they were read."""
    registry.inputs |= Input.TYPED_COLUMNS
    dropped = names.each(options.drop_features, [*edges.columns])
    chosen = {n: c for n, c in edges.columns.items() if names.position_of(dropped, n) is None}
    series = [cells for cells in chosen.values() if isinstance(cells, pd.Series)]
    marks = marks_of(series, options.decimal, edges.delimiter)
    rules = Rules(marks, as_list(options.feature_missing), options.date_order, "edge feature")
    read, columns = [], []
    for name, cells in chosen.items():
        types = [kind for each, kind in given_types(options) if names.is_same(each, name)]
        column = _typed(name, cells, rules, types[-1] if types else None)
        read.append(column)
        if column.type != ID:
            columns.append(replace(column, name=f"column {name}" if name.isdecimal() else name))
    network = registry.network
    is_directed = options.directed and not network.sides and network.is_directed is not False
    encoded = aggregates(edges, columns, len(registry.nodes), is_directed)
    ways = [way for way, is_used in (("direction", is_directed), ("kind", edges.kinds)) if is_used]
    origin = quote_some(each.name for each in columns) or "counts alone"
    grouping = f", by {' and '.join(ways)}" if ways else ""
    registry.notes.append(
        Notice("features.of_edges", origin=origin, count=len(encoded.names), grouping=grouping)
    )
    return encoded, read


def _typed(name: str, cells: pd.Series | Array, rules: Rules, wanted: str | None) -> Column:
    if not isinstance(cells, pd.Series):
        if cells.dtype.kind not in "biuf" or wanted not in (None, VECTOR):
            raise WilnetError(Notice("features.edge_feature_not_vector", name=name))
        is_given = np.isfinite(cells) & ~np.isin(cells, rules.missing_numbers)
        return Column(name, VECTOR, np.where(is_given, cells, np.nan))
    cells = cells.infer_objects()
    column = decide(name, cells, rules, None if wanted == TIME else wanted)
    if column.type != NUMBER:
        return decide(name, cells, rules, TIME) if wanted == TIME != column.type else column
    given = column.values[column.is_given]
    is_unix = given.size and _UNIX_SECONDS[0] < given.min() <= given.max() < _UNIX_SECONDS[1]
    may_be_time = name.isdecimal() or _TIME_WORDS & {*names.words(name)}
    if is_unix and (wanted == TIME or (not wanted and may_be_time)):
        return Column(name, TIME, column.values / SECONDS_PER_DAY, unit=DATE)
    return replace(column, type=TIME, unit="", warning=None) if wanted == TIME else column
