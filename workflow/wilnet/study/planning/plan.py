"""The plan of a study: its experiments and figures, and the files of each job."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from wilnet import methods
from wilnet.study.locations import find_input, workflow_root
from wilnet.study.planning.catalogue import catalogue
from wilnet.study.planning.config import Config, ConfigError, load_yaml, resolve
from wilnet.study.planning.experiments import expand
from wilnet.study.planning.fingerprint import find_module

FORMATS = ("png", "pdf")
_TARGETS = ("simulations", "real", "calibration", "theory", "predictions", "extras")
_RULES = ("all", "demo", "fetch", "prepare", "simulate", "evaluate", "collect", "summarise",
          "data_table", "findings", "figure", "page", "predict")  # fmt: skip


class Plan:
    def __init__(self, raw_config: Mapping[str, Any]) -> None:
        self.config = config = resolve(raw_config)
        self.results: str = Path(config["results_dir"]).as_posix()
        self.experiments = expand(config)
        self.figures = catalogue(config, self.experiments)
        self.sources = self._sources()
        self._check()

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

    def source_files(self) -> list[str]:
        """Every input of the study that it does not make itself."""
        sections = ("datasets", "predictions")
        return sorted(
            {f for s in sections for name in self.config[s] for f in self.input_files(s, name)}
        )
