"""Formats that wilnet knows but does not read. As tables, they would give nonsense graphs."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from wilnet.errors import WilnetError
from wilnet.notices import Notice

_GEPHI = "Open it in Gephi and export GraphML"
_IGRAPH = "Convert it with igraph: igraph.read(FILE).write_graphml('graph.graphml')"
_CSV = "Export its edges and its classes as CSV"
_UNPACK = "Unpack it first"


@dataclass(frozen=True)
class Foreign:
    name: str
    remedy: str
    magic: bytes | None = None  # a pattern at the start of the bytes
    text: bytes | None = None  # a pattern in the first lines, in any case
    endings: str = ""


_FORMATS = (
    Foreign("GDF", _GEPHI, text=rb"^\s*(node|edge)def>", endings=".gdf"),
    Foreign("UCINET DL", _GEPHI,
            text=rb"\A\s*dl[\s,]+(n[rcm]?\s*=|n\s+\d+\s+(format|data|labels)|format\s*=)",
            endings=".dl"),
    # LGL has a vertex after each #, then its neighbours: alone, or with a weight that is no id.
    Foreign("LGL", _IGRAPH,
            text=rb"\A(# \S+\n(([^#\s]+|[^#\s\d]\S* [\d.]+|\d+ \d*\.\d+)\n)+(# \S+\n)*){2}",
            endings=".lgl"),
    Foreign("Graphviz DOT", "Convert it with Graphviz: gv2gml -o graph.gml FILE",
            text=rb'^\s*(strict\s+)?(di)?graph(\s+("[^"]*"|\w+))?\s*\{(?![\'}])',
            endings=".dot .gv"),
    Foreign("a Neo4j export with nodes and edges in one table",
            "Export the relationships and the nodes as two CSV files",
            text=rb'\A"?_id"?,.*"?_start"?,"?_end\b'),
    Foreign("Cypher", _CSV, text=rb"^(:begin$|(create|merge) \(\w*:)", endings=".cypher"),
    Foreign("NetDraw VNA", _GEPHI, text=rb"^\*(node|tie) (data|properties)", endings=".vna"),
    Foreign("Network Workbench", _CSV, text=rb"^\*(un)?directededges|^id\*int\b", endings=".nwb"),
    Foreign("Tulip", _GEPHI, text=rb"\A\s*\(tlp\s", endings=".tlp"),
    Foreign("LEDA", "Convert it with networkx.read_leda", text=rb"^LEDA\.GRAPH"),
    Foreign("DIMACS", _CSV, text=rb"^p (edge|col|sp|max|min) +\d+ +\d+", endings=".dimacs"),
    Foreign("a file of spatial weights (GAL or GWT)",
            "Convert it with libpysal.io.open(FILE).read().to_adjlist().to_csv('edges.csv')",
            text=rb"\A0 \d+ \S+ [a-z_]\w*\n\S+ \d\S*( \S+)?\n", endings=".gal .gwt .kwt"),
    Foreign("METIS", _CSV, endings=".metis"),
    Foreign("graph6", "Convert it with networkx.read_graph6 or read_sparse6",
            text=rb"\A>>(di)?(graph|sparse)6<<", endings=".g6 .s6 .d6"),
    Foreign("RDF", _CSV, text=rb"^@(prefix|base)\s.*<|^<\w+:[^>\s]+>\s+<\w+:[^>\s]+>\s.*\.\s*$",
            endings=".ttl .nt .n3"),
    Foreign("Cytoscape CX", "Export GraphML from Cytoscape",
            text=rb'"(numberVerification|CXVersion)"'),
    Foreign("YAML", _CSV, text=rb"\A(%YAML|!!python/)", endings=".yaml .yml"),
    Foreign("Weka ARFF", _CSV, text=rb"^@relation\s", endings=".arff"),
    Foreign("a Markdown table", _CSV, text=rb"\A\s*```|^\|? *:?-{3,}:? *\|( *:?-{3,}:? *\|?)+$"),
    Foreign("a Git LFS pointer, not the data", "Run `git lfs pull`",
            text=rb"\Aversion https://git-lfs"),
    Foreign("a UCINET data set", _CSV, endings=".##h .##d"),
    Foreign("a graph-tool file", "Save it as GraphML", rb"\xe2\x9b\xbe gt"),
    Foreign("a Gephi project or a Cytoscape session", "Export GraphML", endings=".gephi .cys"),
    Foreign("R data", "Save it with write.csv or igraph::write_graph", rb"RD[XA]\d\n|X\n\0\0\0"),
    Foreign("HDF5",
            f"AnnData is read only as the graph, unpacked and ending in .h5ad, and its principal "
            f"components can then be the features. Otherwise: {_CSV}",
            rb"\x89HDF"),
    Foreign("an SQLite database", _CSV, rb"SQLite format 3"),
    Foreign("Stata or SPSS data", _CSV, rb"<stata_dta>|\$FL[23]@"),
    Foreign("Avro or ORC", "Save it as Parquet", rb"Obj\x01", endings=".orc"),
    Foreign("a PDF file or a picture", _CSV, rb"%PDF-|\x89PNG|\xff\xd8\xff"),
    Foreign("a tar archive", _UNPACK, rb"(?s).{257}ustar[\0 ]"),
    Foreign("a 7z, RAR, Zstandard or LZ4 archive", _UNPACK,
            rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|\x04\x22\x4d\x18"),
)  # fmt: skip
_ZARR = Foreign("a Zarr store", "Convert it with anndata.read_zarr(FILE).write_h5ad('cells.h5ad')")
_ARCHIVES = {
    **dict.fromkeys((".zgroup", ".zarray", "zarr.json"), _ZARR),
    "data.pkl": Foreign(
        "a PyTorch file", "Load it yourself, and pass the Data object to wilnet.predict"
    ),
    "word/document.xml": Foreign("a Word document", _CSV),
    "Index/Document.iwa": Foreign("an Apple Numbers document", _CSV),
}


def refuse_foreign(suffix: str, content: bytes, head: bytes) -> None:
    """Refuse a format that is not read. `head` is the start of `content` as text."""
    for each in _FORMATS:
        is_text = each.text and re.search(each.text, head, re.IGNORECASE | re.MULTILINE)
        if is_text or (each.magic and re.match(each.magic, content)):
            raise _refusal(each)
    for each in _FORMATS:
        if suffix in each.endings.split():
            raise _refusal(each)


def refuse_foreign_archive(members: Sequence[str]) -> None:
    for ending, each in _ARCHIVES.items():
        if any(f"/{member}".endswith(f"/{ending}") for member in members):
            raise _refusal(each)


def _refusal(found: Foreign) -> WilnetError:
    return WilnetError(Notice("files.foreign_format", name=found.name, remedy=found.remedy))
