"""The settings of each rule's jobs, beside their files.

They hold exactly what a job's result depends on, with a hash of the source that it imports. So
Snakemake reruns a job when, and only when, one of those changes.
"""

import json
import os
from collections.abc import Iterable
from functools import cache
from typing import Any

import yaml

from wilnet import methods
from wilnet.study.config.looks import LOOK_KEYS
from wilnet.study.config.schema import setting_keys
from wilnet.study.experiment import Entry, Experiment, Suite
from wilnet.study.fingerprint import fingerprint
from wilnet.study.grid import perturbations_of
from wilnet.study.locations import REPORT, workflow_root
from wilnet.study.metrics import METRICS, STANDARD_METRICS
from wilnet.study.paper import catalogue as paper
from wilnet.study.perturbations import PERTURBATIONS
from wilnet.study.planning.inputs import source_files
from wilnet.study.planning.plan import Plan
from wilnet.study.sources import SOURCES
from wilnet.study.splits import SPLITS
from wilnet.support.files import sha256

Arguments = dict[str, str]
_OF_SCORING = ("method", "params", "tune", "perturbations", "also_balanced")
_OF_TABLES = ("method", "title", "role", "only", "perturbations")
_OF_FIGURES = (*_OF_TABLES, "number", "params", "also_balanced", *LOOK_KEYS)
_DUMPER = getattr(yaml, "CSafeDumper", yaml.SafeDumper)


