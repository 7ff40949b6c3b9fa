"""Get dense or sparse arrays from NumPy and MATLAB files, within the limits, or from tensors."""

import io
import math
import re
import struct
import subprocess
import sys
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.lib import format as npy
from scipy import sparse

from wilnet.errors import WilnetError
from wilnet.graph import Array
from wilnet.notices import Notice
from wilnet.readers.source import Source
from wilnet.readers.tables.typed import as_file_text
from wilnet.system import limits

_SPARSE_PARTS = ("indptr", "row", "coords", "offsets")


def load_arrays(source: Source, *, is_matlab: bool = False) -> dict[str, Any]:
    arrays = _load_parts(_matlab_as_npz(source) if is_matlab else source)
    for key in [key for key in arrays if key.endswith(_SPARSE_PARTS)]:
        prefix = re.sub(f"({'|'.join(_SPARSE_PARTS)})$", "", key)
        if prefix + "shape" in arrays:
            arrays[prefix.rstrip("_.") or "matrix"] = _assemble(arrays, prefix)
    return arrays


def _matlab_as_npz(source: Source) -> Source:
    if source.content.startswith(b"MATLAB 7.3"):
        raise WilnetError(Notice("files.matlab_hdf5"))
    _check_matlab_size(source.content)
    # SciPy's reader can crash the interpreter on a damaged file, so it runs in its own.
    converter = Path(__file__).with_name("matlab_to_npz.py")
    child = subprocess.run(
        [sys.executable, "-P", converter], input=source.content, capture_output=True, check=False
    )
    if child.returncode:
        cause = child.stderr.decode(errors="replace").strip().rpartition("\n")[2][:200]
        raise WilnetError(Notice("files.matlab_damaged", cause=cause or "crash"))
    source.content = child.stdout
    return source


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


def _members(source: Source) -> Iterator[tuple[str, bytes]]:
    if source.content.startswith(b"\x93NUMPY"):
        yield "array", source.content
        return
    with zipfile.ZipFile(io.BytesIO(source.content)) as archive:
        for name in archive.namelist():
            yield name.removesuffix(".npy"), archive.read(name)


def _load_parts(source: Source) -> dict[str, Any]:
    arrays, pickled = {}, []
    for name, content in _members(source):
        stream = io.BytesIO(content)
        old = npy.read_magic(stream) == (1, 0)
        read_header = npy.read_array_header_1_0 if old else npy.read_array_header_2_0
        shape, _, dtype = read_header(stream)
        if dtype.hasobject:
            pickled.append(name)
            continue
        limits.check_unpacked_size(math.prod(shape) * dtype.itemsize)
        stream.seek(0)
        arrays[name] = np.load(stream, allow_pickle=False)
    if pickled:
        if not any(array.ndim == 2 or key.endswith("shape") for key, array in arrays.items()):
            raise WilnetError(Notice("files.only_pickled_arrays", arrays=pickled))
        source.notes.append(Notice("files.pickled_arrays", arrays=pickled))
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


def as_array(values: Any) -> Array:
    """Convert to NumPy. A PyTorch tensor is known by its attributes."""
    if not hasattr(values, "detach"):
        return np.asarray(values)
    tensor = values.detach().cpu().to_dense()
    # NumPy lacks most of PyTorch's short floats.
    is_short = tensor.is_floating_point() and tensor.element_size() < 4
    return np.asarray(tensor.float() if is_short else tensor)


def as_matrix(values: Any) -> Any:
    """Convert as `as_array` does, but keep sparse what is sparse."""
    if sparse.issparse(values):
        return values
    if hasattr(values, "detach") and "sparse" in str(values.layout) and values.ndim == 2:
        cells = values.detach().to_sparse_coo().coalesce()
        if len(places := as_array(cells.indices())) == 2:  # else its rows are dense
            return sparse.csr_array((as_array(cells.values()), tuple(places)), tuple(cells.shape))
    return as_array(values)
