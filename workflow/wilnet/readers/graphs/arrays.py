"""MATLAB and NumPy files: an adjacency matrix, beside arrays that describe its nodes."""

import io
import math
import struct
import subprocess
import sys
import zipfile
import zlib
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from wilnet.errors import WilnetError
from wilnet.graph import Array
from wilnet.options import InputOptions
from wilnet.readers.graphs.objects import from_adjacency, numbered_ids
from wilnet.readers.network import Network, as_index
from wilnet.readers.source import Source
from wilnet.support import limits

FACEBOOK_COLUMNS = ("status", "gender", "major", "minor", "dorm", "year", "high_school")
_ADJACENCY_NAMES = ("a", "adj", "adjacency", "network", "graph", "w")
_MEMBERSHIP_NAMES = ("group", "groups", "label", "labels", "y")


def read_matlab(source: Source, options: InputOptions) -> Network:
    if source.content.startswith(b"MATLAB 7.3"):
        raise WilnetError("It is in MATLAB's HDF5 format. Save it again with save(..., '-v7').")
    _check_matlab_size(source.content)
    # SciPy's reader can crash the interpreter on a damaged file, so it runs in its own.
    converter = Path(__file__).with_name("matlab_to_npz.py")
    child = subprocess.run(
        [sys.executable, "-P", converter], input=source.content, capture_output=True, check=False
    )
    if child.returncode:
        cause = child.stderr.decode(errors="replace").strip().rpartition("\n")[2][:200]
        raise WilnetError(f"It is not a sound MATLAB file ({cause or 'crash'}). Save it again.")
    source.content = child.stdout
    return read_npz(source, options)


def _check_matlab_size(content: bytes) -> None:
    """Add up the sizes that the compressed variables declare, before any is unpacked."""
    order = ">" if content[126:128] == b"MI" else "<"
    position, total = 128, 0
    while content.startswith(b"MATLAB") and position + 8 <= len(content):
        kind, size = struct.unpack_from(order + "II", content, position)
        if kind == 15:  # miCOMPRESSED
            head = zlib.decompressobj().decompress(content[position + 8 : position + 4096], 8)
            total += struct.unpack(order + "II", head)[1]
        limits.check_unpacked_size(total)
        position += 8 + size


def read_npz(source: Source, options: InputOptions) -> Network:
    arrays = _load_arrays(source)
    for key in [key for key in arrays if key.endswith(("indptr", "row", "coords"))]:
        prefix = key.removesuffix("indptr").removesuffix("row").removesuffix("coords")
        if prefix + "shape" in arrays:
            arrays[prefix.rstrip("_.") or "matrix"] = _assemble(arrays, prefix)
    square = [
        key
        for key, array in arrays.items()
        if array.ndim == 2 and 1 < array.shape[0] == array.shape[1]
    ]
    likely = [key for key in square if key.lower().removesuffix("_matrix") in _ADJACENCY_NAMES]
    network = from_adjacency(arrays.pop(source.choose("square matrix", square, likely)), options)
    size = len(network.nodes)
    network.nodes, network.notes = numbered_ids(size), source.notes
    network.other_ids["row numbers from 1"] = numbered_ids(size, 1)

    columns: dict[str, Any] = {}
    for key, array in arrays.items():
        if key == "local_info" and array.shape == (size, len(FACEBOOK_COLUMNS)):
            columns |= dict(zip(FACEBOOK_COLUMNS, map(_texts, array.T), strict=True))
            network.unknown_markers = ("0",)
        elif not sparse.issparse(array) and array.shape in ((size,), (size, 1), (1, size)):
            columns[key] = _texts(array.ravel())
        elif key.lower() in _MEMBERSHIP_NAMES and array.ndim == 2 and array.shape[0] == size:
            columns[key] = _memberships(sparse.csr_array(array != 0))
    network.attributes = pd.DataFrame(columns, dtype=object)
    if "node_names" in columns:
        network.other_ids["node_names"] = as_index(columns["node_names"])
    return network


def _load_arrays(source: Source) -> dict[str, Any]:
    arrays, pickled = {}, []
    with zipfile.ZipFile(io.BytesIO(source.content)) as archive:
        for name in archive.namelist():
            stream = io.BytesIO(archive.read(name))
            old = np.lib.format.read_magic(stream) == (1, 0)
            read_header = (
                np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
            )
            shape, _, dtype = read_header(stream)
            if dtype.hasobject:
                pickled.append(name.removesuffix(".npy"))
                continue
            limits.check_unpacked_size(math.prod(shape) * dtype.itemsize)
            stream.seek(0)
            arrays[name.removesuffix(".npy")] = np.load(stream, allow_pickle=False)
    if pickled:
        message = f"Pickled arrays could run code and are never opened: {', '.join(pickled)}."
        if not any(array.ndim == 2 or key.endswith("shape") for key, array in arrays.items()):
            raise WilnetError(f"{message} Save the matrix with scipy.sparse.save_npz.")
        source.notes.append(message)
    return arrays


def _assemble(arrays: dict[str, Any], prefix: str) -> Any:
    """Take a sparse matrix's parts out of `arrays`. SciPy trusts indices, so check them all."""
    keys = ("shape", "format", "data", "indices", "indptr", "row", "col", "coords")
    parts = {key: arrays.pop(prefix + key) for key in keys if prefix + key in arrays}
    shape = tuple(int(length) for length in parts["shape"])
    limits.check_node_count(max(shape))
    if "indptr" not in parts:
        return sparse.coo_array(
            (parts["data"], tuple(parts.get("coords", (parts.get("row"), parts.get("col"))))), shape
        )
    by_column = "csc" in str(parts.get("format"))
    data = parts.get("data", np.ones(parts["indices"].size))
    matrix = (sparse.csc_array if by_column else sparse.csr_array)(
        (data, parts["indices"], parts["indptr"]), shape
    )
    matrix.check_format(full_check=True)
    return matrix


def _texts(values: Array) -> list[str | None]:
    return [_text(value) for value in values.tolist()]


def _text(value: Any) -> str | None:
    if isinstance(value, float):
        return None if math.isnan(value) else str(value).removesuffix(".0")
    return (value.decode() if isinstance(value, bytes) else str(value)).strip()


def _memberships(matrix: sparse.csr_array) -> list[Any]:
    """Each row's column, counted from 0; a tuple if there are several."""
    rows = [_texts(row) for row in np.split(matrix.indices, matrix.indptr[1:-1])]
    return [tuple(row) if len(row) > 1 else row[0] if row else None for row in rows]
