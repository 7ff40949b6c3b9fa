"""Where the workflow's own files are."""

from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

PACKAGE = Path(__file__).resolve().parent.parent
REPORT = PACKAGE / "output/report"  # the analyst's, whose style the study's shares


@cache
def workflow_root() -> Path:
    """The folder with the Snakefile: inside an installed package, or the checkout."""
    packaged = PACKAGE / "_workflow"
    return packaged if packaged.is_dir() else PACKAGE.parent.parent


def find_input(path: str) -> str:
    """A path of the user's. The shipped example is also found from outside the checkout."""
    found = Path(path).expanduser()
    is_shipped = path.startswith("resources/example/") and (workflow_root() / path).exists()
    return str(workflow_root() / path if is_shipped and not found.exists() else found)


def by_role(roles: Iterable[str], paths: Iterable[str]) -> dict[str, Any]:
    """A job's inputs by role. Those of `features`, `features 2` and so on are one list."""
    found: dict[str, list[str]] = {}
    for role, path in zip(roles, paths, strict=True):
        found.setdefault(role.partition(" ")[0], []).append(path)
    return {role: each if each[1:] else each[0] for role, each in found.items()}
