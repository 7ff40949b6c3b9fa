"""A program: a MATLAB file on standard input, its plain arrays as .npz on standard output."""

import io
import sys
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse
from scipy.io import loadmat


def plain_arrays(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    if sparse.issparse(value):
        matrix = sparse.csc_array(value)
        yield f"{name}_format", "csc"
        for part in ("data", "indices", "indptr", "shape"):
            yield f"{name}_{part}", getattr(matrix, part)
    elif not isinstance(value, np.ndarray):
        return
    elif value.dtype.names:  # a struct, such as SuiteSparse's Problem, or an array of them
        for number, item in enumerate(value.flat, 1):
            struct = name if value.size == 1 else f"{name}({number})"
            for field in value.dtype.names:
                yield from plain_arrays(f"{struct}.{field}", item[field])
    elif not value.dtype.hasobject:
        yield name, value
    elif all(np.size(cell) <= 1 for cell in value.flat):  # a cell array of names
        yield name, ["".join(map(str, np.ravel(cell))) for cell in value.flat]
    else:
        for number, cell in enumerate(value.flat, 1):
            yield from plain_arrays(f"{name}{{{number}}}", cell)


if __name__ == "__main__":
    variables = loadmat(io.BytesIO(sys.stdin.buffer.read()))
    packed = io.BytesIO()
    np.savez(packed, **dict(pair for item in variables.items() for pair in plain_arrays(*item)))
    sys.stdout.buffer.write(packed.getvalue())
