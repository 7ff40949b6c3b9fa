"""The settings of each rule's jobs, beside their files.

They hold exactly what a job's result depends on, with a hash of the source that it imports. So
Snakemake reruns a job when, and only when, one of those changes.
"""

import json
import os
from collections.abc import Iterable, Sequence
from functools import cache, partial
from typing import Any

import yaml

from wilnet import methods
from wilnet.study.config.looks import LOOK_KEYS
from wilnet.study.config.methods import has_features
from wilnet.study.config.networks import paths_in
from wilnet.study.config.schema import setting_keys
from wilnet.study.experiment import Entry, Experiment, Suite
from wilnet.study.fingerprint import fingerprint
from wilnet.study.grid import as_cell, perturbations_of
from wilnet.study.locations import REPORT, workflow_root
from wilnet.study.metrics import DEFAULT_METRIC, METRICS, STANDARD_METRICS
from wilnet.study.paper import catalogue as paper
from wilnet.study.perturbations import PERTURBATIONS
from wilnet.study.planning.inputs import own_code, source_files
from wilnet.study.planning.plan import Plan
from wilnet.study.planning.reuse import reused
from wilnet.study.sources import SOURCES
from wilnet.study.splits import SPLITS
from wilnet.system.files import sha256

Arguments = dict[str, str]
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
        self.reused = cache(partial(reused, plan))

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
            _code("simulate", *_generator_modules(str(experiment.generator))),
            generator=experiment.generator,
            parameters=experiment.parameters,
            grid=experiment.grid,
            seed=self._seed,
        )

    def _evaluate(self, name: str, method: str) -> Arguments:
        experiment = self._plan.experiments[name]
        entry, definition = experiment.methods[method], experiment.definition(method)
        metrics = dict.fromkeys(STANDARD_METRICS) | experiment.further_metrics
        modules = [*methods.source_modules(entry["method"]), *_parts(experiment)]
        modules += map(PERTURBATIONS.module, perturbations_of(entry.get("perturbations", {})))
        for metric, own in metrics.items():
            modules.append(own["function"].partition(":")[0] if own else METRICS.module(metric))
        return _arguments(
            _code("evaluate", *modules, files=filter(os.path.isfile, paths_in(entry, "sources"))),
            data_name=experiment.network or "",
            seed=self._seed,
            split=experiment.split,
            perturbations=experiment.perturbations,
            grid=experiment.grid,
            definition=definition,
            measures=_measures(experiment),
        )

    def collect(self, experiment: str, method: str) -> Arguments:
        rows = len(self._plan.experiments[experiment].points)
        return _arguments(_code("collect"), rows=rows, reused=self.reused(experiment, method))

    def summarise(self, name: str) -> Arguments:
        further = self._plan.experiments[name].further_metrics
        modules = [METRICS.module(metric) for metric, own in further.items() if not own]
        return _arguments(_code("summarise", *modules), further_metrics=further)

    def breakdown_table(self, table: str) -> Arguments:
        experiments = self._plan.tables[table].experiments
        code = _code("breakdown_table", *_metric_modules(experiments))
        return _arguments(code, experiments={each.name: self._about(each) for each in experiments})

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

    def benchmark_results(self) -> Arguments:
        suite = self._study.suites["benchmark"]
        code = _code("benchmark_results", *_metric_modules(suite.experiments))
        return _arguments(code, **self._suite(suite))

    def paired_differences(self) -> Arguments:
        compared, about = self._plan.compared, {}
        for each in compared:
            suite = self._suites[each.name]
            is_named = suite.is_main or each.title == suite.title
            title = each.title if is_named else f"{suite.title}: {each.title}"
            about[each.name] = {"title": title, **_metric(each), "family": suite.family}
        return _arguments(
            _code("paired_differences", *_metric_modules(compared)),
            experiments=about,
            methods=_methods(compared, ("title",)),
            focus=self._study.focus,
        )

    def findings(self) -> Arguments:
        experiments, about = self._plan.judged, {}
        for each in experiments:
            suite = self._suites[each.name]
            about[each.name] = {
                "title": each.title,
                **_metric(each),
                "is_main": suite.is_main,
                "suite_title": suite.title,
            }
        return _arguments(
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

    def page(self) -> Arguments:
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
        experiments = [each for suite in suites for each in suite.experiments]
        credits = {
            each.network: (each.title, each.about_data.get("credit"))
            for each in experiments
            if each.network
        }
        return _arguments(
            _code("page", files=[*templates, *built]),
            config={key: value for key, value in plan.config.items() if key != "data_dir"},
            figures=figures,
            suites=with_tables,
            own_code=own_code(plan),
            methods=_definitions(plan.default_experiments),
            credits=list(credits.values()),
            replicates=sorted({each.replicates for each in experiments}),
            has_simulations=any(each.generator for each in experiments),
            has_kept_scores=any(
                self.reused(each.name, method) for each in experiments for method in each.methods
            ),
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
        is_papers = "kept_results" not in self._plan.config
        return _arguments(
            _code("verify"),
            paper_methods=paper.papers_methods(self._study) if is_papers else [],
            changed_keys=self._plan.changed_settings(),
        )

    def _suite(self, suite: Suite) -> Entry:
        about = {}
        for each in suite.experiments:
            about[each.name] = self._about(each) | _only(each.about_data, ("published",))
            if each.title == suite.title and len(suite.experiments) > 1:
                about[each.name]["title"] = "Simulated"
            about[each.name]["is_published"] = "published" in each.split
        return {
            "experiments": about,
            "methods": _methods(suite.experiments, _OF_TABLES),
            "subject": self._study.subject_of(suite),
        }

    def _about(self, experiment: Experiment) -> Entry:
        """Return what the tables and the figures of an experiment need to know of it."""
        about = {"title": experiment.title, **_metric(experiment)}
        if not self._suites[experiment.name].is_main:
            point, network = (
                experiment.printed_point,
                self._study.networks.get(experiment.network or ""),
            )
            about["printed_point"] = [point.group, point.sweep, as_cell(point.value)]
            about["has_features"] = has_features(experiment, network)
            about |= _only(experiment.about_data, ("part_of",))
        if experiment.breakdown:
            about["breakdown_metric"] = _breakdown_metric(experiment)
        return about


def _arguments(code: Arguments, **values: Any) -> Arguments:
    """Return the values as words of a command line. A mapping or a list is in YAML."""
    return code | {name: _as_word(value) for name, value in values.items()}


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


def _generator_modules(generator: str) -> list[str]:
    if generator in SOURCES:
        return [SOURCES.module(generator)]
    return [SOURCES.module("function"), generator.partition(":")[0]]


def _measures(experiment: Experiment) -> Entry:
    """Return what a job records beside the standard metrics. A metric's title is not among it."""
    metrics = experiment.further_metrics.items()
    found: Entry = {
        "metrics": {name: own and _only(own, ("function",)) for name, own in metrics},
        "cost": experiment.measures_cost,
    }
    if experiment.breakdown:
        found["breakdown"] = {"by": experiment.breakdown, "metric": _breakdown_metric(experiment)}
    return {key: value for key, value in found.items() if value}


def _breakdown_metric(experiment: Experiment) -> str:
    return experiment.metric if experiment.headline.is_by_node else DEFAULT_METRIC


def _metric(experiment: Experiment) -> Entry:
    own = {"own_metric": experiment.own_metric} if experiment.own_metric else {}
    return {"metric": experiment.metric, **own}


def _metric_modules(experiments: Iterable[Experiment]) -> list[str]:
    return sorted({METRICS.module(each.metric) for each in experiments if not each.own_metric})


def _methods(experiments: Iterable[Experiment], keys: Iterable[str]) -> Entry:
    return {
        name: _only(entry, keys) for each in experiments for name, entry in each.methods.items()
    }


def _definitions(experiments: Sequence[Experiment]) -> list[Entry]:
    """Return each distinct method. Those that share a title name their experiments in it."""
    keys = ("title", "method", "command", "params", "tune")
    places: dict[str, list[str]] = {}
    for each in experiments:
        for entry in each.methods.values():
            places.setdefault(json.dumps(_only(entry, keys)), []).append(each.name)
    entries = [json.loads(text) for text in places]
    titles = [entry["title"] for entry in entries]
    for entry, names in zip(entries, places.values(), strict=True):
        if titles.count(entry["title"]) > 1:
            entry["title"] += f" (in {', '.join(names)})"
    return entries


def _axis_titles(experiments: Iterable[Experiment]) -> dict[str, str]:
    """Return what an axis says for each key that is swept or crossed."""
    titles = {}
    for each in experiments:
        rules = setting_keys(each.generator)
        for key in (key for lists in each.grid.values() for key in lists):
            method, is_of_method, parameter = key.partition(".")
            words = (parameter or key).replace("_", " ").capitalize()
            if is_of_method:
                words = f"{each.methods.get(method, {}).get('title', method)}: {parameter}"
            titles[key] = rules.get(key, {}).get("title", words)
    return titles


def _only(entry: Entry, keys: Iterable[str]) -> Entry:
    wanted = set(keys)
    return {key: value for key, value in entry.items() if key in wanted}
