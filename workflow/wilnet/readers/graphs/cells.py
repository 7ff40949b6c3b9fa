"""AnnData: single cells, with the graph of their nearest neighbours."""

import re
import warnings
from collections.abc import Callable
from dataclasses import replace
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np

from wilnet.data.spellings import as_index
from wilnet.errors import WilnetError, warn
from wilnet.graph import Array
from wilnet.notices import Notice, Option
from wilnet.options import Input, InputOptions, as_list
from wilnet.readers.graphs.matrices import from_adjacency
from wilnet.readers.network import Network
from wilnet.readers.source import Source, named_errors
from wilnet.system.files import PathLike

COMPONENTS = "X_pca"
LOWEST_ANNDATA = "0.11.4"  # as the `cells` extra declares
_LAYOUTS = ("X_umap", "spatial", "X_spatial", "X_tsne", "X_draw_graph")  # the likeliest first


def read_h5ad(path: PathLike, options: InputOptions) -> Network:
    """Read only `obs`, the graph, a layout and the features; the rest may not fit in memory."""
    with named_errors(path):
        require_anndata()
        import anndata
        import h5py

        with Path(path).expanduser().open("rb") as stream, h5py.File(stream) as file:
            if not is_legacy(file):
                read, obsm = anndata.io.read_elem, file.get("obsm", {})
                return from_cells(read(file["obs"]), file["obsp"], obsm, options, read)
        with warnings.catch_warnings(action="ignore"):  # about the older layout
            cells = anndata.read_h5ad(Path(path).expanduser(), backed="r")
        cells.file.close()
        return from_cells(cells.obs, cells.obsp, cells.obsm, options)


def require_anndata() -> None:
    """Refuse to go on without an anndata that can read and write a file in parts."""
    try:
        version = metadata.version("anndata")
        if _release(version) < _release(LOWEST_ANNDATA):  # an old one may not even import
            raise WilnetError(Notice("cells.old_anndata", lowest=LOWEST_ANNDATA, version=version))
        import anndata  # noqa: F401
    except ImportError as error:
        raise WilnetError(Notice("cells.no_anndata", lowest=LOWEST_ANNDATA, cause=error)) from None


def _release(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)[:3]]


def is_legacy(file: Any) -> bool:
    """Return whether anndata before 0.7 wrote the file, which can then only be read whole."""
    return "obsp" not in file or "encoding-type" not in file["obs"].attrs


def from_cells(
    obs: Any, obsp: Any, obsm: Any, options: InputOptions, read: Callable[[Any], Any] = lambda x: x
) -> Network:
    # Distances are no weights: the farthest neighbour would count most.
    if not (likely := [key for key in obsp if "distance" not in key]) and options.part is None:
        raise WilnetError(Notice("cells.no_graph"))
    if options.two_mode:
        raise WilnetError(Notice("cells.two_mode"))
    source = Source("", b"", options.part, Option("part"))
    usual = [key for key in likely if key == "connectivities"]
    key = source.choose("graph in `obsp`", list(obsp) if options.part else likely, usual)
    if "distance" in key and not options.unweighted:
        warn(Notice("cells.distances_as_weights", key=key))
    network = from_adjacency(read(obsp[key]), options)
    notes = source.notes or [Notice("cells.graph", key=key)]
    if len(twice := obs.index[obs.index.duplicated()]):
        raise WilnetError(Notice("cells.names_repeat", names=twice))
    features, ids = _features(obsm, options, read, notes), as_index(obs.index.tolist())
    layout = next((name for each in _LAYOUTS for name in obsm if name.startswith(each)), None)
    return replace(
        network.with_notes(*notes).with_inputs(Input.ANNDATA),
        nodes=ids,
        other_ids={"obs_names": ids},
        in_id_order=False,
        attributes=obs.reset_index(drop=True),
        matrices=features,
        positions=layout and as_positions(layout, read(obsm[layout])),
    )


def _features(
    obsm: Any, options: InputOptions, read: Callable[[Any], Any], notes: list[Notice]
) -> dict[str, Any]:
    """Return the matrices of `obsm` that the options ask for."""
    if isinstance(options.features, str) and options.features in obsm:
        raise WilnetError(Notice("cells.features_by_name"))
    wanted = [name for name in as_list(options.feature_columns) if name in obsm]
    asked = options.features if isinstance(options.features, list) else [options.features]
    if any(each is True for each in asked) and not as_list(options.feature_columns):
        wanted = [options.feature_part or COMPONENTS]
    elif not wanted and COMPONENTS in obsm:
        notes.append(Notice("cells.components_offered", name=COMPONENTS))
    found = {}
    for name in wanted:
        if name not in obsm:
            raise WilnetError(Notice("cells.no_such_matrix", name=name, choices=obsm))
        values = read(obsm[name])
        found[name] = values.to_numpy() if hasattr(values, "columns") else values
    return found


def as_positions(name: str, values: Any) -> tuple[str, Array] | None:
    """Return the first two columns under the name, if they are numbers."""
    values = np.asarray(values)
    is_fit = values.ndim == 2 and values.shape[1] > 1 and values.dtype.kind in "iuf"
    return (name, values[:, :2].astype(np.float64)) if is_fit else None
