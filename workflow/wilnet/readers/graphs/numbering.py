"""From the two ends of each edge to numbered nodes and a graph."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from wilnet.errors import WilnetError, quote_some, warn
from wilnet.graph import Array
from wilnet.options import InputOptions
from wilnet.readers import spellings
from wilnet.readers.graphs.kinds import build_graph
from wilnet.readers.network import Network, Side
from wilnet.readers.spellings import as_index, as_texts, id_order
from wilnet.readers.tables.comments import SPREADSHEET_ERRORS
from wilnet.readers.tables.typed import as_file_text
from wilnet.support.threads import in_threads

# Where an edge is, such as 'Line 7'; given a side (0 or 1), where that end of it is.
Place = Callable[..., str]
_FEWEST_TO_TELL = 30
_SMALLEST_OF_LENGTH = np.array([0, 0, *(10**power for power in range(1, 18))])


def from_ends(
    sources: pd.Series,
    targets: pd.Series,
    weights: Array | None,
    place: Place,
    notes: list[str],
    options: InputOptions,
    *,
    as_text: bool,
    kinds: pd.Series | None = None,
    sides: tuple[str, str] = ("source", "target"),
) -> Network:
    """Number the nodes in id order, and build the graph. Ids from a file are `as_text`."""
    if not len(sources):
        raise WilnetError("It lists no edges. Check that it is complete, or give --no-header.")
    if options.two_mode:
        (first,), ours = _numbered([sources], place, notes, as_text)
        (second,), theirs = _numbered([targets], lambda row, *_: place(row), notes, as_text)
        second = second + len(ours)
        ids: pd.Index = pd.RangeIndex(len(ours) + len(theirs))
    else:
        (first, second), ids = _numbered([sources, targets], place, notes, as_text)
    built = build_graph(len(ids), first, second, weights, kinds, options, notes)
    network = Network(*built, ids, notes=notes, in_id_order=True)
    if options.two_mode:
        network.set_sides(Side(sides[0], ours), Side(sides[1], theirs))
    elif len(first) > len(ids) >= _FEWEST_TO_TELL and _are_apart(first, second):
        notes.append("No id is at both ends of the edges; --two-mode would predict one side alone.")
    return network


def _are_apart(first: Array, second: Array) -> bool:
    return not any(np.isin(first[:rows], second[:rows]).any() for rows in (10_000, None))


def _numbered(
    ends: list[pd.Series], place: Place, notes: list[str], as_text: bool
) -> tuple[Array, pd.Index]:
    """A row of node numbers for each column, and the ids."""
    count = len(ends[0])
    ends = [end.astype(object) if end.dtype == "category" else end for end in ends]
    for end in ends:
        if end.hasnans:
            raise _no_id(place(int(end.isna().to_numpy().argmax())))
    if all(end.dtype.kind == "i" for end in ends):
        codes, numbers = _number_integers([end.to_numpy(dtype=np.int64) for end in ends])
        ids = as_index(as_texts(numbers) if as_text else numbers)
    elif as_text or all(map(spellings.is_text, ends)):
        codes, texts = _number_texts(_joined(ends), notes, as_text)
        _check_texts(texts, codes.reshape(-1, count), place, as_text)
        notes += spellings.doubts(texts)
        ids = as_index(texts)
    else:
        codes, ids = _number_objects(np.concatenate([end.to_numpy(object) for end in ends]), notes)
        if "" in ids:
            raise _no_id(place(int(np.argmax(codes == ids.get_loc(""))) % count))
    return codes.reshape(-1, count), ids


def _joined(ends: list[pd.Series]) -> pa.ChunkedArray:
    chunks: list[pa.Array] = []
    for end in ends:
        texts = pa.array(end if spellings.is_text(end) else end.map(as_file_text))
        chunks += texts.chunks if isinstance(texts, pa.ChunkedArray) else [texts]
    return pa.chunked_array([chunk.cast(pa.large_string()) for chunk in chunks if len(chunk)])


def _number_integers(pieces: list[Array]) -> tuple[Array, Array]:
    """Each id's position among the distinct ones, and those in order."""
    # NumPy widens indices to 64 bits; in small pieces, the copies stay in the cache.
    pieces = [part for piece in pieces for part in np.array_split(piece, piece.size // 200_000 + 1)]
    size, top = sum(map(len, pieces)), max(int(piece.max(initial=0)) for piece in pieces)
    if top >= 4 * size or any(piece.min(initial=0) < 0 for piece in pieces):
        codes, distinct = pd.factorize(np.concatenate(pieces))
        order = id_order(as_index(distinct))
        return _ranks(order)[codes], distinct[order]
    present = np.zeros(top + 1, dtype=bool)  # a table is faster than hashing
    in_threads(lambda piece: present.put(piece, True), pieces)
    ranks = np.cumsum(present, dtype=np.int32) - 1
    return np.concatenate(in_threads(ranks.take, pieces)), np.flatnonzero(present)


def _number_texts(ends: pa.ChunkedArray, notes: list[str], as_text: bool) -> tuple[Array, pa.Array]:
    if _as_integers(ends.chunk(0)[:100]) is not None:
        pieces = in_threads(_as_integers, ends.chunks)
        if all(piece is not None for piece in pieces):
            codes, numbers = _number_integers(pieces)
            return codes, as_texts(numbers)
    encoded = ends.dictionary_encode()
    texts = encoded.chunks[-1].dictionary
    merged = np.arange(len(texts))
    if as_text or spellings.as_whole_numbers(texts) is not None:
        merged, texts = spellings.merge_spellings(texts, notes)
    order = id_order(texts)
    ranks = _ranks(order)[merged]
    pieces = in_threads(lambda chunk: ranks.take(chunk.indices.to_numpy()), encoded.chunks)
    return np.concatenate(pieces), texts.take(order)


def _as_integers(texts: pa.Array) -> Array | None:
    """The numbers, if they would be spelt the same again, as 007 would not."""
    lengths = pc.binary_length(texts).to_numpy()
    if not pc.all(pc.ascii_is_decimal(texts)).as_py() or lengths.max() > 18:
        return None
    numbers = texts.cast(pa.int64()).to_numpy()
    return numbers if (numbers >= _SMALLEST_OF_LENGTH[lengths]).all() else None


def _number_objects(ends: Array, notes: list[str]) -> tuple[Array, pd.Index]:
    codes, distinct = pd.factorize(ends)
    texts = [str(value) for value in distinct]
    plain: list[Any] = [spellings.whole_number(text) for text in texts]
    if None not in plain:
        merged, numbers = pd.factorize(np.array(plain, dtype=object))
        is_shared = np.bincount(merged)[merged] > 1
        kept = np.empty(numbers.size, dtype=object)
        for code, value, shared in zip(merged, distinct, is_shared, strict=True):
            kept[code] = int(numbers[code]) if shared or isinstance(value, float) else value
        if odd := [value for value in distinct[is_shared] if isinstance(value, str)]:
            notes.append(spellings.one_number_note(odd[0]))
        codes, distinct = merged[codes], kept
    elif twins := pd.Index(texts)[pd.Index(texts).duplicated()].tolist():
        message = f"The ids {quote_some(twins)} come as number and as text, and are kept apart."
        warn(message)
    ids = as_index(distinct.tolist())
    order = id_order(ids)
    return _ranks(order)[codes], ids[order]


def _ranks(order: Array) -> Array:
    ranks = np.empty(order.size, dtype=np.int32)
    ranks[order] = np.arange(order.size)
    return ranks


def _check_texts(texts: pa.Array, codes: Array, place: Place, as_text: bool) -> None:
    def first_use(is_faulty: pa.Array) -> tuple[int, int] | None:
        if not pc.any(is_faulty).as_py():
            return None
        uses = is_faulty.to_numpy(zero_copy_only=False)[codes].T
        return divmod(int(uses.argmax()), len(codes))

    if found := first_use(pc.equal(texts, "")):
        raise _no_id(place(found[0]))
    if as_text and (found := first_use(pc.match_substring(texts, "\n"))):
        raise WilnetError(
            f"{place(found[0])}: a node id runs over several lines. "
            "Look for a stray quotation mark."
        )
    if found := first_use(pc.is_in(texts, pa.array(SPREADSHEET_ERRORS, texts.type))):
        raise WilnetError(
            f"{place(*found)} holds a spreadsheet's error, such as #N/A, in place of a node. "
            "Correct the formula, or remove the row."
        )


def _no_id(place: str) -> WilnetError:
    return WilnetError(
        f"{place} lacks one end of its edge. Complete or remove it, or check --delimiter."
    )
