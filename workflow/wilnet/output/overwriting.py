"""Refuse to write over one of wilnet's own tables that people have since worked on.

Sorting it, deleting from it, or saving it from a spreadsheet adds nothing that could be lost.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import numpy as np
import pandas as pd

from wilnet.data.dataset import Dataset
from wilnet.data.origin import file_version
from wilnet.data.spellings import as_index, class_key
from wilnet.errors import WilnetError
from wilnet.graph import Array
from wilnet.notices import Notice, Option
from wilnet.options import InputOptions
from wilnet.readers.detect import WORKBOOKS, detect
from wilnet.readers.nodes.matching import NodeIds, positions
from wilnet.readers.nodes.tables import headings_of
from wilnet.readers.own_tables import layouts
from wilnet.readers.own_tables.additions import added_columns, edited_rows, saved_predictions
from wilnet.readers.own_tables.files import as_loaded, open_own
from wilnet.readers.own_tables.table import OwnTable, recognise
from wilnet.readers.source import Source, opened
from wilnet.readers.tables.workbook import has_comments_or_formulas, sheet_names
from wilnet.system.files import PathLike
from wilnet.wording import count_of, quote_some


def check_overwrite(
    path: PathLike, table: pd.DataFrame | None = None, dataset: Dataset | None = None
) -> None:
    """Refuse if the file holds work of the user's that the new `table`, of `network`, does not."""
    file = Path(path).expanduser().absolute()
    if (version := file_version(file)) is None:
        return
    new = None if table is None else recognise(table)
    work = _all_work_in(file, version)
    if work and new:
        work = _work_in(path, new)
    if work is None and dataset and new and new.layout is layouts.SUGGESTIONS:
        # Without its column `sampling`, a filled-in table is known only by its other headings.
        headings = new.frame.columns[[new.ids, *new.before_marker(new.ids)]]
        if {*map(str, headings)} <= {
            *map(str, headings_of(path, None, NodeIds.of(dataset), InputOptions()))
        }:
            work = f"it holds {dataset.target.noun} in {str(headings[-1])!r}"
    if work:
        raise WilnetError(Notice("output.worked_on", path=path, work=work))


@lru_cache(maxsize=1)
def _all_work_in(path: Path, version: tuple[int, int]) -> str | None:
    """Return all work in one version of a file. The command asks before and after a long run."""
    return _work_in(path, None)


def _work_in(path: PathLike, new: OwnTable | None) -> str | None:
    """Return what would be lost, or None if the file is not known as one of wilnet's tables."""
    found = None
    try:
        with opened(path, None, Option("label_part")) as source:
            if detect(source) in WORKBOOKS and (around := _work_around_table(source)):
                return around
            if (found := open_own(source)) is None:
                return None
            frame = as_loaded(found)
    except WilnetError:
        return None if found is None else "some of its rows no longer fit its headings"
    if (own := recognise(frame)) is not None:
        return ", and ".join(_lost_cells(own, new))
    stems = set(map(layouts.stem, frame.columns))
    markers = [each.marker for each in layouts.LAYOUTS if each.share_in(stems) == 1]
    return f"{markers[0]!r} holds other words" if markers and len(frame) else None


def _work_around_table(source: Source) -> str:
    """Return what a workbook with one of wilnet's tables holds beyond that table's cells."""
    sheets, is_own = sheet_names(source), False
    if len(sheets) < 2 and not has_comments_or_formulas(source):
        return ""
    for sheet in sheets:
        try:
            is_own |= open_own(replace(source, part=sheet)) is not None
        except WilnetError:  # as for a formula without a result
            is_own |= sheet == layouts.SHEET
    if not is_own:
        return ""
    return (
        f"it has the sheets {quote_some(sheets)}" if sheets[1:] else "it has comments or formulas"
    )


def _lost_cells(own: OwnTable, new: OwnTable | None) -> Iterator[str]:
    classes = saved_predictions(own)
    filled = [i for i in added_columns(own, classes) if own.is_filled(i).any()]
    if lost := [i for i in filled if not _is_written_again(own, i, new)]:
        headings = [str(own.frame.columns[i]) or f"column {i + 1}" for i in lost]
        yield f"{quote_some(headings)} {'are' if lost[1:] else 'is'} filled in"
    is_edited = edited_rows(own, classes)
    if own.answer is not None and is_edited.any():
        for position in (own.answer, own.marker):
            if (is_lost := is_edited & _differs(own, position, new)).any():
                rows = count_of(int(is_lost.sum()), "row was", "rows were")
                yield f"{rows} changed ({quote_some(own.cells(own.ids)[is_lost])})"
                break


def _counterpart(own: OwnTable, position: int, new: OwnTable | None) -> pd.Series | None:
    """Return the texts that the new table has in this column, by the rows of the old one.

    They are None for a node that it lacks.
    """
    headings = [] if new is None else [*map(str, new.frame.columns)]
    if new is None or (heading := str(own.frame.columns[position])) not in headings:
        return None
    ids = as_index(new.texts(new.ids))
    is_first = ~ids.duplicated()  # a ranking has a node once for each list
    rows = positions(ids[is_first], as_index(own.texts(own.ids)))
    texts = new.texts(headings.index(heading)).to_numpy(zero_copy_only=False)[is_first]
    return pd.Series([*texts, None], dtype=object).take(rows).reset_index(drop=True)


def _is_written_again(own: OwnTable, position: int, new: OwnTable | None) -> bool:
    """Return whether the user's program fills this column itself, and does not only reset it."""
    if (again := _counterpart(own, position, new)) is None:
        return False
    is_filled, is_present = own.is_filled(position), again.notna().to_numpy()
    if (again[is_filled] == "").any():
        return False
    is_answer = own.layout is layouts.SUGGESTIONS and position < own.marker
    if is_answer and not is_present[is_filled].all():
        return False
    is_constant = len(own.texts(position).filter(is_filled & is_present).unique()) < 2
    return is_constant or again[is_filled].nunique() > 1


def _differs(own: OwnTable, position: int, new: OwnTable | None) -> Array:
    if (again := _counterpart(own, position, new)) is None:
        return np.ones(len(own.frame), dtype=bool)
    old = own.cells(position).map(class_key).to_numpy(dtype=object)
    return np.asarray(old != again.map(class_key).to_numpy(dtype=object))
