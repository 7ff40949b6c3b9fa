"""Read a file of labels, by node id or by line order, and choose the class column."""

import re
from collections.abc import Sequence

import pandas as pd

from wilnet.errors import WilnetError, count_of, quote_some
from wilnet.options import InputOptions
from wilnet.readers.graphs.edge_columns import has_edge_header
from wilnet.readers.graphs.objects import numbered_ids
from wilnet.readers.network import Network, as_index
from wilnet.readers.source import Source, opened
from wilnet.readers.tables import names
from wilnet.readers.tables.table import Table
from wilnet.readers.tables.workbook import is_workbook, sheet_text
from wilnet.support import limits
from wilnet.support.files import PathLike


def read_label_file(path: PathLike, network: Network, options: InputOptions) -> pd.Series:
    """Classes as text, indexed by node id."""
    with opened(path, options.label_part, "--label-part") as source:
        source.notes = network.notes
        ids = _id_texts(network)

        def names_nodes(rows: list[list[str]]) -> bool:
            return not has_edge_header(rows) and any(
                cell.strip() in ids for row in rows for cell in row
            )

        delimiter: str | None
        if is_workbook(source):
            text, delimiter = sheet_text(source, names_nodes), "\t"
        else:
            text, delimiter = source.utf8(options.encoding), options.delimiter
        if re.search(rb"(?im)^\s*\*vertices\b", text[:4096]) or source.suffix == ".clu":
            return _by_line_order(source, text, network, options)
        table = Table(
            text,
            delimiter,
            lambda row: _header_test(row, ids, options),
            network.notes,
            ids.__contains__,
        )
        if (
            len(table.used_columns) == 2
            and has_edge_header(table.sample[:1])
            and not ids.intersection(table.sample[0])
            and options.id_column is None
        ):
            raise WilnetError(
                f"Its columns ({quote_some(table.sample[0])}) are those of an edge list. Give the "
                "edges first and the classes after --labels, or name the ids with --id-column."
            )
        is_konect = source.name.startswith("ent.") and not _header_test(
            table.sample[0], ids, options
        )
        if len(table.used_columns) == 1 or is_konect:
            return _by_line_order(source, text, network, options)
        if options.label_header is None:
            table.has_header = table.has_commented_header or _starts_with_header(
                table, ids, options
            )
        else:
            table.has_header = options.label_header or table.has_commented_header
        frame = table.load().map(str.strip).set_axis(table.columns, axis=1)
        labels = from_label_frame(
            frame.iloc[:, table.used_columns] if _by_name(options) else frame, network, options
        )
        for row, (node, label) in enumerate(
            zip(labels.index.tolist(), labels.tolist(), strict=True)
        ):
            if (label and not node) or "\n" in node + label:
                raise WilnetError(
                    f"Line {table.line(frame.index[row])} has a class but no node id, or a cell "
                    "that runs over several lines. Complete it, or look for a stray quotation mark."
                )
        return labels[labels.index != ""]


def _by_name(options: InputOptions) -> bool:
    return not any(str(column).isdecimal() for column in (options.id_column, options.label_column))


def _id_texts(network: Network) -> set[str]:
    indexes = [network.nodes, *network.other_ids.values()]
    return {str(node) for index in indexes for node in index.tolist()}


def _header_test(row: list[str], ids: set[str], options: InputOptions) -> int:
    if row and row[0] in ids:
        return 0
    plain = {names.plain(cell) for cell in row if not names.is_number(cell)} - {""}
    id_names = {*names.ID_NAMES, names.plain(options.id_column or "")}
    class_names = {*names.CLASS_NAMES, names.plain(options.label_column or "")} - {"y"}
    return bool(plain & id_names) + bool(plain & class_names)


def _starts_with_header(table: Table, ids: set[str], options: InputOptions) -> bool:
    row = table.sample[0]
    if _header_test(row, ids, options) or not row[table.used_columns[0]]:
        return True
    first, *rest = [column for column in table.used_columns if column < len(row)]
    if ids.intersection(row) or names.is_number(row[first]):
        return False
    if any(row[column] in table.cells(column) or not row[column] for column in rest):
        return False
    if not any(cell in ids for column in table.used_columns for cell in table.cells(column)):
        return False
    table.notes.append(
        f"Took the labels' first row ({quote_some(row)}) as a header; see --no-label-header."
    )
    return True


