"""Centre, standardise and normalise dense matrices of nodes x columns."""

import numpy as np

from wilnet.graph import Array


def unit_rows(columns: Array) -> Array:
    return columns / (np.sqrt(np.einsum("ij,ij->i", columns, columns))[:, None] + 1e-12)


def centred(columns: Array) -> Array:
    return np.asarray(columns - columns.mean(axis=0), dtype=np.float32)


def standardised(columns: Array) -> Array:
    """Return standard scores. A column that varies only by rounding error becomes 0."""
    means = np.einsum("ij->j", columns, dtype=np.float64) / len(columns)
    scores = np.subtract(columns, means, out=np.empty(columns.shape, np.float32))
    spread = np.sqrt(np.einsum("ij,ij->j", scores, scores, dtype=np.float64) / len(columns))
    is_varied = spread > 1e-5 * np.abs(means)
    scores *= (is_varied / np.where(is_varied, spread, 1)).astype(np.float32)
    return scores
