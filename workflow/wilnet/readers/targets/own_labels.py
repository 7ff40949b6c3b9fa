"""Take known classes or values from one of wilnet's own tables."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from wilnet.data.targets import Classes, Numbers, Target
from wilnet.errors import WilnetError, warn
from wilnet.notices import Notice, Option
from wilnet.options import InputOptions, as_list
from wilnet.readers.missing import is_among, marks_in
from wilnet.readers.nodes.id_column import split_columns
from wilnet.readers.nodes.matching import NodeRegistry
from wilnet.readers.own_tables import layouts
from wilnet.readers.own_tables.additions import added_columns, edited_rows, saved_predictions
from wilnet.readers.own_tables.layouts import KNOWN, NODE
from wilnet.readers.own_tables.predictions import SavedPredictions
from wilnet.readers.own_tables.table import OwnTable, as_plain_numbers
from wilnet.readers.tables import names


def id_position(own: OwnTable, registry: NodeRegistry, options: InputOptions) -> int:
    """Return where the ids are. Row numbers are never taken for ids that were dropped."""
    frame = own.frame
    if options.id_column is not None:
        return names.find_column(list(frame), options.id_column, Option("id_column"))
    if (position := own.position(NODE)) is not None:
        return position
    written = (*own.layout.others, *own.layout.answers)
    apart = {own.marker, own.answer, *map(own.position, written)}
    apart |= {i for i in range(frame.shape[1]) if not _could_be_ids(own, i, len(registry.nodes))}
    if not (candidates := [i for i in range(frame.shape[1]) if i not in apart]):
        raise WilnetError(Notice("own_tables.ids_lost", title=own.layout.title))
    if len(candidates) == 1:
        return candidates[0]
    nodes = registry.ids()
    return split_columns(frame, nodes, None, may_repeat=options.multilabel, apart=apart)[0]


def _could_be_ids(own: OwnTable, position: int, node_count: int) -> bool:
    """Rule out what is left when the ids are gone: row numbers, the answers, and notes."""
    headings = [*map(names.plain, own.frame.columns)]
    if position in own.row_names:
        numbers = np.sort(own.numbers(position))
        is_counter = numbers[0] <= 1 and (np.diff(numbers) == 1).all()
        return len(numbers) == node_count or not is_counter
    if headings[position] in names.ID_NAMES:
        return True
    if position > own.marker:
        return 2 * len(own.texts(position).unique()) > len(own.frame)
    return position < own.marker - 1 or any(name in names.CLASS_NAMES for name in headings)


def own_columns(
    own: OwnTable,
    chosen: list[int],
    registry: NodeRegistry,
    options: InputOptions,
    kind: type[Target] = Classes,
    headings_elsewhere: Sequence[object] = (),
    delimiter: str | None = None,
) -> tuple[pd.DataFrame, int, list[int], list[int]]:
    """Return the frame without wilnet's own guesses, and the positions of three kinds of column.

    They are the ids, the answers, and the user's other columns. `chosen` are the answers that an
    option names, and `headings_elsewhere` head those of the tables that this one is stacked with.
    """
    ids, classes = id_position(own, registry, options), saved_predictions(own)
    frame = own.frame.copy(deep=False)
    added = [i for i in added_columns(own, classes) if i != ids]
    if own.layout is layouts.SUGGESTIONS:
        added = [i for i in range(frame.shape[1]) if i not in (ids, own.marker, *own.row_names)]
        chosen = chosen or _filled_in(own, ids, added, kind, options, headings_elsewhere)
    elif not chosen:
        chosen = [_added_answer(own, added, kind) if own.answer is None else own.answer]
    for position in (ids, *chosen):
        frame.isetitem(position, own.cells(position).array)
    if own.layout is layouts.SUGGESTIONS:
        own.check_words()
    elif own.has_statuses and (guessed := [i for i in chosen if i not in added]):
        # wilnet writes a decimal point, whichever mark the user's other files have.
        as_numbers = kind is Numbers and delimiter != ";"
        for position in guessed:
            frame.isetitem(
                position, _known_cells(own, position, classes, options, as_numbers).array
            )
        _report_known(own, classes, frame.iloc[:, ids], registry)
        if classes is not None and options.label_column is None:
            _warn_of_added_classes(own, classes, added)
    return frame, ids, chosen, added


def _known_cells(
    own: OwnTable,
    position: int,
    classes: SavedPredictions | None,
    options: InputOptions,
    as_numbers: bool,
) -> pd.Series:
    own.check_words()
    cells = own.cells(position).astype(object).reset_index(drop=True)
    if classes is not None and position == own.answer:
        is_typed = pd.api.types.infer_dtype(cells) in ("integer", "boolean")
        if options.multilabel or classes.is_multilabel or not is_typed:
            cells = classes.labels(as_lists=options.multilabel)
    if as_numbers and (numbers := as_plain_numbers(cells)) is not None:
        cells = pd.Series(numbers, dtype=object)
    return cells.where(own.is_marked(KNOWN), None)


def _report_known(
    own: OwnTable, classes: SavedPredictions | None, ids: pd.Series, registry: NodeRegistry
) -> None:
    is_known = own.is_marked(KNOWN)
    registry.notes.append(
        Notice("own_tables.known_rows", title=own.layout.title, count=int(is_known.sum()))
    )
    if (is_changed := edited_rows(own, classes) & ~is_known).any():
        warn(Notice("own_tables.changes_unused", title=own.layout.title, ids=ids[is_changed]))


def _warn_of_added_classes(own: OwnTable, classes: SavedPredictions, added: list[int]) -> None:
    """Warn of a column in which people may have corrected or confirmed the predictions."""
    texts = [str(name) for name in classes.names]
    for position in added:
        is_flag = marks_in(own.frame.iloc[:, position]) is not None  # alike only by chance
        class_count = is_among(own.texts(position), texts).sum()
        if not is_flag and 2 * class_count > own.is_filled(position).sum():
            warn(Notice("own_tables.added_classes_unused", column=str(own.frame.columns[position])))


def _added_answer(own: OwnTable, added: list[int], kind: type[Target]) -> int:
    """Return the user's column of answers, in a table that has none of its own."""
    named = [i for i in added if names.plain(own.frame.columns[i]) in names.CLASS_NAMES]
    if len(named) == 1 and not own.has_statuses:
        return named[0]
    if not added:
        raise WilnetError(Notice("own_tables.no_answers", title=own.layout.title, noun=kind.noun))
    raise WilnetError(
        Notice(
            "own_tables.ambiguous_added_answers",
            title=own.layout.title,
            noun=kind.noun,
            columns=own.frame.columns[added],
            option=kind.column_option,
        )
    )


