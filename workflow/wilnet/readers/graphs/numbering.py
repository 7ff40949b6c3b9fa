"""From the two ends of each edge to numbered nodes and a graph."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from wilnet.data import spellings
from wilnet.data.dataset import Side
from wilnet.data.spellings import as_index, as_texts, id_order
from wilnet.errors import WilnetError, warn
from wilnet.graph import Array
from wilnet.notices import Notice
from wilnet.options import InputOptions
from wilnet.readers.graphs.checks import warn_of_lists
from wilnet.readers.graphs.edge_features import edge_rows
from wilnet.readers.graphs.kinds import build_graph
from wilnet.readers.missing import SPREADSHEET_ERRORS, is_among, missing_ids
from wilnet.readers.network import EdgeColumns, Network
from wilnet.readers.tables import names
from wilnet.readers.tables.typed import as_file_text
from wilnet.system.threads import in_threads

_FEWEST_TO_TELL = 30
_SMALLEST_OF_LENGTH = np.array([0, 0, *(10**power for power in range(1, 18))])


class Rows(NamedTuple):
    """What is known of a table of edges beside its cells."""

    place: Callable[..., str]  # of a row, such as 'Line 7'; given a side (0 or 1), of that end
    notes: list[Notice]
    as_text: bool  # as are all ids from a file
    delimiter: str | None = None
    may_have_gaps: bool = True
    has_header: bool = True


def from_ends(
    ends: list[pd.Series],
    options: InputOptions,
    rows: Rows,
    weights: Array | None = None,
    kinds: pd.Series | None = None,
    columns: EdgeColumns | None = None,
) -> Network:
    """Number the nodes in id order, and build the graph. A row that lacks an end makes no edge."""
    if not len(ends[0]):
        raise WilnetError(Notice("graph.lists_no_edges"))
    groups = [ends[:1], ends[1:]] if options.two_mode else [ends]
    numbers, ids = zip(*(_numbered(group, rows, options) for group in groups), strict=True)
    first, second = (each for group in numbers for each in group)
    offset = len(ids[0]) if options.two_mode else 0
    targets = second if columns is None else np.where(second < 0, -1, second + offset)
    listed = edge_rows(first, targets, weights, kinds, columns, options, rows.delimiter)
    if (is_gap := (first < 0) | (second < 0)).any():
        if not rows.may_have_gaps or np.sum(~is_gap) < 2:
            raise WilnetError(Notice("graph.lacks_an_end", place=rows.place(int(is_gap.argmax()))))
        rows.notes.append(
            Notice(
                "graph.skipped_without_end",
                count=int(is_gap.sum()),
                place=rows.place(int(is_gap.argmax())).lower(),
            )
        )
        first, second = first[~is_gap], second[~is_gap]
        weights, kinds = (each if each is None else each[~is_gap] for each in (weights, kinds))
    headings = [str(end.name) if rows.has_header else "" for end in ends]
    for heading, nodes, own in zip(headings, (first, second), (ids[0], ids[-1]), strict=True):
        if kinds is not None and names.is_vague(heading):
            _warn_of_shared_ids(heading, nodes, kinds, own)
    count, second = sum(map(len, ids)), second + offset if offset else second
    built = build_graph(count, first, second, weights, kinds, options, rows.notes)
    network = Network(
        *built, ids[0], notes=rows.notes, in_id_order=True, id_headings=headings, edge_rows=listed
    )
    if options.two_mode:
        is_named = len({*headings, ""}) == 3 and not names.is_default_header(headings)
        return network.with_sides(*map(Side, headings if is_named else ("source", "target"), ids))
    if len(first) > count >= _FEWEST_TO_TELL and _are_apart(first, second):
        return network.with_notes(Notice("graph.two_modes_offered"))
    return network


def _warn_of_shared_ids(heading: str, nodes: Array, kinds: pd.Series, ids: pd.Index) -> None:
    """In a long table of attributes, card 100 and postcode 100 would be taken for each other."""
    pairs = pd.DataFrame({"node": nodes, "kind": kinds.to_numpy()}).drop_duplicates()
    if len(shared := pairs["node"][pairs["node"].duplicated()].unique()):
        warn(Notice("graph.kinds_share_ids", heading=heading, ids=ids[shared]))


def _are_apart(first: Array, second: Array) -> bool:
    return not any(np.isin(first[:rows], second[:rows]).any() for rows in (10_000, None))


def _numbered(ends: list[pd.Series], rows: Rows, options: InputOptions) -> tuple[Array, pd.Index]:
    """Return a row of node numbers for each column, with -1 for a missing id, and the ids."""
    ends = [end.astype(object) if end.dtype == "category" else end for end in ends]
    for end in ends:
        if end.dtype == object and not spellings.is_text(end):
            for row in np.flatnonzero(~end.map(pd.api.types.is_hashable))[:1]:
                raise WilnetError(Notice("graph.list_as_node", place=rows.place(int(row))))
    declared = options.missing_ids
    if declared is None and all(end.dtype.kind == "i" and not end.hasnans for end in ends):
        codes, numbers = _number_integers([end.to_numpy(dtype=np.int64) for end in ends])
        ids = as_index(as_texts(numbers) if rows.as_text else numbers)
        return codes.reshape(len(ends), -1), ids
    if rows.as_text or all(map(spellings.is_text, ends)):
        codes, texts = _number_texts(_joined(ends), rows, declared)
        ids = as_index(texts)
    else:
        objects = np.concatenate([end.to_numpy(object) for end in ends])
        codes, ids = _number_objects(objects, rows.notes, declared)
    codes, texts = codes.reshape(len(ends), -1), as_texts(ids)
    is_split = np.asarray(pc.match_substring(texts, "\n")) & rows.as_text

    def place_of(is_faulty: Array) -> str:
        """Return where the first of the ids that a mask marks stands among the edges."""
        row, side = divmod(int(np.append(is_faulty, False)[codes].T.argmax()), len(codes))
        return rows.place(row, side) if len(ends) > 1 else rows.place(row)

    if is_split.any():
        raise WilnetError(Notice("graph.id_over_lines", place=place_of(is_split)))
    if (is_error := is_among(texts, SPREADSHEET_ERRORS)).any():
        raise WilnetError(Notice("graph.spreadsheet_error", place=place_of(is_error)))
    if spellings.is_text(ids):
        rows.notes.extend(spellings.likely_slips(texts))
        warn_of_lists(texts)
    return codes, ids


def _joined(ends: list[pd.Series]) -> pa.ChunkedArray:
    chunks: list[pa.Array] = []
    for end in ends:
        cells = end if spellings.is_text(end) else end.astype(object).map(as_file_text)
        texts = pa.array(cells, from_pandas=True)
        chunks += texts.chunks if isinstance(texts, pa.ChunkedArray) else [texts]
    return pa.chunked_array([c.cast(pa.large_string()).fill_null("") for c in chunks if len(c)])


def _number_integers(pieces: list[Array]) -> tuple[Array, Array]:
    """Return each id's position among the distinct ones, and those in order."""
    # NumPy widens indices to 64 bits; in small pieces, the copies stay in the cache.
    pieces = [part for piece in pieces for part in np.array_split(piece, piece.size // 200_000 + 1)]
    size, top = sum(map(len, pieces)), max(int(piece.max(initial=0)) for piece in pieces)
    if top >= 4 * size or any(piece.min(initial=0) < 0 for piece in pieces):
        codes, distinct = pd.factorize(np.concatenate(pieces))
        order = id_order(as_index(distinct))
        return order.argsort().astype(np.int32)[codes], distinct[order]
    present = np.zeros(top + 1, dtype=bool)  # a table is faster than hashing
    in_threads(lambda piece: present.put(piece, True), pieces)
    ranks = np.cumsum(present, dtype=np.int32) - 1
    return np.concatenate(in_threads(ranks.take, pieces)), np.flatnonzero(present)


def _number_texts(ends: pa.ChunkedArray, rows: Rows, declared: Any) -> tuple[Array, pa.Array]:
    if declared is None and _as_integers(ends.chunk(0)[:100]) is not None:
        pieces = in_threads(_as_integers, ends.chunks)
        if all(piece is not None for piece in pieces):
            codes, numbers = _number_integers(pieces)
            return codes, as_texts(numbers)
    encoded = ends.dictionary_encode()
    texts = encoded.chunks[-1].dictionary
    is_given = ~missing_ids(texts, declared, rows.notes)
    merged, texts = np.arange(is_given.sum()), texts.filter(is_given)
    if rows.as_text or spellings.as_whole_numbers(texts) is not None:
        merged, texts = spellings.merge_spellings(texts, rows.notes)
    order, ranks = id_order(texts), np.full(is_given.size, -1, dtype=np.int32)
    ranks[is_given] = order.argsort().astype(np.int32)[merged]
    pieces = in_threads(lambda chunk: ranks.take(chunk.indices.to_numpy()), encoded.chunks)
    return np.concatenate(pieces), texts.take(order)


def _as_integers(texts: pa.Array) -> Array | None:
    """Return the numbers, if they would be spelt the same again, as 007 would not."""
    lengths = pc.binary_length(texts).to_numpy()
    if not pc.all(pc.ascii_is_decimal(texts)).as_py() or lengths.max() > 18:
        return None
    numbers = texts.cast(pa.int64()).to_numpy()
    return numbers if (numbers >= _SMALLEST_OF_LENGTH[lengths]).all() else None


def _number_objects(ends: Array, notes: list[Notice], declared: Any) -> tuple[Array, pd.Index]:
    codes, distinct = pd.factorize(ends)
    is_given = ~missing_ids(as_texts(pd.Series(distinct, dtype=object)), declared, notes)
    codes = np.append(np.where(is_given, is_given.cumsum() - 1, -1), -1)[codes]
    distinct = distinct[is_given]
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
        codes, distinct = np.append(merged, -1)[codes], kept
    elif twins := pd.Index(texts)[pd.Index(texts).duplicated()].tolist():
        warn(Notice("ids.number_and_text", ids=twins))
    ids = as_index(distinct.tolist())
    order = id_order(ids)
    return np.append(order.argsort().astype(np.int32), -1)[codes], ids[order]
