"""Tell a file's format, by its content first and its name second."""

import re

from wilnet.readers.foreign import refuse_foreign
from wilnet.readers.source import Source

WORKBOOKS = ("xlsx", "xls", "ods")
TYPED_TABLES = ("parquet", "feather", "json")
_MAGIC = {
    "xls": rb"\xd0\xcf\x11\xe0",
    "mat": rb"(?s)MATLAB.{120}(IM|MI)",
    "npz": rb"\x93NUMPY",
    "parquet": rb"PAR1[^\x20-\x7e]",
    "feather": rb"ARROW1\0",
}
_SIGNATURES = {
    "graphml": rb"\A\s*<(\?xml|!|graphml|gexf|html|graph\s|rdf:)",
    "mtx": rb"\A\s*%+\s*MatrixMarket",
    "pajek": rb"^\s*\*vertices\s",
    "gml": rb"^\s*graph\s*\[",
    "json": rb'\A\s*(\{\s*"|\[\s*[\[{"])',
}
_ENDINGS = ("sif", "gml", "mat", "mtx", "npz", "graphml", "gexf", "adjlist", "json", "parquet")


def detect(source: Source) -> str:
    if source.content.startswith(b"PK\x03\x04"):  # other zips have been unpacked
        if b"xl/workbook." in source.content:
            return "xlsx"
        return "ods" if b"content.xml" in source.content else "npz"
    for name, magic in _MAGIC.items():
        if re.match(magic, source.content):
            return name
    head = source.head
    for name, signature in _SIGNATURES.items():
        if re.search(signature, head, re.IGNORECASE | re.MULTILINE):
            if name == "json":
                refuse_foreign("", b"", head)
            return name
    refuse_foreign(source.suffix, source.content, head)
    ending = source.suffix.removeprefix(".")
    return ending if ending in _ENDINGS else "table"