def _filled_in(
    own: OwnTable,
    ids: int,
    added: list[int],
    kind: type[Target],
    options: InputOptions,
    headings_elsewhere: Sequence[object],
) -> list[int]:
    """Return the column that `suggest` left blank, or yes/no columns that stand in for it."""
    answer = blank_position(own, ids, added, kind, headings_elsewhere)
    filled = [i for i in added if own.is_filled(i).any()]
    if answer in filled or not filled:
        return [answer]
    flags = [i for i in filled if marks_in(own.frame.iloc[:, i]) is not None]
    if options.multilabel and flags:
        return flags
    warn(
        Notice(
            "own_tables.answers_elsewhere",
            column=str(own.frame.columns[answer]),
            filled=own.frame.columns[filled],
            option=kind.column_option,
        )
    )
    return [answer]


def blank_position(
    own: OwnTable,
    ids: int,
    added: list[int],
    kind: type[Target],
    headings_elsewhere: Sequence[object],
) -> int:
    """Return which of the `added` columns is the one that `suggest` wrote, or else ask.

    That one stood between the ids and `sampling`, under the heading of the earlier labels.
    """
    headings = own.frame.columns

    def headed(wanted: object) -> list[int]:
        return [i for i in added if any(names.is_same(headings[i], w) for w in as_list(wanted))]

    between = [i for i in own.before_marker(ids) if i in added]
    if ids == own.position(NODE):
        usual = headed(own.layout.answers)
        rules = [between, [i for i in usual if i in between or not between], added]
    else:  # the user's own table may have such a column too
        rules = [headed(names.CLASS_NAMES), between, added]
    for candidates in (headed(headings_elsewhere), *rules):
        if len(candidates) == 1:
            return candidates[0]
    if not added:
        raise WilnetError(Notice("own_tables.only_ids", noun=kind.noun))
    raise WilnetError(
        Notice(
            "own_tables.ambiguous_answers",
            noun=kind.noun,
            columns=headings[added],
            option=kind.column_option,
        )
    )
