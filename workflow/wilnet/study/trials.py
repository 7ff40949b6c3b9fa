"""Set up the trials of one replicate: load the data, perturb them, and split the labels."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from wilnet.errors import WilnetError
from wilnet.graph import Array
from wilnet.known import Known
from wilnet.study import store
from wilnet.study.grid import Point, Setting, perturbations_of, split_of
from wilnet.study.perturbations import PERTURBATIONS
from wilnet.study.seeds import split_identity
from wilnet.study.splits import SPLITS, Draw, Split
from wilnet.study.store import Instance
from wilnet.support.seeds import derive_generator, derive_seed

_SMALL_FILE = 200_000  # bytes


@dataclass(frozen=True, eq=False)
class Trial:
    """One prediction to make. A method gets the graph, the known labels and the seed."""

    instance: Instance
    known: Known
    seed: int
    test: Array  # the nodes that are scored, in ascending order
    class_sizes: Array


class Replicate:
    """One replicate of an experiment. All methods get the same trials from it.

    `network` names a stored network, which serves every point of the grid. Without it, the file
    holds a generated graph for each point. `misleading` has the perturbations of one method.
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
        stored = [_stored_network(path)] * len(points) if self._network else store.load(path)
        return zip(points, stored, strict=True)

    def trial(self, instance: Instance, setting: Setting) -> Trial:
        """Return the trial for the data and the setting of one point."""
        data, split = self._network or instance.facts["identity"], split_of(setting)
        identity = data, split_identity(split), self._number
        generator = derive_generator(self._seed, "split", *identity)
        chosen = choose_nodes(instance, split, generator, self._number)
        training, test = chosen.training, chosen.test

        perturbations = perturbations_of(setting)
        if not self._last or self._last[:2] != (instance, perturbations):
            self._last = instance, perturbations, self._perturbed(instance, data, perturbations)
        instance = self._last[2]

        labels = instance.shown_classes[training].astype(np.intp)
        counted = instance.labelled if test is None else test
        return Trial(
            instance=instance,
            known=Known(instance.graph.node_count, instance.class_count, training, labels),
            # Many libraries accept only 32-bit seeds.
            seed=derive_seed(self._seed, "method", *identity) % 2**32,
            test=np.setdiff1d(counted, training, assume_unique=True),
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


def choose_nodes(
    instance: Instance, split: Mapping[str, Any], generator: np.random.Generator, replicate: int
) -> Split:
    """Return the nodes that a split chooses, in ascending order, after checking them."""
    options = dict(split)
    (name,) = (key for key in options if key in SPLITS)
    value = options.pop(name)
    chosen = SPLITS[name](instance, value, Draw(generator, replicate, **options))
    training = np.unique(chosen.training)
    test = None if chosen.test is None else np.unique(chosen.test)
    named = training if test is None else np.concatenate([training, test])
    tested = instance.labelled.size - training.size if test is None else test.size
    if not training.size or not tested:
        raise WilnetError(
            f"The split `{name}: {value}` leaves {training.size:,} known nodes and {tested:,} to "
            "test. Choose one that leaves some of both."
        )
    if (instance.classes[named] < 0).any() or np.unique(named).size < named.size:
        raise WilnetError(
            f"The split `{name}` must choose nodes that have a class, and no node for two parts."
        )
    return Split(training, test)


def _stored_network(path: str) -> Instance:
    """Load a network. A warm worker keeps small ones, with the work that needs no labels."""
    status = os.stat(path)
    load = _remembered if status.st_size < _SMALL_FILE else _remembered.__wrapped__
    return load(os.path.abspath(path), status.st_mtime_ns, status.st_size)


@lru_cache(maxsize=4)
def _remembered(path: str, *version: int) -> Instance:
    (instance,) = store.load(path)
    return instance
