"""Experts for numbers alone: trees, and what a learner missed at the known nodes, spread around."""

from collections.abc import Callable
from typing import Any

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.methods.auto.learners.base import Case, Expert, is_moderate
from wilnet.methods.auto.learners.places import JOINT
from wilnet.methods.auto.learners.spreading import interpolated, interpolated_by_kind
from wilnet.methods.auto.learners.trees import TREES, known_around
from wilnet.representations import features
from wilnet.representations.edges import once
from wilnet.representations.structural import kinds_of_edges, roles
from wilnet.solvers.forest import Forest
from wilnet.support.threads import in_threads

ALIKE, UNLIKE = "known values nearby", "neighbours that are unlike each other"
BY_KIND = "what each kind of edge joins"
_TREES, _TREES_IN_A_FOLD = 100, 40
_MOST_VALUES, _BATCH, _TAG_AXES = 10_000, 50_000, 8


@once
def _descriptions(graph: Graph) -> Array:
    """Of tags, only the first axes: many would crowd out a few measurements."""
    parts = [] if graph.features is None else [*features.prepared(graph).parts]
    count = len(parts)
    if features.can_spread(graph):
        parts += [*features.diffused(graph), *features.of_neighbours(graph)]
    widths = [features.FEW, _TAG_AXES][:count] * len(parts)  # tags alone get all
    parts = [part[:, :width] for part, width in zip(parts, widths, strict=False)]
    return np.hstack([roles(graph), *parts, *kinds_of_edges(graph)])


def _inputs(case: Case) -> Array:
    return np.hstack([_descriptions(case.graph), *known_around(case), case.recall(JOINT.opine)])


def _forest(case: Case) -> Array:
    """Of a node that taught the trees, it is the opinion of those that it did not teach."""
    known: Any = case.known
    inputs, is_huge = _inputs(case), case.graph.is_huge
    nodes, values = (
        part[:: len(known) // _MOST_VALUES + 1] for part in (known.nodes, known.values)
    )
    forest = Forest.fit(
        inputs[nodes],
        values - values.mean(),
        size=_TREES if isinstance(case.nodes, slice) and not is_huge else _TREES_IN_A_FOLD,
        seed=case.seed,
        bootstrap=True,
        min_samples_leaf=1 + nodes.size // 1000,
        max_features=0.5 if inputs.shape[1] < 80 else 0.2,
    )
    rows = np.union1d(np.arange(known.node_count)[case.nodes], known.nodes)
    batches = np.array_split(rows, rows.size // _BATCH + 1)
    opinion = np.zeros(known.node_count, dtype=np.float32)
    opinion[rows] = np.concatenate(in_threads(lambda b: forest.predict(inputs[b]), batches))
    opinion[nodes] = forest.out_of_bag(inputs[nodes])
    return opinion[:, None]


def _can_afford_trees(graph: Graph, known: object) -> bool:
    return not graph.is_huge or graph.features is not None


FOREST = Expert("trees", TREES.basis, _forest, _can_afford_trees, reads_features=True)
REGRESSION = Expert("joint", JOINT.basis, JOINT.opine, reads_features=True)
LEARNERS = (None, REGRESSION, FOREST)


def _missed(likeness: float | None) -> Callable[[Case], Array]:
    def spread(case: Case) -> Array:
        """A column for each learner: its errors, interpolated. The first guesses the mean."""
        known: Any = case.known
        errors = np.tile(known.rows - known.rows.mean(), len(LEARNERS))
        for column, learner in enumerate(LEARNERS):
            if learner and learner.applies(case.graph, known):
                errors[:, column] -= case.recall(learner.opine)[known.nodes, 0]
        if likeness is None:
            return interpolated_by_kind(case.graph, known.nodes, errors)
        return interpolated(case.graph, known.nodes, errors, likeness)

    return spread


def corrected(name: str, likeness: float | None, everywhere: bool = True) -> list[Expert]:
    """Each learner, with its errors spread; on a huge graph only if it is wanted `everywhere`.

    Without a `likeness`, one is learned for each kind of edge.
    """
    spread = _missed(likeness)
    basis = BY_KIND if likeness is None else ALIKE if likeness > 0 else UNLIKE

    def expert(column: int, learner: Expert | None) -> Expert:
        def opine(case: Case) -> Array:
            errors = case.recall(spread)[:, [column]]
            return errors + case.recall(learner.opine) if learner else errors

        def applies(graph: Graph, known: Any) -> bool:
            is_wanted = everywhere or is_moderate(graph, known)
            is_wanted &= likeness is not None or bool(graph.kinds)
            return is_wanted and (learner is None or learner.applies(graph, known))

        own = f"{learner.name}_{name}" if learner else name
        return Expert(own, basis, opine, applies, builds_on=learner)

    return [expert(column, learner) for column, learner in enumerate(LEARNERS)]
