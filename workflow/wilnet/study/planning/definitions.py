"""Define each method in a line, from its docstrings."""

import ast
import re
from pathlib import Path
from typing import Any

from wilnet import methods
from wilnet.study.config.functions import definitions_in
from wilnet.study.fingerprint import find_module


def definition(entry: dict[str, Any]) -> str:
    """Return what a config's method is, with the parameters given to it and its reference.

    The source is read and not imported, so that no user's code runs in a shared process.
    """
    if "command" in entry:
        return f"It runs the command {entry['command']}"
    module, name = methods.locate(entry["method"])
    about_module, about_function = _docstrings(find_module(module), name)
    is_builtin = ":" not in entry["method"]
    has_own_file = is_builtin and name not in methods.NEURAL_METHODS
    summaries = [
        text.partition("\n\n")[0] for text in (about_module * has_own_file, about_function)
    ]
    settings = [f"{key} = {value}" for key, value in entry.get("params", {}).items()]
    settings += [
        f"{key} chosen by validation from {', '.join(map(str, values))}"
        for key, values in entry.get("tune", {}).items()
    ]
    reference = re.search(r"(?s)References\n-+\n(.*?)(\n\n|\Z)", about_function)
    parts = [
        *summaries,
        "" if is_builtin else f"Its code is {module}:{name}.",
        f"Run with {'; '.join(settings)}." if settings else "",
        f"Reference: {reference[1]}" if reference else "",
    ]
    return " ".join(" ".join(parts).split())


def _docstrings(source: Path | None, name: str) -> tuple[str, str]:
    about_module, nodes = definitions_in(source)
    return about_module, (name in nodes and ast.get_docstring(nodes[name])) or ""
