"""AnnData: single cells, with the graph of their nearest neighbours."""

import warnings
from pathlib import Path
from typing import Any

from wilnet.errors import WilnetError, quote_some, warn
from wilnet.options import InputOptions
from wilnet.readers.graphs.matrices import from_adjacency
from wilnet.readers.network import Network
from wilnet.readers.source import Source, named_errors
from wilnet.readers.spellings import as_index
from wilnet.support.files import PathLike

COMPONENTS = "X_pca"


def read_h5ad(path: PathLike, options: InputOptions) -> Network:
    """The expression matrix, which may be far larger than memory, stays on disk."""
    with named_errors(path):
        try:
            import anndata
        except ImportError:
            raise WilnetError(
                "Reading it takes anndata. Install that: pip install anndata"
            ) from None
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about older layouts, which it reads all the same
            cells = anndata.read_h5ad(Path(path).expanduser(), backed="r")
        try:
            return from_anndata(cells, options)
        finally:
            cells.file.close()


def from_anndata(cells: Any, options: InputOptions) -> Network:
    keys = list(cells.obsp)
    # Distances are no weights: the farthest neighbour would count most.
    if not (likely := [key for key in keys if "distance" not in key]) and options.part is None:
        raise WilnetError(
            "The cells have no graph of similarities in `obsp`. Make one with scanpy.pp.neighbors."
        )
    source = Source("", b"", options.part, "--part")
    usual = [key for key in likely if key == "connectivities"]
    key = source.choose("graph in `obsp`", keys if options.part else likely, usual)
    if "distance" in key and not options.unweighted:
        warn(f"As weights, {key!r} make the farthest neighbour count most. Give --unweighted.")
    network = from_adjacency(cells.obsp[key], options)
    network.notes += source.notes or [f"Edges from obsp[{key!r}]."]
    if not cells.obs_names.is_unique:
        twice = cells.obs_names[cells.obs_names.duplicated()]
        raise WilnetError(f"Cells share the names {quote_some(twice)}. Call obs_names_make_unique.")
    network.nodes, network.in_id_order = as_index(cells.obs_names.tolist()), False
    network.attributes = cells.obs.reset_index(drop=True)
    arrays = {name: each for name, each in cells.obsm.items() if getattr(each, "ndim", 0) == 2}
    if COMPONENTS in arrays:
        arrays = {COMPONENTS: None} | arrays  # the first is the one that is offered
    elif _asks_for_own(options) and not (options.feature_columns or options.feature_part):
        raise WilnetError(
            f"The cells have no principal components in obsm[{COMPONENTS!r}]. Make them with "
            "scanpy.pp.pca, or choose another of `obsm` with --feature-part."
        )
    network.matrices = {n: a.to_numpy() if hasattr(a, "columns") else a for n, a in arrays.items()}
    return network


def _asks_for_own(options: InputOptions) -> bool:
    asked = options.features if isinstance(options.features, list) else [options.features]
    return any(each is True for each in asked)
