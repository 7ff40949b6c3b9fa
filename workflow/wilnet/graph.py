"""The graph that methods see: without loops, on nodes 0..n-1."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from wilnet.errors import WilnetError
from wilnet.notices import Notice
from wilnet.system import limits

Array = NDArray[Any]
Value = TypeVar("Value")

# From this many stored entries on, compiled float32 kernels repay the time to load them.
LARGE_ENTRY_COUNT = 1_000_000
FULL_EFFORT_NODE_COUNT, HUGE_NODE_COUNT = 50_000, 150_000


@dataclass(eq=False)
class Graph:
    """A symmetric CSR matrix of positive weights, with what is derived from it cached.

    The matrices may share memory with the caller's, so nothing may write to them.

    Attributes
    ----------
    adjacency : the edges without their direction.
    arcs : if direction was asked for, the weight from row to column; else None.
    features : if they were asked for, nodes x features of finite numbers, as a NumPy array or
        a CSR matrix; else None.
    kinds : if kinds of edge or signs were asked for, each kind's own weights by its name, the
        commonest first; else None. They have a direction if `arcs` does. Only these may be
        negative: `adjacency` and `arcs` hold the weights' sizes.
    times : if a time column was asked for, each node's time as float64, or NaN where it has none;
        else None. Dates are in seconds since 1970, and plain numbers are as the user gave them.
    is_one_of_many : whether so many runs will follow that compiling special code pays.
    """

    adjacency: sparse.csr_array
    _memo: dict[Hashable, Any] = field(default_factory=dict, repr=False)
    arcs: sparse.csr_array | None = field(default=None, kw_only=True)
    features: Array | sparse.csr_array | None = field(default=None, kw_only=True)
    kinds: dict[str, sparse.csr_array] | None = field(default=None, kw_only=True)
    times: Array | None = field(default=None, kw_only=True)
    is_one_of_many: bool = field(default=False, kw_only=True, repr=False)

    @property
    def node_count(self) -> int:
        return int(self.adjacency.shape[0])

    @property
    def edge_count(self) -> int:
        return int(self.adjacency.nnz) // 2

    @property
    def is_large(self) -> bool:
        return bool(self.adjacency.nnz >= LARGE_ENTRY_COUNT)

    @property
    def is_huge(self) -> bool:
        """Whether each pass over the edges counts."""
        return self.node_count > HUGE_NODE_COUNT or self.edge_count > 20 * HUGE_NODE_COUNT

    @property
    def affordable_share(self) -> float:
        """The share of optional work, such as further folds, that is worth its time.

        It is 1 up to 50,000 nodes and a million edges, and then falls so that the cost stays level.
        """
        return FULL_EFFORT_NODE_COUNT / max(
            self.node_count, self.edge_count / 20, FULL_EFFORT_NODE_COUNT
        )

    @cached_property
    def is_weighted(self) -> bool:
        weights = self.adjacency.data
        return bool(weights.size and (weights.min() != 1 or weights.max() != 1))

    @cached_property
    def neighbour_counts(self) -> Array:
        return np.diff(self.adjacency.indptr)

    @cached_property
    def degrees(self) -> Array:
        """The summed edge weight of each node."""
        if not self.is_weighted:
            return self.neighbour_counts.astype(np.float64)
        return np.asarray(self.adjacency @ np.ones(self.node_count))

    @cached_property
    def safe_degrees(self) -> Array:
        """Degrees to divide by: an isolated node gets the mean, whatever the unit of weight."""
        return np.where(self.degrees > 0, self.degrees, self.degrees.mean() or 1.0)

    @cached_property
    def components(self) -> Array:
        """The number of each node's connected component."""
        from scipy.sparse.csgraph import connected_components

        # Strong components equal weak ones on a symmetric matrix, and need no transpose.
        return np.asarray(connected_components(self.adjacency, connection="strong")[1])

    def memo(self, key: Hashable, compute: Callable[[], Value]) -> Value:
        """Keep label-independent work for the next split of this graph."""
        if key not in self._memo:
            self._memo[key] = compute()
        value: Value = self._memo[key]
        return value

    def __getstate__(self) -> dict[str, Any]:
        """A copy or a pickle leaves the remembered work behind."""
        return vars(self) | {"_memo": {}}

    def subgraph(self, nodes: Array) -> "Graph":
        """Return the graph induced by `nodes`, numbered in that order."""
        part = self._with_edges(lambda edges: edges[nodes][:, nodes].sorted_indices())
        part.features = None if self.features is None else self.features[nodes]
        part.times = None if self.times is None else self.times[nodes]
        return part

    def padded(self, node_count: int) -> "Graph":
        """Return the graph with further nodes that have no edges or times, and without features."""

        def pad(edges: sparse.csr_array) -> sparse.csr_array:
            indptr = np.pad(edges.indptr, (0, node_count - self.node_count), mode="edge")
            return sparse.csr_array((edges.data, edges.indices, indptr), (node_count, node_count))

        larger = self._with_edges(pad)
        if self.times is not None:
            larger.times = np.append(self.times, np.full(node_count - self.node_count, np.nan))
        return larger

    def _with_edges(self, change: Callable[[sparse.csr_array], sparse.csr_array]) -> "Graph":
        return Graph(
            change(self.adjacency),
            arcs=None if self.arcs is None else change(self.arcs),
            kinds=self.kinds and {name: change(edges) for name, edges in self.kinds.items()},
        )

    @cached_property
    def is_signed(self) -> bool:
        return any(edges.data.min(initial=0) < 0 for edges in (self.kinds or {}).values())

    @cached_property
    def positive(self) -> "Graph":
        """For methods that take every edge for a tie: the negative ones are only in `kinds`."""
        if not (self.kinds and self.is_signed):
            return self
        arcs = sparse.csr_array(sum(edges.maximum(0) for edges in self.kinds.values()))
        arcs.eliminate_zeros()
        return Graph(
            both_ways(arcs).sorted_indices(),
            arcs=None if self.arcs is None else arcs,
            features=self.features,
            kinds=self.kinds,
            times=self.times,
        )

    def largest_component(self) -> Array:
        return np.flatnonzero(self.components == np.bincount(self.components).argmax())

    def reachable_from(self, nodes: Array) -> Array:
        """Return a mask of the nodes that share a component with one of `nodes`."""
        if not self.is_large or "components" in self.__dict__:
            is_reached = np.zeros(self.node_count, dtype=bool)  # for each component
            is_reached[self.components[nodes]] = True
            return is_reached[self.components]
        # Two hops usually cover nearly all, which leaves a small graph to search.
        reached = np.zeros(self.node_count, dtype=bool)
        reached[nodes] = True
        reached[self.adjacency[nodes].indices] = True
        reached |= self.adjacency @ reached.astype(self.adjacency.dtype) > 0
        rest = np.flatnonzero(~reached)
        if rest.size:
            touching = self.adjacency[rest] @ reached.astype(self.adjacency.dtype) > 0
            parts = self.subgraph(rest).components
            reached[rest] = np.isin(parts, parts[touching])
        return reached