def from_label_frame(frame: pd.DataFrame, network: Network, options: InputOptions) -> pd.Series:
    columns = list(frame.columns)
    wanted = None
    if options.label_column is not None:
        wanted = names.find_column(columns, options.label_column, "--label-column")
    if options.id_column is not None:
        id_column = names.find_column(columns, options.id_column, "--id-column")
    else:
        id_column = _id_column(frame, network, [i for i in range(len(columns)) if i != wanted])
    rest = [i for i in range(len(columns)) if i != id_column]
    if wanted is None:
        wanted = rest[0] if len(rest) == 1 else rest[class_column(frame.iloc[:, rest])]
    network.notes.append(
        f"Ids from column {columns[id_column]!r}, classes from {columns[wanted]!r}."
    )
    return pd.Series(
        frame.iloc[:, wanted].to_numpy(), index=as_index(frame.iloc[:, id_column].tolist())
    )


def _id_column(frame: pd.DataFrame, network: Network, candidates: Sequence[int]) -> int:
    """The column that names the most nodes, among those with a usual name if any does."""
    if not candidates:
        raise WilnetError("The labels need a column of node ids beside the classes. Add one.")
    ids = _id_texts(network)
    matches = {i: len(ids.intersection(map(str, frame.iloc[:, i].tolist()))) for i in candidates}
    named = [i for i in candidates if names.plain(frame.columns[i]) in names.ID_NAMES]
    if len(candidates) == 2 and not named and matches[candidates[0]]:
        return candidates[0]
    pool = [i for i in named if matches[i]] or (
        candidates if any(matches.values()) else named or candidates
    )
    best = [i for i in pool if matches[i] == max(matches[other] for other in pool)]
    rivals = [i for i in best if not frame.iloc[:, i].equals(frame.iloc[:, best[0]])]
    if rivals and matches[best[0]] and "id" not in names.plain(frame.columns[best[0]]):
        raise WilnetError(
            f"The node ids could be in {quote_some(frame.columns[best])}. Choose with --id-column."
        )
    return best[0]


def class_column(frame: pd.DataFrame) -> int:
    """The one column that looks like classes: its values repeat, and its name decides a tie."""
    counts = {}
    for position in range(frame.shape[1]):
        values = frame.iloc[:, position].dropna().map(str)
        values = values[values != ""]
        distinct = values.nunique()
        is_sparse = len(values) < len(frame) or len(frame) < 4
        if 0 < distinct <= limits.limit("WILNET_MAX_CLASSES") and (
            is_sparse or distinct < len(values)
        ):
            counts[position] = (distinct, len(values))
    plain = [names.plain(column) for column in frame.columns]
    # In network tools `label` is most often a name, and `y` a coordinate.
    named = [
        i
        for i, (distinct, filled) in counts.items()
        if plain[i] in names.CLASS_NAMES
        and not (plain[i] == "y" and "x" in plain)
        and (distinct <= filled / 2 or filled < len(frame) or plain[i] != "label")
    ]
    grouping = [
        i
        for i, (distinct, filled) in counts.items()
        if distinct <= filled / 2 or filled < len(frame) / 2
    ]
    candidates = named or grouping or list(counts)
    if len(candidates) == 1:
        return candidates[0]
    if not frame.shape[1]:
        raise WilnetError("No classes were given. Name a file of known classes with --labels.")
    listed = [f"{frame.columns[i]!r} ({count_of(counts[i][0], 'value')})" for i in candidates]
    raise WilnetError(
        f"The class could be {', '.join(listed)}. Choose with --label-column."
        if listed
        else f"None of {quote_some(frame.columns, 20)} looks like a class. "
        "Choose one with --label-column, or name a file of known classes with --labels."
    )


def _by_line_order(
    source: Source, text: bytes, network: Network, options: InputOptions
) -> pd.Series:
    lines = [line.strip() for line in text.decode().removesuffix("\n").split("\n")]
    lines = [line.strip('"') for line in lines if not line.startswith(("%", "#", "*"))]
    ids = network.nodes
    if network.in_id_order:  # line i is the node numbered i
        if not all(str(node).isdecimal() for node in ids.tolist()):
            raise WilnetError(
                "It has one column, but the graph's nodes have names, not line numbers. "
                "Give two columns, node id and class, or name the separator with --delimiter."
            )
        first, last = min(int(ids[0]), 1), int(ids[-1])
        count = max(last + 1 - first, len(lines) * source.name.startswith("ent."))
        limits.check_node_count(count)
        ids = numbered_ids(count, first)
    while len(lines) > len(ids) and not lines[-1]:
        lines.pop()
    if options.label_header or (len(lines) == len(ids) + 1 and lines[0] not in lines[1:]):
        lines = lines[1:]
    if len(lines) != len(ids):
        raise WilnetError(
            f"It has one column, so it is read as one class per node, but it has {len(lines):,} "
            f"lines for {len(ids):,} nodes. Give two columns, node id and class."
        )
    network.notes.append(f"Classes by line order: the first line is node {ids[0]!r}.")
    return pd.Series(lines, index=ids, dtype=object)
