"""Attach known classes to a network's nodes."""

import os
import re
from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from wilnet.data.spellings import (
    as_index,
    as_texts,
    id_order,
    is_missing,
    merge_spellings,
    merge_truth_values,
)
from wilnet.errors import WilnetError, quote_some, warn
from wilnet.graph import Array
from wilnet.options import InputOptions, as_list
from wilnet.readers.columns.numbers import Marks, read_numbers
from wilnet.readers.missing import MARKERS
from wilnet.readers.network import Network
from wilnet.readers.nodes.id_column import with_index
from wilnet.readers.nodes.line_order import note_order
from wilnet.readers.nodes.matching import describes_node, find_or_add_nodes
from wilnet.readers.tables import names
from wilnet.readers.tables.typed import as_frame
from wilnet.readers.targets import label_columns
from wilnet.readers.targets.class_column import target_column
from wilnet.readers.targets.label_table import from_label_frame, is_several, read_label_file
from wilnet.readers.targets.stack import Stack, read_stacked
from wilnet.system import limits

_FEWEST_MEASUREMENTS, _NEARLY_ALL = 10, 0.7
_MULTI_LABEL = "Multi-label data needs --multilabel (in Python, multilabel=True)."


class MeasurementsError(WilnetError):
    """The classes are numbers to estimate."""


def attach_labels(network: Network, labels: Any, options: InputOptions, required: bool) -> None:
    """Set `network.classes` and `network.class_names`, adding nodes that only the labels name."""
    values, positions, markers = known_cells(network, labels, options, required)
    codes, network.class_names = encode(values, markers, network.notes)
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


def known_cells(
    network: Network, labels: Any, options: InputOptions, required: bool = True
) -> tuple[pd.Series, Array, list[Any]]:
    """Return the classes or values by id, their nodes, and the markers for 'not known'."""
    markers = [marker for marker in as_list(options.unknown) if not is_missing(marker)]
    if labels is None:
        cells = _from_attributes(network, options, required)
        cells = cells if options.multilabel else label_columns.without_lists(cells)
        return cells, np.arange(len(cells)), [*markers, *network.unknown_markers]
    cells = _as_series(labels, network, options)
    cells = cells[describes_node(cells.index, network)]
    return cells, find_or_add_nodes(network, cells.index), markers


def _from_attributes(network: Network, options: InputOptions, required: bool) -> pd.Series:
    attributes = network.attributes
    if options.id_column is not None:
        choices = {str(c): as_index(attributes[c].tolist()) for c in attributes} | network.other_ids
        choices.setdefault("id", network.nodes)
        ids = [*choices.values()][names.find_column([*choices], options.id_column, "--id-column")]
        if ids.hasnans or not ids.is_unique:
            raise WilnetError(
                f"{options.id_column!r} is missing or repeats. Choose another --id-column."
            )
        network.nodes, network.in_id_order = ids, False
    wanted = label_columns.chosen(options) or as_list(network.class_attribute)
    if wanted and attributes.shape[1]:
        option = label_columns.option_name(network)
        column, *more = (names.find_column(list(attributes), name, option) for name in wanted)
        if more:
            chosen = attributes.iloc[:, [column, *more]]
            network.class_sources = list(chosen)
            network.notes.append(f"Labels from the node attributes {quote_some(chosen)}.")
            return label_columns.from_columns(chosen, options).set_axis(network.nodes)
    else:
        time = names.position_of(attributes.columns, options.time_column)
        others = [i for i in range(attributes.shape[1]) if i != time]
        try:
            column = others[target_column(attributes.iloc[:, others], network)]
        except WilnetError as error:
            if required or options.label_column is not None:
                raise
            network.notes.append(str(error))
            return pd.Series([], dtype=object)
    name = attributes.columns[column]
    network.notes.append(f"{network.target.title()} from the node attribute {name!r}.")
    network.class_sources = [name]
    cells = attributes.iloc[:, column].set_axis(network.nodes)
    if name == network.class_attribute and network.values is None:  # as PyTorch Geometric means it
        return cells.mask(lambda y: y.map(lambda cell: isinstance(cell, int | float) and cell < 0))
    return cells


def _as_series(
    labels: Any, network: Network, options: InputOptions, stack: Stack | None = None
) -> pd.Series:
    if is_several(labels):
        return read_stacked(labels, _as_series, network, options)
    cells = _from_source(labels, network, options, stack)
    return cells if options.multilabel else label_columns.without_lists(cells)


