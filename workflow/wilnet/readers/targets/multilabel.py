"""Read several labels for each node: from repeated rows, lists in a cell, or a 0/1 matrix."""

import os
from collections import Counter
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from wilnet.data.spellings import as_index
from wilnet.data.targets import Multilabel
from wilnet.errors import WilnetError
from wilnet.notices import Notice, Option
from wilnet.options import Input, InputOptions
from wilnet.readers.arrays import as_matrix
from wilnet.readers.columns.lists import inside_brackets, items_of, named_separator, separator_of
from wilnet.readers.graphs.matrices import memberships
from wilnet.readers.nodes.line_order import note_order
from wilnet.readers.nodes.matching import NodeRegistry
from wilnet.readers.source import opened
from wilnet.readers.targets.classes import encode, warn_of_markers
from wilnet.readers.targets.gene_sets import named_lists
from wilnet.readers.targets.known_cells import known_cells


def read_multilabel(registry: NodeRegistry, labels: Any, options: InputOptions) -> Multilabel:
    """Read the labels. A node with an empty list is known to have none; a blank is not known."""
    registry.inputs |= Input.MULTILABEL
    given = _as_cells(labels, registry, options)
    values, nodes, markers, source = known_cells(registry, given, options, Multilabel)
    separator = _separator(values, options, registry.notes)
    lists = [items_of(cell, separator) for cell in values.tolist()]
    items = pd.Series([item for each in lists for item in each or ()], dtype=object)
    codes, label_names = encode(items, markers, registry.notes)
    rows = np.repeat(nodes, [len(each or ()) for each in lists])[codes >= 0]
    shape = len(registry.nodes), len(label_names)
    counts = sparse.csr_array((np.ones(rows.size), (rows, codes[codes >= 0])), shape)
    has_no_label = np.zeros(len(registry.nodes), dtype=bool)
    has_no_label[nodes[[each == [] for each in lists]]] = True
    target = Multilabel(counts > 0, label_names, has_no_label, source=source)
    warn_of_markers([*map(str, label_names)], target.counts)
    return target


def _as_cells(labels: Any, registry: NodeRegistry, options: InputOptions) -> Any:
    if isinstance(labels, str | os.PathLike):
        registry.inputs |= Input.LABEL_FILE
        with opened(labels, options.label_part, Option("label_part")) as source:
            lists = named_lists(source, registry.ids(), options)
        if lists is not None:
            ids = as_index([node for each in lists.values() for node in each])
            return pd.Series([[name] for name in lists for _ in lists[name]], ids, dtype=object)
    elif getattr(labels, "ndim", 1) == 2 and not hasattr(labels, "columns"):
        if labels.shape[0] != len(registry.nodes):
            raise WilnetError(Notice("labels.matrix_rows", count=len(registry.nodes)))
        note_order(registry, registry.nodes, "rows of labels")
        return pd.Series(memberships(as_matrix(labels)), registry.nodes, dtype=object)
    return labels


def _separator(values: pd.Series, options: InputOptions, notes: list[Notice]) -> str | None:
    """A comma may also be part of a label's name, so it needs evidence."""
    if (given := options.label_separator) is not None:
        return named_separator(given)
    texts = list(dict.fromkeys(cell.strip() for cell in values.tolist() if isinstance(cell, str)))
    separator = separator_of(texts)
    split = [text for text in texts if len(items_of(text, separator) or ()) > 1]
    spaced = [text for text in split if ", " in text and inside_brackets(text) is None]
    if separator == "," and spaced:
        parts = Counter(part for text in texts for part in set(items_of(text, ",") or ()))
        if values.index.has_duplicates:  # a row for each label, unless the parts are labels too
            is_list = all(part in texts for text in spaced for part in items_of(text, ",") or ())
        elif not (is_list := max(parts.values()) > 1):
            raise WilnetError(Notice("labels.ambiguous_separator", text=spaced[0][:60]))
        if not is_list:
            notes.append(Notice("labels.comma_in_label", text=spaced[0][:60]))
            return None
    if split and separator:
        notes.append(Notice("labels.separator_guessed", separator=separator))
    return separator
