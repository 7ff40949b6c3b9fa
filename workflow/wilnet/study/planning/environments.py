"""Where a method's jobs run: in which environment, and with which resources."""

from pathlib import Path
from typing import Any

from wilnet import methods
from wilnet.study.config.schema import ConfigError
from wilnet.study.experiment import Entry
from wilnet.study.planning.inputs import is_environment_file
from wilnet.study.planning.plan import Plan


def own_resources(plan: Plan) -> Entry:
    """Return each resource that any method asks for, with one of its values."""
    asked = (entry.get("resources", {}) for entry in _entries(plan))
    return {name: value for resources in asked for name, value in resources.items()}


def has_own_environments(plan: Plan) -> bool:
    """Whether any method names a conda environment."""
    return any("conda" in entry for entry in _entries(plan))


def own_environment(entry: Entry) -> Any:
    """Return a method's conda environment, or None. Snakemake reads a path from the rule's file."""
    conda = entry.get("conda", "")
    return str(Path(conda).expanduser().absolute()) if is_environment_file(conda) else conda or None


def check_libraries(name: str, entry: Entry, kept_replicates: int = 0) -> None:
    """Refuse to start a neural baseline without PyTorch, unless it has its own environment."""
    needs_pytorch = entry["method"] in methods.NEURAL_METHODS and "conda" not in entry
    if needs_pytorch and not methods.has_pytorch():
        reason = "no kept scores fit"
        if kept_replicates:
            reason = f"only {kept_replicates} replicates are kept, and `replicates` asks for more"
        raise ConfigError(
            f"methods.{name}", f"{entry['method']} has to run, as {reason}. {methods.NEEDS_PYTORCH}"
        )


def _entries(plan: Plan) -> list[Entry]:
    return [entry for each in plan.experiments.values() for entry in each.methods.values()]
