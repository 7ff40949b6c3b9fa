"""The methods of an experiment, as the config defines them."""

import re
import shlex
from importlib.util import find_spec

from wilnet import methods
from wilnet.errors import WilnetError
from wilnet.study.config.functions import check_function, check_parameters
from wilnet.study.config.looks import check_look
from wilnet.study.config.networks import Network
from wilnet.study.config.schema import (
    Config,
    ConfigError,
    check_keys,
    check_name,
    check_values,
    definitions,
)
from wilnet.study.experiment import Experiment
from wilnet.study.grid import perturbations_of

_OF_COMMANDS = ("edges", "known", "scores", "features", "validation", "nodes", "classes", "seed")
_UNKNOWN_TO_THE_ORACLE = ("features", "edge_removal", "edge_addition")


def study_methods(config: Config) -> dict[str, Config]:
    """Return the checked entries under `methods`, each with its title.

    One that `focus` or `select` asks for by name joins the main study, whatever its `show`.
    """
    named = [config.get("focus"), *((config.get("select") or {}).get("methods") or ())]
    entries = {}
    for name, entry in config["methods"].items():
        entries[name] = checked_method(entry, f"methods.{name}")
        if name in named and entry.get("show") == "extras":
            entries[name]["show"] = "extended"
    _check_case(entries, "methods")
    return _titled(entries)


def main_methods(entries: dict[str, Config]) -> dict[str, Config]:
    """Return the methods that run wherever no others are named."""
    found = {name: entry for name, entry in entries.items() if entry.get("show") != "extras"}
    if not found:
        raise ConfigError("methods", "no method is left to run. Add one, such as `wil: {}`.")
    return found


def own_methods(given: dict[str, Config], shared: dict[str, Config], key: str) -> dict[str, Config]:
    """Return the methods that an experiment lists. `shared` are those of the study."""
    found = {}
    for name, entry in given.items():
        if "requires" in entry and not find_spec(entry["requires"].partition(".")[0]):
            continue
        is_shared = name in shared and not entry.keys() & {"method", "command"}
        found[name] = (shared[name] if is_shared else default_method(name, entry)) | entry
        if entry or not is_shared:
            found[name] = checked_method(found[name], f"{key}.{name}")
    _check_case(found, key)
    return _titled(found)


def default_method(name: str, entry: Config) -> Config:
    """Return the `method` of an entry that gives none."""
    return {"method": methods.COMMAND if "command" in entry else name}


def runs_on(entry: Config, experiment: Experiment, network: Network | None) -> bool:
    """Return whether a method applies to an experiment's data."""
    settings = [point.setting for point in experiment.points]
    if entry["method"] == methods.ORACLE:  # it must be told the true model
        is_changed = any(each.get(key) for each in settings for key in _UNKNOWN_TO_THE_ORACLE)
        return experiment.generator == "pdcbm" and not is_changed
    if entry.get("only") == "with_features":
        return has_features(experiment, network)
    if entry.get("only") == "undirected":
        return not (network and network.entry.get("directed"))
    return True


def has_features(experiment: Experiment, network: Network | None) -> bool:
    """Return whether an experiment's data may have features. A user's generator may give some."""
    if network:
        return network.has_features
    is_users = ":" in str(experiment.generator)
    return is_users or any(point.setting.get("features") for point in experiment.points)


def is_subject(entry: Config) -> bool:
    """Return whether a method is said to be under test, and sees the data as they are."""
    return entry.get("role") == "subject" and not perturbations_of(entry.get("perturbations", {}))


def checked_method(entry: Config, key: str) -> Config:
    """Return an entry whose `tune` is a grid, if its method exists and all its keys take effect."""
    name, params, tune = entry["method"], entry.get("params", {}), entry.get("tune") or {}
    try:
        methods.locate(name)
    except WilnetError as error:
        raise ConfigError(key, error) from None
    if ":" in name:
        check_function(name, f"{key}.method")
    if tune is True:
        if name not in definitions("grids"):
            raise ConfigError(f"{key}.tune", f"{name} has no grid of its own. List the values.")
        tune = {
            word: each for word, each in definitions("grids")[name].items() if word not in params
        }
    check_parameter_values(entry, {word: [each] for word, each in params.items()}, f"{key}.params")
    check_parameter_values(entry, tune, f"{key}.tune")
    for parameter in params.keys() & tune.keys():
        raise ConfigError(
            f"{key}.params.{parameter}", "`tune` chooses it too. Remove it from one of the two."
        )
    check_keys(entry.get("perturbations", {}), definitions("perturbations"), f"{key}.perturbations")
    check_look(key, entry)
    _check_command(entry, [*params, *tune], key)
    return {word: each for word, each in (entry | {"tune": tune}).items() if word != "tune" or tune}


def check_parameter_values(entry: Config, lists: Config, place: str) -> None:
    """Raise a `ConfigError` unless a method takes these parameters, with each listed value."""
    name = entry["method"]
    if "command" in entry:
        for parameter in lists.keys() - set(re.findall(methods.PLACEHOLDER, entry["command"])):
            raise ConfigError(
                f"{place}.{parameter}", f"the command has no {{{parameter}}}. Add it."
            )
    elif ":" in name:
        check_parameters(name, lists, place, skipped=2)
    else:
        check_values(lists, definitions("parameters").get(name, {}), place)


def _check_command(entry: Config, parameters: list[str], key: str) -> None:
    if "command" not in entry:
        for word in entry.keys() & {"sources", "timeout"}:
            raise ConfigError(f"{key}.{word}", "it has no effect without `command`. Remove it.")
        return
    if entry["method"] != methods.COMMAND:
        raise ConfigError(f"{key}.command", "give this or `method`, but not both.")
    try:
        shlex.split(entry["command"])
    except ValueError as error:
        raise ConfigError(f"{key}.command", f"{error}. Check its quotation marks.") from None
    blanks = re.findall(methods.PLACEHOLDER, entry["command"])
    for blank in blanks:
        check_name(blank, [*_OF_COMMANDS, *parameters], f"{key}.command", "nothing fills in")
    if "scores" not in blanks:
        raise ConfigError(f"{key}.command", "it must write to the file {scores}. Add that word.")
    for parameter in set(parameters) & {*_OF_COMMANDS, "command", "timeout"} - {"seed"}:
        raise ConfigError(f"{key}.params.{parameter}", "wilnet uses this name. Choose another.")


def _check_case(names: Config, key: str) -> None:
    """Some file systems ignore case, and a method's name is that of a folder."""
    if len({name.lower() for name in names}) < len(names):
        raise ConfigError(key, "two names differ only in case. Rename one.")


def _titled(entries: dict[str, Config]) -> dict[str, Config]:
    """Add a title, and to a method of the user's a number, which gives it one colour everywhere."""
    own = [
        name
        for name, entry in entries.items()
        if name != entry["method"] and (entry.get("show") != "extras" or ":" in entry["method"])
    ]
    taken = {entries[name]["number"] for name in own if "number" in entries[name]}
    free = (number for number in range(len(own) + len(taken)) if number not in taken)
    numbers = {name: {"number": next(free)} for name in own if "number" not in entries[name]}
    return {
        name: {"title": name} | numbers.get(name, {}) | entry for name, entry in entries.items()
    }
