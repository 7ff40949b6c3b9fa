"""Tables whose columns have types: Parquet, Feather and JSON files, and Polars or Arrow objects."""

import json
import re
from typing import Any

import pandas as pd
import pyarrow as pa

from wilnet.data.spellings import as_index, is_missing
from wilnet.errors import WilnetError
from wilnet.notices import Notice
from wilnet.readers.source import Source
from wilnet.readers.tables.names import ID_NAMES, plain
from wilnet.system import limits


def as_frame(table: Any) -> pd.DataFrame | None:
    """Return a pandas, Polars or Arrow table as a DataFrame; None for anything else."""
    if isinstance(table, pd.DataFrame):
        return table
    if hasattr(table, "collect_schema") and hasattr(table, "collect"):  # Polars' LazyFrame
        table = table.collect()
    if hasattr(table, "__arrow_c_stream__") and hasattr(table, "schema"):
        return _from_arrow(pa.table(table))
    return None


def _from_arrow(table: pa.Table) -> pd.DataFrame:
    for position, field in enumerate(table.schema):
        kind = field.type.value_type if pa.types.is_dictionary(field.type) else field.type
        if kind != field.type:  # Polars' categories have a layout that pandas does not take
            plain_kind = pa.large_string() if "string" in str(kind) else kind
            values = pa.array(table.column(position).to_pylist(), plain_kind)
            table = table.set_column(position, field.name, values)
        elif pa.types.is_nested(kind) and re.search("_view|dictionary", str(kind)):  # likewise
            values = pa.array(table.column(position).to_pylist())
            table = table.set_column(position, field.name, values)
    # Beside a missing value, whole numbers would become floats, and long ids lose digits.
    return table.to_pandas(integer_object_nulls=True)


def read_typed(source: Source, kind: str, encoding: str | None = None) -> pd.DataFrame:
    if kind == "json":
        return json_frame(load_json(source, encoding))
    if kind == "feather":
        return _from_arrow(pa.ipc.open_file(source.content).read_all())
    from pyarrow import parquet

    file = parquet.ParquetFile(pa.BufferReader(source.content))
    groups = map(file.metadata.row_group, range(file.num_row_groups))
    cells = file.metadata.num_rows * file.metadata.num_columns
    limits.check_unpacked_size(max(sum(group.total_byte_size for group in groups), 4 * cells))
    return _from_arrow(file.read())


def load_json(source: Source, encoding: str | None) -> Any:
    """Load one document, or a list of one for each line. GeoJSON gives its properties."""
    text = source.utf8(encoding)
    try:
        try:
            document = json.loads(text)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise
            document = [json.loads(line) for line in text.splitlines() if line.strip()]
    except json.JSONDecodeError as error:
        raise WilnetError(Notice("files.json_malformed", cause=error)) from None
    if not (isinstance(document, dict) and document.get("type") == "FeatureCollection"):
        return document
    items = document["features"]
    has_ids = any(str(each.get("id", row)) != str(row) for row, each in enumerate(items))
    return [({"id": e.get("id")} if has_ids else {}) | (e.get("properties") or {}) for e in items]


def json_frame(document: Any) -> pd.DataFrame:
    """Make a table from rows, from pandas' layouts, or from a value or a row for each id."""
    if isinstance(document, dict) and isinstance(document.get("data"), list):
        axes = document.get("index"), document.get("columns")
        return pd.DataFrame(document["data"], *axes, dtype=object)
    is_by_column = isinstance(document, dict) and any(
        plain(key) in ID_NAMES and isinstance(value, list) for key, value in document.items()
    )
    if isinstance(document, list) or is_by_column:
        return pd.DataFrame(document, dtype=object)
    if not isinstance(document, dict) or not document:
        raise WilnetError(Notice("files.json_without_table"))
    if all(isinstance(value, dict) for value in document.values()):
        frame = pd.DataFrame(document, dtype=object)
        # pandas puts the columns outside, most programs the ids; there are more ids.
        is_counted = list(frame.index) == [str(row) for row in range(len(frame))]
        return frame.T if frame.shape[1] > frame.shape[0] and not is_counted else frame
    return pd.DataFrame({"value": list(document.values())}, as_index(list(document)), dtype=object)


def as_file_text(value: Any) -> Any:
    """Return a typed cell as the text that a CSV file would hold; 7.0 is 7. A list stays one."""
    if is_missing(value):
        return None
    if hasattr(value, "__len__") and not isinstance(value, str | bytes):
        return tuple(map(as_file_text, value))
    if isinstance(value, float):
        return str(value).removesuffix(".0")
    return (value.decode(errors="replace") if isinstance(value, bytes) else str(value)).strip()
