"""Find the parts of an experiment by name: `splits/known.py` defines the split `known`."""

import importlib
import pkgutil
from collections.abc import Iterable
from typing import Generic, TypeVar

Part = TypeVar("Part")


class Registry(Generic[Part]):
    """The parts in one package, which has a file for each. None is imported until it is used."""

    def __init__(self, package: str, folders: Iterable[str]) -> None:
        self._package = package
        self._loaded: dict[str, Part] = {}
        self.names = tuple(module.name for module in pkgutil.iter_modules(folders))

    def module(self, name: str) -> str:
        """Return the name of the module that holds a part."""
        return f"{self._package}.{name}"

    def __contains__(self, name: str) -> bool:
        return name in self.names

    def __getitem__(self, name: str) -> Part:
        if name not in self._loaded:
            self._loaded[name] = getattr(importlib.import_module(self.module(name)), name)
        return self._loaded[name]
