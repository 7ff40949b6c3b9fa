"""MATLAB and NumPy files: an adjacency matrix, beside arrays that describe its nodes."""

import io
import math
import re
import struct
import subprocess
import sys
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from wilnet.errors import WilnetError
from wilnet.graph import Array
from wilnet.options import InputOptions
from wilnet.readers.graphs.edge_arrays import from_edge_array
from wilnet.readers.graphs.matrices import from_adjacency, memberships, with_row_numbers
from wilnet.readers.network import Network
from wilnet.readers.source import Source
from wilnet.readers.spellings import as_index
from wilnet.readers.tables import names
from wilnet.readers.tables.typed import as_file_text
from wilnet.support import limits

FACEBOOK_COLUMNS = ("status", "gender", "major", "minor", "dorm", "year", "high_school")
_EDGE_NAMES = ("edges", "edge_index", "edge_list", "edgelist")
_GRAPH_NAMES = ("a", "adj", "adjacency", "network", "graph", "w", *_EDGE_NAMES)
_SPARSE_PARTS = ("indptr", "row", "coords", "offsets")
_DESCRIBES_NODES = re.compile(r"(?i)node_?\w+|labels?|groups?|class(es)?|targets?|features?|x|y")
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
    for key in [key for key in arrays if key.endswith(_SPARSE_PARTS)]:
        prefix = re.sub(f"({'|'.join(_SPARSE_PARTS)})$", "", key)
        if prefix + "shape" in arrays:
            arrays[prefix.rstrip("_.") or "matrix"] = _assemble(arrays, prefix)
    graphs = [key for key, array in arrays.items() if _is_square(array) or _is_edges(key, array)]
    likely = [key for key in graphs if _field(key).lower().removesuffix("_matrix") in _GRAPH_NAMES]
    chosen = source.choose("square matrix or array of edges", graphs, likely)
    graph = arrays.pop(chosen)
    # What another struct holds belongs to another graph.
    others = {_struct(key) for key in graphs} - {"", _struct(chosen)}
    arrays = {key: array for key, array in arrays.items() if _struct(key) not in others}
    fields = Counter(map(_field, arrays))
    arrays = {_field(key) if fields[_field(key)] == 1 else key: a for key, a in arrays.items()}
    if _is_edges(chosen, graph):
        network = _from_edges(_field(chosen), graph, arrays, options)
    else:
        network = from_adjacency(graph, options)
    size, network.notes = len(with_row_numbers(network).nodes), source.notes

    columns: dict[str, Any] = {}
    for key, array in arrays.items():
        if key == "local_info" and array.shape == (size, len(FACEBOOK_COLUMNS)):
            columns |= dict(zip(FACEBOOK_COLUMNS, map(_texts, array.T), strict=True))
            network.unknown_markers = ("0",)
        elif not sparse.issparse(array) and array.shape in ((size,), (size, 1), (1, size)):
            columns[key] = _texts(array.ravel())
        elif key.lower() in _MEMBERSHIP_NAMES and array.ndim == 2 and array.shape[0] == size:
            columns[key] = [as_file_text(row) for row in memberships(array)]
    network.attributes = pd.DataFrame(columns, dtype=object)
    if "node_names" in columns:
        network.other_ids["node_names"] = as_index(columns["node_names"])
    return network


def _struct(key: str) -> str:
    return key.rpartition(".")[0]


def _field(key: str) -> str:
    return key.rpartition(".")[2]


def _is_square(array: Any) -> bool:
    return bool(array.ndim == 2 and 1 < array.shape[0] == array.shape[1])


def _is_edges(key: str, array: Any) -> bool:
    return _field(key).lower() in _EDGE_NAMES and array.ndim == 2 and 2 in array.shape


def _from_edges(key: str, ends: Array, arrays: dict[str, Any], options: InputOptions) -> Network:
    ends = ends if ends.shape[0] == 2 and (ends.shape[1] != 2 or key == "edge_index") else ends.T
    keys = list(arrays)
    column = names.weight_column(keys, options.weight_column)
    weights = None if column is None else arrays.pop(keys[column])
    # Nodes that no edge names show only in the length of the arrays that describe nodes.
    lengths = [
        max(array.shape) if min(array.shape) == 1 else array.shape[0]
        for name, array in arrays.items()
        if array.ndim and _DESCRIBES_NODES.fullmatch(name)
    ]
    node_count = max([*lengths, int(arrays.get("num_nodes", 0))])
    return from_edge_array(ends, None if options.unweighted else weights, node_count, options)


def _members(source: Source) -> Iterator[tuple[str, bytes]]:
    if source.content.startswith(b"\x93NUMPY"):
        yield "array", source.content
        return
    with zipfile.ZipFile(io.BytesIO(source.content)) as archive:
        for name in archive.namelist():
            yield name.removesuffix(".npy"), archive.read(name)


def _load_arrays(source: Source) -> dict[str, Any]:
    arrays, pickled = {}, []
    for name, content in _members(source):
        stream = io.BytesIO(content)
        old = np.lib.format.read_magic(stream) == (1, 0)
        read_header = (
            np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
        )
        shape, _, dtype = read_header(stream)
        if dtype.hasobject:
            pickled.append(name)
            continue
        limits.check_unpacked_size(math.prod(shape) * dtype.itemsize)
        stream.seek(0)
        arrays[name] = np.load(stream, allow_pickle=False)
    if pickled:
        message = f"Pickled arrays could run code and are never opened: {', '.join(pickled)}."
        if not any(array.ndim == 2 or key.endswith("shape") for key, array in arrays.items()):
            raise WilnetError(f"{message} Save the matrix with scipy.sparse.save_npz.")
        source.notes.append(message)
    return arrays


def _assemble(arrays: dict[str, Any], prefix: str) -> Any:
    """Take a sparse matrix's parts out of `arrays`. SciPy trusts indices, so check them all."""
    keys = ("shape", "format", "data", "indices", "indptr", "row", "col", "coords", "offsets")
    parts = {key: arrays.pop(prefix + key) for key in keys if prefix + key in arrays}
    shape = tuple(int(length) for length in parts["shape"])
    limits.check_node_count(max(shape))
    if "offsets" in parts:
        return sparse.dia_array((parts["data"], parts["offsets"]), shape).tocsr()
    if "indptr" not in parts:
        return sparse.coo_array(
            (parts["data"], tuple(parts.get("coords", (parts.get("row"), parts.get("col"))))), shape
        )
    layouts = {"csc": sparse.csc_array, "bsr": sparse.bsr_array}
    layout = layouts.get(as_file_text(parts.get("format", np.array("")).item()), sparse.csr_array)
    data = parts.get("data", np.ones(parts["indices"].size))
    matrix = layout((data, parts["indices"], parts["indptr"]), shape)
    matrix.check_format(full_check=True)
    return matrix.tocsr()


def _texts(values: Array) -> list[str | None]:
    return [as_file_text(value) for value in values.tolist()]
