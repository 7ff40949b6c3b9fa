"""Diffuse values over a graph for a fixed number of steps (truncated personalised PageRank)."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from wilnet.graph import Array
from wilnet.solvers.products import product


class Walk(NamedTuple):
    """A random walk that continues with probability `damping`, for at most `steps` steps."""

    damping: float
    steps: int


def diffuse(
    edges: sparse.csr_array,
    sources: Array,
    damping: float | Array,
    steps: int,
    *,
    degrees: Array | None = None,
    restart: float = 1.0,
) -> Array:
    """Iterate X <- damping * (edges @ X) / degrees + restart * sources, from X = sources.

    `sources` is nodes x columns. `damping` is a number, or a column with one for each node.
    Without `degrees`, the caller has normalised `edges` or `damping` already.
    """
    scores = sources
    divisors = None if degrees is None else degrees.clip(1e-20)[:, None]

    def adjust(sums: Array, rows: slice) -> None:
        if divisors is not None:
            sums /= divisors[rows]
        sums *= damping[rows] if isinstance(damping, np.ndarray) else damping
        sums += sources[rows] if restart == 1 else restart * sources[rows]

    for _ in range(steps):
        scores = product(edges, scores, adjust)
    return scores
