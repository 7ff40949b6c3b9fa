"""Long work says which stage it is in: to the logger "wilnet", and to any display of progress.

Every job of the study depends on this file, so the display itself is in `progress.py`.
"""

import logging
from typing import Protocol

LOGGER = logging.getLogger("wilnet")
COMPILING = "Compiling, which happens once"


class Listener(Protocol):
    def stage(self, name: str) -> None: ...

    def step(self, name: str) -> None: ...

    def advance(self, share: float) -> None: ...


# A logging handler would not do: it would have to lower the level that the user has set.
LISTENERS: list[Listener] = []


def stage(name: str) -> None:
    """Begin a stage. Its name starts with a word such as "Reading"."""
    LOGGER.info(name)
    for listener in tuple(LISTENERS):
        listener.stage(name)


def step(name: str) -> None:
    """Begin a part of the current stage."""
    LOGGER.debug(name)
    for listener in tuple(LISTENERS):
        listener.step(name)


def advance(share: float) -> None:
    """Say what share of the current stage is done, where that is known."""
    for listener in tuple(LISTENERS):
        listener.advance(share)
