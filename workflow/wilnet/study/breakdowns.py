"""Score groups of the test nodes apart: by degree, by class, or by the share of like neighbours."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from wilnet.graph import Array
from wilnet.study.metrics import Metric, Outcome
from wilnet.study.store import Instance

# Each node's group as a number, and a function that names a group.
Groups = tuple[Array, Callable[[int], str]]
_SHARE_BINS = 5


def break_down(
    kinds: Sequence[str], instance: Instance, test: Array, outcome: Outcome, metric: Metric
) -> Iterator[tuple[str, int, str, int, float]]:
    """Yield the kind, the place in its order, the name, the size and the score of each group."""
    for kind in kinds:
        groups, name_of = _KINDS[kind](instance)
        for group in np.unique(groups[test]).tolist():
            members = groups[test] == group
            part = replace(
                outcome,
                truth=outcome.truth[members],
                predicted=outcome.predicted[members],
                probabilities=outcome.probabilities[members],
            )
            yield kind, group, name_of(group), int(members.sum()), round(metric.compute(part), 6)


def _by_degree(instance: Instance) -> Groups:
    """The groups are the degrees 0, 1, 2 to 3, 4 to 7, and so on."""

    def name_of(group: int) -> str:
        return str(group) if group < 2 else f"{2 ** (group - 1)}–{2**group - 1}"

    return np.frexp(instance.graph.neighbour_counts)[1], name_of


def _by_class(instance: Instance) -> Groups:
    return instance.classes, instance.facts["class_names"].__getitem__


def _by_homophily(instance: Instance) -> Groups:
    """The share is among the neighbours that have a class. Nodes without any are a group apart."""
    classes, size = instance.classes, instance.graph.node_count
    nodes, neighbours = instance.graph.adjacency.nonzero()
    counted = np.bincount(nodes[classes[neighbours] >= 0], minlength=size)
    alike = np.bincount(nodes[classes[neighbours] == classes[nodes]], minlength=size)
    groups = np.minimum(_SHARE_BINS * alike // counted.clip(1), _SHARE_BINS - 1)

    def name_of(group: int) -> str:
        step = 100 // _SHARE_BINS
        return "none" if group < 0 else f"{group * step}–{(group + 1) * step}%"

    return np.where(counted > 0, groups, -1), name_of


_KINDS = {"degree": _by_degree, "class": _by_class, "homophily": _by_homophily}
