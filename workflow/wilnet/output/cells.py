"""The user's cells as an .h5ad file, with a result in `obs` and nothing else changed."""

import shutil
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from wilnet.data.dataset import Dataset
from wilnet.errors import WilnetError
from wilnet.notices import Notice
from wilnet.output.cell_columns import columns_of, earlier_columns, is_same, result_columns
from wilnet.readers.graphs.cells import is_legacy, require_anndata
from wilnet.readers.source import named_errors
from wilnet.system.files import PathLike, atomic_path, is_among
from wilnet.wording import quote_some

_NAMED_PARTS = ("var", "uns", "obsm", "varm", "obsp", "varp", "layers")


def write_cells(
    table: pd.DataFrame, classes: pd.Index | None, dataset: Dataset, path: PathLike
) -> None:
    """Add the table's columns, under names that start with `wilnet_` and its first column's name.

    They replace those of an earlier result of the same task, and never one of the user's.
    """
    require_anndata()
    import h5py
    from anndata.io import read_elem, write_elem

    source = dataset.origin.cells
    stems, columns = columns_of(table, classes, dataset)
    with atomic_path(path) as partial:
        _copy(source, partial)
        if not (isinstance(source, Path) and is_among(path, [source])):
            _check_nothing_is_lost(path, partial)
        with h5py.File(partial, "r+") as file:
            group = file["obs"]
            obs = read_elem(group)
            if list(obs.index) != list(dataset.other_ids["obs_names"]):
                raise WilnetError(Notice("output.cells_changed"))
            inputs = (
                dataset.target.source.headings
                if dataset.target.source.other_columns is None
                else []
            )
            earlier = {name for stem in stems for name in earlier_columns(obs, stem, columns)}
            earlier -= set(inputs)
            taken = [name for name in columns if name in obs and name not in earlier]
            if theirs := [name for name in taken if not is_same(obs[name], columns[name])]:
                raise WilnetError(Notice("output.would_lose_columns", path=path, columns=theirs))
            for name in earlier:
                del group[name]
            added = [name for name in columns if name not in taken]
            for name in added:
                write_elem(group, name, columns[name])
            group.attrs["column-order"] = [*(name for name in obs if name not in earlier), *added]


def _check_nothing_is_lost(path: PathLike, copy: Path) -> None:
    """Refuse to replace a file that holds more than the cells' copy and wilnet's results."""
    import h5py

    if not h5py.is_hdf5(target := Path(path).expanduser()):
        return
    (old, old_parts), (new, new_parts) = _contents(target), _contents(copy)
    old = old.drop(columns=list(result_columns(old)))
    if not old.index.isin(new.index).all():
        lost = "cells"
    elif parts := sorted(old_parts - new_parts):
        lost = quote_some(parts)
    else:
        is_erased = old.notna() & new.reindex(index=old.index, columns=old.columns).isna()
        names = [name for name in old if name not in new or is_erased[name].any()]
        lost = f"entries of {quote_some(names)} in `obs`" if names else ""
    if lost:
        raise WilnetError(Notice("output.would_lose_parts", path=path, lost=lost))


def _contents(path: Path) -> tuple[pd.DataFrame, set[str]]:
    """Return a file's `obs`, and the names of its other parts, such as `obsm/X_umap`."""
    import anndata
    import h5py

    with named_errors(path), warnings.catch_warnings(action="ignore"), h5py.File(path) as file:
        if is_legacy(file):
            cells = anndata.read_h5ad(path, backed="r")
            cells.file.close()
            obs, groups = cells.obs, {name: getattr(cells, name) for name in _NAMED_PARTS}
        else:
            obs = anndata.io.read_elem(file["obs"])
            groups = {name: file.get(name, ()) for name in _NAMED_PARTS}
            groups["var"] = file["var"].attrs["column-order"]
        parts = {f"{name}/{key}" for name, group in groups.items() for key in group}
        return obs, parts | {name for name in ("X", "raw/X") if name in file}


def _copy(cells: Any, path: Path) -> None:
    """Copy a file byte by byte, so that its expression matrix is never in memory."""
    import anndata
    import h5py

    if isinstance(cells, Path):
        with h5py.File(cells) as file:
            if not is_legacy(file):
                shutil.copyfile(cells, path)
                return
        with warnings.catch_warnings(action="ignore"):  # about the older layout
            cells = anndata.read_h5ad(cells)
    parts = {name: _plain(getattr(cells, name)) for name in ("X", "obs", *_NAMED_PARTS)}
    raw = cells.raw and {name: _plain(getattr(cells.raw, name)) for name in ("X", "var", "varm")}
    try:
        with warnings.catch_warnings(action="ignore"):
            plain = anndata.AnnData(**parts, raw=raw)
            plain.write_h5ad(path, convert_strings_to_categoricals=False)
    except OSError:
        raise
    except Exception as error:  # anndata raises kinds of its own
        notes = " ".join(getattr(error, "__notes__", ()))
        raise WilnetError(Notice("output.anndata_failed", cause=error, notes=notes)) from None


def _plain(part: Any) -> Any:
    """Return a part with its text as Python objects, as anndata cannot write pandas 3's own."""
    if isinstance(part, Mapping):
        return {key: _plain(value) for key, value in part.items() if key is not None}
    if isinstance(part, pd.DataFrame):
        columns = {name: _plain(values) for name, values in part.reset_index(drop=True).items()}
        return pd.DataFrame(columns, range(len(part))).set_axis(_plain(part.index))
    if isinstance(part, pd.Series) and (part.dtype == "category" or _is_text_with_gaps(part)):
        values = part.astype("category").cat
        kind = pd.CategoricalDtype(_plain(values.categories), values.ordered)
        return pd.Series(pd.Categorical.from_codes(values.codes, dtype=kind))
    is_text = isinstance(getattr(part, "dtype", None), pd.StringDtype)
    return part.astype(object) if is_text else part


def _is_text_with_gaps(values: pd.Series) -> bool:
    """Such a column can be stored only as categories. pandas 2 holds it as objects."""
    return values.hasnans and pd.api.types.infer_dtype(values.dropna()) in ("string", "empty")
