"""The errors and warnings that wilnet addresses to its users."""

import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from types import FrameType
from typing import Any

from wilnet.notices import Notice
from wilnet.progress.stages import making_way
from wilnet.wording import count_of, quote_some, suggest

__all__ = [
    "ConvergenceWarning",
    "ReliabilityWarning",
    "WilnetError",
    "WilnetWarning",
    "count_of",
    "quote_some",
    "recorded_notices",
    "recorded_warnings",
    "respelling",
    "spelt",
    "suggest",
    "warn",
]

_RECORD: ContextVar[tuple[Callable[[Notice], None], bool] | None] = ContextVar(
    "record", default=None
)
_RESPELL: ContextVar[Callable[[str], str]] = ContextVar("respell", default=str)


class _Noticed(Exception):
    """An exception that is made from a notice, or from plain text, and keeps it as `notice`."""

    def __init__(self, *arguments: object) -> None:
        self.notice = _as_notice(arguments[0] if arguments else "")
        super().__init__(*(spelt(a) if isinstance(a, str | Notice) else a for a in arguments))


class WilnetError(_Noticed, ValueError):
    """Bad input. The message names the cause and the remedy, so it needs no traceback."""


class WilnetWarning(_Noticed, UserWarning):
    """The input was accepted, but may not mean what its author intended."""


class ConvergenceWarning(WilnetWarning):
    """A solver stopped before it reached its tolerance."""


class ReliabilityWarning(WilnetWarning):
    """The labels are unlike the other nodes, or do not show that the answer beats guessing."""


def warn(
    message: Notice | str, stacklevel: int = 1, *, category: type[Warning] = WilnetWarning
) -> None:
    """Raise a warning at the user's own line. It is recorded whatever the filters say."""
    if recorder := _RECORD.get():
        keep, is_silent = recorder
        keep(_as_notice(message))
        if is_silent:
            return
    frame: FrameType | None = sys._getframe(stacklevel)
    while frame and frame.f_globals.get("__name__", "").startswith(("wilnet.", "functools")):
        frame, stacklevel = frame.f_back, stacklevel + 1
    warning = category(message if issubclass(category, WilnetWarning) else spelt(message))
    with making_way():
        warnings.warn(warning, stacklevel=stacklevel + 1)


def recorded_notices(*, silent: bool = False) -> AbstractContextManager[list[Notice]]:
    """Collect the notices that `warn` is given during a block. If `silent`, none is raised."""
    return _recorded(lambda notice: notice, silent)


def recorded_warnings(*, silent: bool = False) -> AbstractContextManager[list[str]]:
    """Collect the same as text."""
    return _recorded(spelt, silent)


def spelt(message: Notice | str) -> str:
    """Return a message as text, with its options named as the present user would write them."""
    return _RESPELL.get()(str(message))


@contextmanager
def respelling(respell: Callable[[str], str]) -> Iterator[None]:
    """Pass the text of all messages through a function of your own. wilnet itself never does."""
    token = _RESPELL.set(respell)
    try:
        yield
    finally:
        _RESPELL.reset(token)


@contextmanager
def _recorded(convert: Callable[[Notice], Any], silent: bool) -> Iterator[list[Any]]:
    record: list[Any] = []
    token = _RECORD.set((lambda notice: record.append(convert(notice)), silent))
    try:
        yield record
    finally:
        _RECORD.reset(token)


def _as_notice(message: object) -> Notice:
    return message if isinstance(message, Notice) else Notice("general.text", text=str(message))
