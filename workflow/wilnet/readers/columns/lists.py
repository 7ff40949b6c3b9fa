"""Cells that hold several items: tags, labels or a vector."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from wilnet.data.spellings import is_missing

SEPARATORS = ";|,"
_BRACKETED = re.compile(
    r"(?s)(?:\w*(?:array|tensor|set)\(\s*|c(?=\())?[\[({](.*?)[\])}](?:(?:, \w+=[\w.'<]+)*\))?"
)
_QUOTED = re.compile(r"""'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)\"""")
_NUMPY_SCALAR = re.compile(r"np\.\w+\(([^()]*)\)")
_NUMERALS = re.compile(r"(?i)(?:[\d\s.+\-−e]|nan|none|null|inf)*")


def is_collection(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def inside_brackets(text: str) -> str | None:
    """Return what is inside a list as Python, NumPy, R, JSON or SQL print one, or else None."""
    found = _BRACKETED.fullmatch(_NUMPY_SCALAR.sub(r"\1", text.strip()))
    return found[1] if found else None


def separator_of(texts: Sequence[str]) -> str | None:
    """Return one separator for all cells, so that `Law, Ethics;Art` is two items."""
    texts = [_bare(text) for text in texts]
    for mark in SEPARATORS:
        if any(mark in text for text in texts):
            return mark
    return " " if all(map(_NUMERALS.fullmatch, texts)) else None


def named_separator(given: str) -> str | None:
    """Return the separator that the user gave, as itself or by a word."""
    return {"none": None, "space": " ", "tab": "\t"}.get(given, given)


def _bare(text: str) -> str:
    """Return what a separator has to split. Quoted items in brackets are apart already."""
    inside = inside_brackets(text)
    return text if inside is None else "" if _is_quoted(inside) else inside


def _is_quoted(inside: str) -> bool:
    return not _QUOTED.sub("", inside).strip(", \n\t")


def items_of(cell: Any, separator: str | None) -> list[Any] | None:
    """Return a cell's items, or None if it is blank. `[]` is a list of nothing."""
    if is_missing(cell) or (isinstance(cell, str) and not cell.strip()):
        return None
    if not isinstance(cell, str):
        return list(cell) if is_collection(cell) else [cell]
    inside = inside_brackets(cell)
    if inside is not None and _is_quoted(inside):
        return [single or double for single, double in _QUOTED.findall(inside)]
    text = cell if inside is None else inside
    parts = [text] if separator is None else text.split(separator.strip() or None)
    return [part.strip().strip("" if inside is None else "'\"") for part in parts if part.strip()]
