"""Perturbations, one in each file. A perturbation returns a spoilt copy of a labelled network:

    def perturbation(instance: Instance, value, generator: numpy.random.Generator) -> Instance

The config gives the value under the perturbation's name, as in `setting: {label_noise: 0.2}`, and
can sweep it. The value's type is under `$defs.perturbations` in the schema. With 0 or false the
function is not called. It must leave the true classes, and the instance that it is given, alone.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from wilnet.study.registry import Registry

if TYPE_CHECKING:
    from numpy.random import Generator

    from wilnet.study.store import Instance

PERTURBATIONS: "Registry[Callable[[Instance, Any, Generator], Instance]]" = Registry(
    __name__, __path__
)
