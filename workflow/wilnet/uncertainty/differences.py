"""In which plain traits the labelled nodes differ from the predicted ones.

These only describe a bias. `sampling` decides whether there is one.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from wilnet.graph import Array
from wilnet.representations.features import filled
from wilnet.uncertainty.covariate_shift import CovariateShift

DEGREE, NEIGHBOUR_DEGREE, DIRECTION, REGION, NONZERO_COUNT, FEATURE = (
    "degree company direction place filled feature".split()  # noqa: SIM905
)
_SIGNIFICANT, _AMONG_MANY = 2.5, 4.0  # standard errors
_BESIDE_THE_LARGEST, _MOST = 0.7, 2


@dataclass(frozen=True)
class Difference:
    trait: str
    source: float  # a median, or a mean where most values tie
    target: float
    size: float  # how far the ROC AUC is from a half
    column: int = -1  # of the features


def differences(shift: CovariateShift) -> list[Difference]:
    """The largest one or two."""
    ranked = sorted(_found(shift), key=lambda each: -each.size)
    return [each for each in ranked if each.size >= _BESIDE_THE_LARGEST * ranked[0].size][:_MOST]


def _found(shift: CovariateShift) -> Iterator[Difference]:
    graph, count = shift.graph, shift.source.size
    nodes = np.append(shift.source, shift.target)
    error = np.sqrt((nodes.size + 1) / (12 * count * shift.target.size))
    degrees = graph.neighbour_counts[nodes]
    links = graph.adjacency[nodes] != 0
    traits = {
        DEGREE: degrees,
        NEIGHBOUR_DEGREE: links
        @ graph.neighbour_counts.astype(np.float64)
        / np.maximum(degrees, 1),
        REGION: -np.append(*(side.far for side in shift.scores)),
    }
    if graph.arcs is not None:
        out = np.diff(graph.arcs.indptr)[nodes]
        into = np.bincount(graph.arcs.indices, minlength=graph.node_count)[nodes]
        traits[DIRECTION] = (out + 1e-9) / (out + into + 2e-9)
    if graph.features is not None:
        traits[NONZERO_COUNT] = filled(graph)[nodes]
    for trait, values in traits.items():
        found = _compared(trait, values, count)
        if found.size > _SIGNIFICANT * error and (trait != REGION or found.source > found.target):
            yield found
    if graph.features is not None:
        rows = graph.features[nodes].astype(np.float64)
        spread = np.sqrt(np.abs((rows * rows).mean(axis=0) - rows.mean(axis=0) ** 2))
        shifts = np.abs(rows[:count].mean(axis=0) - rows[count:].mean(axis=0)) / (spread + 1e-12)
        column = int(shifts.argmax())
        values = rows[:, [column]].toarray() if sparse.issparse(rows) else rows[:, column]
        found = _compared(FEATURE, np.ravel(values), count, column)
        if found.size > _AMONG_MANY * error:
            yield found


def _compared(trait: str, values: Array, count: int, column: int = -1) -> Difference:
    source, target = values[:count], np.sort(values[count:])
    below = sum(np.searchsorted(target, source, side) for side in ("left", "right")) / 2
    size = abs(float(np.mean(below)) / target.size - 0.5)
    is_tied = (
        trait == DIRECTION or np.median(source) == np.median(target) or np.unique(values).size < 3
    )
    middle = np.mean if is_tied else np.median
    return Difference(trait, float(middle(source)), float(middle(target)), size, column)
