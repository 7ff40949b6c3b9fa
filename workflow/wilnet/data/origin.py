"""Where a network came from, for a report to say."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from wilnet.notices import Notice
from wilnet.options import InputOptions, is_h5ad


@dataclass(frozen=True)
class InputFile:
    """A file that was read, with its size and time of change as its `version`."""

    role: str
    name: str  # as it was given
    path: Path
    version: tuple[int, int] | None

    @property
    def is_unchanged(self) -> bool:
        return file_version(self.path) == self.version


@dataclass(frozen=True)
class Origin:
    """The call that read a dataset, its files, and the warnings that it raised."""

    arguments: dict[str, str] = field(default_factory=dict)  # as one would write them in Python
    files: list[InputFile] = field(default_factory=list)
    warnings: Sequence[Notice] = ()
    cells: Any = None  # the AnnData, or the path of the .h5ad file, that the graph came from

    def __getstate__(self) -> dict[str, Any]:
        """A copy or a pickle leaves cells in memory behind, as they may be huge."""
        return vars(self) | {"cells": self.cells if isinstance(self.cells, Path) else None}

    @classmethod
    def of(cls, inputs: Mapping[str, Any], options: InputOptions) -> "Origin":
        """Return the origin of these arguments, with the files' versions as they are now."""
        given = {key: value for key, value in inputs.items() if value is not None} | options.given()
        files = [
            InputFile(role, str(each), path, file_version(path))
            for role in (*inputs, "features", "only")
            for value in [given.get(role)]
            for each in (value[:1000] if isinstance(value, list | tuple) else [value])
            if isinstance(each, str | os.PathLike) and os.path.isfile(os.path.expanduser(each))
            for path in [Path(each).expanduser().absolute()]
        ]
        graph = inputs["graph"]
        cells = files[0].path if files and is_h5ad(graph, options.format) else None
        arguments = {key: _written(value) for key, value in given.items()}
        return cls(arguments, files, cells=graph if hasattr(graph, "obsp") else cells)


def _written(value: Any) -> str:
    """Return an argument as one would write it in Python. Data in memory is only named."""
    if isinstance(value, os.PathLike):
        return repr(os.fspath(value))
    if isinstance(value, list | tuple) and len(value) <= 10:
        return f"[{', '.join(map(_written, value))}]"
    name = value.__name__ if isinstance(value, type) else f"<{type(value).__name__}>"
    return repr(value) if isinstance(value, str | int | float) and len(repr(value)) < 300 else name


def file_version(path: Path) -> tuple[int, int] | None:
    """Return a file's size and time of change, or None if there is no such file."""
    return (path.stat().st_size, path.stat().st_mtime_ns) if path.is_file() else None
