"""Read lists of members: ids as people paste them, a table of ids and list names, or GMT."""

import os
import re
from collections.abc import Mapping, Sequence
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from wilnet.data.spellings import as_index, is_text
from wilnet.data.targets import MemberList, Members, Target
from wilnet.errors import WilnetError, warn
from wilnet.graph import Array
from wilnet.notices import Notice, Option
from wilnet.options import Input, InputOptions
from wilnet.readers.columns.lists import is_collection
from wilnet.readers.detect import TYPED_TABLES, WORKBOOKS, detect
from wilnet.readers.missing import marks_in
from wilnet.readers.nodes.id_column import ids_of
from wilnet.readers.nodes.line_order import ids_by_line, note_order
from wilnet.readers.nodes.matching import (
    NodeIds,
    NodeRegistry,
    describes_node,
    find_nodes,
    near_misses,
)
from wilnet.readers.nodes.tables import open_node_table
from wilnet.readers.source import Source, opened
from wilnet.readers.tables.typed import as_file_text, as_frame, json_frame, load_json, read_typed
from wilnet.readers.targets.gene_sets import named_lists
from wilnet.readers.targets.member_tables import Lists, as_mask, from_frame
from wilnet.wording import as_hint

_BULLET = re.compile(r"^\s*([-*•]|\d+[.)])\s+")


def read_members(registry: NodeRegistry, members: Any, options: InputOptions) -> Members:
    """Read the lists of members. An id that names no node is kept apart, and adds none."""
    return Members(_read_lists(members, registry, options, "member", ()), len(registry.nodes))


def _read_lists(
    members: Any, registry: NodeRegistry, options: InputOptions, what: str, ignored: Sequence[Any]
) -> dict[Any, MemberList]:
    registry.inputs |= Input.LISTS
    lists = _lists(members, registry, options, what, ignored)
    if isinstance(members, str | os.PathLike):
        lists = {name: list(map(as_file_text, each)) for name, each in lists.items()}
    for name, each in lists.items():
        each = _unmasked(each, registry)
        lists[name] = list(compress(each, describes_node(as_index(each), registry, what)))
    if options.one_list:
        lists = {None: [node for each in lists.values() for node in each]}
    ids = as_index([node for each in lists.values() for node in each])
    if ids.empty:
        raise WilnetError(Notice("members.none_given", what=what))
    found = find_nodes(registry, ids, what)
    hints = near_misses(registry.nodes, ids[found < 0])
    members, parts = {}, np.split(found, np.cumsum([*map(len, lists.values())])[:-1])
    for (name, each), part in zip(lists.items(), parts, strict=True):
        absent = list(compress(each, part < 0))
        near = {node: hints[str(node)] for node in absent if str(node) in hints}
        members[name] = MemberList(part[part >= 0], absent, near)
    return members


def read_chosen(
    registry: NodeRegistry, options: InputOptions, target: Target, id_column: str | None = None
) -> Array | None:
    """Return a mask of the nodes of `only`, which are read like members.

    The options for the label table do not apply, and a column of the target marks no choice.
    """
    if options.only is None:
        return None
    own = InputOptions(id_column=id_column, encoding=options.encoding, one_list=options.one_list)
    only = np.zeros(len(registry.nodes), dtype=bool)
    lists = _read_lists(options.only, registry, own, "chosen node", target.source.headings)
    for chosen in lists.values():
        only[chosen.nodes] = True
        if chosen.absent:
            warn(
                Notice(
                    "members.chosen_absent",
                    count=len(chosen.absent),
                    ids=chosen.absent,
                    hint=as_hint(chosen.hints),
                )
            )
    return only


def _unmasked(listed: list[Any], registry: NodeRegistry) -> list[Any]:
    """A list of yes and no marks the members among the nodes in turn."""
    mask = as_mask(pd.Series(listed, dtype=object)) if len(listed) > 2 else None
    if mask is None:
        return listed
    try:
        ids = ids_by_line(registry, len(listed), is_numbered=True)
    except WilnetError as error:
        raise WilnetError(Notice("members.mask_length", cause=error.notice)) from None
    note_order(registry, ids, "marks of yes and no")
    return list(ids[mask].tolist())


