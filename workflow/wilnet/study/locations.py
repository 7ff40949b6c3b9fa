"""Where the workflow's own files are."""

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


def snakefile() -> str:
    """Return the path of the study's Snakefile, for `include:` or `module` in your own.

    Examples
    --------
    >>> snakefile().endswith("Snakefile")
    True
    """
    return str(workflow_root() / "Snakefile")


def find_input(path: str) -> str:
    """Return a path of the user's. The shipped example is also found from outside the checkout."""
    found = Path(path).expanduser()
    is_shipped = path.startswith("resources/example/") and (workflow_root() / path).exists()
    if is_shipped and not found.exists():
        return str(workflow_root() / path)
    return str(found.absolute() if path.startswith("-") else found)  # or it looks like an option


def given_files(**files: list[str]) -> dict[str, Any]:
    """Return the roles that have any file, each with its path or with the list of several."""
    return {role: paths if paths[1:] else paths[0] for role, paths in files.items() if paths}
