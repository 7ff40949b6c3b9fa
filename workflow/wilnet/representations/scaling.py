"""Centre, standardise and normalise dense matrices of nodes x columns."""

import numpy as np

from wilnet.graph import Array


def unit_rows(columns: Array) -> Array:
    return columns / (np.linalg.norm(columns, axis=1, keepdims=True) + 1e-12)


def centred(columns: Array) -> Array:
    return np.asarray(columns - columns.mean(axis=0), dtype=np.float32)


def standardised(columns: Array) -> Array:
    """Return standard scores. A column that varies only by rounding error becomes 0."""
    spread = columns.std(axis=0, dtype=np.float64)
    is_varied = spread > 1e-5 * np.abs(columns).max(axis=0)
    return centred(columns) * (is_varied / np.where(is_varied, spread, 1)).astype(np.float32)
