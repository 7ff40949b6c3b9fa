"""Read a config into the study that it describes."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from wilnet.study.config import effects, loading, selection, short_forms
from wilnet.study.config.experiments import Expansion
from wilnet.study.config.looks import check_style
from wilnet.study.config.methods import is_subject, main_methods, study_methods
from wilnet.study.config.networks import Network
from wilnet.study.config.predictions import Prediction, prediction
from wilnet.study.config.schema import Config, ConfigError
from wilnet.study.experiment import Experiment, Suite


@dataclass(frozen=True, kw_only=True)
class Study:
    """All that a config asks for, after `select`."""

    config: Config
    base: Mapping[str, Any]  # the file that the config started from
    methods: dict[str, Config]  # of the main study
    focus: str
    suites: dict[str, Suite]
    whole_suites: dict[str, Suite]  # before `select`
    networks: dict[str, Network]
    predictions: dict[str, Prediction]
    has_theory: bool

    @cached_property
    def experiments(self) -> dict[str, Experiment]:
        """The experiments of all suites, by name."""
        return {each.name: each for suite in self.suites.values() for each in suite.experiments}

    @property
    def main_experiments(self) -> list[Experiment]:
        """The experiments that the leaderboard reports on."""
        return [
            each for suite in self.suites.values() if suite.is_main for each in suite.experiments
        ]

    def subject_of(self, suite: Suite) -> str:
        """Return the method that a suite tests against its others."""
        methods = suite.methods
        named = [name for name, entry in methods.items() if is_subject(entry)]
        return (named or [self.focus if self.focus in methods else next(iter(methods), "")])[0]

    @property
    def default_suites(self) -> list[Suite]:
        """The suites of a run without a target."""
        return [suite for suite in self.suites.values() if not suite.on_request]


def read_study(raw: Mapping[str, Any], base: Mapping[str, Any] | None = None) -> Study:
    """Check a config, and return its study.

    `base` is the file that the config started from, before any other file or `--config`.
    """
    config = loading.resolve(raw)
    check_style(config.get("style") or {})
    methods = study_methods(config)
    base = raw if base is None else base
    own = loading.own_experiments(config, raw, base)
    entries = short_forms.paper_sections(config, None)
    for name in own.keys() & entries.keys():
        raise ConfigError(f"experiments.{name}", "another target has this name. Rename it.")
    entries |= own

    expansion = Expansion(config, methods)
    whole = [expansion.suite(name, entry) for name, entry in entries.items()]
    _check_names(whole)
    for suite in whole:
        effects.check_suite(suite, entries[suite.name], expansion.networks)
    effects.check_networks(whole, expansion.networks, config)
    effects.check_metrics(whole, config)
    selection.check_selection(config, whole, expansion.networks)

    suites, names = whole, selection.chosen(config, "experiments")
    if names is not None:
        entries = short_forms.paper_sections(config, names) | own
        suites = [expansion.suite(name, entry) for name, entry in entries.items()]
    suites = [selection.selected(selection.available(each, config), config) for each in suites]
    if names is not None and not any(each.experiments for each in suites if not each.on_request):
        raise ConfigError(
            "select.experiments",
            "it leaves no scores to report. Add a simulation or a data set. To build only "
            "predictions or theory, name that target instead.",
        )

    used = {each.network for suite in suites for each in suite.experiments}
    predictions = {
        name: prediction(f"predictions.{name}", entry)
        for name, entry in config["predictions"].items()
    }
    shown = main_methods(methods)
    return Study(
        config=config,
        base=base,
        methods={
            n: e for n, e in shown.items() if n in (selection.chosen(config, "methods") or shown)
        },
        focus=selection.focus_of(config, shown),
        suites={each.name: each for each in suites if each.experiments or _stays(each, config)},
        whole_suites={each.name: selection.available(each, config) for each in whole},
        networks={name: each for name, each in expansion.networks.items() if name in used},
        predictions={n: each for n, each in predictions.items() if names is None or n in names},
        has_theory=names is None or selection.THEORY in names,
    )


def _stays(suite: Suite, config: Config) -> bool:
    """Return whether a suite without experiments is still a target, which then builds nothing."""
    return suite.is_main or not config.get("select")


def _check_names(suites: list[Suite]) -> None:
    """Some file systems ignore case, and an experiment's name is that of a folder."""
    seen = set()
    for experiment in (each for suite in suites for each in suite.experiments):
        if experiment.name.lower() in seen:
            raise ConfigError(
                experiment.key, f"two experiments have the name {experiment.name!r}. Rename one."
            )
        seen.add(experiment.name.lower())
