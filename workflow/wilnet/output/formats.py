"""Which format a file's name asks for, and how it is compressed."""

import bz2
import gzip
import lzma
import mimetypes
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

from wilnet.system.files import PathLike, atomic_path

TABLES: tuple[str, ...] = ("csv", "tsv", "xlsx", "parquet", "feather", "json", "tex")
GRAPHS = ("graphml", "gexf")
PICTURES = ("png", "pdf", "svg", "jpg", "tiff", "webp")
REPORT, CELLS = "html", "h5ad"
OF_RANKINGS = (*TABLES, REPORT, *PICTURES, CELLS)
OF_PREDICTIONS = (*OF_RANKINGS, *GRAPHS)

_SYNONYMS = {"htm": "html", "jpeg": "jpg", "tif": "tiff", "tab": "tsv", "pq": "parquet",
             "arrow": "feather"}  # fmt: skip
_PLAIN_ENDINGS = ("txt", "text", "out", "dat", "data", "log", "tmp")
# Formats of data that Python's table of media types lacks, or has only in some versions.
_OTHER_FORMATS = """
    7z adjlist arff avro clu cx cys db dbf dl docx dot dta duckdb edgelist fst gal gdf geojson gephi
    gml gmt gmx gpkg gt gv gwt gxl h5mu h5seurat hdf hdf5 ipc ipynb joblib jsonl kml loom lz4 mat md
    msgpack mtx ndjson net npy npz numbers ods odt orc pickle pkl pptx pt pth qs rar rda rdata rds
    rst rtf sas7bdat sav shp sif sql sqlite svgz tgz toml ttl xgmml xlsb xlsm yaml yml zarr zst
"""


def ending_of(path: PathLike) -> str:
    """Return the last ending, or the one before that of a compression."""
    name = Path(Path(path).name.lower())
    return (Path(name.stem) if is_packed(path) else name).suffix.removeprefix(".")


def format_of(path: PathLike) -> str:
    """Return the format that the ending names, which wilnet may not write; if none, CSV."""
    ending = _SYNONYMS.get(ending_of(path), ending_of(path))
    if ending in (*OF_PREDICTIONS, *_OTHER_FORMATS.split()):
        return ending
    # A new table holds Python's own types only, so that every machine decides alike.
    media_type = mimetypes.MimeTypes().guess_type(f"file.{ending}", strict=False)[0]
    is_plain = len(ending) < 2 or media_type in (None, "text/plain", "application/octet-stream")
    return "csv" if is_plain else ending


def is_unfamiliar(path: PathLike) -> bool:
    """Return whether the file gets CSV under an ending that could mean something else."""
    ending = ending_of(path)
    is_named = ending[:1].isalpha() and ending not in ("csv", *_PLAIN_ENDINGS)
    return is_named and format_of(path) == "csv"


def listed(formats: Iterable[str]) -> str:
    *first, last = (f".{name}" for name in formats)
    return f"{', '.join(first)} or {last}" if first else last


def is_packed(path: PathLike) -> bool:
    return Path(path).suffix.lower() in _PACKERS


def write_packed(path: PathLike, pieces: Iterable[Any]) -> None:
    pack = _PACKERS.get(Path(path).suffix.lower(), lambda file, _: nullcontext(file))
    with atomic_path(path) as partial, partial.open("wb") as file, pack(file, Path(path)) as packed:
        for piece in pieces:
            packed.write(piece)


@contextmanager
def _zipped(file: Any, path: Path) -> Iterator[Any]:
    member = zipfile.ZipInfo(path.stem + (".csv" if not ending_of(path) else ""))
    member.compress_type = zipfile.ZIP_DEFLATED
    with zipfile.ZipFile(file, "w") as archive, archive.open(member, "w", force_zip64=True) as out:
        yield out


_PACKERS: dict[str, Callable[[Any, Path], Any]] = {
    ".gz": lambda file, _: gzip.GzipFile("", "wb", compresslevel=6, fileobj=file, mtime=0),
    ".bz2": lambda file, _: bz2.BZ2File(file, "wb"),
    ".xz": lambda file, _: lzma.LZMAFile(file, "wb"),  # noqa: SIM115
    ".zip": _zipped,
}
