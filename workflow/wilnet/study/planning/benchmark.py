"""The benchmark's tasks as experiments. They share the study's rules, but not its default run."""

from importlib.util import find_spec

from wilnet.study.config.schema import Config
from wilnet.study.planning.experiments import Experiment, real_points, title_of

TARGET = "benchmark"
PREFIX = "benchmark_"


def datasets(config: Config) -> dict[str, Config]:
    """Whole graphs, unless a task says otherwise."""
    tasks = (config.get(TARGET) or {}).get("tasks", {})
    return {
        PREFIX + name: {"title": name, "largest_component": False} | task
        for name, task in tasks.items()
    }


def methods(config: Config) -> dict[str, Config]:
    """Without the plug-ins whose library is not installed."""
    entries = (config.get(TARGET) or {}).get("methods", {})
    return {n: e for n, e in entries.items() if "requires" not in e or find_spec(e["requires"])}


def has_features(task: Config) -> bool:
    keys = "features", "features_file", "feature_columns", "edge_features"
    return any(task.get(key) for key in keys)


def has_split(task: Config) -> bool:
    return "split" in task or "split_file" in task


def experiments(config: Config) -> dict[str, Experiment]:
    found, entries = {}, methods(config)
    for name, task in datasets(config).items():
        if has_split(task):  # its rival is the published figure
            own = [
                n for n, e in entries.items() if e.get("role") == "subject" and "features" not in e
            ]
            point = {"sweep": "split", "value": 0, "group": ""}
            found[name] = Experiment(
                name, title_of(name, task), own, [point], task.get("splits", 1), name
            )
            continue
        applies = {
            None: True,
            "with_features": has_features(task),
            "undirected": not task.get("directed"),
        }
        found[name] = Experiment(
            name,
            title_of(name, task),
            [method for method, entry in entries.items() if applies[entry.get("only")]],
            real_points(task.get("unknown_rates", config[TARGET]["unknown_rates"])),
            config[TARGET]["replicates"],
            dataset=name,
        )
    return found
