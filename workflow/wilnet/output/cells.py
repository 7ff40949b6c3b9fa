"""The user's cells as an .h5ad file, with a result in `obs` and nothing else changed."""

import shutil
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from wilnet.errors import WilnetError
from wilnet.readers.graphs.cells import is_legacy
from wilnet.readers.network import Network
from wilnet.readers.spellings import as_index
from wilnet.support.files import PathLike, atomic_path

_PARTS = ("X", "obs", "var", "uns", "obsm", "varm", "obsp", "varp", "layers")


def write_cells(
    table: pd.DataFrame, classes: pd.Index | None, network: Network, path: PathLike
) -> None:
    """Add the table's columns, under names that start with `wilnet_` and its first column's name.

    They replace those of an earlier result of the same task.
    """
    import h5py
    from anndata.io import read_elem, write_elem

    stem, columns = _columns(table, classes, network)
    with atomic_path(path) as partial:
        _copy(network.origin.cells, partial)
        with h5py.File(partial, "r+") as file:
            obs = file["obs"]
            if list(read_elem(obs[obs.attrs["_index"]])) != list(network.other_ids["obs_names"]):
                raise WilnetError("The cells have changed since they were read. Predict again.")
            kept = []
            for name in obs.attrs["column-order"]:
                if name == stem or name.startswith(f"{stem}_"):
                    del obs[name]
                else:
                    kept.append(name)
            for name, values in columns.items():
                write_elem(obs, name, values)
            obs.attrs["column-order"] = [*kept, *columns]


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
    parts = {name: _plain(getattr(cells, name)) for name in _PARTS}
    raw = cells.raw and {name: _plain(getattr(cells.raw, name)) for name in ("X", "var", "varm")}
    try:
        with warnings.catch_warnings(action="ignore"):
            plain = anndata.AnnData(**parts, raw=raw)
            plain.write_h5ad(path, convert_strings_to_categoricals=False)
    except OSError:
        raise
    except Exception as error:  # anndata raises kinds of its own
        notes = " ".join(getattr(error, "__notes__", ()))
        raise WilnetError(
            f"anndata cannot write the cells ({error}. {notes}). Correct that part, or write CSV."
        ) from None


def _plain(part: Any) -> Any:
    """Return a part with its text as Python objects, as anndata cannot write pandas 3's own."""
    if isinstance(part, Mapping):
        return {key: _plain(value) for key, value in part.items() if key is not None}
    if isinstance(part, pd.DataFrame):
        columns = {name: _plain(values) for name, values in part.reset_index(drop=True).items()}
        return pd.DataFrame(columns, range(len(part))).set_axis(_plain(part.index))
    if isinstance(part, pd.Series) and (part.dtype == "category" or _is_text(part, gaps=True)):
        values = part.astype("category").cat
        kind = pd.CategoricalDtype(_plain(values.categories), values.ordered)
        return pd.Series(pd.Categorical.from_codes(values.codes, dtype=kind))
    return part.astype(object) if _is_text(part) else part


def _is_text(part: Any, *, gaps: bool = False) -> bool:
    return isinstance(getattr(part, "dtype", None), pd.StringDtype) and (part.hasnans or not gaps)


def _columns(
    table: pd.DataFrame, classes: pd.Index | None, network: Network
) -> tuple[str, dict[str, Any]]:
    """Return how the names start, and the values of the cells, which are the first nodes."""
    cells = network.nodes[: len(network.other_ids["obs_names"])]
    if "node" not in table or table.shape[1] < 2:
        raise WilnetError("Cells need the table as rank returned it. Save this one as CSV.")
    table = table.set_axis(as_index(table["node"].tolist())).drop(columns="node")
    if classes is not None:
        headings = list(table.columns)
        headings[3 : 3 + len(classes)] = (f"probability_{name}" for name in classes)
        table = table.set_axis(headings, axis=1)
    stem, columns = f"wilnet_{table.columns[0]}", {}
    lists = table.groupby("list", sort=False) if "list" in table else [("", table)]
    for title, rows in lists:
        for heading, values in rows.drop(columns="list", errors="ignore").reindex(cells).items():
            parts = [stem, str(title), "" if f"wilnet_{heading}" == stem else str(heading)]
            name = "_".join(filter(None, parts)).replace("/", "_")  # HDF5 makes a folder of a slash
            while name in columns:
                name += "_"
            columns[name] = _storable(values, is_label=heading == "label")
    return stem, columns


def _storable(values: pd.Series, *, is_label: bool) -> Any:
    """Return numbers as an array, and all else as categories, in which a value may be missing."""
    if values.dtype.kind in "iuf" and not is_label:
        return values.to_numpy()
    codes, names = pd.factorize(values.astype(object), sort=True)
    names = pd.Index(names.tolist())
    if names.dtype.kind not in "biuf":
        names = pd.Index([str(name) for name in names], dtype=object)
    return pd.Categorical.from_codes(codes, names)
