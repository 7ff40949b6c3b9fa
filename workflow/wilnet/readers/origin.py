"""Where a network came from, for a report to say."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from wilnet.options import InputOptions
from wilnet.readers.unused import asked
from wilnet.support.files import sha256


@dataclass(frozen=True)
class InputFile:
    role: str
    name: str  # as it was given
    path: Path
    version: tuple[int, int] | None

    def checksum(self) -> str | None:
        """None if it is no longer the file that was read."""
        return sha256(self.path) if _version(self.path) == self.version else None


@dataclass
class Origin:
    arguments: dict[str, str] = field(default_factory=dict)  # as one would write them in Python
    files: list[InputFile] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, inputs: Mapping[str, Any], options: InputOptions, warnings: list[str]) -> "Origin":
        given = {key: value for key, value in inputs.items() if value is not None} | asked(options)
        files = [
            InputFile(role, str(each), path, _version(path))
            for role in (*inputs, "features", "only")
            for value in [given.get(role)]
            for each in (value[:20] if isinstance(value, list | tuple) else [value])
            if isinstance(each, str | os.PathLike) and os.path.isfile(os.path.expanduser(each))
            for path in [Path(each).expanduser().absolute()]
        ]
        return cls({key: _written(value) for key, value in given.items()}, files, warnings)


def _written(value: Any) -> str:
    """Data in memory is only named."""
    if isinstance(value, os.PathLike):
        return repr(os.fspath(value))
    if isinstance(value, list | tuple) and len(value) <= 10:
        return f"[{', '.join(map(_written, value))}]"
    is_short = isinstance(value, str | int | float) and len(repr(value)) < 300
    return repr(value) if is_short else f"<{type(value).__name__}>"


def _version(path: Path) -> tuple[int, int] | None:
    return (path.stat().st_size, path.stat().st_mtime_ns) if path.is_file() else None
