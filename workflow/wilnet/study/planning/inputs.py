"""The files that a study reads and does not make: whether they are there, and safe from it."""

from collections.abc import Callable, Iterator
from pathlib import Path

from wilnet.study.config.networks import paths_in
from wilnet.study.config.schema import ConfigError
from wilnet.study.planning.plan import Plan
from wilnet.study.planning.targets import result_files, verified_tables
from wilnet.system.files import is_among


def own_files(plan: Plan) -> Iterator[tuple[str, str]]:
    """Yield each file of the user's, as its key in the config and its path."""
    entries = [(each.key, each.own_files) for each in plan.study.networks.values()]
    entries += [(each.key, each.files) for each in plan.study.predictions.values()]
    for key, files in entries:
        for role, paths in files.items():
            yield from ((f"{key}.{role}", path) for path in paths)
    for suite in plan.study.suites.values():
        for name, entry in suite.methods.items():
            key = (
                f"methods.{name}"
                if name in plan.config["methods"]
                else f"{suite.key}.methods.{name}"
            )
            yield from ((f"{key}.sources", path) for path in paths_in(entry, "sources"))
            if is_environment_file(entry.get("conda", "")):
                yield f"{key}.conda", entry["conda"]


def is_environment_file(conda: str) -> bool:
    """Return whether a method's `conda` is a file, and not the name or folder of an environment."""
    return conda.endswith((".yaml", ".yml"))


def own_code(plan: Plan) -> dict[str, list[str]]:
    """Return the `modules` and the other `files` of the user's methods, metrics and generators."""
    entries = [entry for each in plan.experiments.values() for entry in each.methods.values()]
    names = [entry["method"] for entry in entries]
    names += [each.options.get("method", "") for each in plan.study.predictions.values()]
    for each in plan.experiments.values():
        names += [
            each.generator or "",
            *(own["function"] for own in each.further_metrics.values() if own),
        ]
    modules = {name.partition(":")[0] for name in names if is_users(name)}
    files = {path for entry in entries for path in paths_in(entry, "sources")}
    files |= {entry["conda"] for entry in entries if is_environment_file(entry.get("conda", ""))}
    return {"modules": sorted(modules), "files": sorted(files)}


def is_users(name: str) -> bool:
    """Return whether a method, a metric or a generator is code from outside wilnet."""
    return ":" in name and not name.startswith("wilnet.")


def source_files(plan: Plan) -> list[str]:
    """Return the data of the default run, for its provenance."""
    networks = [
        plan.study.networks[each.network] for each in plan.default_experiments if each.network
    ]
    paths = {
        f"{plan.results}/data/raw/{name}"
        for each in networks
        for name in each.published_files.values()
    }
    groups = [each.own_files for each in networks]
    groups += [each.files for each in plan.study.predictions.values()]
    return sorted(paths | {path for files in groups for each in files.values() for path in each})


def check_presence(plan: Plan, is_made: Callable[[str], bool]) -> None:
    """Refuse a file that is absent, unless it `is_made` by some rule."""
    for key, path in own_files(plan):
        if not Path(path).is_file() and not is_made(path):
            raise ConfigError(
                key,
                f"there is no file {path!r}, and no rule makes it. Correct the path. A rule of "
                "yours belongs in a Snakefile that includes the study, as `wilnet init` writes.",
            )
    if "kept_results" in plan.config and not verified_tables(plan):
        raise ConfigError(
            "kept_results",
            f"{plan.config['kept_results']} has none of this study's tables. Copy "
            f"{plan.results}/tables there from a finished run, and then add this key.",
        )


def check_safety(plan: Plan) -> None:
    """Refuse an input that is also an output, as Snakemake deletes those before a job runs.

    One prediction may read another's table.
    """
    results, folder = Path(plan.results).resolve(), f"{plan.results}/predictions/"
    for key, path in own_files(plan):
        if not Path(path).resolve().is_relative_to(results):
            continue
        name = key.split(".")[1]
        written = [file for file in result_files(plan) if not file.startswith(folder)]
        written += [f"{plan.results}/data/{network}.npz" for network in plan.study.networks]
        if key.startswith("predictions."):
            written += [f"{folder}{name}.{ending}" for ending in ("csv", "png", "html")]
        if is_among(path, written):
            raise ConfigError(
                key,
                f"the study would replace {path!r} with a result. Move the file, or choose "
                "another `results_dir`.",
            )