class Settings:
    """One method for each rule, named as the rule."""

    def __init__(self, plan: Plan) -> None:
        self._plan, self._study, self._seed = plan, plan.study, plan.config["seed"]
        self._suites = {
            e.name: each for each in plan.study.suites.values() for e in each.experiments
        }
        # Thousands of jobs share a few settings.
        self.simulate, self.evaluate = cache(self._simulate), cache(self._evaluate)

    def fetch(self, file: str) -> Arguments:
        return _arguments(_code("fetch"), download=self._plan.downloads[file])

    def prepare(self, name: str) -> Arguments:
        network, downloads = self._study.networks[name], self._plan.downloads
        checksums = {
            role: downloads[file]["sha256"]
            for role, file in network.published_files.items()
            if "sha256" in downloads[file]
        }
        return _arguments(
            _code("prepare", SOURCES.module(network.source)),
            source=network.source,
            options=network.options,
            checksums=checksums,
        )

    def _simulate(self, name: str) -> Arguments:
        experiment = self._plan.experiments[name]
        return _arguments(
            _code("simulate", SOURCES.module(str(experiment.generator))),
            generator=experiment.generator,
            parameters=experiment.parameters,
            grid=experiment.grid,
            seed=self._seed,
        )

    def _evaluate(self, name: str, method: str) -> Arguments:
        experiment = self._plan.experiments[name]
        entry, further = experiment.methods[method], _further_metrics(experiment)
        modules = [*methods.source_modules(entry["method"]), *_parts(experiment)]
        modules += map(PERTURBATIONS.module, perturbations_of(entry.get("perturbations", {})))
        modules += map(METRICS.module, (*STANDARD_METRICS, *further))
        return _arguments(
            _code("evaluate", *modules),
            network=experiment.network or "",
            seed=self._seed,
            split=experiment.split,
            perturbations=experiment.perturbations,
            grid=experiment.grid,
            definition=_only(entry, _OF_SCORING),
            further_metrics=further,
        )

    def collect(self, experiment: str) -> Arguments:
        return _arguments(_code("collect"), rows=len(self._plan.experiments[experiment].points))

    def summarise(self, experiment: str) -> Arguments:
        further = _further_metrics(self._plan.experiments[experiment])
        code = _code("summarise", *map(METRICS.module, further))
        return _arguments(code, further_metrics=further)

    def rho_view(self, name: str) -> Arguments:
        experiment = self._plan.experiments[name]
        return _arguments(
            _code("rho_view", *_parts(experiment)),
            seed=self._seed,
            split=experiment.split,
            perturbations=experiment.perturbations,
            grid=experiment.grid,
            params=experiment.methods["wil"].get("params", {}),
        )

    def data_table(self) -> Arguments:
        titles = {each.name: each.title for each in self._plan.main_networks}
        return _arguments(_code("data_table"), titles=titles)

    def experiment_tables(self, table: str) -> Arguments:
        suite = self._plan.tables[table]
        code = _code("experiment_tables", *_metric_modules(suite.experiments))
        return _arguments(code, **self._suite(suite), axis_titles=_axis_titles(suite.experiments))

    def benchmark_results(self) -> Entry:
        suite = self._study.suites["benchmark"]
        code = _code("benchmark_results", *_metric_modules(suite.experiments))
        return _keywords(code, **self._suite(suite))

    def paired_differences(self) -> Arguments:
        compared, about = self._plan.compared, {}
        for each in compared:
            suite = self._suites[each.name]
            is_named = suite.is_main or each.title == suite.title
            title = each.title if is_named else f"{suite.title}: {each.title}"
            about[each.name] = {"title": title, "metric": each.metric, "family": suite.family}
        return _arguments(
            _code("paired_differences", *_metric_modules(compared)),
            experiments=about,
            methods=_methods(compared, ("title",)),
            focus=self._study.focus,
        )

    def findings(self) -> Entry:
        experiments, about = self._plan.judged, {}
        for each in experiments:
            suite = self._suites[each.name]
            about[each.name] = {
                "title": each.title,
                "metric": each.metric,
                "is_main": suite.is_main,
                "suite_title": suite.title,
            }
        return _keywords(
            _code("findings", *_metric_modules(experiments)),
            experiments=about,
            methods=_methods(experiments, ("method", "title", "params")),
            focus=self._study.focus,
            evidence=paper.evidence(self._study),
        )

    def figure(self, name: str) -> Arguments:
        figure, study = self._plan.figures[name], self._study
        names = (*figure.scores, *figure.networks, *figure.rho_views)
        experiments = [self._plan.experiments[each] for each in names]
        shown = {method for each in figure.scores.values() for method in each}
        style = {key: value for key, value in self._plan.style.items() if key != "formats"}
        sheets = [style["matplotlib"]] if os.path.isfile(style.get("matplotlib", "")) else []
        module = f"wilnet.study.{figure.draw.partition(':')[0]}"
        has_focus = study.config.get("focus") or study.focus != "wil"
        return _arguments(
            _code("figure", module, *_metric_modules(experiments), files=sheets),
            draw=f"wilnet.study.{figure.draw}",
            title=figure.title,
            experiments={each.name: self._about(each) for each in experiments},
            methods=_only(_methods(experiments, _OF_FIGURES), shown),
            axis_titles=_axis_titles(experiments),
            focus=figure.focus or (study.focus if has_focus else ""),
            style=style,
        )

    def page(self) -> Entry:
        plan, suites = self._plan, self._plan.reported_suites
        # What was built on request is no input, or the report would start to build it again.
        built = [file for suite in suites if suite.on_request for file in plan.shown_files(suite)]
        templates = [workflow_root() / "workflow/report/page.html", REPORT / "shared.css"]
        figures = [
            _only(vars(figure), ("name", "section", "title", "caption"))
            | {"file": f"{plan.results}/figures/{figure.name}.png"}
            for figure in plan.reported_figures
        ]
        with_tables = [
            _only(vars(suite), ("name", "title", "on_request"))
            | {"figures": plan.figures_of(suite.name), "file": plan.shown_files(suite)[-1]}
            for suite in plan.tables.values()
            if suite in suites
        ]
        credits = {
            each.network: (each.title, each.about_data.get("credit"))
            for suite in suites
            for each in suite.experiments
            if each.network
        }
        return _keywords(
            _code("page", files=[*templates, *built]),
            config={key: value for key, value in plan.config.items() if key != "data_dir"},
            figures=figures,
            suites=with_tables,
            methods=_methods(plan.default_experiments, ("title", "method", "params", "tune")),
            credits=list(credits.values()),
            sources=source_files(plan),
        )

    def predict(self, name: str) -> Arguments:
        prediction = self._study.predictions[name]
        module, _ = methods.locate(prediction.options.get("method", methods.DEFAULT_METHOD))
        templates = [path for path in sorted(REPORT.glob("*.*")) if path.suffix != ".py"]
        return _arguments(
            _code("predict", module, files=templates),
            task=prediction.task,
            options=prediction.options,
            seed=self._seed,
        )

    def verify(self) -> Arguments:
        return _arguments(
            _code("verify"),
            paper_methods=paper.papers_methods(self._study),
            changed_keys=self._plan.changed_settings(),
        )

    def _suite(self, suite: Suite) -> Entry:
        about = {}
        for each in suite.experiments:
            point = each.printed_point
            about[each.name] = self._about(each) | _only(each.about_data, ("published",))
            if each.title == suite.title and len(suite.experiments) > 1:
                about[each.name]["title"] = "Simulated"
            about[each.name]["printed_point"] = [point.group, point.sweep, point.value]
            about[each.name]["is_published"] = "published" in point.setting
        return {
            "experiments": about,
            "methods": _methods(suite.experiments, _OF_TABLES),
            "subject": self._study.subject_of(suite),
        }

    def _about(self, experiment: Experiment) -> Entry:
        network = self._study.networks.get(experiment.network or "")
        return {
            "title": experiment.title,
            "metric": experiment.metric,
            "has_features": bool(network and network.has_features),
            **_only(experiment.about_data, ("part_of",)),
        }