def _lists(
    members: Any, registry: NodeRegistry, options: InputOptions, what: str, ignored: Sequence[Any]
) -> Lists:
    ids = registry.ids()
    if isinstance(members, str) and not os.path.exists(os.path.expanduser(members)):
        pasted = _pasted(members, ids)
        if ids.share(as_index(pasted)):
            return {None: pasted}
    if isinstance(members, str | os.PathLike):
        if what == "member":
            registry.inputs |= (
                Input.LABEL_FILE | Input.LABEL_COLUMNS | Input.LABEL_TEXT | Input.TEXT
            )
        with opened(members, options.label_part, Option("label_part")) as source:
            return _read(source, registry, options, what, ignored)
    if isinstance(members, Mapping):
        if all(map(is_collection, members.values())):
            return {name: _listed(each) for name, each in members.items()}
        members = pd.DataFrame({"id": list(members), "entry": list(members.values())})
    if (frame := as_frame(members)) is not None:
        is_marks = frame.shape[1] == 1 and as_mask(frame.iloc[:, 0]) is not None
        if not is_marks or isinstance(frame.index, pd.RangeIndex):
            return from_frame(frame, registry, options, what, ignored)
        members = frame.iloc[:, 0]
    if not is_collection(members):
        raise WilnetError(Notice("members.wrong_type", given=members))
    return {None: _listed(members)}


def _listed(members: Any) -> list[Any]:
    if isinstance(members, pd.Series):
        if members.dtype.kind == "b":
            return list(members.index[marks_in(members) == 1].tolist())
        if (len(members) > 2 or is_text(members) or is_text(members.index)) and (
            mask := as_mask(members)
        ) is not None:
            return list(members.index[mask].tolist())
    return list(members.tolist() if hasattr(members, "tolist") else members)


def _read(
    source: Source, registry: NodeRegistry, options: InputOptions, what: str, ignored: Sequence[Any]
) -> Lists:
    ids = registry.ids()
    is_chosen = options.id_column is not None or options.label_column is not None
    if not is_chosen and (lists := named_lists(source, ids, options)) is not None:
        return lists
    kind = detect(source)
    if kind == "json":
        document = load_json(source, options.encoding)
        is_table = isinstance(document, list) and any(map(is_collection, document))
        return _lists(
            json_frame(document) if is_table else document, registry, options, what, ignored
        )
    if kind in TYPED_TABLES:
        return _lists(read_typed(source, kind), registry, options, what, ignored)
    text = "" if kind in WORKBOOKS else source.utf8(options.encoding).decode()
    pasted = _pasted(text, ids)
    if not is_chosen and 2 * sum(map(bool, map(_BULLET.match, text.splitlines()))) > len(pasted):
        return {None: pasted}
    try:
        table = open_node_table(source, ids, options, "members")
        frame = table.frame().iloc[:, table.used_columns]
    except WilnetError:
        if is_chosen or not pasted:
            raise
        return {None: pasted}
    # Ids may be pasted in rows and columns too, but then all columns name nodes, and each once.
    columns = [ids_of(column[column != ""]) for _, column in frame.items()]
    is_grid = min(map(ids.share, columns)) > 0.5 and len(set(pasted)) > 0.9 * len(pasted)
    names_lists = any(0 < column.nunique() <= len(column) / 2 for column in columns)
    is_mostly_ids = bool(pasted) and ids.share(as_index(pasted)) > 0.6 and not names_lists
    is_pasted = frame.shape[1] == 1 or (not table.has_header and (is_grid or is_mostly_ids))
    if pasted and is_pasted and not is_chosen:
        return {None: pasted}
    return from_frame(frame, registry, options, what, ignored)


def _pasted(text: str, ids: NodeIds) -> list[str]:
    """Split at whatever leaves the most nodes: line ends, punctuation, or spaces too."""
    lines = [_BULLET.sub("", line).strip() for line in text.splitlines()]
    lines = [line for line in lines if not line.startswith("#") or line.split()[0] in ids]
    if lines and ids.is_heading(lines[0].strip('"')):
        lines = lines[1:]
    best: tuple[float, list[str]] = (-1, [])
    for separators in ("\n", "[\n,;|\t]", r"[\s,;|]"):
        cells = [cell.strip() for cell in re.split(separators, "\n".join(lines))]
        for tokens in (cells, [cell.strip("[]{}() '\"") for cell in cells]):
            tokens = [token for token in tokens if token.strip('"')]
            found = round(ids.share(as_index(tokens)) * len(tokens)) if tokens else 0
            best = (found, tokens) if found > best[0] else best
    return best[1]
