"""Matrix Market. SciPy refuses the loose banners and missing size lines of public collections."""

import io
import re
from dataclasses import replace
from typing import Any

import numpy as np

from wilnet.data.spellings import numbered_ids
from wilnet.errors import WilnetError
from wilnet.notices import Notice
from wilnet.options import Input, InputOptions
from wilnet.readers.columns.numbers import parse_numbers
from wilnet.readers.graphs.edge_arrays import from_edge_array
from wilnet.readers.graphs.matrices import from_adjacency, from_incidence
from wilnet.readers.graphs.weights import parse_weights
from wilnet.readers.network import Network
from wilnet.readers.source import Source
from wilnet.readers.tables.layout import Hints
from wilnet.readers.tables.table import Table
from wilnet.system import limits

_FIRST_ROW = re.compile(rb"(?m)^[ \t]*[^%#\s][^\n]*")


def read_matrix_market(source: Source, options: InputOptions) -> Network:
    text = source.utf8(options.encoding)
    text = re.sub(rb"[Dd](?<=[\d.].)(?=[+-]?\d)", b"e", text)  # Fortran's exponent
    banner = text.lstrip().partition(b"\n")[0].lower()
    first = _FIRST_ROW.search(text)
    if first is None or b"complex" in banner or b"skew" in banner:
        raise WilnetError(Notice("files.mtx_not_real"))
    sizes = first[0].split()
    is_dense = b"array" in banner
    has_sizes = len(sizes) == (2 if is_dense else 3) and all(size.isdigit() for size in sizes)
    if options.two_mode:
        matrix = read_rectangular(source)
        return from_incidence(matrix, options, *(numbered_ids(size, 1) for size in matrix.shape))
    # Where the size line is missing, a first entry can look like one; a graph's is square.
    if has_sizes and sizes[0] != sizes[1]:
        raise WilnetError(Notice("files.mtx_not_square", rows=int(sizes[0]), columns=int(sizes[1])))
    size = int(sizes[0]) if has_sizes else None
    limits.check_node_count(size or 0)
    if is_dense:
        source.content = re.sub(rb"\A\s*%+\s*", b"%%", text)
        network = from_adjacency(read_rectangular(source), options)
    else:
        body = text[: first.start()] + text[first.end() :] if has_sizes else text
        network = _read_entries(body, size, int(sizes[2]) if has_sizes else None, options, source)
    if not has_sizes:
        source.notes.append(Notice("files.mtx_without_size"))
    return replace(
        network.with_notes(earlier=source.notes).with_inputs(Input.MATRIX),
        nodes=numbered_ids(len(network.nodes), 1),
        other_ids={"row numbers from 0": numbered_ids(len(network.nodes))},
        in_id_order=False,
        is_directed=False if b"symmetric" in banner else None,
    )


def read_rectangular(source: Source) -> Any:
    from scipy.io import mminfo, mmread

    rows, columns, entries, *_ = mminfo(io.BytesIO(source.content))
    limits.check_node_count(max(rows, columns))
    limits.check_unpacked_size(8 * entries)
    return mmread(io.BytesIO(source.content), spmatrix=False)


def _read_entries(
    text: bytes, size: int | None, expected: int | None, options: InputOptions, source: Source
) -> Network:
    if size is not None and expected == 0 and _FIRST_ROW.search(text) is None:
        return from_edge_array(np.empty((2, 0)), None, size, options)
    hints = Hints(lambda row: 0, lambda cell: True, "space", comments=True)
    table = Table(text, hints, source.notes)
    if table.width not in (2, 3):
        raise WilnetError(Notice("files.mtx_bad_entry"))
    frame = table.load()

    def place(position: int) -> str:
        return table.place(frame.index[position])

    ends = np.array([parse_numbers(frame[0]), parse_numbers(frame[1])])
    valid = ((ends >= 1) & (ends <= (size or 2.0**62)) & (ends == np.floor(ends))).all(axis=0)
    if not valid.all():
        raise WilnetError(Notice("files.mtx_out_of_range", place=place(int(valid.argmin()))))
    has_weights, exact = table.width == 3 and not options.unweighted, replace(options, decimal=".")
    weights = parse_weights(frame[2], place, exact) if has_weights else None
    if expected not in (None, len(frame)):
        raise WilnetError(Notice("files.mtx_cut", expected=expected, count=len(frame)))
    return from_edge_array(ends.astype(np.int64) - 1, weights, size or 0, options)