def both_ways(arcs: sparse.csr_array) -> sparse.csr_array:
    """Keep of the two directions the weight that is farther from 0. All must have one sign."""
    return sparse.csr_array(
        (arcs.minimum if arcs.data.min(initial=0) < 0 else arcs.maximum)(arcs.T)
    )


@dataclass(frozen=True)
class Cleaning:
    """What had to be dropped or merged to make a list of edges a simple graph."""

    self_loops: int = 0
    zero_weights: int = 0
    repeats: int = 0
    reciprocal: int = 0


def from_edges(
    node_count: int,
    sources: Array,
    targets: Array,
    weights: Array | None = None,
    *,
    directed: bool = False,
) -> tuple[Graph, Cleaning]:
    """Build a simple graph. Repeats in one direction add; two directions take the larger."""
    limits.check_node_count(node_count)
    if LARGE_ENTRY_COUNT <= 2 * sources.size < 2**31 and node_count < 2**30:
        from wilnet.numerics.merge_kernel import merge_edges

        sources, targets = (np.ascontiguousarray(ends, np.int32) for ends in (sources, targets))
    else:
        merge_edges = _merge_edges
    data, indices, indptr, used, arcs = merge_edges(node_count, sources, targets, weights)
    adjacency = sparse.csr_array(
        (np.ones(indices.size) if data is None else data, indices, indptr), (node_count, node_count)
    )
    if weights is not None:
        _check_weights(adjacency)
    loops = int(np.count_nonzero(sources == targets))
    cleaning = Cleaning(loops, sources.size - loops - used, used - arcs, arcs - indices.size // 2)
    if not directed or arcs == indices.size:  # or every edge runs both ways
        return Graph(adjacency), cleaning
    return Graph(adjacency, arcs=_arcs(node_count, sources, targets, weights)), cleaning


def _arcs(
    node_count: int, sources: Array, targets: Array, weights: Array | None
) -> sparse.csr_array:
    values = np.ones(sources.size) if weights is None else weights.astype(np.float64)
    keep = (sources != targets) & (values != 0)
    arcs = sparse.csr_array(
        (values[keep], (sources[keep], targets[keep])), (node_count, node_count)
    )
    if weights is None:
        arcs.data[:] = 1
    return arcs


def _merge_edges(
    node_count: int, sources: Array, targets: Array, weights: Array | None
) -> tuple[Array | None, Array, Array, int, int]:
    """Return CSR data, indices and row starts, and the counts of used edges and distinct arcs."""
    keep = sources != targets
    if weights is not None:
        keep &= weights != 0
        weights = weights[keep].astype(np.float64)
    sources, targets = sources[keep], targets[keep]
    # Sorting (row, column) pairs packed in 64 bits is much faster than SciPy's COO route.
    arcs, weights = _merge((sources.astype(np.int64) << 32) | targets, weights, np.add)
    pairs, weights = _merge(
        np.concatenate([arcs, (arcs << 32) | (arcs >> 32)]),
        None if weights is None else np.tile(weights, 2),
        np.maximum,
    )
    index_type = np.int32 if pairs.size < 2**31 else np.int64
    indptr = np.searchsorted(pairs, np.arange(node_count + 1, dtype=np.int64) << 32)
    indices = pairs.astype(np.int32).astype(index_type, copy=False)
    return weights, indices, indptr.astype(index_type), sources.size, arcs.size


def _merge(keys: Array, weights: Array | None, combine: np.ufunc) -> tuple[Array, Array | None]:
    """Sort `keys` (which is consumed), and combine the weights of equal ones."""
    if weights is None:
        keys.sort()
    else:
        order = np.argsort(keys)
        keys, weights = keys[order], weights[order]
    first = np.ones(keys.size, dtype=bool)
    np.not_equal(keys[1:], keys[:-1], out=first[1:])
    if first.all():
        return keys, weights
    with np.errstate(over="ignore"):
        merged = None if weights is None else combine.reduceat(weights, np.flatnonzero(first))
    return keys[first], merged


def from_matrix(matrix: Any, *, directed: bool = False) -> tuple[Graph, Cleaning]:
    """Build a graph from an adjacency matrix, without a copy when it is already clean."""
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise WilnetError(Notice("graph.not_square", shape=matrix.shape))
    if matrix.dtype.kind not in "biuf":
        raise WilnetError(Notice("graph.not_real", dtype=matrix.dtype))
    limits.check_node_count(matrix.shape[0])
    adjacency = sparse.csr_array(matrix.astype(np.float64, copy=False))
    lightest = _check_weights(adjacency)
    if (
        lightest > 0
        and adjacency.has_canonical_format
        and not adjacency.diagonal().any()
        and _is_symmetric(adjacency)
    ):
        return Graph(adjacency), Cleaning()
    entries = adjacency.tocoo()
    return from_edges(matrix.shape[0], entries.row, entries.col, entries.data, directed=directed)


def _check_weights(adjacency: sparse.csr_array) -> float:
    """Refuse weights that are negative or not finite; return the smallest."""
    weights = adjacency.data
    lightest = float(weights.min(initial=1.0))
    if lightest >= 0 and np.isfinite(weights.max(initial=0.0)):
        return lightest
    entry = np.flatnonzero(~np.isfinite(weights) | (weights < 0))[0]
    row = np.searchsorted(adjacency.indptr, entry, side="right") - 1
    raise WilnetError(
        Notice("graph.bad_entry", row=row, column=adjacency.indices[entry], weight=weights[entry])
    )


def _is_symmetric(adjacency: sparse.csr_array) -> bool:
    if adjacency.nnz < LARGE_ENTRY_COUNT:
        return bool((adjacency != adjacency.T).nnz == 0)
    # Freivalds' test: two products cost a fraction of a transpose.
    probe = np.random.default_rng(0).uniform(1, 2, adjacency.shape[0])
    return bool(np.allclose(adjacency @ probe, adjacency.T @ probe, rtol=1e-13, atol=0))
