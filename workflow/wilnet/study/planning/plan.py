"""The plan of a study: each job's files, and its task as JSON.

A task holds exactly what its result depends on, with a hash of its code, so that Snakemake
reruns a job when, and only when, one of those changes.
"""

import json
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from wilnet import methods
from wilnet.options import OPTION_NAMES
from wilnet.study.locations import find_input, workflow_root
from wilnet.study.planning.catalogue import catalogue
from wilnet.study.planning.config import Config, ConfigError, load_yaml, resolve
from wilnet.study.planning.experiments import expand, title_of
from wilnet.study.planning.fingerprint import find_module, fingerprint
from wilnet.support.files import sha256

FORMATS = ("png", "pdf")
_TARGETS = ("simulations", "real", "calibration", "theory", "predictions", "extras")
_RULES = ("all", "demo", "fetch", "prepare", "simulate", "evaluate", "collect", "summarise",
          "data_table", "findings", "figure", "page", "predict")  # fmt: skip
_PREPARATION = (*OPTION_NAMES, "builtin", "keep", "drop", "largest_component")


def task(module: str, *more_code: str, **arguments: Any) -> str:
    """A call of `wilnet.study.<module>.run` with these arguments."""
    code = _fingerprint(f"wilnet.study.jobs.{module}", *more_code)
    isolated = ":" in arguments.get("method", "")  # a user's code gets a process of its own
    call = {"isolated": isolated, "job": module, "code": code, "arguments": arguments}
    return json.dumps(call, separators=(",", ":"))


_fingerprint = cache(fingerprint)


