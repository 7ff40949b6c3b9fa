"""Read each node's time, from the column that the option `time_column` names."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from wilnet.data.dataset import Dataset
from wilnet.errors import WilnetError, warn
from wilnet.graph import Array
from wilnet.notices import Notice
from wilnet.options import Input, InputOptions, as_list
from wilnet.readers.columns.column import NUMBER, TIME, Column
from wilnet.readers.columns.deciding import Rules, decide
from wilnet.readers.columns.numbers import Marks
from wilnet.readers.columns.times import SECONDS_PER_DAY
from wilnet.readers.features.choice import given_types
from wilnet.readers.features.placing import Placed
from wilnet.readers.features.tables import Described
from wilnet.readers.nodes.matching import NodeIds, NodeRegistry
from wilnet.readers.tables import names
from wilnet.wording import suggest


def with_times(
    dataset: Dataset, registry: NodeRegistry, placed: list[Placed], options: InputOptions
) -> Dataset:
    """Return the dataset with `graph.times`. Tables that have the column fill each other's gaps."""
    if options.time_column is None:
        return dataset
    registry.inputs |= Input.TYPED_COLUMNS
    wanted = dataset.target.source.time_heading or options.time_column
    if names.position_of(dataset.target.source.headings, wanted) is not None:
        raise WilnetError(Notice("times.holds_target", name=wanted, noun=dataset.target.noun))
    tables = list(_tables(dataset, placed))
    found = [
        (_read(table.frame.iloc[:, position], table.delimiter, dataset, options), rows)
        for table, rows in tables
        if (position := names.position_of(table.frame.columns, wanted)) is not None
    ]
    if not found:
        headings = [str(name) for table, _ in tables for name in table.frame]
        raise WilnetError(
            Notice(
                "times.no_such_column",
                name=wanted,
                hint=suggest(wanted, headings),
                columns=dict.fromkeys(headings),
            )
        )
    column = _merged(found, dataset)
    facts = replace(column, values=column.values[: len(dataset.listed)]).facts()
    # Days lose the last bits of a second, which rounding restores.
    times = np.round(column.values * SECONDS_PER_DAY, 5) if column.type == TIME else column.values
    return replace(dataset, graph=replace(dataset.graph, times=times), time_facts=facts)


def lack_of_times(dataset: Dataset) -> Notice | None:
    """Say so if the times cannot tell whether the predicted nodes are later than the known."""
    if dataset.graph.times is None or dataset.time_facts is None:
        return None
    count, name = len(dataset.listed), dataset.time_facts["name"]
    has_time, is_known = ~np.isnan(dataset.graph.times[:count]), dataset.target.is_known[:count]
    for group, what in ((is_known, "labelled"), (~is_known, "unlabelled")):
        if group.any() and not has_time[group].any():
            return Notice("times.one_sided", what=what, name=name, noun=dataset.target.noun)
    return None


def _tables(dataset: Dataset, placed: list[Placed]) -> Iterator[tuple[Described, Array]]:
    """Yield each table about nodes with the node of each row, which is -1 if there is none."""
    yield from ((source, rows) for source, rows in placed if isinstance(source, Described))
    if (table := dataset.target.source.other_columns) is not None:
        rows = NodeIds.of(dataset).find(table.index)
        yield Described(table, dataset.target.source.delimiter), rows
    yield Described(dataset.attributes), np.arange(len(dataset.attributes))


def _read(
    cells: pd.Series, delimiter: str | None, dataset: Dataset, options: InputOptions
) -> Column:
    name, marks = str(cells.name), Marks(options.decimal, delimiter)
    rules = Rules(marks, as_list(options.feature_missing), options.date_order, "time column")
    types = [kind for each, kind in given_types(options) if names.is_same(each, name)]
    forced = next((kind for kind in types if kind in (NUMBER, TIME)), None)
    cells = cells.astype(object) if cells.dtype == "category" else cells
    column = decide(name, cells, rules, forced)
    if column.type not in (NUMBER, TIME):
        if column.warning and "feature_missing" in column.warning.options:
            raise WilnetError(column.warning)
        examples = cells.dropna().map(str).loc[lambda texts: texts != ""].unique()
        raise WilnetError(Notice("times.not_times", name=name, examples=examples))
    is_said = any(facts["name"] == name and "of" not in facts for facts in dataset.feature_facts)
    if column.warning and not is_said and column.warning.code != "columns.numbers_like_ids":
        warn(column.warning)
    return column


def _merged(found: list[tuple[Column, Array]], dataset: Dataset) -> Column:
    name = found[0][0].name
    found = [(column, rows) for column, rows in found if (column.is_given & (rows >= 0)).any()]
    if not found:
        raise WilnetError(Notice("times.empty", name=name))
    if len({(column.type, column.unit) for column, _ in found}) > 1:
        raise WilnetError(Notice("times.kinds_differ", name=name))
    nodes = np.concatenate([rows for _, rows in found])
    values = np.concatenate([column.values for column, _ in found])
    is_given = (nodes >= 0) & ~np.isnan(values)
    nodes, values = nodes[is_given], values[is_given]
    times = np.full(len(dataset.nodes), np.nan)
    times[nodes] = values
    for node in nodes[~np.isclose(times[nodes], values, rtol=1e-13, atol=0)][:1]:
        raise WilnetError(Notice("times.two_times", node=str(dataset.nodes[node]), name=name))
    return replace(found[0][0], values=times)
