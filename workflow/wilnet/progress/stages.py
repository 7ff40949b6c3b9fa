"""Long work says which stage it is in: to the logger "wilnet", and to any display of progress.

Every job of the study depends on this file, so the display itself is in `display.py`.
"""

import logging
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from typing import Protocol

LOGGER = logging.getLogger("wilnet")
COMPILING = "Compiling, which happens once"


class Listener(Protocol):
    """It is told of each call of the functions below."""

    def making_way(self) -> AbstractContextManager[None]: ...

    def stage(self, name: str) -> None: ...

    def step(self, name: str) -> None: ...

    def advance(self, share: float) -> None: ...


# A logging handler would not do: it would have to lower the level that the user has set.
LISTENERS: list[Listener] = []


def stage(name: str) -> None:
    """Begin a stage. Its name starts with a word such as "Reading"."""
    _log(logging.INFO, name)
    for listener in tuple(LISTENERS):
        listener.stage(name)


def step(name: str) -> None:
    """Begin a part of the current stage."""
    _log(logging.DEBUG, name)
    for listener in tuple(LISTENERS):
        listener.step(name)


def advance(share: float) -> None:
    """Say what share of the current stage is done, where that is known."""
    for listener in tuple(LISTENERS):
        listener.advance(share)


@contextmanager
def making_way() -> Iterator[None]:
    """Keep any progress bar off its line, while a block prints whole lines."""
    with ExitStack() as stack:
        for listener in tuple(LISTENERS):
            stack.enter_context(listener.making_way())
        yield


def _log(level: int, name: str) -> None:
    if LOGGER.isEnabledFor(level):
        with making_way():
            LOGGER.log(level, name)
