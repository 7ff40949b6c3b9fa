"""What a run was made from."""

import json
import platform
import subprocess
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path
from typing import Any

from wilnet import __version__
from wilnet.study.locations import workflow_root
from wilnet.support.files import sha256, write_text

_PACKAGES = ("snakemake", "numpy", "scipy", "pandas", "numba", "networkx", "matplotlib",
             "seaborn", "requests")  # fmt: skip


def provenance(config: dict[str, Any], inputs: list[str]) -> dict[str, Any]:
    return {
        "time": datetime.now(UTC).isoformat(timespec="seconds"),
        "commit": _commit(),
        "platform": platform.platform(),
        "versions": {"wilnet": __version__, "python": platform.python_version()}
        | {name: _version(name) for name in _PACKAGES},
        "inputs": {path: sha256(path) if Path(path).is_file() else None for path in inputs},
        "config": config,
    }


def record(config: dict[str, Any], inputs: list[str], outcome: str) -> None:
    text = json.dumps({"outcome": outcome} | provenance(config, inputs), indent=2)
    write_text(Path(config["results_dir"], "provenance.json"), text + "\n")


def _version(package: str) -> str | None:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None


def _commit() -> str | None:
    """Of the checkout, marked if it has edits; or the one that pip installed from."""
    try:
        if (workflow_root() / ".git").exists():
            command = ["git", "describe", "--always", "--dirty", "--abbrev=40", "--exclude=*"]
            described = subprocess.run(
                command, cwd=workflow_root(), capture_output=True, text=True, check=False
            )
            return described.stdout.strip() or None
        origin = json.loads(metadata.distribution("wilnet").read_text("direct_url.json") or "{}")
    except (OSError, metadata.PackageNotFoundError):
        return None
    commit: str | None = origin.get("vcs_info", {}).get("commit_id")
    return commit
