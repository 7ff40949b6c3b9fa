"""Files that describe the nodes line by line, without ids."""

import pandas as pd

from wilnet.errors import WilnetError
from wilnet.options import InputOptions
from wilnet.readers.network import Network
from wilnet.readers.spellings import is_text, numbered_ids
from wilnet.support import limits


def ids_by_line(network: Network, line_count: int, is_konect: bool = False) -> pd.Index | None:
    """The node that each line stands for; None if the nodes have names and no order."""
    ids = network.nodes
    if not network.in_id_order or isinstance(ids, pd.RangeIndex):
        return ids
    if not all(str(node).isdecimal() for node in ids.tolist()):
        return None
    # Line i is the node numbered i. Where the numbering's start is sure, more may follow.
    first, last = min(int(ids[0]), 1), int(ids[-1])
    is_open = is_konect or (first == 0 and not network.other_ids)
    count = max(last + 1 - first, line_count * is_open)
    limits.check_node_count(count)
    return numbered_ids(count, first) if is_text(ids) else pd.RangeIndex(first, first + count)


def classes_by_line(name: str, text: bytes, network: Network, options: InputOptions) -> pd.Series:
    lines = [line.strip() for line in text.decode().removesuffix("\n").split("\n")]
    marks = ("*",) if options.comments is False else ("%", "#", "*")
    lines = [line.strip('"') for line in lines if not line.startswith(marks)]
    if (ids := ids_by_line(network, 0)) is None:
        raise WilnetError(
            "It has one column, but the graph's nodes have names, not line numbers. "
            "Give two columns, node id and class, or name the separator with --delimiter."
        )
    while len(lines) > len(ids) and not lines[-1]:
        lines.pop()
    is_header = len(lines) > len(ids) and lines[0] not in lines[1:]
    if is_header if options.label_header is None else options.label_header:
        lines = lines[1:]
    ids = ids_by_line(network, len(lines), name.startswith("ent."))
    if ids is None or len(lines) != len(ids):
        raise WilnetError(
            f"It has one column, so it is read as one class per node, but it has {len(lines):,} "
            f"lines for {len(network.nodes):,} nodes. Give two columns, node id and class."
        )
    network.notes.append(f"Classes by line order: the first line is node {ids[0]!r}.")
    return pd.Series(lines, index=ids, dtype=object)
