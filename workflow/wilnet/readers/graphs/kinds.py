"""From numbered edges to a graph that keeps their kinds apart. A sign is one more kind."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from wilnet.data.spellings import as_texts, is_number, merge_spellings
from wilnet.errors import WilnetError
from wilnet.graph import Array, Cleaning, Graph, from_edges
from wilnet.notices import Notice, Option
from wilnet.options import InputOptions
from wilnet.readers.tables import names

_MOST_KINDS, _RARE, _FEW_KINDS, _SAMPLE = 50, 10, 5, 1000
OTHERS, _BLANK, _SIGNS = "(rare kinds)", "(blank)", ("positive", "negative")
_USUAL_WORDS = {"kind", "type", "relation", "relationship", "interaction", "layer", "role", "rel"}


def build_graph(
    node_count: int,
    sources: Array,
    targets: Array,
    weights: Array | None,
    kinds: pd.Series | None,
    options: InputOptions,
    notes: list[Notice],
) -> tuple[Graph, Cleaning]:
    """Only with `options.signed` may a weight be negative. One that is NaN makes no edge."""
    if weights is not None and (is_blank := np.isnan(weights)).any():
        notes.append(Notice("graph.skipped_without_weight", count=int(is_blank.sum())))
        sources, targets, weights = (each[~is_blank] for each in (sources, targets, weights))
        kinds = None if kinds is None else kinds[~is_blank]
    is_negative = weights < 0 if options.signed and weights is not None else None
    if options.signed and (is_negative is None or not is_negative.any()):
        notes.append(Notice("graph.no_negative_weight"))
        is_negative = None
    sizes: Any = weights if weights is None or is_negative is None else np.abs(weights)
    graph, cleaning = from_edges(node_count, sources, targets, sizes, directed=options.directed)
    if kinds is None and is_negative is None:
        return graph, cleaning

    found, repeats, reciprocal, has_arcs = {}, 0, 0, graph.arcs is not None
    for title, rows in _split(kinds, is_negative, notes).items():
        own = None if sizes is None else sizes[rows]
        part, merged = from_edges(node_count, sources[rows], targets[rows], own, directed=has_arcs)
        if part.edge_count:
            edges = part.adjacency if part.arcs is None else part.arcs
            found[title] = -edges if is_negative is not None and is_negative[rows[0]] else edges
            repeats, reciprocal = repeats + merged.repeats, reciprocal + merged.reciprocal
    if is_negative is not None:
        signs = [[abs(e) for e in found.values() if (e.data[0] < 0) == sign] for sign in (0, 1)]
        first, second = (sum(each, 0 * graph.adjacency) for each in signs)
        if both := (first + first.T).multiply(second + second.T).count_nonzero() // 2:
            notes.append(Notice("graph.both_signs", count=both))
    if len(found) < 2 and is_negative is None:
        notes.append(Notice("graph.one_kind"))
        return graph, cleaning
    graph.kinds = dict(sorted(found.items(), key=lambda item: (-item[1].nnz, item[0])))
    return graph, replace(cleaning, repeats=repeats, reciprocal=reciprocal)


def rows_by_kind(kinds: pd.Series | None, is_negative: Array | None) -> dict[str, Array]:
    """Return the rows of each kind and sign, the commonest first, if there are several."""
    is_negative = is_negative if is_negative is not None and is_negative.any() else None
    found = {} if kinds is None and is_negative is None else _split(kinds, is_negative, [])
    ranked = sorted(found.items(), key=lambda item: (-item[1].size, item[0]))
    return dict(ranked) if ranked[1:] else {}


def _split(kinds: Any, is_negative: Any, notes: list[Notice]) -> dict[str, Array]:
    """Return the rows of each kind. Either the kinds or the signs may be None."""
    codes, titles = (0, [""]) if kinds is None else _coded(kinds, notes)
    if is_negative is not None:
        codes = 2 * codes + is_negative
        titles = [f"{t}, {sign}" if t else sign for t in titles for sign in _SIGNS]
    order = np.argsort(np.asarray(codes, np.int16), kind="stable")
    parts = np.split(order, np.cumsum(np.bincount(codes))[:-1])
    return {title: rows for title, rows in zip(titles, parts, strict=False) if rows.size}


def _coded(kinds: pd.Series, notes: list[Notice]) -> tuple[Array, list[str]]:
    encoded = as_texts(kinds).dictionary_encode()
    merged, texts = merge_spellings(encoded.dictionary, notes)
    codes, titles = merged[encoded.indices.to_numpy()], [t or _BLANK for t in texts.to_pylist()]
    counts = np.bincount(codes)
    ranked = sorted(range(counts.size), key=lambda kind: (-counts[kind], titles[kind]))
    kept = ranked[:_FEW_KINDS] + [k for k in ranked[_FEW_KINDS:_MOST_KINDS] if counts[k] >= _RARE]
    if len(rare := ranked[len(kept) :]) < 2:
        return codes, titles
    notes.append(
        Notice(
            "graph.rare_kinds_merged",
            kind_count=len(rare),
            kinds=(titles[k] for k in rare),
            edge_count=int(counts[rare].sum()),
        )
    )
    numbers = np.full(counts.size, len(kept))
    numbers[kept] = np.arange(len(kept))
    return numbers[codes], [*(titles[kind] for kind in kept), OTHERS]


def kind_column(columns: Sequence[object], options: InputOptions) -> int | None:
    wanted = options.edge_type_column
    return (
        None if wanted is None else names.find_column(columns, wanted, Option("edge_type_column"))
    )


def kinds_in(
    frame: pd.DataFrame, used: Sequence[int | None], options: InputOptions, notes: list[Notice]
) -> pd.Series | None:
    """Return the column of kinds that was asked for, or else point out any that could be one."""
    headings = list(frame.columns)
    if (kind := kind_column(headings, options)) is not None:
        if kind in used:
            raise WilnetError(Notice("graph.kinds_in_used_column", name=headings[kind]))
        return frame.iloc[:, kind]
    for column in [i for i in range(frame.shape[1]) if i not in used][:10]:
        cells = frame.iloc[:: len(frame) // _SAMPLE + 1, column]  # edges often come sorted by kind
        _point_out(headings[column], [*filter(None, as_texts(cells).to_pylist())], notes)
    return None


def _point_out(name: object, texts: list[str], notes: list[Notice]) -> None:
    """Say if a column that nothing uses seems to hold kinds or signs, going by some cells."""
    distinct = set(texts)
    is_numeric = all(map(is_number, distinct))
    if is_numeric and len({text.startswith("-") for text in distinct}) == 2:
        notes.append(Notice("graph.signs_offered", name=name))
    elif 1 < len(distinct) <= min(len(texts) / 2, _MOST_KINDS) and (
        _USUAL_WORDS.intersection(names.words(name))
        or not any(character.isdigit() for text in distinct for character in text)
    ):
        notes.append(Notice("graph.kinds_offered", name=name, kinds=sorted(distinct)))
