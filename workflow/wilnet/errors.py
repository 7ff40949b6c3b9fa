"""The errors and warnings that wilnet addresses to its users."""

import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from difflib import get_close_matches
from itertools import islice
from types import FrameType


class WilnetError(ValueError):
    """Bad input. The message names the cause and the remedy, so it needs no traceback."""

    def __init__(self, *arguments: object) -> None:
        super().__init__(*(spelt(each) if isinstance(each, str) else each for each in arguments))


class WilnetWarning(UserWarning):
    """The input was accepted, but may not mean what its author intended."""


class ConvergenceWarning(WilnetWarning):
    """A solver stopped before it reached its tolerance."""


class ReliabilityWarning(WilnetWarning):
    """The labels are unlike the other nodes, or do not show that the answer beats guessing."""


_RECORD: ContextVar[tuple[list[str], bool]] = ContextVar("warnings")
_SPELLING: ContextVar[Callable[[str], str]] = ContextVar("spelling", default=str)


def warn(message: str, stacklevel: int = 1, *, category: type[Warning] = WilnetWarning) -> None:
    """Raise a warning at the user's own line. `recorded_warnings` notes it whatever the filters."""
    record, is_silent = _RECORD.get(([], False))
    record.append(message := spelt(message))
    frame: FrameType | None = sys._getframe(stacklevel)
    while frame and frame.f_globals.get("__name__", "").startswith(("wilnet.", "functools")):
        frame, stacklevel = frame.f_back, stacklevel + 1
    if not is_silent:
        warnings.warn(message, category, stacklevel=stacklevel + 1)


def spelt(message: str) -> str:
    """Return a message with its options named as the present user would write them."""
    return _SPELLING.get()(message)


@contextmanager
def respelling(respell: Callable[[str], str]) -> Iterator[None]:
    """Pass all messages through a function. They are written with the command's flags."""
    token = _SPELLING.set(respell)
    try:
        yield
    finally:
        _SPELLING.reset(token)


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
