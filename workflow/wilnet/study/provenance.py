"""What a run was made from."""

import json
import os
import platform
import subprocess
import uuid
from collections.abc import Collection
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path
from typing import Any

from wilnet import __version__
from wilnet.errors import WilnetError
from wilnet.study.fingerprint import local_sources
from wilnet.study.locations import workflow_root
from wilnet.system.files import sha256, write_text

_PACKAGES = ("snakemake", "numpy", "scipy", "pandas", "numba", "networkx", "scikit-learn",
             "matplotlib", "seaborn", "requests", "torch", "torch-geometric")  # fmt: skip
_LONGEST_SOURCE = 1_000_000  # bytes
_RECORDS_ID = Path(".snakemake/wilnet_id")
_RESULT_FOLDERS = ("graphs", "data", "scores", "tables", "figures", "predictions")
_SELECTED = ("methods", "simulations", "datasets", "extras", "predictions")


def provenance(
    config: dict[str, Any], inputs: list[str], own_code: dict[str, list[str]]
) -> dict[str, Any]:
    """Return the time, the versions, the checksums of the inputs, the user's code and the config.

    `own_code` has the `modules` and the further `files` of the user's methods, metrics and data.
    """
    sources, libraries = local_sources(*own_code["modules"])
    # Looking up which distribution has each module is slow, and few studies need it.
    homes = metadata.packages_distributions() if libraries else {}
    packages = [*_PACKAGES, *sorted(name for each in libraries for name in homes.get(each, ()))]
    files = [*sorted(sources), *map(Path, own_code["files"])]
    return {
        "time": datetime.now(UTC).isoformat(timespec="seconds"),
        "commit": _commit(),
        "platform": platform.platform(),
        "versions": {"wilnet": __version__, "python": platform.python_version()}
        | {name: _version(name) for name in packages if name != "wilnet"},
        "inputs": {path: sha256(path) if Path(path).is_file() else None for path in inputs},
        "own_code": {os.path.relpath(path): _copy_of(path) for path in files if path.is_file()},
        "config": config,
    }


def _copy_of(path: Path) -> dict[str, str]:
    """Return a file's checksum, and its text unless it is too long to be source code."""
    is_short = path.stat().st_size <= _LONGEST_SOURCE
    return {
        "sha256": sha256(path),
        **({"text": path.read_text("utf-8", "replace")} if is_short else {}),
    }


class Record:
    """The `provenance.json` of a folder of results.

    Snakemake knows what a file was made with only from its own records, in `.snakemake/`. Results
    that were copied without those would pass for current under any config. So they stay bound to
    the config that made them, which the file then keeps under `copied_with`.
    """

    def __init__(self, config: dict[str, Any]) -> None:
        self._config, self._results = config, Path(config["results_dir"])
        self._path = self._results / "provenance.json"
        try:
            self._earlier = json.loads(self._path.read_bytes())
        except (OSError, ValueError):
            self._earlier = {}
        self._last, self._copied_with = self._earlier, None
        if any((self._results / folder).exists() for folder in _RESULT_FOLDERS):
            self._copied_with = self._earlier.get("copied_with")
            if self._copied_with is None and not self._is_known_to_snakemake():
                self._copied_with = self._earlier.get("config", config)

    def check(self) -> None:
        """Refuse to build on copied results with another config than theirs."""
        if self._copied_with is None:
            return
        ignored = {"data_dir", "results_dir"}
        if (
            "records" not in self._earlier
        ):  # up to 0.4, it had the preset and only what was selected
            ignored |= {"benchmark", *(_SELECTED if self._config.get("select") else ())}
        keys = sorted({*self._config, *self._copied_with} - ignored)
        ours, theirs = self._config, self._copied_with
        if changed := [key for key in keys if (ours.get(key) or None) != (theirs.get(key) or None)]:
            raise WilnetError(
                f"{self._results}/ has files that Snakemake has no record of, as they were copied "
                "without .snakemake/ or made by hand. So it cannot tell which are out of date, now "
                f"that the config differs in {', '.join(changed)}. Choose another `results_dir`, "
                "or remove the folder. To keep the files, first run once with `--touch --forceall` "
                f"and the earlier config, which {self._path} has."
            )

    def write(
        self,
        outcome: str,
        targets: Collection[str],
        inputs: list[str],
        own_code: dict[str, list[str]],
    ) -> None:
        """Record a run of these targets, or the default run if there are none."""
        record = {"outcome": outcome, "targets": sorted(targets) or ["all"]}
        self._save(record | provenance(self._config, inputs, own_code))

    def adopt(self) -> None:
        """Note that Snakemake now has records of all the results, and keep their provenance."""
        self._copied_with = None
        self._save({key: value for key, value in self._last.items() if key != "copied_with"})

    def _save(self, record: dict[str, Any]) -> None:
        if not _RECORDS_ID.exists():
            write_text(_RECORDS_ID, uuid.uuid4().hex)
        record["records"] = _RECORDS_ID.read_text()
        if self._copied_with is not None:
            record["copied_with"] = self._config
        self._last = record
        write_text(self._path, json.dumps(record, indent=2) + "\n")

    def _is_known_to_snakemake(self) -> bool:
        if "records" in self._earlier:
            return _RECORDS_ID.exists() and _RECORDS_ID.read_text() == self._earlier["records"]
        return any(_RECORDS_ID.parent.glob("metadata/*"))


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
