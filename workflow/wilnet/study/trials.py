"""Set up the trials of one replicate: load the data, perturb them, and split the labels."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from wilnet.graph import Array
from wilnet.known import Known
from wilnet.numerics.sampling import derive_generator, derive_seed
from wilnet.study import store
from wilnet.study.grid import Point, Setting, perturbations_of, split_of
from wilnet.study.perturbations import PERTURBATIONS
from wilnet.study.seeds import split_identity
from wilnet.study.splitting import choose_nodes
from wilnet.study.store import Instance

_SMALL_FILE = 200_000  # bytes


@dataclass(frozen=True, eq=False)
class Trial:
    """One prediction to make. A method gets only the graph, the shown labels and the seed."""

    instance: Instance
    known: Known
    validation: Known | None  # labels to tune and to stop early by, which are never scored
    seed: int
    test: Array  # the nodes that are scored, in ascending order
    class_sizes: Array


class Replicate:
    """One replicate of an experiment. All methods get the same trials from it.

    `network` names a stored network, which serves every point of the grid. Without it, the file
    holds generated graphs. `misleading` has the perturbations of one method.
    """

    def __init__(
        self, number: int, seed: int, network: str | None, misleading: Setting | None = None
    ) -> None:
        self._number, self._seed, self._network = number, seed, network
        self._misleading = perturbations_of(misleading or {})
        # Successive points often share a copy, and so the work on it that needs no labels.
        self._last: tuple[Instance, Setting, Instance] | None = None

    def instances(self, path: str, points: Sequence[Point]) -> Iterator[tuple[Point, Instance]]:
        """Yield each point with its data, as they are stored."""
        stored = iter([_stored_network(path)] if self._network else store.load(path))
        instance = next(stored)
        for point in points:
            yield point, instance
            instance = next(stored, instance)  # one graph may serve all points

    def trial(self, instance: Instance, setting: Setting) -> Trial:
        """Return the trial for the data and the setting of one point."""
        data, split = self._network or instance.facts["identity"], split_of(setting)
        identity = data, split_identity(split), self._number
        generator = derive_generator(self._seed, "split", *identity)
        chosen = choose_nodes(instance, split, generator, self._number)

        perturbations = perturbations_of(setting)
        if not self._last or self._last[:2] != (instance, perturbations):
            self._last = instance, perturbations, self._perturbed(instance, data, perturbations)
        instance = self._last[2]

        def shown(nodes: Array) -> Known:
            labels = instance.shown_classes[nodes].astype(np.intp)
            return Known(instance.graph.node_count, instance.class_count, nodes, labels)

        counted = instance.labelled if chosen.test is None else chosen.test
        test = np.setdiff1d(counted, chosen.training, assume_unique=True)
        if chosen.validation is not None:
            test = np.setdiff1d(test, chosen.validation, assume_unique=True)
        return Trial(
            instance=instance,
            known=shown(chosen.training),
            validation=None if chosen.validation is None else shown(chosen.validation),
            # Many libraries accept only 32-bit seeds.
            seed=derive_seed(self._seed, "method", *identity) % 2**32,
            test=test,
            class_sizes=np.bincount(instance.classes[counted], minlength=instance.class_count),
        )

    def _perturbed(self, instance: Instance, data: Any, perturbations: Setting) -> Instance:
        for name, value in perturbations.items():
            generator = derive_generator(self._seed, name, data, self._number)
            instance = PERTURBATIONS[name](instance, value, generator)
        if self._misleading:
            generator = derive_generator(self._seed, "control", data, self._number)
            for name, value in self._misleading.items():
                instance = PERTURBATIONS[name](instance, value, generator)
        return instance


def _stored_network(path: str) -> Instance:
    """Load a network. A warm worker keeps small ones, with the work that needs no labels."""
    status = os.stat(path)
    load = _remembered if status.st_size < _SMALL_FILE else _remembered.__wrapped__
    return load(os.path.abspath(path), status.st_mtime_ns, status.st_size)


@lru_cache(maxsize=4)
def _remembered(path: str, *version: int) -> Instance:
    (instance,) = store.load(path)
    return instance
