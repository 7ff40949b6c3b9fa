"""Give a dataset the features that were asked for, or else say that there are some."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from wilnet.data.dataset import Dataset, FeatureName
from wilnet.data.targets import TargetSource
from wilnet.errors import WilnetError, warn
from wilnet.graph import Array
from wilnet.notices import Notice, Option
from wilnet.options import Input, InputOptions, as_list
from wilnet.readers.columns.column import CATEGORY, TEXT, VECTOR, Column
from wilnet.readers.columns.deciding import Rules, decide, marks_of
from wilnet.readers.columns.sentences import SentenceModel
from wilnet.readers.features import sources
from wilnet.readers.features.choice import choose
from wilnet.readers.features.edge_encoding import encode_edges
from wilnet.readers.features.encoding import Encoded, encode_column, encode_matrix, joined, numbered
from wilnet.readers.features.leaks import warn_of_leak
from wilnet.readers.features.placing import Placed
from wilnet.readers.features.sources import Matrix
from wilnet.readers.features.tables import Described, one_row_each, without_repeats
from wilnet.readers.nodes.matching import (
    NodeRegistry,
)

MEANING = "its meaning"
_MOST_WARNINGS, _MOST_CODED_COLUMNS, _FEWEST_TITLES = 5, 50, 10


def with_features(
    dataset: Dataset, registry: NodeRegistry, placed: list[Placed], options: InputOptions
) -> Dataset:
    """Return the dataset with the `placed` features and those of its edges, as one matrix."""
    edges = registry.network.edge_rows
    if not placed:
        _point_out(registry, dataset.target.source)
        if edges is None:
            return dataset
    placed = _stacked(placed, dataset, registry.notes)
    tables = [source.frame for source, _ in placed if isinstance(source, Described)]
    choices = iter(choose(tables, dataset.target, registry, options))
    encoder, of_edges = _Encoder(dataset, options, registry.notes), []
    if edges is not None:
        aggregates, columns = encode_edges(edges, registry, options)
        of_edges.append(aggregates)
        encoder.facts += [column.facts() | {"of": "edges"} for column in columns]
        encoder.warnings += [column.warning for column in columns if column.warning]
    described = []
    for source, rows in placed:
        if isinstance(source, Matrix):
            encoder.add_matrix(source, rows)
        elif types := next(choices):
            registry.inputs |= Input.TYPED_COLUMNS
            encoder.add_table(source, types, rows)
        else:
            continue
        described.append(rows)
    if described:
        _check_cover(dataset, np.concatenate(described), registry.notes)
        encoder.note_texts()
    elif not of_edges:
        return dataset
    for warning in encoder.warnings[:_MOST_WARNINGS]:
        warn(warning)
    if more := len(encoder.warnings[_MOST_WARNINGS:]):
        warn(Notice("features.more_doubts", count=more))
    matrix, feature_names = joined(encoder.encoded + of_edges)
    if matrix is None:
        raise WilnetError(Notice("features.nothing_shared"))
    graph = replace(dataset.graph, features=matrix)
    dataset = replace(
        dataset, graph=graph, feature_names=feature_names, feature_facts=encoder.facts
    )
    warn_of_leak(dataset)
    return dataset


class _Encoder:
    """Encodes matrices and tables, and keeps what the user is to be told of each column."""

    def __init__(self, dataset: Dataset, options: InputOptions, notes: list[Notice]) -> None:
        self._dataset, self._options, self._notes = dataset, options, notes
        self._node_count = len(dataset.nodes)
        self.encoded: list[Encoded] = []
        self.facts: list[dict[str, Any]] = []
        self.warnings: list[Notice] = []

    def add_matrix(self, source: Matrix, rows: Array, names: Sequence[FeatureName] = ()) -> None:
        """Encode a matrix whose row i describes node `rows[i]`."""
        values, width = source.values, source.values.shape[1]
        markers = Rules(missing=as_list(self._options.feature_missing)).missing_numbers
        if sparse.issparse(values):
            values = sparse.coo_array(values)
            if (is_marked := np.isin(values.data, markers)).any():  # as a cell that is not stored
                values = sparse.coo_array((values.data * ~is_marked, values.coords), values.shape)
            stored = Column(source.name, VECTOR, np.append(values.data, 0)[:, None])
            facts = stored.facts() | {"missing": 0, "length": width}
        else:
            if markers.size:
                values = np.where(np.isin(values, markers), np.nan, values)
            facts = Column(source.name, VECTOR, np.asarray(values)).facts()
        self._record(facts, rows)
        names = names or numbered(source.name, width)
        self.encoded.append(encode_matrix(values, rows, self._node_count, names))

    def add_table(self, source: Described, types: Mapping[int, str | None], rows: Array) -> None:
        """Encode the columns at the positions in `types`, as the type that the user gave if any."""
        frame, options = source.frame.iloc[:, list(types)], self._options
        self._notes.append(Notice("features.from_columns", columns=frame.columns))
        if all(isinstance(kind, pd.SparseDtype) for kind in frame.dtypes):
            accessor: Any = frame.sparse
            matrix = Matrix(f"{frame.columns[0]} to {frame.columns[-1]}", accessor.to_coo())
            self.add_matrix(matrix, rows, [FeatureName(str(name)) for name in frame])
            return
        columns = (values for _, values in source.frame.items())
        marks = marks_of(columns, options.decimal, source.delimiter)
        rules = Rules(marks, as_list(options.feature_missing), options.date_order)
        is_known = self._dataset.target.is_known[rows]
        for (name, values), wanted in zip(frame.items(), types.values(), strict=True):
            column = decide(str(name), values, rules, wanted)
            self._record(column.facts(), rows)
            if column.warning:
                self.warnings.append(column.warning)
            if not is_known.all() and column.is_given.any() and is_known[column.is_given].all():
                self.warnings.append(Notice("features.only_for_known_nodes", name=name))
                continue
            may_be_codes = frame.shape[1] <= _MOST_CODED_COLUMNS and not wanted
            self.encoded += encode_column(column, rows, self._node_count, may_be_codes)
            if options.text_model and _has_phrases(column):
                self._add_meaning(column, rows)

    def note_texts(self) -> None:
        """Say so if there is text but no model, or a model but no text."""
        if any(name.part == MEANING for each in self.encoded for name in each.names[:1]):
            return
        if self._options.text_model:
            warn(
                Notice(
                    "features.text_model_idle", option=Option("feature_types", {"COLUMN": "text"})
                )
            )
        elif texts := [f["name"] for f in self.facts if f["type"] == TEXT and "of" not in f]:
            self._notes.append(Notice("features.words_only", columns=texts))

    @cached_property
    def _model(self) -> SentenceModel:
        return SentenceModel(self._options.text_model)

    def _add_meaning(self, column: Column, rows: Array) -> None:
        mark = "=" if column.type == TEXT else ""  # which stands before a whole text
        vectors = self._model.embed([each[0].removeprefix(mark) for each in column.items or ()])
        self._notes.append(Notice("features.embedded", name=column.name))
        self._notes.append(Notice("features.text_model", description=self._model.description))
        names, given = [FeatureName(column.name, MEANING)] * vectors.shape[1], column.is_given
        values = vectors[column.values[given]]
        self.encoded.append(encode_matrix(values, rows[given], self._node_count, names))

    def _record(self, facts: dict[str, Any], rows: Array) -> None:
        """Keep a column's facts, in which a node without a row counts as missing too."""
        side = self._dataset.nodes[self._dataset.side_of(rows[0])]
        self.facts.append(facts | {"missing": facts["missing"] + len(side) - len(rows)})


