"""An experiment's centre and grid, from its keys `split`, `setting`, `sweeps` and `cross`."""

from collections.abc import Callable, Mapping
from typing import Any

from wilnet.errors import WilnetError
from wilnet.simulation.lfr_setting import LfrSetting
from wilnet.simulation.setting import model_parameters
from wilnet.study import grid
from wilnet.study.config.functions import check_function, check_parameters
from wilnet.study.config.methods import check_parameter_values
from wilnet.study.config.networks import Network
from wilnet.study.config.schema import (
    Config,
    ConfigError,
    check_each,
    check_name,
    check_part,
    setting_keys,
)
from wilnet.study.experiment import Experiment
from wilnet.study.grid import Setting
from wilnet.study.perturbations import PERTURBATIONS
from wilnet.study.splits import SPLITS

DEFAULT_SPLIT = {"known": 0.1}
# These raise an error for parameters that are valid one by one, but not together.
_JOINT_CHECKS: dict[str | None, Callable[[Setting], Any]] = {
    "pdcbm": model_parameters,
    "lfr": lambda parameters: LfrSetting(**parameters),
}


class Design:
    """Checks the keys of a setting against a data set's generator and an experiment's methods."""

    def __init__(self, generator: str | None, methods: Mapping[str, Config], key: str) -> None:
        self._generator, self._methods, self._key = generator, methods, key
        if generator and ":" in generator:
            check_function(generator, f"{key}.generator")
        elif generator:
            check_part(generator, "generators", (), f"{key}.generator")

    def of(self, entry: Config, data: Config) -> tuple[Setting, Config]:
        """Return the centre and the grid. The data set's own keys take precedence."""
        centre = self._centre(entry, data)
        found: Config = {}
        for part in ("sweeps", "cross"):
            owner, place = (data, self._key) if part in data else (entry, entry["key"])
            if lists := grid.listed(owner.get(part)):
                self._check(lists, f"{place}.{part}")
                found[part] = lists
        for key in found.get("cross", ()):
            others = [
                *found.get("sweeps", ()),
                *(other for other in found["cross"] if other != key),
            ]
            if moved := set(others) & set(grid.alternatives(key)):
                raise ConfigError(
                    f"{place}.cross.{key}", f"`{moved.pop()}` moves it too. Remove one of the two."
                )
        if not all(set(point.setting) & set(SPLITS.names) for point in grid.points(centre, found)):
            centre = DEFAULT_SPLIT | centre
        return centre, found

    def _centre(self, entry: Config, data: Config) -> Setting:
        for key in entry.get("split", {}).keys() - grid.split_of(entry.get("split", {})).keys():
            allowed = grid.split_of(setting_keys(None))
            check_name(key, allowed, f"{entry['key']}.split.{key}", "a split has no key")
        centre: Setting = {}
        for changes, place in (
            (entry.get("split", {}), f"{entry['key']}.split"),
            (entry.get("setting", {}), f"{entry['key']}.setting"),
            (data.get("setting", {}), f"{self._key}.setting"),
        ):
            self._check({key: [value] for key, value in changes.items()}, place)
            if len(kinds := [key for key in changes if key in SPLITS]) > 1:
                raise ConfigError(place, f"it has two splits, {kinds[0]} and {kinds[1]}. Keep one.")
            centre = grid.changed(centre, changes)
        return centre

    def _check(self, lists: Config, place: str) -> None:
        """Check each value of each key, which is wilnet's, a generator's or a method's."""
        rules, is_users = setting_keys(self._generator), ":" in (self._generator or "")
        for key, values in lists.items():
            method, is_of_method, parameter = key.partition(".")
            if is_of_method:
                check_name(method, self._methods, f"{place}.{key}", "the experiment has no method")
                entry = self._methods[method]
                check_parameter_values(entry, {parameter: values}, f"{place}.{method}")
                if parameter in entry.get("tune", {}):
                    raise ConfigError(f"{place}.{key}", "`tune` chooses it. Remove one of the two.")
            elif is_users and key not in rules:
                if key == "seed":
                    raise ConfigError(f"{place}.seed", "each replicate gives its own. Remove it.")
                check_parameters(str(self._generator), [key], place)
            elif key not in rules and (key in SPLITS or key in PERTURBATIONS):
                raise ConfigError(
                    f"{place}.{key}", f"{key}.py has no entry in the schema's `$defs`."
                )
            else:
                check_each(key, values, rules, place)


def check_points(experiment: Experiment, network: Network | None) -> None:
    """Refuse a point of the grid that the data do not allow."""
    may_have_splits = network.has_splits if network else ":" in str(experiment.generator)
    for point in experiment.points:
        setting = point.setting
        try:
            if "published" in setting:
                _check_published(setting, may_have_splits)
            if check := _JOINT_CHECKS.get(experiment.generator):
                check(grid.parameters_of(setting))
            _check_counts(setting, network.size if network else setting)
        except WilnetError as error:
            place = f"at {point.sweep} = {point.value}, " if "sweeps" in experiment.grid else ""
            raise ConfigError(experiment.key, f"{place}{error}") from None
    if not any(experiment.table_at.items() <= point.setting.items() for point in experiment.points):
        raise ConfigError(experiment.key, "`table_at` names no point of the grid. Correct it.")


def _check_published(setting: Setting, may_have_splits: bool) -> None:
    if not may_have_splits:
        raise WilnetError(
            "these data have no published split. Give them `split` or `split_file`, or choose "
            "another split."
        )
    if setting.get("validation") or setting.get("bias", "none") != "none":
        raise WilnetError("a published split takes no `bias`, and has its own `validation` nodes.")


def _check_counts(setting: Setting, size: Mapping[str, Any]) -> None:
    """Refuse a split that needs more nodes or splits than the data have, where that is known."""
    if "splits" in size and setting.get("published", 0) > size["splits"]:
        raise WilnetError(f"the data have only {size['splits']} published splits. Ask for fewer.")
    if type(nodes := size.get("nodes")) is not int:
        return
    share = setting.get("known") or 1 - setting.get("unknown_rate", 1)
    known, validation = setting.get("count", share * nodes), setting.get("validation", 0)
    needed = known + (validation * nodes if validation < 1 else validation)
    if needed >= nodes:
        raise WilnetError(
            f"the split takes {needed:,.0f} nodes, and leaves none of {nodes:,} to test. Lower "
            "it, or give a share."
        )
