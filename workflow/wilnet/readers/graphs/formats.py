"""Hand a graph file to the reader of its format."""

from collections.abc import Callable

from wilnet.errors import WilnetError
from wilnet.options import FORMATS, InputOptions, is_h5ad
from wilnet.readers.detect import WORKBOOKS, detect
from wilnet.readers.graphs.adjacency_list import read_adjacency_list, read_sif
from wilnet.readers.graphs.arrays import read_npz
from wilnet.readers.graphs.cells import read_h5ad
from wilnet.readers.graphs.edges import read_edge_table, read_typed_edges
from wilnet.readers.graphs.gml import read_gml
from wilnet.readers.graphs.json_graphs import read_json
from wilnet.readers.graphs.matrix_market import read_matrix_market
from wilnet.readers.graphs.pajek import read_pajek
from wilnet.readers.graphs.xml import read_xml
from wilnet.readers.network import Network
from wilnet.readers.source import Source, opened
from wilnet.system.files import PathLike

_READERS: dict[str, Callable[[Source, InputOptions], Network]] = {
    **dict.fromkeys(("table", "matrix", *WORKBOOKS), read_edge_table),
    **dict.fromkeys(("parquet", "feather"), read_typed_edges),
    **dict.fromkeys(("graphml", "gexf"), read_xml),
    **dict.fromkeys(("mat", "npz"), read_npz),
    "json": read_json,
    "adjlist": read_adjacency_list,
    "sif": read_sif,
    "gml": read_gml,
    "pajek": read_pajek,
    "mtx": read_matrix_market,
}


def read_graph_file(path: PathLike, options: InputOptions) -> Network:
    if options.format not in (None, *FORMATS):
        raise WilnetError(f"--format is one of {', '.join(FORMATS)}, not {options.format!r}.")
    if is_h5ad(path, options.format):
        return read_h5ad(path, options)
    with opened(path, options.part, "--part") as source:
        return _READERS[options.format or detect(source)](source, options)
