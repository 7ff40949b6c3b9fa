"""Define each method in a line, from its docstrings."""

import ast
import re
from pathlib import Path
from typing import Any

from wilnet import methods
from wilnet.study.fingerprint import find_module


def definition(entry: dict[str, Any]) -> str:
    """Return what a config's method is, with the parameters given to it and its reference.

    The source is read and not imported, so that no user's code runs in a shared process.
    """
    module, name = methods.locate(entry["method"])
    about_module, about_function = _docstrings(find_module(module), name)
    is_builtin = ":" not in entry["method"]
    summaries = [text.partition("\n\n")[0] for text in (about_module * is_builtin, about_function)]
    settings = [f"{key} = {value}" for key, value in entry.get("params", {}).items()]
    settings += [
        f"{key} chosen by cross-validation from {', '.join(map(str, values))}"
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
    try:
        tree = ast.parse(source.read_bytes() if source else "")
    except (OSError, SyntaxError, ValueError):  # a compiled module has no source
        return "", ""
    found = [
        ast.get_docstring(node) or ""
        for node in tree.body
        if isinstance(node, ast.FunctionDef | ast.ClassDef) and node.name == name
    ]
    return ast.get_docstring(tree) or "", "".join(found[-1:])
