"""Narrow a study to the methods and experiments under `select`, and find its `focus`."""

from collections.abc import Collection

from wilnet.errors import suggest
from wilnet.methods import ORACLE
from wilnet.study.config.schema import Config, ConfigError

THEORY = "theory"  # the figures that need no scores
_EXPERIMENTS = ("simulations", "datasets", "extras", "predictions")


def selected(config: Config) -> Config:
    """Return the config without the entries that `select` leaves out."""
    select = config.get("select") or {}
    entries = [*(name for section in _EXPERIMENTS for name in config[section]), THEORY]
    methods = select.get("methods") or list(config["methods"])
    experiments = select.get("experiments") or entries
    focus = [config["focus"]] if config.get("focus") else []
    _check_names("select.methods", methods, config["methods"])
    _check_names("select.experiments", experiments, entries)
    _check_names("focus", focus, config["methods"])
    if focus and focus[0] not in methods:
        raise ConfigError("select.methods", f"it leaves out the focus. Add {focus[0]!r} to it.")

    narrowed = config | {
        section: {name: entry for name, entry in config[section].items() if name in experiments}
        for section in _EXPERIMENTS
    }
    # A method that is asked for by name runs in the main experiments too.
    named = [*focus, *(select.get("methods") or ())]
    narrowed["methods"] = {
        name: entry | {"show": "extended"}
        if name in named and entry.get("show") == "extras"
        else entry
        for name, entry in config["methods"].items()
        if name in methods
    }
    left_out = set(config["methods"]) - set(methods)
    for name, entry in list(narrowed["extras"].items()):
        if "methods" in entry:
            kept = [method for method in entry["methods"] if method not in left_out]
            narrowed["extras"][name] = entry | {"methods": kept}
            if not kept:
                del narrowed["extras"][name]
    return narrowed


def focus_of(config: Config) -> str:
    """Return the method that the study is about: the one named, or WIL, or else the first."""
    entries = config["methods"]
    shown = [name for name, entry in entries.items() if entry.get("show") != "extras"]
    shown.sort(key=lambda name: (name != "wil", entries[name]["method"] == ORACLE))
    return str(config.get("focus") or shown[0])


def has_theory(config: Config) -> bool:
    return THEORY in ((config.get("select") or {}).get("experiments") or [THEORY])


def _check_names(key: str, names: list[str], allowed: Collection[str]) -> None:
    for name in names:
        if name not in allowed:
            raise ConfigError(
                key,
                f"the config has no {name!r}.{suggest(name, list(allowed))} "
                f"Choose from {', '.join(allowed)}.",
            )
