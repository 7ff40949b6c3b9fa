"""Narrow a study to what `select` and `without` leave of it, and find its `focus`."""

from collections.abc import Collection
from dataclasses import replace

from wilnet.methods import ORACLE
from wilnet.study.config.schema import Config, ConfigError, check_name
from wilnet.study.experiment import Experiment, Suite

THEORY = "theory"  # the figures that need no scores


def chosen(config: Config, kind: str) -> list[str] | None:
    """Return the `methods` or the `experiments` that `select` names, or None if it takes all."""
    return (config.get("select") or {}).get(kind)


def check_selection(config: Config, suites: list[Suite], networks: Collection[str]) -> None:
    """Raise a `ConfigError` for a name that the whole study lacks."""
    methods = dict.fromkeys([*config["methods"], *(m for each in suites for m in each.methods)])
    names = [each.name for each in suites if not each.is_main]
    names += [experiment.name for each in suites for experiment in each.experiments]
    experiments = dict.fromkeys([*names, *config["predictions"], THEORY])
    focus = [config["focus"]] if config.get("focus") else []
    for key, given, allowed in (
        ("select.methods", chosen(config, "methods"), methods),
        ("select.experiments", chosen(config, "experiments"), experiments),
        ("focus", focus, methods),
        ("without", config.get("without"), networks),
    ):
        for name in given or ():
            check_name(name, allowed, key, "the config has no")
    if focus and focus[0] not in (chosen(config, "methods") or focus):
        raise ConfigError("select.methods", f"it leaves out the focus. Add {focus[0]!r} to it.")


def available(suite: Suite, config: Config) -> Suite:
    """Return a suite without the networks that the config does without."""
    absent = config.get("without") or ()
    return replace(suite, experiments=[e for e in suite.experiments if e.network not in absent])


def selected(suite: Suite, config: Config) -> Suite:
    """Return what `select` leaves of a suite.

    One that runs on request is narrowed only by a selection that is about it: one that names it or
    some of its experiments, which then join the default run, or one that names only its methods.
    """
    experiments, names = suite.experiments, chosen(config, "experiments")
    if names is not None:
        named = [each for each in experiments if each.name in names]
        if suite.name in names and not suite.is_main:
            suite = replace(suite, on_request=False)
        elif named or not suite.on_request:
            suite, experiments = replace(suite, on_request=False), named
    methods = chosen(config, "methods")
    if suite.on_request and not set(methods or ()) <= set(suite.methods):
        methods = None
    narrowed = [_with_methods(each, methods) for each in experiments]
    return replace(suite, experiments=[each for each in narrowed if each.methods])


def focus_of(config: Config, methods: dict[str, Config]) -> str:
    """Return the method that the study is about: the one named, or WIL, or else the first."""
    names = [name for name in methods if name in (chosen(config, "methods") or methods)]
    names.sort(key=lambda name: (name != "wil", methods[name]["method"] == ORACLE))
    return str(config.get("focus") or (names or chosen(config, "methods") or ["wil"])[0])


def _with_methods(experiment: Experiment, names: list[str] | None) -> Experiment:
    if names is None:
        return experiment
    kept = {name: entry for name, entry in experiment.methods.items() if name in names}
    return replace(experiment, methods=kept)
