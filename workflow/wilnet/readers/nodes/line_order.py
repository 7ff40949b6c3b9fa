"""Lines, rows and sequences that describe the nodes in turn, without ids."""

import numpy as np
import pandas as pd

from wilnet.data.spellings import as_index, as_texts, id_order, is_text, numbered_ids
from wilnet.errors import WilnetError, count_of, quote_some, warn
from wilnet.options import InputOptions
from wilnet.readers.network import Network
from wilnet.readers.tables import names


def ids_by_line(network: Network, count: int, is_numbered: bool = False) -> pd.Index:
    """The node that each of `count` lines stands for, or else an error.

    Where the graph lists only edges, line i is the node numbered i, and the last line must be the
    last node. Rows that are `is_numbered`, as a matrix's are, may go on to nodes without edges.
    """
    ids, expected = network.nodes, _expected_count(network)
    if has_own_order(network):
        if count == expected:
            return ids
    elif not all(str(node).isdecimal() for node in ids.tolist()):
        raise WilnetError("The graph's nodes have names, and no order.")
    else:
        first = min(int(ids[0]), 1)
        if count == expected or (count > expected and is_numbered and first == 0):
            numbers = pd.RangeIndex(first, first + count)
            return numbered_ids(count, first) if is_text(ids) else numbers
    numbering = f", numbered up to {ids[-1]}" * (expected > len(ids))
    raise WilnetError(f"There are {count_of(count, 'row')} for {len(ids):,} nodes{numbering}.")


def _expected_count(network: Network) -> int:
    """A gap in the numbering is a node without edges."""
    ends = [str(node) for node in network.nodes[[0, -1]]]
    if has_own_order(network) or not all(map(str.isdecimal, ends)):
        return len(network.nodes)
    return int(ends[1]) + 1 - min(int(ends[0]), 1)


def has_own_order(network: Network) -> bool:
    """Whether the graph declares its nodes, and does not merely list edges."""
    is_counted = isinstance(network.nodes, pd.RangeIndex)
    return is_counted or not network.in_id_order or bool(network.other_ids)


def note_order(network: Network, ids: pd.Index, what: str) -> None:
    """Say which node each row went to, and warn if sorted ids would be another order."""
    order = f"{what} follow the order of the graph's nodes: {quote_some(ids, 3)}."
    network.notes.append(order)
    if network.in_id_order or isinstance(ids, pd.RangeIndex) or (np.diff(id_order(ids)) > 0).all():
        return
    if not as_index(as_texts(ids)).is_monotonic_increasing:
        warn(
            f"{order} Sorted ids would be another order. If that is the one you meant, give a "
            "table with a column of node ids."
        )


def classes_by_line(name: str, text: bytes, network: Network, options: InputOptions) -> pd.Series:
    lines = [line.strip() for line in text.decode().removesuffix("\n").split("\n")]
    marks = ("*",) if options.comments is False else ("%", "#", "*")
    lines = [line.strip('"') for line in lines if not line.startswith(marks)]
    starts = [int(options.label_header or 0)]
    if options.label_header is None and lines and lines[0] not in lines[1:]:
        is_heading = names.plain(lines[0]) in names.CLASS_NAMES and len(lines[0]) > 2
        starts = [1] if is_heading else [0, 1]
    # Blank lines at the end may be unknown classes, or nothing.
    filled = max((number for number, line in enumerate(lines, 1) if line), default=0)
    expected, causes = _expected_count(network), []
    for start in starts:
        end = min(len(lines), max(filled, start + expected))
        try:
            ids = _konect_ids(network, end - start) if name.startswith("ent.") else None
            ids = ids_by_line(network, end - start) if ids is None else ids
        except WilnetError as error:
            causes.append(error)
            continue
        if start and options.label_header is None:
            network.notes.append(f"Skipped the labels' first line ({lines[0][:40]!r}) as a header.")
        network.notes.append(f"Classes by line order: the first line is node {ids[0]!r}.")
        network.labels_by_line = True
        return pd.Series(lines[start:end], index=ids, dtype=object)
    raise WilnetError(
        f"It has one column, so it is read as one class per node. {causes[0]} Give two "
        "columns, node id and class, or name the separator with --delimiter."
    )


def _konect_ids(network: Network, count: int) -> pd.Index | None:
    """KONECT numbers from 1, and its `ent.` files list the nodes without edges too."""
    ids = numbered_ids(count, 1)
    return ids if not has_own_order(network) and network.nodes.difference(ids).empty else None
