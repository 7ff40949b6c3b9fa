"""From the two ends of each edge to numbered nodes and a graph."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from wilnet.errors import WilnetError
from wilnet.graph import Array, from_edges
from wilnet.readers.network import Network, as_index, as_seen, id_order, merge_spellings
from wilnet.support.threads import in_threads


def from_ends(
    sources: pd.Series,
    targets: pd.Series,
    weights: Array | None,
    place: Callable[[int], str],
    notes: list[str],
    *,
    as_text: bool,
) -> Network:
    """Number the nodes in id order, and build the graph."""
    if sources.dtype != targets.dtype:
        sources, targets = sources.astype(object), targets.astype(object)
    ends = np.stack([sources.to_numpy(), targets.to_numpy()])
    return from_stacked_ends(ends, weights, None, place, notes, as_text=as_text)


def from_stacked_ends(
    ends: Array,
    weights: Array | None,
    distinct: Array | None,
    place: Callable[[int], str],
    notes: list[str],
    *,
    as_text: bool,
) -> Network:
    """`ends` is 2 x edges, and holds ids, or else positions in `distinct`."""
    count, codes = ends.shape[1], ends.ravel()
    if not count:
        raise WilnetError("It lists no edges. Check that it is complete, or give --no-header.")
    if (
        distinct is None
        and codes.dtype.kind == "i"
        and codes.min() >= 0
        and (top := int(codes.max())) < 4 * codes.size
    ):
        present = np.zeros(top + 1, dtype=bool)  # a table is faster than hashing
        _by_piece(lambda piece: present.put(piece, True), codes)
        distinct, ranks = np.flatnonzero(present), np.cumsum(present, dtype=np.int32) - 1
    else:
        if distinct is None:
            codes, distinct = pd.factorize(codes, use_na_sentinel=False)
        distinct, codes = _checked_ids(distinct, codes, lambda end: place(end % count), as_text)
        order = id_order(as_index(distinct).infer_objects())
        distinct, ranks = distinct[order], np.argsort(order).astype(np.int32)
    numbers = np.empty(codes.size, dtype=np.int32)
    _by_piece(lambda piece, out: ranks.take(piece, out=out, mode="clip"), codes, numbers)
    graph, cleaning = from_edges(distinct.size, numbers[:count], numbers[count:], weights)
    if as_text and distinct.dtype != object:  # only the scanner yields numbers
        from wilnet.readers.scanner import spell

        distinct = spell(distinct)
    ids = as_index(distinct if as_text else distinct.tolist())
    return Network(graph, cleaning, ids, notes=notes, in_id_order=True)


def _by_piece(function: Callable[..., object], *arrays: Array) -> None:
    """NumPy widens indices to 64 bits; in pieces, the copy stays in the cache."""
    pieces = arrays[0].size // 200_000 + 1
    in_threads(function, *(np.array_split(array, pieces) for array in arrays))


def _checked_ids(
    distinct: Array, codes: Array, place: Callable[[int], str], as_text: bool
) -> tuple[Array, Array]:
    if as_text and distinct.dtype == object:
        if any(as_seen(text) != text for text in distinct):
            merged, distinct = merge_spellings(distinct)
            codes = merged[codes]
        for code in (code for code, text in enumerate(distinct) if "\n" in text):
            raise WilnetError(
                f"{place(int(np.argmax(codes == code)))}: a node id runs over several lines. "
                "Look for a stray quotation mark."
            )
    blank = pd.isna(distinct)
    if distinct.dtype == object:
        blank[~blank] = distinct[~blank] == ""
    if blank.any():
        raise _no_id(place(int(blank[codes].argmax())))
    return distinct, codes


def _no_id(place: str) -> WilnetError:
    return WilnetError(
        f"{place} lacks one end of its edge. Complete or remove it, or check --delimiter."
    )
