"""Read lists of members: ids as people paste them, a table of ids and list names, or GMT."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from wilnet.errors import WilnetError
from wilnet.graph import Array
from wilnet.options import InputOptions
from wilnet.readers.detect import TYPED_TABLES, WORKBOOKS, detect
from wilnet.readers.network import Network
from wilnet.readers.nodes.id_column import ids_of, split_columns
from wilnet.readers.nodes.label_table import open_node_table
from wilnet.readers.nodes.matching import NodeIds, find_nodes
from wilnet.readers.source import Source, opened
from wilnet.readers.spellings import as_index, as_texts, is_missing
from wilnet.readers.tables import names
from wilnet.readers.tables.typed import as_frame, json_frame, load_json, read_typed

Lists = dict[Any, list[Any]]  # ids by the name of their list; None names the only one
_HEADINGS = (*names.ID_NAMES, "member", "seed", "symbol", "genesymbol")
_BULLET = re.compile(r"^\s*([-*•]|\d+[.)])\s+")


@dataclass(frozen=True, eq=False)
class Members:
    nodes: Array
    absent: list[Any]


def read_members(members: Any, network: Network, options: InputOptions) -> dict[Any, Members]:
    lists = _lists(members, NodeIds(network), options)
    ids = as_index([node for each in lists.values() for node in each])
    if ids.empty:
        raise WilnetError("No members were given. List the ids of a few.")
    found = find_nodes(network, ids, "member")
    parts = np.split(found, np.cumsum([len(each) for each in lists.values()])[:-1])
    return {
        name: Members(
            part[part >= 0], [node for node, at in zip(each, part, strict=True) if at < 0]
        )
        for (name, each), part in zip(lists.items(), parts, strict=True)
    }


def _lists(members: Any, ids: NodeIds, options: InputOptions) -> Lists:
    if isinstance(members, str) and not os.path.exists(os.path.expanduser(members)):
        pasted = _pasted(members, ids)
        if ids.share(as_index(pasted)):
            return {None: pasted}
    if isinstance(members, str | os.PathLike):
        with opened(members, options.label_part, "--label-part") as source:
            return _read(source, ids, options)
    if (frame := as_frame(members)) is not None:
        return _from_frame(frame, ids, options)
    if isinstance(members, Mapping) and all(map(_is_collection, members.values())):
        return {name: list(each) for name, each in members.items()}
    if isinstance(members, Mapping):
        return _grouped(list(members), list(members.values()))
    if isinstance(members, pd.Series) and members.dtype == bool:
        return {None: members.index[members].tolist()}
    if not _is_collection(members):
        raise WilnetError(
            "The members must be a list of node ids, a dict of such lists, or a path."
        )
    listed = members.tolist() if hasattr(members, "tolist") else members
    return {None: [node for node in listed if not is_missing(node)]}


def _is_collection(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str)


def lists_by_line(source: Source, options: InputOptions) -> Lists | None:
    """GMT has a name, a description and the members on each line; .cmty only the members."""
    if source.suffix not in (".gmt", ".cmty"):
        return None
    lines = [line for line in source.utf8(options.encoding).decode().split("\n") if line.strip()]
    if source.suffix == ".cmty":
        return {str(number): line.split() for number, line in enumerate(lines, 1)}
    lists: Lists = {}
    for name, *rest in (line.split("\t") for line in lines):
        lists.setdefault(name.strip(), []).extend(filter(None, map(str.strip, rest[1:])))
    return lists


def _read(source: Source, ids: NodeIds, options: InputOptions) -> Lists:
    if (lists := lists_by_line(source, options)) is not None:
        return lists
    kind = detect(source)
    if kind == "json":
        document = load_json(source, options.encoding)
        is_table = isinstance(document, list) and any(map(_is_collection, document))
        return _lists(json_frame(document) if is_table else document, ids, options)
    if kind in TYPED_TABLES:
        return _from_frame(read_typed(source, kind), ids, options)
    is_chosen = options.id_column is not None or options.label_column is not None
    text = "" if kind in WORKBOOKS else source.utf8(options.encoding).decode()
    pasted = _pasted(text, ids)
    if not is_chosen and 2 * sum(map(bool, map(_BULLET.match, text.splitlines()))) > len(pasted):
        return {None: pasted}
    try:
        table = open_node_table(source, ids, options)
        frame = table.load().set_axis(table.columns, axis=1).iloc[:, table.used_columns]
    except WilnetError:
        if is_chosen or not pasted:
            raise
        return {None: pasted}
    # Ids may be pasted in rows and columns too, but then all columns name nodes, and each once.
    shares = [ids.share(ids_of(column[column != ""])) for _, column in frame.items()]
    is_grid = min(shares) > 0.5 and len(set(pasted)) > 0.9 * len(pasted) and not table.has_header
    is_mostly_ids = bool(pasted) and ids.share(as_index(pasted)) > 0.6 and not _names_lists(frame)
    if pasted and not is_chosen and (is_grid or is_mostly_ids or frame.shape[1] == 1):
        return {None: pasted}
    return _from_frame(frame, ids, options)


def _names_lists(frame: pd.DataFrame) -> bool:
    return any(
        0 < column[column != ""].nunique() <= (column != "").sum() / 2
        for _, column in frame.items()
    )


def _pasted(text: str, ids: NodeIds) -> list[str]:
    """Split at whatever leaves the most nodes: line ends, punctuation, or spaces too."""
    lines = [_BULLET.sub("", line).strip() for line in text.splitlines()]
    lines = [line for line in lines if not line.startswith("#") or line.split()[0] in ids]
    if lines and names.plain(lines[0]).removesuffix("s") in _HEADINGS and lines[0] not in ids:
        lines = lines[1:]
    best: tuple[float, list[str]] = (-1, [])
    for separators in ("\n", "[\n,;|\t]", r"[\s,;|]"):
        cells = [cell.strip() for cell in re.split(separators, "\n".join(lines))]
        for tokens in (cells, [cell.strip("[]{}() '\"") for cell in cells]):
            tokens = [token for token in tokens if token]
            found = round(ids.share(as_index(tokens)) * len(tokens)) if tokens else 0
            best = (found, tokens) if found > best[0] else best
    return best[1]


def _from_frame(frame: pd.DataFrame, ids: NodeIds, options: InputOptions) -> Lists:
    if frame.shape[1] == 1:
        listed = ids_of(frame.iloc[:, 0].dropna()).tolist()
        return {None: [node for node in listed if node != ""]}
    wanted = None
    if options.label_column is not None:
        wanted = names.find_column(list(frame), options.label_column, "--label-column")
    position, rest = split_columns(
        frame, ids, options.id_column, class_position=wanted, may_repeat=True
    )
    members = ids_of(frame.iloc[:, position]).tolist()
    # A column that says something different of each member is a score or a remark.
    naming = [i for i in rest if len(as_texts(frame.iloc[:, i]).unique()) < len(frame)]
    if wanted is None and len(naming) > 1:
        raise WilnetError("Several columns could name the lists. Choose with --label-column.")
    if wanted is None and not naming:
        return {None: members}
    return _grouped(members, frame.iloc[:, naming[0] if wanted is None else wanted].tolist())


def _grouped(members: list[Any], list_names: list[Any]) -> Lists:
    lists: Lists = {}
    for node, name in zip(members, list_names, strict=True):
        if not is_missing(name) and name != "":
            lists.setdefault(name, []).append(node)
    return lists
