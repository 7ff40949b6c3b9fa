"""Attach known classes to a network's nodes."""

import os
import re
import unicodedata
import warnings
from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from wilnet.errors import WilnetError, WilnetWarning, count_of, quote_some
from wilnet.graph import Array
from wilnet.options import InputOptions
from wilnet.readers.network import Network, as_index, as_seen, as_texts, id_order, merge_spellings
from wilnet.readers.nodes.label_table import class_column, from_label_frame, read_label_file
from wilnet.readers.tables import names
from wilnet.support import limits

_LIKELY_MARKERS = {"na", "n/a", "#n/a", "<na>", "nan", "null", "none", "?", "-", "-1", "-1.0",
                   "unknown", "missing", "unlabelled", "unlabeled"}  # fmt: skip
_MULTI_LABEL = (
    "Multi-label data is not supported: keep one class per node, or make one yes/no "
    "column per class and predict each."
)


def attach_labels(network: Network, labels: Any, options: InputOptions, required: bool) -> None:
    """Set `network.classes` and `network.class_names`, adding nodes that only the labels name."""
    markers: list[Any] = (
        [options.unknown] if np.isscalar(options.unknown) else list(options.unknown)
    )
    if labels is None:
        values = _from_attributes(network, options, required)
        positions = np.arange(len(values))
        markers += network.unknown_markers
    else:
        values = _as_series(labels, network, options)
        positions = _match(network, values.index)
    codes, network.class_names = _encode(values, markers)
    network.classes = np.full(len(network.nodes), -1, dtype=np.intp)
    given = codes >= 0
    network.classes[positions[given]] = codes[given]
    clashes = np.flatnonzero(given & (network.classes[positions] != codes))
    if clashes.size:
        node = positions[clashes[0]]
        both = network.class_names[[codes[clashes[0]], network.classes[node]]]
        raise WilnetError(
            f"Node {str(network.nodes[node])!r} has two classes, {quote_some(both)}. {_MULTI_LABEL}"
        )
    _check_classes(network)


def _from_attributes(network: Network, options: InputOptions, required: bool) -> pd.Series:
    attributes = network.attributes
    if options.id_column is not None:
        choices = {str(c): as_index(attributes[c].tolist()) for c in attributes} | network.other_ids
        choices.setdefault("id", network.nodes)
        ids = list(choices.values())[
            names.find_column(list(choices), options.id_column, "--id-column")
        ]
        if ids.hasnans or not ids.is_unique:
            raise WilnetError(
                f"{options.id_column!r} is missing or repeats. Choose another --id-column."
            )
        network.nodes, network.in_id_order = ids, False
    if options.label_column is not None and attributes.shape[1]:
        column = names.find_column(list(attributes), options.label_column, "--label-column")
    else:
        try:
            column = class_column(attributes)
        except WilnetError as error:
            if required or options.label_column is not None:
                raise
            network.notes.append(str(error))
            return pd.Series([], dtype=object)
    network.notes.append(f"Classes from the node attribute {attributes.columns[column]!r}.")
    return attributes.iloc[:, column].set_axis(network.nodes)


def _as_series(labels: Any, network: Network, options: InputOptions) -> pd.Series:
    if isinstance(labels, str | os.PathLike):
        return read_label_file(labels, network, options)
    if isinstance(labels, pd.DataFrame):
        has_ids = labels.shape[1] > 1 and isinstance(labels.index, pd.RangeIndex)
        return from_label_frame(
            labels if has_ids else labels.reset_index(names="id"), network, options
        )
    if isinstance(labels, pd.Series):
        return labels
    if isinstance(labels, Mapping):
        return pd.Series(list(labels.values()), index=as_index(list(labels)), dtype=object)
    is_sequence = isinstance(labels, list | tuple) or (
        isinstance(labels, np.ndarray) and labels.ndim == 1
    )
    if is_sequence and len(labels) == len(network.nodes):
        return pd.Series(labels, index=network.nodes, dtype=object)
    raise WilnetError(
        "Labels must be a dict or Series from node to class, a path, or a sequence with one "
        f"class (or None) for each of the {len(network.nodes):,} nodes."
    )


def _positions(nodes: pd.Index, ids: pd.Index) -> Array:
    """Where each id is among the nodes, or -1. The number 7 also finds the text '7'."""
    positions = nodes.get_indexer(ids)
    if (positions < 0).any() and (texts := as_texts(nodes).map(as_seen)).is_unique:
        by_text = texts.get_indexer(as_texts(ids).map(as_seen))
        positions = np.where(positions < 0, by_text, positions)
    return np.asarray(positions)


