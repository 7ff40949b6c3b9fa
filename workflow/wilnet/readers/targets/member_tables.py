"""Members in a table: one list, a column that names the lists, or a column for each list."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from wilnet.data.spellings import as_index, as_seen, as_texts, is_missing, is_number, is_text
from wilnet.errors import WilnetError, warn
from wilnet.notices import Notice, Option
from wilnet.options import Input, InputOptions
from wilnet.readers.columns.numbers import Marks, read_numbers
from wilnet.readers.missing import marks_in
from wilnet.readers.nodes.id_column import ids_of, split_columns, with_index
from wilnet.readers.nodes.matching import NodeIds, NodeRegistry
from wilnet.readers.own_tables import layouts
from wilnet.readers.own_tables.additions import added_columns, saved_predictions
from wilnet.readers.own_tables.table import OwnTable, recognise
from wilnet.readers.tables import names
from wilnet.readers.targets import label_columns
from wilnet.readers.targets.own_labels import id_position, own_columns

Lists = dict[Any, list[Any]]  # ids by the name of their list; None names the only one
_LIST_NAMES = ("list", "set", "geneset", "pathway", "module", "term", "disease", "complex", "topic",
               "split", "fold", "subset", "partition",
               *(name for name in names.CLASS_NAMES if name not in ("value", "y")))  # fmt: skip
_MEASURE_NAMES = (*names.VALUE_NAMES, "rank", "rating", "degree", "n", "p", "pvalue", "fdr",
                  "logfc")  # fmt: skip


def from_frame(
    frame: pd.DataFrame,
    registry: NodeRegistry,
    options: InputOptions,
    what: str,
    ignored: Sequence[Any],
) -> Lists:
    """Return the lists in a table. Columns with an `ignored` heading name no list."""
    if what == "member":
        registry.inputs |= Input.LABEL_COLUMNS
    ids, notes = registry.ids(), registry.notes
    if any(frame.index.names) or (is_text(frame.index) and ids.share(frame.index) > 0.5):
        frame = with_index(frame)
    if (own := recognise(frame)) is not None:
        if what == "member" and (own.layout is layouts.SUGGESTIONS or own.answer is not None):
            return _known_members(own, registry, options)
        frame = _candidates(own, registry, options, what)
        options = replace(options, id_column=1, label_column=options.label_column and 2)
    if frame.shape[1] > 1 and options.id_column is None:
        counters = [i for i in range(frame.shape[1]) if _is_row_numbers(frame.iloc[:, i])]
        others = frame.iloc[:, [i for i in range(frame.shape[1]) if i not in counters]]
        if any(_share(column, ids) > 0.5 for _, column in others.items()):
            frame = others
    if frame.shape[1] == 1:
        return {None: _filled(frame.iloc[:, 0])}
    if (lists := _by_column(frame, ids, options, notes)) is not None:
        return lists
    wanted = None
    if options.label_column is not None:
        wanted = names.find_column(
            list(frame), label_columns.chosen(options)[-1], Option("label_column")
        )
    position, rest = split_columns(frame, ids, options.id_column, wanted, may_repeat=True)
    members = frame.iloc[:, position]
    if wanted is None and not options.one_list:
        classes = set(map(names.plain, ignored))
        rest = [i for i in rest if names.plain(frame.columns[i]) not in classes]
        wanted = _naming(frame, rest, options, what)
    if wanted is None or options.one_list:
        return {None: _filled(members)}
    name, mask = frame.columns[wanted], as_mask(frame.iloc[:, wanted], needs_yes=False)
    if mask is not None and options.label_column is None and not _is_named(name, _LIST_NAMES):
        notes.append(Notice("members.marked", what=what, column=str(name)))
        return {None: _filled(members[mask])}
    if what != "member" and frame.iloc[:, wanted].nunique() > 1:
        raise _question([name], what)
    return _by_title(ids_of(members), frame.iloc[:, wanted], name, notes)


def _known_members(own: OwnTable, registry: NodeRegistry, options: InputOptions) -> Lists:
    """Return a list for each known class in a table of predictions, or of nodes to label."""
    if own.layout is layouts.ESTIMATES and options.label_column is None:
        raise WilnetError(Notice("members.estimates"))
    frame, ids, chosen, _ = own_columns(own, _chosen(own, options), registry, options)
    cells = pd.Series(frame.iloc[:, chosen[0]].tolist(), ids_of(frame.iloc[:, ids]), dtype=object)
    cells = cells.explode()  # with several labels, a node is in several lists
    is_users = own.layout is layouts.SUGGESTIONS or options.label_column is not None
    if is_users and (mask := as_mask(cells)) is not None:
        registry.notes.append(
            Notice("members.marked_in_own_table", column=str(frame.columns[chosen[0]]))
        )
        return {None: cells.index[mask].tolist()}
    return _by_title(cells.index, cells, frame.columns[chosen[0]], registry.notes)


def _candidates(
    own: OwnTable, registry: NodeRegistry, options: InputOptions, what: str
) -> pd.DataFrame:
    """Return the ids in one of wilnet's own tables, and any columns that may say which count."""
    ids = id_position(own, registry, options)
    added = [i for i in added_columns(own, saved_predictions(own)) if i != ids]
    kept = _chosen(own, options) or [i for i in added if own.is_filled(i).any()]
    if what == "member" and all(as_mask(own.frame.iloc[:, i]) is None for i in kept):
        warn(Notice("members.unconfirmed", title=own.layout.title))
        if not kept and (lists := own.position("list")) is not None:
            kept = [lists]
    frame = own.frame.iloc[:, [ids, *kept]].copy()
    frame.isetitem(0, own.cells(ids).array)
    return frame


