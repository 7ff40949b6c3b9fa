"""Expand the config into experiments, each with its methods, grid and replicates."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from itertools import product
from typing import Any

from wilnet.errors import WilnetError, suggest
from wilnet.methods import ORACLE
from wilnet.simulation.setting import Setting
from wilnet.study.config.schema import Config, ConfigError

Point = dict[str, Any]  # sweep, value, group, and the setting or the unknown rate


@dataclass(frozen=True)
class Experiment:
    name: str
    title: str
    methods: list[str]
    points: list[Point]
    replicates: int
    dataset: str | None = None
    extra: str | None = None  # the entry under `extras` that it comes from


def title_of(name: str, entry: Config) -> str:
    return str(entry.get("title", name))


def expand(config: Config) -> dict[str, Experiment]:
    experiments: dict[str, Experiment] = {}
    for experiment in _experiments(config):
        # Some file systems ignore case.
        if experiment.name.lower() in map(str.lower, experiments):
            raise ConfigError(experiment.name, "two experiments have this name. Rename one.")
        experiments[experiment.name] = experiment
    if len({name.lower() for name in config["methods"]}) < len(config["methods"]):
        raise ConfigError("methods", "two names differ only in case. Rename one.")
    return experiments


def _experiments(config: Config) -> Iterator[Experiment]:
    everywhere = [
        name for name, entry in config["methods"].items() if entry.get("show") != "extras"
    ]
    if not everywhere:
        raise ConfigError("methods", "no method is left to run. Add one, such as `wil: {}`.")
    replicates = config["replicates"]
    for name, entry in config["simulations"].items():
        points = _simulated_points(
            f"simulations.{name}", {"sweeps": config["sweeps"], **entry}, config
        )
        yield Experiment(name, title_of(name, entry), everywhere, points, replicates)
    for name, entry in config["datasets"].items():
        points = real_points(entry.get("unknown_rates", config["unknown_rates"]))
        chosen = _without_oracle(everywhere, config)
        yield Experiment(name, title_of(name, entry), chosen, points, replicates, dataset=name)

    for name, entry in config["extras"].items():
        for method in entry.get("methods", []):
            if method not in config["methods"]:
                raise ConfigError(
                    f"extras.{name}.methods",
                    f"{method!r} is not under `methods`.{suggest(method, config['methods'])} "
                    "Add it there, or take it out of this list.",
                )
        chosen = entry.get("methods", everywhere)
        count = min(replicates, entry.get("max_replicates", replicates))
        if entry.get("sweeps"):
            points = _simulated_points(f"extras.{name}", entry, config)
            yield Experiment(name, title_of(name, entry), chosen, points, count, extra=name)
        for dataset, source in config["datasets"].items() if entry.get("unknown_rates") else ():
            yield Experiment(
                f"{name}_{dataset}",
                title_of(dataset, source),
                _without_oracle(chosen, config),
                real_points(entry["unknown_rates"]),
                count,
                dataset,
                name,
            )


def _without_oracle(names: list[str], config: Config) -> list[str]:
    return [name for name in names if config["methods"][name]["method"] != ORACLE]


def real_points(rates: list[float]) -> list[Point]:
    return [
        {"sweep": "unknown_rate", "value": rate, "group": "", "unknown_rate": rate}
        for rate in rates
    ]


def _simulated_points(key: str, entry: Config, config: Config) -> list[Point]:
    """Each sweep moves one parameter from the centre, once for each combination in `cross`."""
    cross = entry.get("cross", {})
    points = []
    for combination in product(*cross.values()):
        crossed = dict(zip(cross, combination, strict=True))
        group = " ".join(f"{name}={value:g}" for name, value in crossed.items())
        for sweep, values in entry["sweeps"].items():
            for value in values or ():
                fields = {**config["setting"], **entry.get("setting", {}), **crossed, sweep: value}
                try:
                    setting = _setting(fields)
                except WilnetError as error:
                    raise ConfigError(key, f"at {sweep} = {value}, {error}") from None
                points.append({"sweep": sweep, "value": value, "group": group, "setting": setting})
    if not points:
        raise ConfigError(f"{key}.sweeps", "it is empty. List the values of one parameter.")
    return points


def _setting(fields: Config) -> Config:
    if (ratio := fields.pop("size_ratio", None)) is not None:
        fields["imbalance"] = round((1 - ratio) / (1 + ratio) / 2, 12)
    setting = Setting(**fields)
    setting.edge_probabilities()
    # 7 and 7.0 must be one instance, with one seed.
    return {k: v if k in ("nodes", "classes") else float(v) for k, v in asdict(setting).items()}
