"""In which plain traits the labelled nodes differ from the predicted ones.

These only describe a bias. `sampling` decides whether there is one.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from wilnet.graph import Array
from wilnet.representations.features import filled
from wilnet.uncertainty.covariate_shift import Sampling

DEGREE, COMPANY, DIRECTION, PLACE, FILLED, FEATURE = (
    "degree company direction place filled feature".split()  # noqa: SIM905
)
_SIGNIFICANT, _AMONG_MANY = 2.5, 4.0  # standard errors
_BESIDE_THE_LARGEST, _MOST = 0.7, 2


@dataclass(frozen=True)
class Difference:
    trait: str
    ours: float  # a median, or a mean where most values tie
    theirs: float
    size: float  # how far the ROC AUC is from a half
    column: int = -1  # of the features


def differences(sampling: Sampling) -> list[Difference]:
    """The largest one or two."""
    ranked = sorted(_found(sampling), key=lambda each: -each.size)
    return [each for each in ranked if each.size >= _BESIDE_THE_LARGEST * ranked[0].size][:_MOST]


def _found(sampling: Sampling) -> Iterator[Difference]:
    graph, count = sampling.graph, sampling.ours.size
    nodes = np.append(sampling.ours, sampling.theirs)
    error = np.sqrt((nodes.size + 1) / (12 * count * sampling.theirs.size))
    degrees = graph.neighbour_counts[nodes]
    links = graph.adjacency[nodes] != 0
    traits = {
        DEGREE: degrees,
        COMPANY: links @ graph.neighbour_counts.astype(np.float64) / np.maximum(degrees, 1),
        PLACE: -np.append(*(side.far for side in sampling.scores)),
    }
    if graph.arcs is not None:
        out = np.diff(graph.arcs.indptr)[nodes]
        into = np.bincount(graph.arcs.indices, minlength=graph.node_count)[nodes]
        traits[DIRECTION] = (out + 1e-9) / (out + into + 2e-9)
    if graph.features is not None:
        traits[FILLED] = filled(graph)[nodes]
    for trait, values in traits.items():
        found = _compared(trait, values, count)
        if found.size > _SIGNIFICANT * error and (trait != PLACE or found.ours > found.theirs):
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
    ours, theirs = values[:count], np.sort(values[count:])
    below = sum(np.searchsorted(theirs, ours, side) for side in ("left", "right")) / 2
    size = abs(float(np.mean(below)) / theirs.size - 0.5)
    is_tied = (
        trait == DIRECTION or np.median(ours) == np.median(theirs) or np.unique(values).size < 3
    )
    middle = np.mean if is_tied else np.median
    return Difference(trait, float(middle(ours)), float(middle(theirs)), size, column)
