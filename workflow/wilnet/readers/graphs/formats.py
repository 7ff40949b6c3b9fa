"""Tell a graph file's format, by its content first and its name second."""

import re
from collections.abc import Callable

from wilnet.errors import WilnetError
from wilnet.options import FORMATS, InputOptions
from wilnet.readers.graphs.arrays import read_matlab, read_npz
from wilnet.readers.graphs.edges import read_edge_table
from wilnet.readers.graphs.gml import read_gml
from wilnet.readers.graphs.matrix_market import read_matrix_market
from wilnet.readers.graphs.pajek import read_pajek
from wilnet.readers.graphs.sif import read_sif
from wilnet.readers.graphs.xml import read_xml
from wilnet.readers.network import Network
from wilnet.readers.source import Source, opened
from wilnet.readers.tables.workbook import is_workbook
from wilnet.support.files import PathLike

_READERS: dict[str, Callable[[Source, InputOptions], Network]] = {
    "table": read_edge_table,
    "xlsx": read_edge_table,
    "sif": read_sif,
    "gml": read_gml,
    "graphml": read_xml,
    "gexf": read_xml,
    "pajek": read_pajek,
    "mtx": read_matrix_market,
    "mat": read_matlab,
    "npz": read_npz,
}
_SIGNATURES = {
    "graphml": rb"\A\s*<(\?xml|!|graphml|gexf|html)",
    "mtx": rb"\A\s*%+\s*MatrixMarket",
    "pajek": rb"^\s*\*vertices\s",
    "gml": rb"^\s*graph\s*\[",
}


def read_graph_file(path: PathLike, options: InputOptions) -> Network:
    if options.format not in (None, *FORMATS):
        raise WilnetError(f"--format is one of {', '.join(FORMATS)}, not {options.format!r}.")
    with opened(path, options.part, "--part") as source:
        return _READERS[options.format or _detect(source)](source, options)


def _detect(source: Source) -> str:
    if source.content.startswith(b"PK\x03\x04"):
        return "xlsx" if is_workbook(source) else "npz"
    if source.content.startswith(b"MATLAB") and source.content[126:128] in (b"IM", b"MI"):
        return "mat"
    # Without its NULs and its mark, UTF-16 shows the same signatures.
    head = (
        source.content[:8192]
        .replace(b"\0", b"")
        .lstrip(b"\xef\xbb\xbf\xfe\xff")
        .replace(b"\r", b"\n")
    )
    for name, signature in _SIGNATURES.items():
        if re.search(signature, head, re.IGNORECASE | re.MULTILINE):
            return name
    if re.match(rb'\s*(\{\s*"|\[\s*[\[{])', head):
        raise WilnetError("It is JSON, which is not read. Export CSV, GraphML or GML.")
    suffix = source.suffix.removeprefix(".")
    return suffix if suffix in ("sif", "gml", "mat", "mtx", "npz", "graphml", "gexf") else "table"
