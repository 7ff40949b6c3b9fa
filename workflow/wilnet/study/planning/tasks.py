"""Each job's task: the arguments of `wilnet.study.jobs.<rule>.run`, as JSON.

A task holds exactly what its result depends on, with a hash of its code, so that Snakemake
reruns a job when, and only when, one of those changes.
"""

import json
import os
from functools import cache
from typing import Any

from wilnet import methods
from wilnet.options import OPTION_NAMES
from wilnet.study.config.looks import LOOK_KEYS
from wilnet.study.config.schema import Config
from wilnet.study.locations import REPORT, workflow_root
from wilnet.study.planning.benchmark import has_features, has_split
from wilnet.study.planning.experiments import title_of
from wilnet.study.planning.fingerprint import fingerprint
from wilnet.study.planning.plan import INPUTS, Plan
from wilnet.support.files import sha256

_PREPARATION = (*OPTION_NAMES, "builtin", "keep", "drop", "fewest_members", "largest_component")
_CONDITIONS = ("features", "direction", "also_balanced")
_fingerprint = cache(fingerprint)


class Tasks:
    """One method for each rule, named as the rule."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        # Thousands of jobs share a few tasks.
        self.simulate = cache(self._simulate)
        self.evaluate = cache(self._evaluate)

    def fetch(self, file: str) -> str:
        return _task(
            "fetch",
            checksum=self.plan.sources[file].get("sha256"),
            sources=self.plan.sources[file].get("sources", []),
        )

    def prepare(self, name: str) -> str:
        entry, files = self.plan.datasets[name], self.plan.inputs("datasets", name)
        published = {
            role: self.plan.sources.get(entry.get(INPUTS.get(role, "")), {}) for role in files
        }
        steps = {key: entry[key] for key in _PREPARATION if key in entry and key not in files}
        checksums = {role: source.get("sha256") for role, source in published.items()}
        return _task("prepare", checksums=checksums, **steps)

    def _simulate(self, experiment: str) -> str:
        settings = [point["setting"] for point in self.plan.experiments[experiment].points]
        return _task("simulate", seed=self.plan.config["seed"], **_compact(settings))

    def _evaluate(self, name: str, method: str) -> str:
        experiment, entry = self.plan.all_experiments[name], self.plan.method_entry(name, method)
        conditions: Config = {key: entry[key] for key in _CONDITIONS if key in entry}
        if name not in self.plan.experiments:
            conditions["fewest_labels"] = self.plan.config["benchmark"].get("fewest_labels", 1)
            conditions["metric"] = self.plan.datasets[name].get("metric", "accuracy")
        return _task(
            "evaluate",
            *methods.source_modules(entry["method"]),
            seed=self.plan.config["seed"],
            experiment=name,
            dataset=experiment.dataset,
            name=method,
            method=entry["method"],
            params=entry.get("params", {}),
            tune=entry.get("tune", {}),
            points=[[p["sweep"], p["value"], p["group"]] for p in experiment.points],
            **conditions,
        )

    def collect(self, experiment: str, method: str) -> str:
        rows = len(self.plan.all_experiments[experiment].points)
        return _task("collect", rows=rows, replicates=self.plan.replicates(experiment, method))

    def summarise(self) -> str:
        return _task("summarise")

    def rho_view(self, experiment: str) -> str:
        points = self.plan.experiments[experiment].points
        return _task(
            "rho_view",
            seed=self.plan.config["seed"],
            alpha=self.plan.config["methods"]["wil"].get("params", {}).get("alpha"),
            points=[[p["sweep"], p["value"], p["group"]] for p in points],
        )

    def _titles(self) -> dict[str, str]:
        return {name: experiment.title for name, experiment in self.plan.experiments.items()}

    def _method_entries(self, names: set[str]) -> dict[str, Config]:
        """With a title, and a number that gives a user's method the same colour everywhere."""
        entries = self.plan.config["methods"]
        own = [
            name
            for name, entry in entries.items()
            if name != entry["method"] and entry.get("show") != "extras"
        ]
        return {
            name: {
                **entry,
                "title": title_of(name, entry),
                "number": own.index(name) if name in own else None,
            }
            for name, entry in entries.items()
            if name in names
        }

    def data_table(self) -> str:
        return _task(
            "data_table", titles=[title_of(*item) for item in self.plan.config["datasets"].items()]
        )

    def figure(self, name: str) -> str:
        figure, titles = self.plan.figures[name], self._titles()
        style = {key: value for key, value in self.plan.style.items() if key != "formats"}
        if os.path.isfile(sheet := style.get("matplotlib", "")):
            style["checksum"] = sha256(sheet)[:16]
        focus = self.plan.focus
        return _task(
            "figure",
            style=style,
            focus=focus if self.plan.config.get("focus") or focus != "wil" else None,
            timing_count=len(self.plan.figure_timings(name)),
            kind=figure.kind,
            title=figure.title,
            titles={
                key: titles[key] for key in (*figure.scores, *figure.datasets, *figure.rho_views)
            },
            methods=self._method_entries(
                {method for names in figure.scores.values() for method in names}
            ),
        )

    def paired_differences(self) -> str:
        compared, entries = self.plan.compared(), self.plan.config["methods"]
        experiments = {}
        for name in compared:
            each = self.plan.experiments[name]
            experiments[name] = each.title
            if each.extra and each.dataset:  # its title is the data set's, as in the main study
                extra = title_of(each.extra, self.plan.config["extras"][each.extra])
                experiments[name] = f"{extra}: {each.title}"
        return _task(
            "paired_differences",
            focus=self.plan.focus,
            experiments=experiments,
            methods={m: title_of(m, entries[m]) for names in compared.values() for m in names},
        )

    def findings(self) -> str:
        entries = self._method_entries(set(self.plan.config["methods"]))
        return _task(
            "findings",
            focus=self.plan.focus,
            unselected=self.plan.unselected,
            titles=self._titles(),
            simulations=list(self.plan.config["simulations"]),
            datasets=list(self.plan.config["datasets"]),
            extras={
                name: [e.name for e in self.plan.experiments.values() if e.extra == name]
                for name in self.plan.config["extras"]
            },
            methods={
                name: {key: value for key, value in entry.items() if key not in LOOK_KEYS}
                for name, entry in entries.items()
            },
        )

    def verify(self) -> str:
        entries = self.plan.config["methods"].items()
        paper = [name for name, entry in entries if entry.get("show", "all") == "all"]
        return _task("verify", paper_methods=paper, changed_keys=self.plan.changed_settings())

    def benchmark_results(self) -> str:
        tasks = {
            name: {
                "title": experiment.title,
                "part_of": self.plan.datasets[name].get("part_of", ""),
                "has_features": has_features(self.plan.datasets[name]),
                "has_split": has_split(self.plan.datasets[name]),
                "metric": self.plan.datasets[name].get("metric", "accuracy"),
                "published": self.plan.datasets[name].get("published", {}),
            }
            for name, experiment in self.plan.benchmark.items()
        }
        entries = {n: e | {"title": title_of(n, e)} for n, e in self.plan.benchmark_methods.items()}
        return _task("benchmark_results", tasks=tasks, methods=entries)

    def page(self) -> str:
        templates = [workflow_root() / "workflow/report/page.html", REPORT / "shared.css"]
        keys = ("name", "section", "title", "caption")
        # Not inputs: the report shows a benchmark that has been built, but never starts one.
        built = [
            f"{self.plan.results}/benchmark/{name}" for name in ("findings.json", "figure.png")
        ]
        is_built = all(map(os.path.exists, built))
        return _task(
            "page",
            config={
                key: value
                for key, value in self.plan.config.items()
                if key not in ("data_dir", "benchmark")
            },
            figures=[
                {key: getattr(figure, key) for key in keys} for figure in self.plan.figures.values()
            ],
            methods={
                name: title_of(name, entry)
                for name, entry in self.plan.config["methods"].items()
                if any(name in each.methods for each in self.plan.experiments.values())
            },
            sources=self.plan.source_files(),
            templates=[sha256(path)[:16] for path in templates],
            benchmark={path: sha256(path)[:16] for path in built if is_built},
        )

    def predict(self, name: str) -> str:
        entry = self.plan.config["predictions"][name]
        roles = list(self.plan.inputs("predictions", name))
        arguments = {key: value for key, value in entry.items() if key not in roles} | {
            "roles": roles
        }
        return _task(
            "predict",
            methods.locate(entry["method"])[0],
            seed=self.plan.config["seed"],
            templates=[sha256(p)[:16] for p in sorted(REPORT.glob("*.*")) if p.suffix != ".py"],
            **arguments,
        )


def _task(job: str, *more_code: str, **arguments: Any) -> str:
    code = _fingerprint(f"wilnet.study.jobs.{job}", *more_code)
    method = arguments.get("method", "")
    isolated = ":" in method and not method.startswith("wilnet.")  # a user's code runs alone
    call = {"isolated": isolated, "job": job, "code": code, "arguments": arguments}
    return json.dumps(call, separators=(",", ":"))


def _compact(settings: list[Config]) -> Config:
    """What all settings share, and the rest of each; this keeps command lines short."""
    shared = {k: v for k, v in settings[0].items() if all(other[k] == v for other in settings)}
    return {
        "shared": shared,
        "changes": [{k: v for k, v in s.items() if k not in shared} for s in settings],
    }