def _from_source(
    labels: Any, network: Network, options: InputOptions, stack: Stack | None
) -> pd.Series:
    if isinstance(labels, str | os.PathLike):
        return read_label_file(labels, network, options, stack)
    if (frame := as_frame(labels)) is not None:
        return from_label_frame(with_index(frame), network, options, stack)
    if isinstance(labels, pd.Series):
        network.class_sources = as_list(labels.name)
        return labels.set_axis(labels.index.to_flat_index())
    if isinstance(labels, Mapping):
        return pd.Series(list(labels.values()), index=as_index(list(labels)), dtype=object)
    classes = _as_list(labels)
    if classes is not None and len(classes) == len(network.nodes):
        note_order(network, network.nodes, "The labels have no ids, so they")
        return pd.Series(classes, index=network.nodes, dtype=object)
    raise WilnetError(
        "Labels must be a dict or Series from node to class, a table, a path, or a sequence with "
        f"one class (or None) for each of the {len(network.nodes):,} nodes."
    )


def _as_list(labels: Any) -> list[Any] | None:
    if isinstance(labels, list | tuple):
        return list(labels)
    if getattr(labels, "ndim", 1) == 1:
        for conversion in ("tolist", "to_list", "to_pylist"):  # NumPy and PyTorch, Polars, Arrow
            if hasattr(labels, conversion):
                return list(getattr(labels, conversion)())
    return None


def encode(values: pd.Series, markers: list[Any], notes: list[str]) -> tuple[Array, pd.Index]:
    if values.dtype == object:
        for position, value in enumerate(values.tolist()):
            if isinstance(value, label_columns.COLLECTIONS):
                raise WilnetError(
                    f"Node {str(values.index[position])!r} has the classes {quote_some(value)}. "
                    f"{_MULTI_LABEL}"
                )
    codes, distinct = pd.factorize(values.astype(object) if values.dtype == "category" else values)
    if distinct.inferred_type == "string":
        merged, spellings = merge_spellings(as_texts(distinct), notes)
        if len(spellings) < distinct.size:
            codes, distinct = np.append(merged, -1)[codes], as_index(spellings)
    merged, distinct = merge_truth_values(distinct, notes)
    codes = np.append(merged, -1)[codes]
    texts = {"", *(str(marker).strip() for marker in markers)}
    texts |= {f"{text}.0" for text in texts if text.lstrip("-").isdecimal()}  # as pandas saves it
    classes = distinct.tolist()
    kept = [i for i, c in enumerate(classes) if str(c).strip() not in texts and c not in markers]
    doubt_measurements([classes[i] for i in kept], int(np.isin(codes, kept).sum()))
    limits.check_class_count(len(kept))
    class_names = as_index([classes[i] for i in kept])
    if all(names.is_number(str(name)) for name in class_names):
        order = id_order(class_names)
    else:
        order = np.array(sorted(range(len(kept)), key=lambda i: str(class_names[i])), dtype=np.intp)
    numbers = np.full(len(classes) + 1, -1)
    numbers[np.array(kept, dtype=np.intp)[order]] = np.arange(len(kept))
    return numbers[codes], class_names[order]


def doubt_measurements(classes: list[Any], label_count: int) -> None:
    """Whole numbers get only a warning, as one label for each class is a real use."""
    if len(classes) < max(_FEWEST_MEASUREMENTS, _NEARLY_ALL * label_count):
        return
    numbers = read_numbers([str(name) for name in classes[:2000]], Marks())
    if numbers.is_numeral.mean() < 0.9:
        return
    finding = (
        f"{label_count:,} labels have {len(classes):,} different values "
        f"({quote_some(classes, 3)}), so they look like measurements, not classes."
    )
    remedy = "Use `wilnet estimate`, group them into ranges, or choose another --label-column."
    if np.nansum(numbers.values % 1):
        raise MeasurementsError(f"{finding} {remedy}")
    warn(f"{finding} Each is taken as a class of its own. If that is not meant: {remedy}")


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
        t: [part.strip(" '\"") for part in re.split("[;|,]", t.strip("[]{}()"))] for t in texts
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
    spellings = Counter(text.casefold() for text in texts)
    if twins := [text for text in texts if spellings[text.casefold()] > 1]:
        warn(f"The classes {quote_some(twins)} differ only in letter case, and are kept apart.")
    doubt_markers(texts, counts)


def doubt_markers(texts: list[str], counts: Array) -> None:
    suspects = [text for text in texts if text.casefold() in {*MARKERS, "-1", "-1.0"}]
    if sorted(texts) in (["+1", "-1"], ["-1", "1"]):  # the usual names of two classes
        suspects = []
    if "0" in texts and len(texts) > 2:
        among_words = not any(names.is_number(text) for text in texts if text != "0")
        suspects += ["0"] * bool(among_words or counts[texts.index("0")] > 0.75 * counts.sum())
    for text in suspects:
        warn(f"{text!r} is read as a class. If it means 'not known', give --unknown={text}")
