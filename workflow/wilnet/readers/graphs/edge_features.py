"""Choose the columns that `edge_features` asks for; without it, say that there are some."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from wilnet.data.spellings import as_texts
from wilnet.errors import WilnetError
from wilnet.graph import Array
from wilnet.notices import Notice, Option
from wilnet.options import InputOptions, as_list
from wilnet.readers.columns.numbers import Marks, read_numbers
from wilnet.readers.columns.times import looks_like_time
from wilnet.readers.graphs.kinds import kind_column, rows_by_kind
from wilnet.readers.network import EdgeColumns, EdgeRows
from wilnet.readers.tables import names

_KEYS = ("id", "key", "uid", "uuid", "suid", "index")
_OF_CYTOSCAPE = ("name", "sharedname", "sharedinteraction", "selected")
_SAMPLE, _MOST_OFFERED = 100, 30


def wants_edge_features(options: InputOptions) -> bool:
    return any(each is not False for each in as_list(options.edge_features))


def named_columns(headings: Sequence[object], options: InputOptions) -> list[int]:
    """Return the positions of the columns that the option names. True names none."""
    asked = [each for each in as_list(options.edge_features) if not isinstance(each, bool)]
    found = [
        names.find_column(headings, n, Option("edge_features")) for n in names.each(asked, headings)
    ]
    return [*dict.fromkeys(found)]


def choose_edge_columns(
    columns: Sequence[tuple[Any, Any]],
    weight: int | None,
    options: InputOptions,
    notes: list[Notice],
    ends: Sequence[int] = (),
) -> EdgeColumns | None:
    """Choose among pairs of a heading and its cells, which include `weight` and `ends`."""
    headings = [name for name, _ in columns]
    kind = kind_column(headings, options) if columns else None
    others = [i for i in range(len(columns)) if i not in (*ends, kind)]
    describing = [i for i in others if not _is_key(headings[i])]
    if not wants_edge_features(options):
        unused = [i for i in describing[:_MOST_OFFERED] if i != weight]
        if offered := [headings[i] for i in unused if _is_measured(columns[i][1])]:
            notes.append(Notice("features.edge_columns_offered", columns=offered))
        return None
    if not others and kind is None:
        return None
    chosen = named_columns(headings, options)
    for end in set(chosen) & set(ends):
        raise WilnetError(Notice("features.end_is_no_feature", name=headings[end]))
    if any(each is True for each in as_list(options.edge_features)):
        chosen = [*dict.fromkeys(chosen + describing)]
        if keys := [headings[i] for i in others if i not in chosen and headings[i] != ""]:
            notes.append(Notice("features.edge_keys_left_out", columns=keys))
    dropped = names.each(options.drop_features, headings)
    is_dropped = {i: names.position_of(dropped, headings[i]) is not None for i in chosen}
    if weight in chosen and weight is not None and not is_dropped[weight]:
        notes.append(Notice("features.also_the_weight", name=headings[weight]))
    found: EdgeColumns = {}
    for i in chosen:
        name = str(headings[i])
        found[f"{name} (column {i + 1})" if name in found else name] = columns[i][1]
    return found


def edge_rows(
    sources: Array,
    targets: Array,
    weights: Array | None,
    kinds: pd.Series | None,
    columns: EdgeColumns | None,
    options: InputOptions,
    delimiter: str | None = None,
) -> EdgeRows | None:
    """Keep the rows for their features, if `columns` were chosen."""
    if columns is None:
        return None
    is_negative = weights < 0 if options.signed and weights is not None else None
    return EdgeRows(sources, targets, columns, rows_by_kind(kinds, is_negative), delimiter)


def as_cells(values: Any) -> pd.Series | Array:
    """Return an array that has an entry for each edge as a column, or as rows of numbers."""
    values = np.asarray(values)
    if values.ndim == 1 or 1 in values.shape:
        return pd.Series(values.ravel())
    return values.reshape(len(values), -1)


def _is_key(heading: object) -> bool:
    is_own = names.plain(heading) in _OF_CYTOSCAPE
    return is_own or names.is_row_names(heading) or "".join(names.words(heading)[-1:]) in _KEYS


def _is_measured(cells: pd.Series | Array) -> bool:
    """Return whether some cells are numbers or times that vary. Others may be kinds of edge."""
    if not isinstance(cells, pd.Series):
        return True
    texts = as_texts(cells.iloc[:: len(cells) // _SAMPLE + 1]).unique().to_pylist()
    if len(texts := [*filter(None, texts)]) < 2:
        return False
    fits = read_numbers(texts, Marks()).is_numeral | np.array([*map(looks_like_time, texts)])
    return bool(fits.mean() > 0.5)
