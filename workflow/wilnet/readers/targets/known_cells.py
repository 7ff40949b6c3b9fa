"""Find the cells that hold the known answers, in any form that they can be given."""

import os
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from wilnet.data.spellings import (
    as_index,
    is_missing,
)
from wilnet.data.targets import Multilabel, Numbers, Target, TargetSource
from wilnet.errors import WilnetError
from wilnet.graph import Array
from wilnet.notices import Notice, Option
from wilnet.options import Input, InputOptions, as_list
from wilnet.readers.nodes.id_column import with_index
from wilnet.readers.nodes.line_order import note_order
from wilnet.readers.nodes.matching import NodeRegistry, describes_node, find_or_add_nodes
from wilnet.readers.nodes.tables import is_several
from wilnet.readers.tables import names
from wilnet.readers.tables.typed import as_frame
from wilnet.readers.targets import label_columns
from wilnet.readers.targets.class_column import target_column
from wilnet.readers.targets.label_columns import Answers
from wilnet.readers.targets.label_table import from_label_frame, read_label_file
from wilnet.readers.targets.stack import Stack, read_stacked


class KnownCells(NamedTuple):
    """The cells by node id, with the node of each and the markers for 'not known'."""

    cells: pd.Series
    nodes: Array
    markers: list[Any]
    source: TargetSource


def known_cells(
    registry: NodeRegistry,
    known: Any,
    options: InputOptions,
    kind: type[Target],
    required: bool = True,
) -> KnownCells:
    """Read what is `known`, or without it a node attribute. Nodes that only it names are added."""
    registry.inputs |= Input.CLASSES_OR_VALUES
    markers = [marker for marker in as_list(options.unknown) if not is_missing(marker)]
    if known is None:
        cells, source = _from_attributes(registry, options, kind, required)
        cells = cells if kind is Multilabel else label_columns.without_lists(cells)
        markers += registry.network.unknown_markers
        return KnownCells(cells, np.arange(len(cells)), markers, source)
    cells, source = _from_sources(known, registry, options, kind)
    cells = cells[describes_node(cells.index, registry)]
    return KnownCells(cells, find_or_add_nodes(registry, cells.index), markers, source)


def _from_attributes(
    registry: NodeRegistry, options: InputOptions, kind: type[Target], required: bool
) -> Answers:
    registry.inputs |= Input.LABEL_COLUMNS
    attributes, declared = registry.attributes, registry.network.class_attribute
    if options.id_column is not None:
        registry.rename(_chosen_ids(registry, options.id_column))
    wanted = label_columns.chosen(options) or as_list(declared)
    if wanted and attributes.shape[1]:
        column, *more = (names.find_column(list(attributes), n, kind.column_option) for n in wanted)
        if more:
            chosen = attributes.iloc[:, [column, *more]]
            registry.notes.append(Notice("labels.from_attributes", columns=chosen.columns))
            cells = label_columns.from_columns(chosen, options).set_axis(registry.nodes)
            return Answers(cells, TargetSource(headings=list(chosen)))
    else:
        time = names.position_of(attributes.columns, options.time_column)
        others = [i for i in range(attributes.shape[1]) if i != time]
        try:
            column = others[target_column(attributes.iloc[:, others], kind)]
        except WilnetError as error:
            if required or options.label_column is not None:
                raise
            registry.notes.append(error.notice)
            return Answers(pd.Series([], dtype=object), TargetSource())
    name = attributes.columns[column]
    registry.notes.append(Notice("labels.from_attribute", noun=kind.noun.title(), name=name))
    cells = attributes.iloc[:, column].set_axis(registry.nodes)
    if name == declared and kind is not Numbers:  # to PyTorch Geometric, a negative is not known
        cells = cells.mask(cells.map(lambda cell: isinstance(cell, int | float) and cell < 0))
    return Answers(cells, TargetSource(headings=[name]))


def _chosen_ids(registry: NodeRegistry, wanted: object) -> pd.Index:
    """Return the node attribute, or the other kind of id, that is wanted as the ids."""
    choices = {str(name): as_index(cells.tolist()) for name, cells in registry.attributes.items()}
    choices |= registry.network.other_ids
    choices.setdefault("id", registry.nodes)
    ids = [*choices.values()][names.find_column([*choices], wanted, Option("id_column"))]
    if ids.hasnans or not ids.is_unique:
        raise WilnetError(Notice("ids.attribute_repeats", name=wanted))
    return ids


def _from_sources(
    known: Any,
    registry: NodeRegistry,
    options: InputOptions,
    kind: type[Target],
    stack: Stack | None = None,
) -> Answers:
    if is_several(known):
        return read_stacked(known, _from_sources, registry, options, kind)
    if isinstance(known, str | os.PathLike):
        cells, source = read_label_file(known, registry, options, kind, stack)
    elif (frame := as_frame(known)) is not None:
        cells, source = from_label_frame(with_index(frame), registry, options, kind, stack)
    elif isinstance(known, pd.Series):
        cells = known.set_axis(known.index.to_flat_index())
        source = TargetSource(headings=as_list(known.name))
    else:
        cells, source = _as_series(known, registry), TargetSource()
    return Answers(cells if kind is Multilabel else label_columns.without_lists(cells), source)


def _as_series(known: Any, registry: NodeRegistry) -> pd.Series:
    """Return a dict by node id, or a sequence with an entry for each node, as a Series."""
    if isinstance(known, Mapping):
        return pd.Series(list(known.values()), index=as_index(list(known)), dtype=object)
    classes = _as_list(known)
    if classes is not None and len(classes) == len(registry.nodes):
        note_order(registry, registry.nodes, "labels")
        return pd.Series(classes, index=registry.nodes, dtype=object)
    raise WilnetError(Notice("labels.wrong_type", count=len(registry.nodes)))


def _as_list(labels: Any) -> list[Any] | None:
    if isinstance(labels, list | tuple):
        return list(labels)
    if getattr(labels, "ndim", 1) == 1:
        for conversion in ("tolist", "to_list", "to_pylist"):  # NumPy and PyTorch, Polars, Arrow
            if hasattr(labels, conversion):
                return list(getattr(labels, conversion)())
    return None
