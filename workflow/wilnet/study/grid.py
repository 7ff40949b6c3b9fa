"""An experiment's grid, and the setting at each of its points.

A setting is one mapping of all that can be swept: the keys of the split, the perturbations, the
parameters of a generator, and those of methods as `METHOD.PARAMETER`.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

from wilnet.study.perturbations import PERTURBATIONS
from wilnet.study.splits import SPLIT_OPTIONS, SPLITS

Setting = dict[str, Any]
# The sweep and the value that are written for an experiment without sweeps.
NO_SWEEP, NO_VALUE = "split", 0
# The keys of one group say the same thing in different ways, so a setting has only one of them.
_ALTERNATIVES = (SPLITS.names, ("imbalance", "size_ratio"))


@dataclass(frozen=True)
class Point:
    """One point of a grid. Its `group` names the values that it takes from `cross`."""

    sweep: str
    value: Any
    group: str
    setting: Setting


def points(centre: Setting, grid: Mapping[str, Any]) -> list[Point]:
    """Return the points of a grid, which may have `sweeps` and `cross`.

    Each sweep moves one key away from the centre, once for each combination in `cross`.
    """
    cross, sweeps = grid.get("cross", {}), grid.get("sweeps", {})
    found = []
    for combination in product(*cross.values()):
        crossed = dict(zip(cross, combination, strict=True))
        group = " ".join(f"{key}={as_text(value)}" for key, value in crossed.items())
        start = changed(centre, crossed)
        if not sweeps:
            found.append(Point(NO_SWEEP, NO_VALUE, group, start))
        for key, values in sweeps.items():
            found += [Point(key, value, group, changed(start, {key: value})) for value in values]
    return found


def listed(sweeps: Mapping[str, Any] | None) -> dict[str, list[Any]]:
    """Return the sweeps of a config, without those that it has removed with null."""
    return {key: values for key, values in (sweeps or {}).items() if values}


def changed(setting: Setting, changes: Mapping[str, Any]) -> Setting:
    """Return a setting with some changes, each of which also replaces its alternatives."""
    replaced = {key for change in changes for key in alternatives(change)}
    return {key: value for key, value in setting.items() if key not in replaced} | dict(changes)


def alternatives(key: str) -> tuple[str, ...]:
    """Return the keys that say the same thing as this one, itself among them."""
    return next((group for group in _ALTERNATIVES if key in group), (key,))


def split_of(setting: Setting) -> Setting:
    """Return the keys that say which labels are known."""
    return {key: value for key, value in setting.items() if key in (*SPLITS.names, *SPLIT_OPTIONS)}


def perturbations_of(setting: Setting) -> Setting:
    """Return the perturbations that change anything, in the order in which they are applied."""
    return {key: setting[key] for key in PERTURBATIONS.names if setting.get(key)}


def parameters_of(setting: Setting) -> Setting:
    """Return the parameters of the generator."""
    others = (*split_of(setting), *PERTURBATIONS.names)
    return {key: value for key, value in setting.items() if key not in others and "." not in key}


def method_parameters_of(setting: Setting, method: str) -> Setting:
    """Return the parameters of one method, by their own names."""
    prefix = f"{method}."
    return {
        key.removeprefix(prefix): value for key, value in setting.items() if key.startswith(prefix)
    }


def without_methods(setting: Mapping[str, Any]) -> Setting:
    """Return a setting, or the lists of a grid, without the parameters of methods."""
    return {key: value for key, value in setting.items() if "." not in key}


def as_text(value: Any) -> str:
    """Write a value of a grid as one word, so that 7 and 7.0 look alike."""
    if type(value) in (int, float):
        return f"{value:g}"
    return "_".join((value if isinstance(value, str) else json.dumps(value)).split()) or '""'


def as_cell(value: Any) -> float | str:
    """Return a value of a grid as a table has it: a number with six digits, or else text."""
    if type(value) is float:
        return float(as_text(value))
    return value if type(value) is int else as_text(value)
