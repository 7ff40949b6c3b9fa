"""A result's columns in `obs`: how they are named, and how they are told from the user's own.

A mark in the file would not survive being opened and saved with anndata, so a result is recognised
by its columns' exact names and by what they hold.
"""

from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd

from wilnet.data.dataset import Dataset
from wilnet.data.spellings import as_index
from wilnet.errors import WilnetError
from wilnet.notices import Notice
from wilnet.readers.own_tables.layouts import SEPARATOR, STATUSES

_LABEL, _VALUE, _SCORE = "wilnet_label", "wilnet_value", "wilnet_score"
# What may follow each of those stems. Every result has the first, which shows that it is one.
_ENDINGS = {
    _LABEL: ("status", "confidence", "set", "doubt", "novelty", "reasons"),
    _VALUE: ("status", "low", "high", "doubt", "novelty", "reasons", "shortlist"),
    _SCORE: ("rank", "closest", "reasons"),
}
_TEXT_ENDINGS = ("status", "set", "reasons", "closest")


def columns_of(
    table: pd.DataFrame, classes: pd.Index | None, dataset: Dataset
) -> tuple[list[str], dict[str, Any]]:
    """Return how the names start for each list, and the values of the cells (the first nodes)."""
    cells = dataset.nodes[: len(dataset.other_ids["obs_names"])]
    if "node" not in table or table.shape[1] < 2:
        raise WilnetError(Notice("output.cells_need_whole_ranking"))
    table = table.set_axis(as_index(table["node"].tolist())).drop(columns="node")
    if classes is not None:
        headings = list(table.columns)
        headings[3 : 3 + len(classes)] = (f"probability_{name}" for name in classes)
        table = table.set_axis(headings, axis=1)
    first, stems, columns = table.columns[0], [], {}
    lists = table.groupby("list", sort=False) if "list" in table else [("", table)]
    for title, rows in lists:
        stems.append(stem := _name("wilnet", first, title))
        for heading, values in rows.drop(columns="list", errors="ignore").reindex(cells).items():
            name = stem if heading == first else _name(stem, heading)
            while name in columns:
                name += "_"
            columns[name] = _storable(values, is_label=heading == "label")
    return stems, columns


def result_columns(obs: pd.DataFrame) -> set[str]:
    """Return the columns that wilnet wrote, for any task."""
    return {name for stem in obs.columns for name in earlier_columns(obs, stem)}


def earlier_columns(obs: pd.DataFrame, stem: str, written: Collection[str] = ()) -> set[str]:
    """Return the columns of an earlier result whose names start with `stem`.

    `written` has the names of the new result, whose classes the earlier one may have had too.
    """
    endings = _ENDINGS.get(_SCORE if stem.startswith(f"{_SCORE}_") else stem, ())
    found = {_name(stem, ending) for ending in endings if _fits(obs, stem, ending)}
    if not endings or _name(stem, endings[0]) not in found:
        return set()
    if stem == _LABEL:
        labels = [str(label) for label in obs[stem].dropna().unique()] if stem in obs else []
        classes = {*labels, *(name for label in labels for name in label.split(SEPARATOR))}
        for kind in ("probability", "shortlist"):
            names = {_name(stem, kind, name) for name in classes}
            names |= {name for name in written if name.startswith(f"{stem}_{kind}_")}
            found |= {name for name in names if name in obs and obs[name].dtype.kind == "f"}
    is_intact = stem in obs and not (stem == _LABEL and _are_labels_edited(obs, found))
    return found | {stem} if is_intact else found


def is_same(old: pd.Series, new: Any) -> bool:
    """Return whether a column holds these values already, in whatever type."""
    ours, theirs = pd.Series(new).astype(object), old.reset_index(drop=True).astype(object)
    return ours.isna().equals(theirs.isna()) and ours.dropna().tolist() == theirs.dropna().tolist()


def _name(*parts: object) -> str:
    return "_".join(filter(None, map(str, parts))).replace("/", "_")  # a slash would make a folder


def _fits(obs: pd.DataFrame, stem: str, ending: str) -> bool:
    """Return whether there is such a column, and it holds what wilnet would have put there."""
    if (values := obs.get(_name(stem, ending))) is None:
        return False
    if ending == "status":
        return bool(values.dropna().isin(STATUSES).all())
    return values.dtype.kind in ("Of" if ending in _TEXT_ENDINGS else "if")


def _are_labels_edited(obs: pd.DataFrame, found: set[str]) -> bool:
    """Return whether a label was blanked, filled in, or is not the one that has the confidence."""
    labels, status = obs[_LABEL], obs[f"{_LABEL}_status"]
    if (labels.isna() != (status.isna() | (status == "unreachable"))).any():
        return True
    names = sorted(name for name in found if name.startswith(f"{_LABEL}_probability_"))
    probabilities = obs.loc[labels.notna(), names]
    # With several labels for a cell, the probabilities do not add up and prove nothing.
    has_one_class = np.allclose(probabilities.sum(axis=1), 1, atol=1e-4)
    if f"{_LABEL}_confidence" not in found or not has_one_class:
        return False
    for label, confidence in obs[f"{_LABEL}_confidence"].groupby(labels, observed=True):
        name = _name(_LABEL, "probability", label)
        if name not in found or not np.allclose(obs.loc[confidence.index, name], confidence):
            return True
    return False


def _storable(values: pd.Series, *, is_label: bool) -> Any:
    """Return numbers as an array, and all else as categories, in which a value may be missing."""
    if values.dtype.kind in "iuf" and not is_label:
        return values.to_numpy()
    codes, names = pd.factorize(values.astype(object), sort=True)
    names = pd.Index(names.tolist())
    if names.dtype.kind not in "biuf":
        names = pd.Index([str(name) for name in names], dtype=object)
    return pd.Categorical.from_codes(codes, names)
