"""The methods of an experiment, as the config defines them."""

from importlib.util import find_spec
from pathlib import Path

from wilnet import methods
from wilnet.errors import WilnetError
from wilnet.study.config.looks import check_look
from wilnet.study.config.networks import Network
from wilnet.study.config.schema import Config, ConfigError, check_keys, check_values, definitions
from wilnet.study.fingerprint import find_module
from wilnet.study.grid import perturbations_of


def study_methods(config: Config) -> dict[str, Config]:
    """Return the checked entries under `methods`, each with its title.

    One that `focus` or `select` asks for by name joins the main study, whatever its `show`.
    """
    named = [config.get("focus"), *((config.get("select") or {}).get("methods") or ())]
    entries = dict(config["methods"])
    for name, entry in entries.items():
        check_method(entry, f"methods.{name}")
        if name in named and entry.get("show") == "extras":
            entries[name] = entry | {"show": "extended"}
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
        is_shared = name in shared and "method" not in entry
        found[name] = (shared[name] if is_shared else {"method": name}) | entry
        if entry or not is_shared:
            check_method(found[name], f"{key}.{name}")
    _check_case(found, key)
    return _titled(found)


def runs_on(entry: Config, network: Network | None, generator: str | None) -> bool:
    """Return whether a method applies to an experiment's data."""
    if entry["method"] == methods.ORACLE:
        return generator == "pdcbm"
    if entry.get("only") == "with_features":
        return bool(network and network.has_features)
    if entry.get("only") == "undirected":
        return not (network and network.entry.get("directed"))
    return True


def is_subject(entry: Config) -> bool:
    """Return whether a method is said to be under test, and sees the data as they are."""
    return entry.get("role") == "subject" and not perturbations_of(entry.get("perturbations", {}))


def check_method(entry: Config, key: str) -> None:
    """Raise a `ConfigError` unless a method exists, and all of its entry can take effect."""
    name, params, tune = entry["method"], entry.get("params", {}), entry.get("tune", {})
    try:
        module, _ = methods.locate(name)
    except WilnetError as error:
        raise ConfigError(key, error) from None
    if not find_module(module):
        raise ConfigError(
            f"{key}.method", f"the module of {name!r} is neither installed nor in {Path.cwd()}."
        )
    if ":" not in name:
        parameters = definitions("parameters").get(name, {})
        check_keys(params, parameters, f"{key}.params")
        check_values(tune, parameters, f"{key}.tune")
    for parameter in params.keys() & tune.keys():
        raise ConfigError(
            f"{key}.params.{parameter}", "`tune` chooses it too. Remove it from one of the two."
        )
    check_keys(entry.get("perturbations", {}), definitions("perturbations"), f"{key}.perturbations")
    check_look(key, entry)


def _check_case(names: Config, key: str) -> None:
    """Some file systems ignore case, and a method's name is that of a folder."""
    if len({name.lower() for name in names}) < len(names):
        raise ConfigError(key, "two names differ only in case. Rename one.")


def _titled(entries: dict[str, Config]) -> dict[str, Config]:
    """Add a title, and to a method of the user's a number, which gives it one colour everywhere."""
    own = [
        name
        for name, entry in entries.items()
        if name != entry["method"] and entry.get("show") != "extras"
    ]
    taken = {entries[name]["number"] for name in own if "number" in entries[name]}
    free = (number for number in range(len(own) + len(taken)) if number not in taken)
    numbers = {name: {"number": next(free)} for name in own if "number" not in entries[name]}
    return {
        name: {"title": name} | numbers.get(name, {}) | entry for name, entry in entries.items()
    }