def _chosen(own: OwnTable, options: InputOptions) -> list[int]:
    named = label_columns.chosen(options)[-1:]
    return [names.find_column(list(own.frame), name, Option("label_column")) for name in named]


def _by_title(ids: pd.Index, titles: pd.Series, heading: object, notes: list[Notice]) -> Lists:
    notes.append(Notice("members.list_for_each", column=str(heading)))
    lists: Lists = {}
    seen = as_seen(as_texts(titles)).to_pylist() if is_text(titles) else titles.tolist()
    for node, title in zip(ids.tolist(), seen, strict=True):
        if not any(is_missing(cell) or cell == "" for cell in (node, title)):
            lists.setdefault(title, []).append(node)
    return lists


def as_mask(values: pd.Series, *, needs_yes: bool = True) -> Any:
    """Return where it says yes, if it holds nothing but yes and no, or crosses and blanks."""
    is_crossed = {*as_texts(values).unique().to_pylist()} in ({"", "x"}, {"", "X"})
    marks = np.asarray(as_texts(values)) != "" if is_crossed else marks_in(values)
    if marks is None or (marks == 1).all():
        return None
    return marks == 1 if (marks == 1).any() or (not needs_yes and (marks == 0).all()) else None


def _question(columns: Any, what: str) -> WilnetError:
    return WilnetError(
        Notice("members.ambiguous_lists", columns=columns)
        if what == "member"
        else Notice("members.ambiguous_choice", columns=columns)
    )


def _naming(frame: pd.DataFrame, rest: list[int], options: InputOptions, what: str) -> int | None:
    """Return the column that names the lists or marks the members. Scores never do."""
    sure: list[int] = []
    possible: list[int] = []
    for position in rest:
        texts, name = as_texts(frame.iloc[:, position]), frame.columns[position]
        distinct = [text for text in texts.unique().to_pylist() if text]
        numbers = read_numbers(distinct, Marks()).values
        is_named = _is_named(name, _LIST_NAMES)
        is_measure = _is_named(name, _MEASURE_NAMES) or np.nansum(numbers % 1) > 0
        is_key = len(distinct) == len(frame) > 2 * is_named
        mask = as_mask(frame.iloc[:, position], needs_yes=is_measure or is_named or len(rest) > 1)
        if mask is not None and (len(rest) == 1 or not is_measure):
            sure.append(position)
        elif is_key or len(distinct) <= (not is_named):
            continue
        elif is_named or not (is_measure and np.isfinite(numbers).mean() > 0.5):
            is_sure = is_named or options.one_list is False or len(distinct) <= len(frame) / 2
            (sure if is_sure else possible).append(position)
    named = [i for i in sure if _is_named(frame.columns[i], _LIST_NAMES)]
    if len(candidates := named or sure + possible) > 1 or (possible and not named):
        raise _question(frame.columns[candidates], what)
    return candidates[0] if candidates else None


def _by_column(
    frame: pd.DataFrame, ids: NodeIds, options: InputOptions, notes: list[Notice]
) -> Lists | None:
    """Return a list for each column, if every one holds nodes under a heading of its own."""
    if options.id_column is not None or options.label_column is not None:
        return None
    known = (*names.ID_HEADINGS, *_LIST_NAMES, *_MEASURE_NAMES)
    if any(names.plain(name) in known or is_number(str(name)) for name in frame):
        return None
    if not all(_share(column, ids) > 0.5 for _, column in frame.items()):
        return None
    lists: Lists = {name: _filled(column) for name, column in frame.items()}
    if any(len(set(each)) < 0.9 * len(each) for each in lists.values()):
        return None
    if options.one_list is None and is_number(str(next(iter(lists.values()))[0])):
        raise WilnetError(Notice("members.ambiguous_columns", columns=frame.columns))
    if not options.one_list:
        notes.append(Notice("members.list_in_each_column"))
    return lists


def _is_named(name: object, usual: tuple[str, ...]) -> bool:
    plain = names.plain(name)
    return plain in usual or plain.removesuffix("name").removesuffix("id").rstrip("s") in usual


def _is_row_numbers(column: pd.Series) -> bool:
    texts = as_texts(column).to_pylist()
    return names.is_row_names(column.name) and all(map(str.isdecimal, texts))


def _share(column: pd.Series, ids: NodeIds) -> float:
    return ids.share(as_index(_filled(column)))


def _filled(column: pd.Series) -> list[Any]:
    return [node for node in ids_of(column.dropna()).tolist() if node != ""]
