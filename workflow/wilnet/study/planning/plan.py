"""The plan of a study: its experiments and figures, and the files of each job."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from wilnet import methods
from wilnet.options import as_list
from wilnet.study.config.looks import check_looks
from wilnet.study.config.schema import Config, ConfigError, entries_by_section, load_yaml, resolve
from wilnet.study.config.selection import focus_of, selected
from wilnet.study.locations import find_input, workflow_root
from wilnet.study.planning import benchmark
from wilnet.study.planning.catalogue import COMPARISON, TIMED_REPLICATES, catalogue
from wilnet.study.planning.experiments import expand
from wilnet.study.planning.fingerprint import find_module
from wilnet.support.files import is_among

FORMATS = ("png", "pdf")
# The keys of an entry's own files, and of the published ones that may stand for them.
INPUTS = {
    "graph": "file",
    "labels": "labels_file",
    "features": "features_file",
    "members": "",
    "values": "",
    "only": "",
    "split": "split_file",
}
_TARGETS = ("simulations", "real", "calibration", "theory", "predictions", "extras")
_PAPER = "paper"  # like benchmark, comparison and verify, it yields to an extra of that name
# Rules write these on the way to the report, so no named target lists them.
_TABLES = ("claims.tsv", "claims.tex", "claim_checks.tsv", "leaderboard.tsv", "leaderboard.tex",
           "calibration.tsv", "datasets.tex")  # fmt: skip
_VERIFIED = ("leaderboard.tsv", "claims.tsv")
_DECISIVE = ("seed", "replicates", "setting", "sweeps", "unknown_rates")
_RULES = ("all", "demo", "fetch", "prepare", "simulate", "evaluate", "collect", "summarise",
          "data_table", "findings", "figure", "page", "predict",
          "benchmark_results", "rho_view", "paired_differences")  # fmt: skip


class Plan:
    def __init__(self, raw_config: Mapping[str, Any]) -> None:
        self.whole_config = resolve(raw_config)
        self.config = config = selected(self.whole_config)
        self.style: Config = config.get("style") or {}
        # The report embeds the PNG.
        self.formats = tuple(dict.fromkeys(["png", *self.style.get("formats", FORMATS)]))
        self.results: str = Path(config["results_dir"]).as_posix()
        self.experiments = expand(config)
        self.focus = focus_of(config)
        self.unselected = self._unselected() if config.get("select") else []
        self.can_verify = "verify" not in config["extras"]
        self.figures = catalogue(config, self.experiments)
        self.benchmark = benchmark.experiments(config)
        self.benchmark_methods = benchmark.methods(config)
        self.all_experiments = self.benchmark | self.experiments
        self.datasets = benchmark.datasets(config) | config["datasets"]
        self.sources = self._sources()
        self._check()
        self._protect_inputs()

    def _sources(self) -> dict[str, Config]:
        known = load_yaml(workflow_root() / "resources/sources.yaml")
        sources: dict[str, Config] = {}
        for entry in self.datasets.values():
            for name in filter(
                None, map(entry.get, ("labels_file", "features_file", "split_file"))
            ):
                sources.setdefault(name, known.get(name, {}))
            if name := entry.get("file"):
                own = {key: entry[key] for key in ("sha256", "sources") if key in entry}
                sources[name] = sources.get(name, known.get(name, {})) | own
        return sources

    def _check(self) -> None:
        check_looks(self.config)
        if not self.experiments and (self.config.get("select") or {}).get("experiments"):
            raise ConfigError(
                "select.experiments",
                "it leaves no scores to report. Add a simulation or a data set. To build only "
                "predictions or theory, name that target instead.",
            )
        for name in set(self.config["extras"]) & {*_TARGETS, *_RULES}:
            raise ConfigError(f"extras.{name}", "a built-in target has this name. Rename it.")
        for section, entries in entries_by_section(self.config).items():
            for name, entry in entries.items():
                if "method" in entry and not find_module(methods.locate(entry["method"])[0]):
                    raise ConfigError(
                        f"{section}.{name}.method",
                        f"the module of {entry['method']!r} is neither installed nor in "
                        f"{Path.cwd()}.",
                    )
                for key in () if section.endswith("methods") else INPUTS:
                    for path in _paths(entry, key):
                        if not Path(find_input(path)).is_file():
                            raise ConfigError(
                                f"{section}.{name}.{key}", f"there is no file {path!r}."
                            )

    def _protect_inputs(self) -> None:
        """Refuse an input that is also an output, as Snakemake deletes those before a job runs.

        One prediction may read another's table.
        """
        results = Path(self.results).resolve()
        for section in ("datasets", "predictions", "benchmark.tasks"):
            for name, entry in entries_by_section(self.config)[section].items():
                for key, path in [(k, each) for k in INPUTS for each in _paths(entry, k)]:
                    is_inside = Path(find_input(path)).resolve().is_relative_to(results)
                    if is_inside and is_among(path, self._written_beside(name)):
                        raise ConfigError(
                            f"{section}.{name}.{key}",
                            f"the study would replace {path!r} with a result. Move the file, or "
                            "choose another `results_dir`.",
                        )

    def _written_beside(self, name: str) -> list[str]:
        """Return the files that the study writes, but for predictions of another name."""
        folder, is_predicted = f"{self.results}/predictions/", name in self.config["predictions"]
        own = [f"{folder}{name}.{ending}" for ending in ("csv", "png", "html")] * is_predicted
        shared = [file for file in self.all_files() if not file.startswith(folder)]
        return [*own, *shared, *self.report_tables(), *map(self.dataset_file, self.datasets)]

    def method_entry(self, experiment: str, method: str) -> Config:
        entries = (
            self.config["methods"] if experiment in self.experiments else self.benchmark_methods
        )
        entry: Config = entries[method]
        return entry

    def replicates(self, experiment: str, method: str) -> int:
        count = self.all_experiments[experiment].replicates
        return min(count, int(self.method_entry(experiment, method).get("max_replicates", count)))

    def dataset_file(self, name: str) -> str:
        return f"{self.results}/data/{name}.npz"

    def dataset_files(self) -> list[str]:
        return [self.dataset_file(name) for name in self.config["datasets"]]

    def inputs(self, section: str, name: str) -> dict[str, str]:
        """The files of the graph, labels and features of a data set or a prediction target."""
        entry = self.datasets[name] if section == "datasets" else self.config[section][name]
        files = {}
        for own, published in INPUTS.items():
            if published in entry:
                files[own] = f"{self.results}/data/raw/{entry[published]}"
            else:  # several files of a role are numbered, as `features 2`
                for number, path in enumerate(_paths(entry, own), 1):
                    files[f"{own} {number}".removesuffix(" 1")] = find_input(path)
        return files

    def input_files(self, section: str, name: str) -> list[str]:
        return list(self.inputs(section, name).values())

    def graph_file(self, experiment: str, replicate: str) -> str:
        dataset = self.all_experiments[experiment].dataset
        return (
            self.dataset_file(dataset)
            if dataset
            else f"{self.results}/graphs/{experiment}/{replicate}.npz"
        )

    def score_files(self, experiment: str, method: str, folder: str = "scores") -> list[str]:
        replicates = range(self.replicates(experiment, method))
        return [
            f"{self.results}/{folder}/{experiment}/{method}/{number}.tsv" for number in replicates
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
        return [
            *self.collected_files(figure.scores),
            *map(self.dataset_file, figure.datasets),
            *(f"{self.results}/tables/rho_{experiment}.tsv" for experiment in figure.rho_views),
            *self.figure_timings(name),
        ]

    def figure_timings(self, name: str) -> list[str]:
        figure = self.figures[name]
        if not figure.is_timed:
            return []
        return [
            path
            for experiment, names in figure.scores.items()
            for method in names
            for path in self.score_files(experiment, method, "timings")[:TIMED_REPLICATES]
        ]

    def compared(self) -> dict[str, list[str]]:
        """Return the methods of each experiment in which the focus runs."""
        return {n: e.methods for n, e in self.experiments.items() if self.focus in e.methods}

    def report_tables(self) -> list[str]:
        return [f"{self.results}/tables/{name}" for name in _TABLES]

    def comparison_files(self) -> list[str]:
        return [f"{self.results}/tables/comparison.{ending}" for ending in ("tsv", "tex")]

    def _unselected(self) -> list[tuple[str | None, str]]:
        """Return what `select` leaves out, as methods with their extra, or None if in the main."""
        left_out = {
            (each.extra, method)
            for name, each in expand(self.whole_config).items()
            for method in each.methods
            if name not in self.experiments or method not in self.experiments[name].methods
        }
        return sorted(left_out, key=str)

    def graph_files(self, experiment: str) -> list[str]:
        replicates = range(self.experiments[experiment].replicates)
        return [self.graph_file(experiment, str(number)) for number in replicates]

    def figure_files(self, target: str | None = None, formats: tuple[str, ...] = ()) -> list[str]:
        return [
            f"{self.results}/figures/{name}.{extension}"
            for name, figure in self.figures.items()
            if target in (None, figure.target)
            for extension in formats or self.formats
        ]

    def targets(self) -> list[str]:
        names = [*_TARGETS, *self.config["extras"], COMPARISON, _PAPER, benchmark.TARGET]
        return list(dict.fromkeys(names))

    def target_files(self, target: str) -> list[str]:
        if target == "extras":
            return [file for name in self.config["extras"] for file in self.target_files(name)]
        if target == benchmark.TARGET and target not in self.config["extras"]:
            return self.benchmark_files()
        if target == COMPARISON and target not in self.config["extras"]:
            return self.figure_files(target) + self.comparison_files()
        if target == _PAPER and target not in self.config["extras"]:
            names = [name for name, figure in self.figures.items() if figure.is_in_paper]
            figures = [f"figures/{name}.{ending}" for name in names for ending in self.formats]
            return [f"{self.results}/{file}" for file in (*figures, "tables/datasets.tsv")]
        if target == "predictions":
            names = self.config["predictions"]
            return [f"{self.results}/predictions/{n}.{e}" for n in names for e in ("csv", "html")]
        tables = [
            f"summary_{name}"
            for name, experiment in self.experiments.items()
            if target == (experiment.extra or ("real" if experiment.dataset else "simulations"))
        ] + ["datasets"] * (target == "real")
        return self.figure_files(target) + [f"{self.results}/tables/{name}.tsv" for name in tables]

    def changed_settings(self) -> list[str]:
        """Return the keys by which this config is too unlike the shipped one to be verified."""
        shipped = load_yaml(workflow_root() / "config.yaml")
        return [key for key in _DECISIVE if self.config[key] != shipped[key]]

    def verification_inputs(self) -> list[str]:
        """Return this run's tables and the kept ones, or none where the job will only refuse."""
        folders = (f"{self.results}/tables", workflow_root() / "docs/results")
        files = [f"{folder}/{name}" for folder in folders for name in _VERIFIED]
        return [] if self.changed_settings() else files

    def benchmark_files(self) -> list[str]:
        names = (
            "leaderboard.tsv",
            "leads.tsv",
            "published.tsv",
            "findings.json",
            "figure.png",
            "figure.pdf",
        )
        return [f"{self.results}/benchmark/{name}" for name in names]

    def benchmark_inputs(self) -> list[str]:
        if not self.benchmark:
            raise ConfigError("benchmark", "it lists no tasks. Copy it from wilnet's config.yaml.")
        timings = [
            path
            for name, each in self.benchmark.items()
            if benchmark.has_split(self.datasets[name])
            for method in each.methods
            for path in self.score_files(name, method, "timings")
        ]
        return (
            self.collected_files({n: each.methods for n, each in self.benchmark.items()}) + timings
        )

    def all_files(self) -> list[str]:
        files = [f for target in (*_TARGETS, COMPARISON) for f in self.target_files(target)]
        return list(dict.fromkeys([f"{self.results}/report.html", *files]))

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
            "Benchmark": "benchmark/",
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


def _paths(entry: Config, key: str) -> list[str]:
    return [path for path in as_list(entry.get(key)) if isinstance(path, str)]
