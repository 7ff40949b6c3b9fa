"""The plan of a study: its experiments, and the figures, tables and targets that come of them."""

import os
from pathlib import Path

from wilnet.study.config.loading import BENCHMARK
from wilnet.study.config.networks import downloads
from wilnet.study.config.schema import Config, ConfigError, load_yaml
from wilnet.study.config.study import Study
from wilnet.study.experiment import Experiment, Suite
from wilnet.study.figures import catalogue
from wilnet.study.figures.catalogue import COMPARISON, Figure
from wilnet.study.locations import workflow_root
from wilnet.study.paper import catalogue as paper

PREDICTIONS, EXTRAS = "predictions", "extras"
_FORMATS = ("png", "pdf")
_RESERVED = (
    *("all", "demo", paper.CALIBRATION, paper.THEORY, PREDICTIONS, EXTRAS),
    *("fetch", "prepare", "simulate", "evaluate", "collect", "summarise", "experiment_tables"),
    *("data_table", "findings", "paired_differences", "rho_view", "benchmark_results"),
    *("figure", "page", "predict", "breakdown_table", "evaluate_and_keep"),
)
_STUDY_TABLES = ("claims", "claim_checks", "leaderboard", "comparison", "datasets")
_DECISIVE = ("seed", "replicates", "setting", "sweeps", "unknown_rates")


class Plan:
    """What the rules need to know of a study."""

    def __init__(self, study: Study) -> None:
        for name in study.whole_suites.keys() & _RESERVED:
            raise ConfigError(
                study.whole_suites[name].key, "a built-in target has this name. Rename it."
            )
        self.study, self.config, self.experiments = study, study.config, study.experiments
        self.results: str = Path(self.config["results_dir"]).as_posix()
        self.style: Config = self.config.get("style") or {}
        # The report embeds the PNG.
        self.formats = tuple(dict.fromkeys(["png", *self.style.get("formats", _FORMATS)]))
        self.downloads = downloads(study.networks.values())
        self.figures = _figures(study)
        self.tables = {
            _table_name(suite.name): suite
            for suite in study.suites.values()
            if suite.experiments and not suite.is_main
        }
        # These built-in targets yield to an experiment of the same name.
        built_in = [paper.CALIBRATION, paper.THEORY, PREDICTIONS, EXTRAS, COMPARISON, paper.PAPER]
        self.targets = list(dict.fromkeys([*study.suites, *built_in]))
        self.can_verify = "verify" not in study.suites

    @property
    def benchmark(self) -> Suite | None:
        """The benchmark, which also writes the files that earlier releases did."""
        suite = self.study.suites.get(BENCHMARK)
        return suite if suite and suite.experiments and "leads" in suite.plots[:1] else None

    @property
    def default_experiments(self) -> list[Experiment]:
        """The experiments of a run without a target."""
        return [each for suite in self.study.default_suites for each in suite.experiments]

    @property
    def compared(self) -> list[Experiment]:
        """The experiments of the study's comparison, which are those in which the focus runs."""
        return [each for each in self.default_experiments if self.study.focus in each.methods]

    @property
    def judged(self) -> list[Experiment]:
        """The experiments that the leaderboard and the paper's claims rest on."""
        suites = [suite for suite in self.study.default_suites if not suite.family]
        return [each for suite in suites for each in suite.experiments]

    @property
    def default_tables(self) -> list[str]:
        """The names of the suites' tables in a run without a target."""
        return [name for name, suite in self.tables.items() if not suite.on_request]

    @property
    def default_figures(self) -> list[str]:
        """The names of the figures in a run without a target."""
        absent = {name for name, suite in self.study.suites.items() if suite.on_request}
        return [name for name, figure in self.figures.items() if not absent & {*figure.targets}]

    @property
    def reported_suites(self) -> list[Suite]:
        """The suites of the default run, and those that have been built on request."""
        return [
            suite
            for suite in self.study.suites.values()
            if not suite.on_request or all(map(os.path.exists, self.shown_files(suite)))
        ]

    @property
    def reported_figures(self) -> list[Figure]:
        """The figures on the report's page."""
        absent = self.study.suites.keys() - {suite.name for suite in self.reported_suites}
        return [figure for figure in self.figures.values() if not absent & {*figure.targets}]

    def shown_files(self, suite: Suite) -> list[str]:
        """Return the files from which the report shows a suite that has tables of its own."""
        images = [f"{self.results}/figures/{name}.png" for name in self.figures_of(suite.name)]
        return [*images, f"{self.results}/collected/tables/{_table_name(suite.name)}.json"]

    @property
    def main_networks(self) -> list[Experiment]:
        """The main experiments on real networks."""
        return [each for each in self.study.main_experiments if each.network]

    def figures_of(self, suite: str) -> list[str]:
        """Return the names of the figures that a suite asks for."""
        plots = self.study.suites[suite].plots
        names = [suite, *(f"{suite}_{plot}" for plot in plots[1:])]
        return [name for name in names if name in self.figures]

    def changed_settings(self) -> list[str]:
        """Return the keys by which this config is too unlike the shipped one to be verified."""
        if "kept_results" in self.config:
            return []
        shipped = load_yaml(workflow_root() / "config.yaml")
        return [key for key in _DECISIVE if self.config[key] != shipped[key]]


def _figures(study: Study) -> dict[str, Figure]:
    asked = list(paper.figures(study))
    for suite in study.suites.values():
        plots = catalogue.PLOTS | paper.PLOTS
        asked += catalogue.suite_figures(suite, plots, study.subject_of(suite))
    figures: dict[str, Figure] = {}
    for figure in filter(_can_be_drawn, asked):
        if figures.setdefault(figure.name, figure) is not figure:
            raise ConfigError(figure.name, "another figure has this name. Rename the experiment.")
    main = [suite for suite in study.suites.values() if suite.is_main]
    further = [figure for suite in main for figure in catalogue.network_figures(suite)]
    further += catalogue.comparison_figures(study.main_experiments)
    for figure in filter(_can_be_drawn, further):
        figures.setdefault(figure.name, figure)  # an experiment of that name keeps its figure
    return figures


def _can_be_drawn(figure: Figure) -> bool:
    if paper.THEORY in figure.targets or figure.networks or figure.rho_views:
        return True
    return bool(figure.scores) and all(figure.scores.values())


def _table_name(suite: str) -> str:
    """Return the name of a suite's tables, which must not be that of another table."""
    is_taken = suite in _STUDY_TABLES or suite.startswith(("summary_", "rho_"))
    return (
        f"scores_{suite}"
        if is_taken or suite.endswith(("_leads", "_comparison", "_breakdown"))
        else suite
    )
