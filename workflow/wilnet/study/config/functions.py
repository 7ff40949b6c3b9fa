"""Check a function of the user's before any job. Its source is read, and not imported."""

import ast
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from wilnet.errors import suggest
from wilnet.study.config.schema import ConfigError
from wilnet.study.fingerprint import find_module


def check_function(name: str, key: str) -> None:
    """Raise a `ConfigError` unless the module of a `module:function` can be found."""
    if not find_module(name.partition(":")[0]):
        raise ConfigError(key, f"the module of {name!r} is neither installed nor in {Path.cwd()}.")


def check_parameters(name: str, given: Iterable[str], place: str, skipped: int = 0) -> None:
    """Raise a `ConfigError` for a parameter that a function surely lacks.

    The first `skipped` of its parameters are not the config's to give.
    """
    module, _, function = name.partition(":")
    found = definitions_in(find_module(module))[1].get(function)
    if not isinstance(found, ast.FunctionDef) or found.decorator_list or found.args.kwarg:
        return
    positional = [each.arg for each in (*found.args.posonlyargs, *found.args.args)]
    names = [*positional[skipped:], *(each.arg for each in found.args.kwonlyargs)]
    for parameter in given:
        if parameter not in names:
            raise ConfigError(
                f"{place}.{parameter}",
                f"{name} has no such parameter.{suggest(parameter, names)} It takes: "
                f"{', '.join(names) or 'none'}.",
            )


def definitions_in(source: Path | None) -> tuple[str, dict[str, ast.FunctionDef | ast.ClassDef]]:
    """Return a module's docstring, and the functions and classes that it defines, by name."""
    try:
        return _parsed(source.read_bytes() if source else b"")
    except (OSError, SyntaxError, ValueError):  # a compiled module has no source
        return "", {}


@cache
def _parsed(source: bytes) -> tuple[str, dict[str, ast.FunctionDef | ast.ClassDef]]:
    tree = ast.parse(source)
    nodes = [node for node in tree.body if isinstance(node, ast.FunctionDef | ast.ClassDef)]
    return ast.get_docstring(tree) or "", {node.name: node for node in nodes}
