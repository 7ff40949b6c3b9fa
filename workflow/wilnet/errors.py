"""The errors and warnings that wilnet addresses to its users."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from difflib import get_close_matches
from itertools import islice


class WilnetError(ValueError):
    """Bad input. The message names the cause and the remedy, so it needs no traceback."""


class WilnetWarning(UserWarning):
    """The input was accepted, but may not mean what its author intended."""


class ConvergenceWarning(WilnetWarning):
    """A solver stopped before it reached its tolerance."""


_RECORD: ContextVar[tuple[list[str], bool]] = ContextVar("warnings")


def warn(message: str, stacklevel: int = 1) -> None:
    """Raise a `WilnetWarning`, which `recorded_warnings` notes whatever the filters are."""
    record, is_silent = _RECORD.get(([], False))
    record.append(message)
    if not is_silent:
        warnings.warn(message, WilnetWarning, stacklevel=stacklevel + 1)


@contextmanager
def recorded_warnings(*, silent: bool = False) -> Iterator[list[str]]:
    record: list[str] = []
    token = _RECORD.set((record, silent))
    try:
        yield record
    finally:
        _RECORD.reset(token)


def quote_some(values: Iterable[object], limit: int = 5) -> str:
    """List the first few values for a message."""
    first = list(islice(values, limit + 1))
    shown = [repr(str(value)[:60]) for value in first[:limit]]
    return ", ".join(shown + ["..."] * (len(first) > limit))


def suggest(word: object, choices: Iterable[object]) -> str:
    """Return ' Did you mean ...?' when a choice is close to the word."""
    close = get_close_matches(str(word), [str(choice) for choice in choices], n=1)
    return f" Did you mean {close[0]!r}?" if close else ""


def count_of(number: int, noun: str, plural: str | None = None) -> str:
    """Write a count with its noun: '1 edge', '1,200 edges'."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"
