"""A build hook that puts the workflow inside the wheel, laid out as in the checkout."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PATTERNS = (
    "Snakefile",
    "config.yaml",
    "docs/results/claims.tsv",
    "docs/results/leaderboard.tsv",
    "envs/wilnet.yaml",
    "profiles/*/config.yaml",
    "resources/datasets.yaml",
    "resources/kept_scores.tsv",
    "resources/sources.yaml",
    "resources/example/*.*",
    "resources/presets/*",
    "workflow/report/*",
    "workflow/rules/*.smk",
    "workflow/schemas/*",
    "workflow/scripts/*.py",
)


class PackageWorkflow(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":  # the checkout itself is the workflow
            return
        for pattern in PATTERNS:
            for path in Path(self.root).glob(pattern):
                inside = path.relative_to(self.root).as_posix()
                build_data["force_include"][str(path)] = f"wilnet/_workflow/{inside}"