def _has_phrases(column: Column) -> bool:
    """Return whether a column has a meaning to embed, as do titles that are read as categories."""
    items = column.items or []
    is_wordy = len(items) >= _FEWEST_TITLES and np.mean([" " in "".join(i) for i in items]) > 0.5
    return bool(items and (column.type == TEXT or (column.type == CATEGORY and is_wordy)))


def _point_out(registry: NodeRegistry, labels: TargetSource) -> None:
    """Note the features that the graph or the labels offer, and that were not asked for."""
    found = sources.offered(registry, labels)
    if found and isinstance(found[0], Matrix):
        registry.notes.append(Notice("features.matrix_offered", count=found[0].values.shape[1]))
    elif tables := [each.frame for each in found if isinstance(each, Described)]:
        registry.notes.append(
            Notice("features.columns_offered", columns=(name for table in tables for name in table))
        )


def _check_cover(dataset: Dataset, described: Array, notes: list[Notice]) -> None:
    """Refuse features that no unlabelled node has, and note how many nodes lack them."""
    is_described = np.zeros(len(dataset.nodes), dtype=bool)
    is_described[described] = True
    is_due = np.zeros_like(is_described)  # a side need not have features at all
    for node in (described.min(), described.max()):
        is_due[dataset.side_of(node)] = True
    is_unknown = is_due & ~dataset.target.is_known
    if is_unknown.any() and not is_described[is_unknown].any():
        raise WilnetError(Notice("features.only_labelled_nodes"))
    if lacking := int(np.sum(is_due & ~is_described)):
        notes.append(Notice("features.missing", count=lacking))


def _stacked(placed: list[Placed], dataset: Dataset, notes: list[Notice]) -> list[Placed]:
    """Join tables that share columns and describe other nodes, as a training and a test file do."""
    found: list[Placed] = []
    for source, rows in placed:
        for number, earlier in enumerate(found):
            if both := _stack(earlier, (source, rows), dataset, notes):
                notes.append(Notice("features.stacked"))
                found[number] = both
                break
        else:
            found.append((source, rows))
    return found


def _stack(first: Placed, second: Placed, dataset: Dataset, notes: list[Notice]) -> Placed | None:
    (upper, ours), (lower, theirs) = first, second
    if isinstance(upper, Matrix) or isinstance(lower, Matrix):
        return None
    headings = [each.frame.columns for each in (upper, lower)]
    is_alike = headings[0].isin(headings[1]).any() and all(each.is_unique for each in headings)
    if not is_alike or dataset.side_of(ours[0]) != dataset.side_of(theirs[0]):
        return None
    frame = pd.concat([upper.frame.astype(object), lower.frame.astype(object)])
    frame = without_repeats(frame.set_axis(dataset.nodes[np.append(ours, theirs)]))
    if 2 * frame.index.duplicated().sum() >= min(ours.size, theirs.size):
        return None  # they say other things of the same nodes, as those of two years do
    frame = one_row_each(frame, notes).infer_objects()
    return replace(upper, frame=frame), dataset.nodes.get_indexer(frame.index)
