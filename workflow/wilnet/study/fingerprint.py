"""A hash of the source that a job runs, since Snakemake does not see edits to imported modules."""

import hashlib
import os
import re
import sys
from collections.abc import Iterator
from functools import cache
from importlib.machinery import PathFinder
from pathlib import Path

from wilnet.study.locations import PACKAGE

# A pattern is many times faster than `ast`, and this runs at every start of Snakemake.
_IMPORT = re.compile(
    r"^[ \t]*(?:from[ \t]+([\w.]+)[ \t]+)?import[ \t]+(\([^)]*\)|[^\n#;]+)", re.MULTILINE
)


@cache
def fingerprint(*modules: str) -> str:
    """Hash these modules, and all that they import from wilnet or from beside themselves."""
    digest = hashlib.sha256()
    for content in sorted(_read(path) for path in source_files(*modules)):
        digest.update(content)
    return digest.hexdigest()[:16]


def source_files(*modules: str) -> set[Path]:
    found: set[Path] = set()
    pending = [(name, name.partition(".")[0]) for name in modules]
    while pending:
        name, package = pending.pop()
        path = find_module(name, installed=name.partition(".")[0] == package)
        if path is not None and path not in found:
            found.add(path)
            pending += [(imported, package) for imported in _imported(name, path)]
    return found


def local_sources(*modules: str) -> tuple[set[Path], set[str]]:
    """Return the user's own files among these modules and their imports, and the libraries used."""
    files: set[Path] = set()
    libraries, pending = set(), list(modules)
    while pending:
        name = pending.pop()
        top = name.partition(".")[0]
        if top == "wilnet" or top in sys.stdlib_module_names:
            continue
        if not (path := find_module(name, installed=False)):
            libraries.add(top)
        elif path not in files:
            files.add(path)
            pending += _imported(name, path)
    return files, libraries


@cache
def find_module(name: str, *, installed: bool = True) -> Path | None:
    """A module's file, without importing it. Installed packages are searched only if asked."""
    top, *rest = name.split(".")
    if top == "wilnet":
        folders = [str(PACKAGE.parent)]
    else:
        folders = [folder for folder in sys.path if installed or "-packages" not in folder]
        folders = [] if top in sys.stdlib_module_names else [*folders, str(Path.cwd())]
    spec = None
    for part in (top, *rest):
        spec = PathFinder.find_spec(part, folders)
        if spec is None:
            return None
        folders = [os.path.join(folder, part) for folder in folders]
    return Path(spec.origin) if spec and spec.origin else None


@cache
def _read(path: Path) -> bytes:
    return path.read_bytes()


@cache
def _imported(module: str, path: Path) -> tuple[str, ...]:
    return tuple(_imports(module, path))


def _imports(module: str, path: Path) -> Iterator[str]:
    package = module.split(".") if path.stem == "__init__" else module.split(".")[:-1]
    for origin, listed in _IMPORT.findall(_read(path).decode(errors="replace")):
        names = [item.split()[0] for item in listed.strip("()").split(",") if item.strip()]
        if not origin:
            yield from names
            continue
        dots = len(origin) - len(origin.lstrip("."))
        parts = [*package[: len(package) - dots + 1], origin.lstrip(".")] if dots else [origin]
        base = ".".join(filter(None, parts))
        # wilnet's top level only re-exports; following it would tie every job to every file.
        if base != "wilnet":
            yield base
        yield from (f"{base}.{name}" for name in names)
