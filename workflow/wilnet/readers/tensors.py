"""Arrays that may be PyTorch tensors, which are known by their attributes."""

from typing import Any

import numpy as np
from scipy import sparse

from wilnet.graph import Array


def as_array(values: Any) -> Array:
    if not hasattr(values, "detach"):
        return np.asarray(values)
    tensor = values.detach().cpu().to_dense()
    # NumPy lacks most of PyTorch's short floats.
    is_short = tensor.is_floating_point() and tensor.element_size() < 4
    return np.asarray(tensor.float() if is_short else tensor)


def as_matrix(values: Any) -> Any:
    """As `as_array`, but what is sparse stays so."""
    if sparse.issparse(values):
        return values
    if hasattr(values, "detach") and "sparse" in str(values.layout) and values.ndim == 2:
        cells = values.detach().to_sparse_coo().coalesce()
        if len(places := as_array(cells.indices())) == 2:  # else its rows are dense
            return sparse.csr_array((as_array(cells.values()), tuple(places)), tuple(cells.shape))
    return as_array(values)