class Plan:
    def __init__(self, raw_config: Mapping[str, Any]) -> None:
        self.config = config = resolve(raw_config)
        self.results: str = Path(config["results_dir"]).as_posix()
        self.experiments = expand(config)
        self.figures = catalogue(config, self.experiments)
        self.sources = self._sources()
        self._check()
        # Thousands of jobs share a few tasks.
        self.simulate_task = cache(self._simulate_task)
        self.evaluate_task = cache(self._evaluate_task)

    def _sources(self) -> dict[str, Config]:
        known = load_yaml(workflow_root() / "resources/sources.yaml")
        sources: dict[str, Config] = {}
        for entry in self.config["datasets"].values():
            if name := entry.get("file"):
                own = {key: entry[key] for key in ("sha256", "sources") if key in entry}
                sources[name] = sources.get(name, known.get(name, {})) | own
        return sources

    def _check(self) -> None:
        for name in set(self.config["extras"]) & {*_TARGETS, *_RULES}:
            raise ConfigError(f"extras.{name}", "a built-in target has this name. Rename it.")
        for section in ("methods", "datasets", "predictions"):
            for name, entry in self.config[section].items():
                if "method" in entry and not find_module(methods.locate(entry["method"])[0]):
                    raise ConfigError(
                        f"{section}.{name}.method",
                        f"the module of {entry['method']!r} is neither installed nor in "
                        f"{Path.cwd()}.",
                    )
                for key in ("graph", "labels"):
                    if key in entry and not Path(find_input(entry[key])).is_file():
                        raise ConfigError(
                            f"{section}.{name}.{key}", f"there is no file {entry[key]!r}."
                        )

    # Files

    def dataset_file(self, name: str) -> str:
        return f"{self.results}/data/{name}.npz"

    def dataset_files(self) -> list[str]:
        return [self.dataset_file(name) for name in self.config["datasets"]]

    def input_files(self, section: str, name: str) -> list[str]:
        """The graph and the labels of a data set or a prediction target."""
        entry = self.config[section][name]
        fetched = [f"{self.results}/data/raw/{entry['file']}"] if "file" in entry else []
        return fetched + [find_input(entry[key]) for key in ("graph", "labels") if key in entry]

    def graph_file(self, experiment: str, replicate: str) -> str:
        dataset = self.experiments[experiment].dataset
        return (
            self.dataset_file(dataset)
            if dataset
            else f"{self.results}/graphs/{experiment}/{replicate}.npz"
        )

    def score_files(self, experiment: str, method: str) -> list[str]:
        replicates = range(self.experiments[experiment].replicates)
        return [
            f"{self.results}/scores/{experiment}/{method}/{number}.tsv" for number in replicates
        ]

    def collected_files(self, scores: Mapping[str, list[str]] | None = None) -> list[str]:
        """Of the given methods by experiment, or of the whole study."""
        if scores is None:
            scores = {name: experiment.methods for name, experiment in self.experiments.items()}
        return [
            f"{self.results}/collected/{experiment}/{method}.tsv.gz"
            for experiment, names in scores.items()
            for method in names
        ]

    def summary_inputs(self, experiment: str) -> list[str]:
        return self.collected_files({experiment: self.experiments[experiment].methods})

    def figure_inputs(self, name: str) -> list[str]:
        figure = self.figures[name]
        return self.collected_files(figure.scores) + list(map(self.dataset_file, figure.datasets))

    def figure_files(
        self, target: str | None = None, formats: tuple[str, ...] = FORMATS
    ) -> list[str]:
        return [
            f"{self.results}/figures/{name}.{extension}"
            for name, figure in self.figures.items()
            if target in (None, figure.target)
            for extension in formats
        ]

    def targets(self) -> list[str]:
        return [*_TARGETS, *self.config["extras"]]

    def target_files(self, target: str) -> list[str]:
        if target == "extras":
            return [file for name in self.config["extras"] for file in self.target_files(name)]
        if target == "predictions":
            return [f"{self.results}/predictions/{name}.csv" for name in self.config["predictions"]]
        tables = [
            f"summary_{name}"
            for name, experiment in self.experiments.items()
            if target == (experiment.extra or ("real" if experiment.dataset else "simulations"))
        ] + ["datasets"] * (target == "real")
        return self.figure_files(target) + [f"{self.results}/tables/{name}.tsv" for name in tables]

    def all_files(self) -> list[str]:
        return [f"{self.results}/report.html"] + [
            f for target in _TARGETS for f in self.target_files(target)
        ]

    def graph_memory(self) -> int:
        """Megabytes for a job that draws or loads the largest simulated graph."""
        points = (point for experiment in self.experiments.values() for point in experiment.points)
        settings = [point["setting"] for point in points if "setting" in point]
        sizes = [s["nodes"] * (s["mean_degree"] + 8) * (s["classes"] + 8) for s in settings]
        return 1000 + int(max(sizes, default=0) * 8e-6)

    def closing_message(self) -> str:
        places = {
            "Figures": "figures/",
            "Tables": "tables/",
            "Predictions": "predictions/",
            "Report": "report.html",
        }
        paths = {title: f"{self.results}/{place}" for title, place in places.items()}
        return "\n".join(f"{title}: {path}" for title, path in paths.items() if Path(path).exists())

    # Tasks

    def fetch_task(self, file: str) -> str:
        return task(
            "fetch",
            checksum=self.sources[file].get("sha256"),
            sources=self.sources[file].get("sources", []),
        )

    def prepare_task(self, name: str) -> str:
        entry = self.config["datasets"][name]
        checksum = self.sources.get(entry.get("file"), {}).get("sha256")
        steps = {key: entry[key] for key in _PREPARATION if key in entry}
        return task("prepare", checksum=checksum, is_fetched="file" in entry, **steps)

    def _simulate_task(self, experiment: str) -> str:
        settings = [point["setting"] for point in self.experiments[experiment].points]
        return task("simulate", seed=self.config["seed"], **_compact(settings))

    def _evaluate_task(self, name: str, method: str) -> str:
        experiment, entry = self.experiments[name], self.config["methods"][method]
        return task(
            "evaluate",
            methods.locate(entry["method"])[0],
            seed=self.config["seed"],
            experiment=name,
            dataset=experiment.dataset,
            name=method,
            method=entry["method"],
            params=entry.get("params", {}),
            tune=entry.get("tune", {}),
            points=[[p["sweep"], p["value"], p["group"]] for p in experiment.points],
        )

    def collect_task(self, experiment: str) -> str:
        found = self.experiments[experiment]
        return task("collect", rows=len(found.points), replicates=found.replicates)

    def _titles(self) -> dict[str, str]:
        return {name: experiment.title for name, experiment in self.experiments.items()}

    def _method_entries(self, names: set[str]) -> dict[str, Config]:
        """With a title, and a number that gives a user's method the same colour everywhere."""
        entries = self.config["methods"]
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

    def data_table_task(self) -> str:
        return task(
            "data_table", titles=[title_of(*item) for item in self.config["datasets"].items()]
        )

    def figure_task(self, name: str) -> str:
        figure, titles = self.figures[name], self._titles()
        return task(
            "figure",
            kind=figure.kind,
            title=figure.title,
            titles={key: titles[key] for key in (*figure.scores, *figure.datasets)},
            methods=self._method_entries(
                {method for names in figure.scores.values() for method in names}
            ),
        )

    def findings_task(self) -> str:
        return task(
            "findings",
            titles=self._titles(),
            simulations=list(self.config["simulations"]),
            datasets=list(self.config["datasets"]),
            extras={
                name: [e.name for e in self.experiments.values() if e.extra == name]
                for name in self.config["extras"]
            },
            methods=self._method_entries(set(self.config["methods"])),
        )

    def page_task(self) -> str:
        templates = sorted((workflow_root() / "workflow/report").glob("page.*"))
        keys = ("name", "section", "title", "caption")
        return task(
            "page",
            config={key: value for key, value in self.config.items() if key != "data_dir"},
            figures=[
                {key: getattr(figure, key) for key in keys} for figure in self.figures.values()
            ],
            sources=self.source_files(),
            templates=[sha256(path)[:16] for path in templates],
        )

    def predict_task(self, name: str) -> str:
        entry = self.config["predictions"][name]
        arguments = {key: value for key, value in entry.items() if key not in ("graph", "labels")}
        return task(
            "predict", methods.locate(entry["method"])[0], seed=self.config["seed"], **arguments
        )

    def source_files(self) -> list[str]:
        """Every input of the study that it does not make itself."""
        sections = ("datasets", "predictions")
        return sorted(
            {f for s in sections for name in self.config[s] for f in self.input_files(s, name)}
        )


def _compact(settings: list[Config]) -> Config:
    """What all settings share, and the rest of each; this keeps command lines short."""
    shared = {k: v for k, v in settings[0].items() if all(other[k] == v for other in settings)}
    return {
        "shared": shared,
        "changes": [{k: v for k, v in s.items() if k not in shared} for s in settings],
    }