def _arguments(code: Arguments, **values: Any) -> Arguments:
    """Return the values as words of a command line. A mapping or a list is in YAML."""
    return code | {name: _as_word(value) for name, value in values.items()}


def _keywords(code: Arguments, **values: Any) -> Entry:
    """Return the values for a rule that runs a script, and so needs no command line."""
    return {**code, "keywords": values}


def _as_word(value: Any) -> str:
    if not isinstance(value, dict | list):
        return str(value)
    copy = json.loads(json.dumps(value))  # or YAML would give an anchor to a part that is shared
    style = {"default_flow_style": True, "sort_keys": False, "allow_unicode": True, "width": 2**30}
    return yaml.dump(copy, Dumper=_DUMPER, **style).strip()  # type: ignore[call-overload]


def _code(job: str, *modules: str, files: Iterable[Any] = ()) -> Arguments:
    """Return the hash of a job's source, with further modules and files that it depends on."""
    hashes = [fingerprint(f"wilnet.study.jobs.{job}", *modules)]
    return {"code": " ".join(hashes + [sha256(path)[:16] for path in files])}


def _parts(experiment: Experiment) -> list[str]:
    """Return the modules of the splits and the perturbations that an experiment uses."""
    keys = {key for point in experiment.points for key in point.setting}
    return [
        each.module(key) for each in (SPLITS, PERTURBATIONS) for key in sorted(keys) if key in each
    ]


def _further_metrics(experiment: Experiment) -> list[str]:
    return [] if experiment.metric in STANDARD_METRICS else [experiment.metric]


def _metric_modules(experiments: Iterable[Experiment]) -> list[str]:
    return sorted({METRICS.module(each.metric) for each in experiments})


def _methods(experiments: Iterable[Experiment], keys: Iterable[str]) -> Entry:
    return {
        name: _only(entry, keys) for each in experiments for name, entry in each.methods.items()
    }


def _axis_titles(experiments: Iterable[Experiment]) -> dict[str, str]:
    """Return what an axis says for each key that is swept or crossed."""
    titles = {}
    for each in experiments:
        rules = setting_keys(each.generator)
        for key in (key for lists in each.grid.values() for key in lists):
            titles[key] = rules[key].get("title", key.replace("_", " ").capitalize())
    return titles


def _only(entry: Entry, keys: Iterable[str]) -> Entry:
    wanted = set(keys)
    return {key: value for key, value in entry.items() if key in wanted}
