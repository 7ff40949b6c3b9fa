"""The user's own coordinates for the nodes, if there are some."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from wilnet.data.dataset import Dataset, FeatureName
from wilnet.graph import Array, Graph
from wilnet.readers.nodes.matching import positions
from wilnet.readers.tables.names import plain

_DEGREES = [(across, "lat") for across in ("lon", "lng", "long")] + [("longitude", "latitude")]
_PLANE = [("x", "y"), ("umap1", "umap2"), ("tsne1", "tsne2")]
_PAIRS = "pos", "position", "coordinates"
_LEAST_SHARE = 0.8  # of the listed nodes need coordinates
_FILLING_STEPS = 5


class Coordinates(NamedTuple):
    name: str  # of where they come from
    places: Array  # nodes x 2, with y upwards
    lacking: int  # so many nodes had none, and lie among their neighbours or beneath all others


def given_coordinates(dataset: Dataset) -> Coordinates | None:
    for name, given in _candidates(dataset):
        places = np.full((len(dataset.nodes), 2), np.nan)
        places[: len(given)] = given[:, :2]
        is_given = np.isfinite(places).all(axis=1)
        is_common = is_given[: len(dataset.listed)].mean() >= _LEAST_SHARE
        if is_common and np.ptp(places[is_given], axis=0).all():
            return Coordinates(name, _filled(dataset.graph, places), int(np.sum(~is_given)))
    return None


def _candidates(dataset: Dataset) -> Iterator[tuple[str, Array]]:
    if dataset.positions is not None:
        yield dataset.positions
    if not dataset.sides:  # whose tables are in the order of one side
        yield from _in_table(dataset.attributes, dataset, _DEGREES + _PLANE)
        if (table := dataset.target.source.other_columns) is not None:
            for name, given in _in_table(table, dataset, _DEGREES + _PLANE):
                rows = positions(dataset.nodes, table.index, dataset.id_type)
                places = np.full((len(dataset.nodes), 2), np.nan)
                places[rows[rows >= 0]] = given[rows >= 0]
                yield name, places
    # Among features, x and y could be anything.
    yield from _in_table(_features(dataset), dataset, _DEGREES + _PLANE[1:])


def _features(dataset: Dataset) -> pd.DataFrame:
    """Return the features that are named as coordinates are, without the values filled in."""
    wanted = {name for pair in _DEGREES + _PLANE for name in pair}
    names, found = dataset.feature_names, {}

    def column(name: FeatureName) -> Array:
        values = dataset.graph.features[:, [names.index(name)]]  # type: ignore[index]
        return np.ravel(sparse.csr_array(values).toarray())

    for name in [each for each in names if not each.part and plain(each.column) in wanted]:
        flag = FeatureName(name.column, "missing")
        found[name.column] = np.where(column(flag) if flag in names else 0, np.nan, column(name))
    return pd.DataFrame(found)


def _in_table(
    table: pd.DataFrame, dataset: Dataset, pairs: list[tuple[str, str]]
) -> Iterator[tuple[str, Array]]:
    columns = {
        plain(n): i for i, n in enumerate(table.columns) if n not in dataset.target.source.headings
    }
    for pair in pairs:
        if {*pair} <= {*columns}:
            own = table.iloc[:, [columns[name] for name in pair]]
            places = _numbers(own)
            if pair in _DEGREES:  # away from the equator, a degree of longitude is shorter
                middle = pd.Series(places[:, 1]).median()
                places[:, 0] *= np.cos(np.radians(middle)) if abs(middle) < 85 else 1
            yield "the columns {!r} and {!r}".format(*map(str, own.columns)), places
    for name in filter(columns.__contains__, _PAIRS):
        cells = table.iloc[:, columns[name]]
        rows = [
            [*cell][:2] if np.ndim(cell) == 1 and len(cell) > 1 else [None] * 2 for cell in cells
        ]
        yield f"the attribute {str(cells.name)!r}", _numbers(pd.DataFrame(rows, columns=[0, 1]))


def _numbers(table: pd.DataFrame) -> Array:
    numbers = table.astype(object).apply(pd.to_numeric, errors="coerce")
    return np.array(numbers.to_numpy(np.float64, na_value=np.nan))


def _filled(graph: Graph, places: Array) -> Array:
    is_placed = np.asarray(np.isfinite(places).all(axis=1))
    places = np.where(is_placed[:, None], places, 0)
    (left, bottom), (right, top) = places[is_placed].min(axis=0), places[is_placed].max(axis=0)
    for _ in range(_FILLING_STEPS):
        edges = graph.adjacency[nodes := np.flatnonzero(~is_placed)]
        weights = edges @ is_placed.astype(np.float64)
        places[nodes] = edges @ places / np.where(weights > 0, weights, 1)[:, None]
        is_placed[nodes] = weights > 0
    places[~is_placed, 0] = np.linspace(left, right, int(np.sum(~is_placed)))
    places[~is_placed, 1] = bottom - 0.08 * (top - bottom)
    return places