def _match(network: Network, ids: pd.Index) -> Array:
    positions = _positions(network.nodes, ids)
    for name, others in network.other_ids.items():
        if (positions < 0).any() and others.is_unique:
            found = _positions(others, ids)
            if (found >= 0).sum() > (positions >= 0).sum():
                network.nodes, network.in_id_order, positions = others, False, found
                network.notes.append(f"The labels name nodes by {name}, so the results do too.")
    missing = positions < 0
    if not missing.any():
        return positions
    if missing.all():
        raise WilnetError(
            f"No label id matches a node. The labels have {quote_some(ids)}; the graph has "
            f"{quote_some(network.nodes)}. Ids are compared as text: check --id-column, "
            "letter case and leading zeros."
        )
    codes, extra = ids[missing].factorize()
    if (codes < 0).any():
        raise WilnetError("A label has no node id. Remove it, or give it one.")
    message = f"Kept {count_of(len(extra), 'node')} that only the labels name: {quote_some(extra)}."
    network.notes.append(message)
    loose = {_loosely(node) for node in network.nodes.tolist()}
    if lookalikes := [node for node in extra.tolist() if _loosely(node) in loose]:
        _warn(
            f"The label ids {quote_some(lookalikes)} differ from a node's only in case or "
            "zeros, but are other nodes."
        )
    positions = positions.copy()
    positions[missing] = len(network.nodes) + codes
    network.add_isolated(as_index(extra))
    return positions


def _loosely(node: object) -> str:
    return unicodedata.normalize("NFKC", str(node)).casefold().removesuffix(".0").lstrip("0")


def _encode(values: pd.Series, markers: list[Any]) -> tuple[Array, pd.Index]:
    if values.dtype == object:
        for position, value in enumerate(values.tolist()):
            if isinstance(value, list | set | frozenset | tuple | dict | np.ndarray):
                raise WilnetError(
                    f"Node {str(values.index[position])!r} has the classes {quote_some(value)}. "
                    f"{_MULTI_LABEL}"
                )
    codes, distinct = pd.factorize(values)
    if distinct.inferred_type == "string":
        merged, spellings = merge_spellings(distinct.to_numpy())
        if spellings.size < distinct.size:
            codes, distinct = np.append(merged, -1)[codes], as_index(spellings)
    texts = {"", *(str(marker).strip() for marker in markers)}
    classes = distinct.tolist()
    kept = [
        i
        for i, name in enumerate(classes)
        if str(name).strip() not in texts and name not in markers
    ]
    limits.check_class_count(len(kept))
    class_names = as_index([classes[i] for i in kept])
    if all(names.is_number(str(name)) for name in class_names):
        order = id_order(class_names)
    else:
        order = np.array(sorted(range(len(kept)), key=lambda i: str(class_names[i])), dtype=np.intp)
    numbers = np.full(len(classes) + 1, -1)
    numbers[np.array(kept, dtype=np.intp)[order]] = np.arange(len(kept))
    return numbers[codes], class_names[order]


def _check_classes(network: Network) -> None:
    texts = [str(name) for name in network.class_names]
    counts = network.known.counts
    if (
        len(texts) > 50
        and len(texts) > 0.9 * counts.sum()
        and counts.sum() > len(network.nodes) / 2
    ):
        raise WilnetError(
            f"{counts.sum():,} labels fall in {len(texts):,} classes ({quote_some(texts)}), so the "
            "class column looks like an id column. Choose another with --label-column."
        )
    lists = {
        text: [part.strip(" '\"") for part in re.split("[;|,]", text.strip("[]{}()"))]
        for text in texts
    }
    seen = Counter(part for parts in lists.values() for part in set(parts))
    for text, parts in lists.items():
        # One such class could be a name with a comma; it is a list if its parts recur.
        if (
            len(set(parts)) > 1
            and all(seen[part] > 1 for part in parts)
            and not names.is_number(text)
        ):
            raise WilnetError(f"The class {text!r} is a list of classes. {_MULTI_LABEL}")

    suspects = [text for text in texts if text.casefold() in _LIKELY_MARKERS]
    if "0" in texts and len(texts) > 2:
        among_words = not any(names.is_number(text) for text in texts if text != "0")
        suspects += ["0"] * bool(among_words or counts[texts.index("0")] > 0.75 * counts.sum())
    for text in suspects:
        _warn(f"{text!r} is read as a class. If it means 'not known', give --unknown={text}")
    spellings = Counter(text.casefold() for text in texts)
    if twins := [text for text in texts if spellings[text.casefold()] > 1]:
        _warn(f"The classes {quote_some(twins)} differ only in letter case, and are kept apart.")


def _warn(message: str) -> None:
    warnings.warn(message, WilnetWarning, stacklevel=6)
