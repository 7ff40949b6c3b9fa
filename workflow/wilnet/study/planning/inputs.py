"""The files that a study reads and does not make: whether they are there, and safe from it."""

from collections.abc import Iterator
from pathlib import Path

from wilnet.study.config.schema import ConfigError
from wilnet.study.planning.plan import Plan
from wilnet.study.planning.targets import result_files
from wilnet.support.files import is_among


def own_files(plan: Plan) -> Iterator[tuple[str, str]]:
    """Yield each file of the user's, as its key in the config and its path."""
    entries = [(each.key, each.own_files) for each in plan.study.networks.values()]
    entries += [(each.key, each.files) for each in plan.study.predictions.values()]
    for key, files in entries:
        for role, paths in files.items():
            yield from ((f"{key}.{role}", path) for path in paths)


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


def check_presence(plan: Plan) -> None:
    """Refuse a file that is absent, and that the study does not write."""
    for key, path in own_files(plan):
        if not Path(path).is_file() and not is_among(path, result_files(plan)):
            raise ConfigError(
                key,
                f"there is no file {path!r}. Correct the path. If a rule of yours makes the file, "
                "run Snakemake on a Snakefile that includes the study, as `wilnet init` writes.",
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
