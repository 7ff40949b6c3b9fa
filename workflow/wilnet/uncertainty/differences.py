"""Describe a covariate shift by the plain statistics in which the two domains differ most.

This is only a description. `covariate_shift` decides whether there is a shift.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from wilnet.graph import Array
from wilnet.numerics.arrays import column_sizes, unit_of
from wilnet.representations.features import nonzero_counts
from wilnet.uncertainty import settings
from wilnet.uncertainty.covariate_shift import CovariateShift

DEGREE, NEIGHBOUR_DEGREE, DIRECTION = "degree", "neighbour degree", "direction"
REGION, NONZERO_COUNT, FEATURE = "region", "nonzero count", "feature"


@dataclass(frozen=True)
class Difference:
    trait: str
    source: float  # a median, or a mean where most values tie
    target: float
    size: float  # how far the ROC AUC is from a half
    column: int = -1  # of the features


def differences(shift: CovariateShift) -> list[Difference]:
    """Return the largest significant differences, by the Mann-Whitney U test."""
    ranked = sorted(_found(shift), key=lambda each: -each.size)
    largest, share = ranked[: settings.MAX_DIFFERENCES], settings.MIN_RELATIVE_DIFFERENCE
    return [each for each in largest if each.size >= share * ranked[0].size]


def _found(shift: CovariateShift) -> Iterator[Difference]:
    graph, count = shift.graph, shift.source.size
    nodes = np.append(shift.source, shift.target)
    error = np.sqrt((nodes.size + 1) / (12 * count * shift.target.size))  # of a ROC AUC
    degrees = graph.neighbour_counts[nodes]
    around = (graph.adjacency[nodes] != 0) @ graph.neighbour_counts.astype(np.float64)
    traits = {DEGREE: degrees, NEIGHBOUR_DEGREE: around / np.maximum(degrees, 1)}
    traits[REGION] = np.append(*(domain.walk_density for domain in shift.scores))
    if graph.arcs is not None:
        out = np.diff(graph.arcs.indptr)[nodes]
        into = np.bincount(graph.arcs.indices, minlength=graph.node_count)[nodes]
        traits[DIRECTION] = (out + 1e-9) / (out + into + 2e-9)
    if graph.features is not None:
        traits[NONZERO_COUNT] = nonzero_counts(graph)[nodes]
    for trait, values in traits.items():
        found = _compared(trait, values, count)
        is_significant = found.size > settings.DIFFERENCE_Z * error
        if is_significant and (trait != REGION or found.source > found.target):
            yield found
    if graph.features is not None:
        rows = graph.features[nodes].astype(np.float64)
        column = _most_shifted(rows, count)
        values = rows[:, [column]].toarray() if sparse.issparse(rows) else rows[:, column]
        found = _compared(FEATURE, np.ravel(values), count, column)
        if found.size > settings.FEATURE_DIFFERENCE_Z * error:
            yield found


def _most_shifted(rows: Array | sparse.csr_array, count: int) -> int:
    """Return the column whose mean differs most between the first `count` rows and the others."""
    rows = rows / unit_of(column_sizes(rows))
    rows = sparse.csr_array(rows) if sparse.issparse(rows) else rows
    spread = np.sqrt(np.abs((rows * rows).mean(axis=0) - rows.mean(axis=0) ** 2))
    shifts = np.abs(rows[:count].mean(axis=0) - rows[count:].mean(axis=0)) / (spread + 1e-12)
    return int(shifts.argmax())


def _compared(trait: str, values: Array, count: int, column: int = -1) -> Difference:
    source, target = values[:count], np.sort(values[count:])
    below = sum(np.searchsorted(target, source, side) for side in ("left", "right")) / 2
    size = abs(float(np.mean(below)) / target.size - 0.5)
    is_tied = np.median(source) == np.median(target) or np.unique(values).size < 3
    middle = np.mean if is_tied or trait == DIRECTION else np.median
    return Difference(trait, float(middle(source)), float(middle(target)), size, column)
