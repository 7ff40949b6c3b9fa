"""The command that the user typed, so that advice can repeat it."""

import os
import shlex
import shutil
import sys
from collections.abc import Sequence
from pathlib import Path

# `wilnet run` becomes Snakemake, and leaves its own words here.
VARIABLE = "WILNET_INVOCATION"


def remember(arguments: Sequence[str]) -> None:
    """Keep the words of `wilnet run` for the Snakemake that this process becomes."""
    os.environ[VARIABLE] = shlex.join([*_program("wilnet"), "run", *arguments])


def typed() -> str:
    """Return the command that started this Snakemake."""
    return os.environ.get(VARIABLE) or shlex.join([*_program("snakemake"), *sys.argv[1:]])


def _program(name: str) -> tuple[str, ...]:
    started = Path(sys.argv[0])
    if started.name == name:
        return (name if shutil.which(name) == str(started) else sys.argv[0],)
    # As by scripts/run, whose environment is not active in the user's shell.
    python = Path(sys.executable)
    is_here = python.is_relative_to(Path.cwd())
    return (str(python.relative_to(Path.cwd()) if is_here else python), "-m", name)
