"""Lines, rows and sequences that describe the nodes in turn, without ids."""

import numpy as np
import pandas as pd

from wilnet.data.spellings import as_index, as_texts, id_order, is_text, numbered_ids
from wilnet.errors import WilnetError, warn
from wilnet.notices import Notice
from wilnet.options import Input, InputOptions
from wilnet.readers.nodes.matching import NodeRegistry
from wilnet.readers.tables import names


def ids_by_line(registry: NodeRegistry, count: int, is_numbered: bool = False) -> pd.Index:
    """Return the node that each of `count` lines stands for, or else raise an error.

    Where the graph lists only edges, line i is the node numbered i, and the last line must be the
    last node. Rows that are `is_numbered`, as a matrix's are, may go on to nodes without edges.
    """
    ids, expected = registry.nodes, _expected_count(registry)
    if has_own_order(registry):
        if count == expected:
            return ids
    elif not all(str(node).isdecimal() for node in ids.tolist()):
        raise WilnetError(Notice("ids.no_order"))
    else:
        first = min(int(ids[0]), 1)
        if count == expected or (count > expected and is_numbered and first == 0):
            numbers = pd.RangeIndex(first, first + count)
            return numbered_ids(count, first) if is_text(ids) else numbers
    numbering = f", numbered up to {ids[-1]}" if expected > len(ids) else ""
    raise WilnetError(
        Notice("ids.row_count", row_count=count, node_count=len(ids), numbering=numbering)
    )


def _expected_count(registry: NodeRegistry) -> int:
    """A gap in the numbering is a node without edges."""
    ends = [str(node) for node in registry.nodes[[0, -1]]]
    if has_own_order(registry) or not all(map(str.isdecimal, ends)):
        return len(registry.nodes)
    return int(ends[1]) + 1 - min(int(ends[0]), 1)


def has_own_order(registry: NodeRegistry) -> bool:
    """Return whether the graph declares its nodes, and does not merely list edges."""
    is_counted = isinstance(registry.nodes, pd.RangeIndex)
    return is_counted or not registry.in_id_order or bool(registry.network.other_ids)


def note_order(registry: NodeRegistry, ids: pd.Index, what: str) -> None:
    """Say which node each row went to, and warn if sorted ids would be another order."""
    registry.notes.append(Notice("ids.by_order", what=what, ids=ids))
    if registry.in_id_order or isinstance(ids, pd.RangeIndex) or (np.diff(id_order(ids)) > 0).all():
        return
    if not as_index(as_texts(ids)).is_monotonic_increasing:
        warn(Notice("ids.order_in_doubt", what=what, ids=ids))


def classes_by_line(
    name: str, text: bytes, registry: NodeRegistry, options: InputOptions
) -> pd.Series:
    """Return the lines of a file with one column, by the node that each stands for."""
    registry.inputs |= Input.LABEL_TEXT | Input.TEXT
    lines = [line.strip() for line in text.decode().removesuffix("\n").split("\n")]
    marks = ("*",) if options.comments is False else ("%", "#", "*")
    lines = [line.strip('"') for line in lines if not line.startswith(marks)]
    starts = [int(options.label_header or 0)]
    if options.label_header is None and lines and lines[0] not in lines[1:]:
        is_heading = names.plain(lines[0]) in names.CLASS_NAMES and len(lines[0]) > 2
        starts = [1] if is_heading else [0, 1]
    # Blank lines at the end may be unknown classes, or nothing.
    filled = max((number for number, line in enumerate(lines, 1) if line), default=0)
    expected, causes = _expected_count(registry), []
    for start in starts:
        end = min(len(lines), max(filled, start + expected))
        try:
            ids = _konect_ids(registry, end - start) if name.startswith("ent.") else None
            ids = ids_by_line(registry, end - start) if ids is None else ids
        except WilnetError as error:
            causes.append(error.notice)
            continue
        if start and options.label_header is None:
            registry.notes.append(Notice("labels.skipped_first_line", line=lines[0][:40]))
        registry.notes.append(Notice("labels.by_line", first=ids[0]))
        return pd.Series(lines[start:end], index=ids, dtype=object)
    raise WilnetError(Notice("labels.one_column", cause=causes[0]))


def _konect_ids(registry: NodeRegistry, count: int) -> pd.Index | None:
    """KONECT numbers from 1, and its `ent.` files list the nodes without edges too."""
    ids = numbered_ids(count, 1)
    return ids if not has_own_order(registry) and registry.nodes.difference(ids).empty else None
