"""Long work says which stage it is in, to whoever listens."""

import logging

LOGGER = logging.getLogger("wilnet.stages")
COMPILING = "Compiling, which happens once"


def stage(name: str) -> None:
    LOGGER.info(name)


def step(name: str) -> None:
    """A part of the current stage."""
    LOGGER.debug(name)
