"""The command that the user typed, so that advice can repeat it with changes."""

import os
import shlex
import shutil
import sys
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

# `wilnet run` becomes Snakemake, and leaves its own words here.
VARIABLE = "WILNET_INVOCATION"
CONFIG = ("--config", "-C")
CONFIG_FILE = ("--configfile", "--configfiles")


@dataclass(frozen=True)
class Invocation:
    program: tuple[str, ...]
    arguments: tuple[str, ...]

    def __str__(self) -> str:
        return shlex.join([*self.program, *self.arguments])

    def adding(self, option: Sequence[str], value: str) -> "Invocation":
        """Add a value to an option, as naming the option again would drop its earlier values."""
        words, span = self._find(option)
        if span:
            words.insert(span.stop, value)
        else:
            end = words.index("--") if "--" in words else len(words)
            words[end:end] = [option[0], value]
        return replace(self, arguments=tuple(words))

    def without(self, words: Collection[str]) -> "Invocation":
        return replace(self, arguments=tuple(each for each in self.arguments if each not in words))

    def to_list_targets(self) -> "Invocation":
        """Return the `wilnet targets` command for the same config."""
        is_wilnet = self.program[-1] == "run"
        kept = ["demo"] if is_wilnet and self.arguments[:1] == ("demo",) else []
        for option in (("--directory", "-d"), CONFIG_FILE, CONFIG):
            words, span = self._find(option)
            kept += words[span] if span else []
        return Invocation(
            (*(self.program[:-1] if is_wilnet else ["wilnet"]), "targets"), tuple(kept)
        )

    def _find(self, option: Sequence[str]) -> tuple[list[str], slice | None]:
        """Return the words, and where in them the option's last use and its values are."""
        words = [
            part
            for word in self.arguments
            for part in (word.split("=", 1) if word.partition("=")[0] in option else [word])
        ]
        start = max((i for i, word in enumerate(words) if word in option), default=None)
        if start is None:
            return words, None
        later = (i for i in range(start + 1, len(words)) if words[i].startswith("-"))
        return words, slice(start, start + 2 if "-d" in option else next(later, len(words)))


def remember(arguments: Sequence[str]) -> None:
    """Keep the words of `wilnet run` for the Snakemake that this process becomes."""
    os.environ[VARIABLE] = shlex.join([*_program("wilnet"), "run", *arguments])


def typed() -> Invocation:
    """Return the command that started this Snakemake."""
    words = shlex.split(os.environ.get(VARIABLE, ""))
    if "run" not in words:
        return Invocation(_program("snakemake"), tuple(sys.argv[1:]))
    end = words.index("run") + 1
    return Invocation(tuple(words[:end]), tuple(words[end:]))


def _program(name: str) -> tuple[str, ...]:
    started = Path(sys.argv[0])
    if started.name == name:
        return (name if shutil.which(name) == str(started) else sys.argv[0],)
    # As by scripts/run, whose environment is not active in the user's shell.
    python = Path(sys.executable)
    is_here = python.is_relative_to(Path.cwd())
    return (str(python.relative_to(Path.cwd()) if is_here else python), "-m", name)
