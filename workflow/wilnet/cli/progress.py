"""Show the stage that long work is in."""

import logging
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event, Thread

from wilnet.support.stages import COMPILING, LOGGER

_PATIENCE, _PATIENCE_IN_A_LOG = 1, 10  # seconds


class _Status(logging.Handler):
    """On a terminal, one line that keeps changing. Elsewhere, a line for each slow stage."""

    def __init__(self) -> None:
        super().__init__()
        self._stage = self._step = self._shown = ""
        self._started, self._has_compiled = time.monotonic(), False

    def emit(self, record: logging.LogRecord) -> None:
        if record.msg == COMPILING and not self._has_compiled:
            self._has_compiled = True
            self.clear()
            print(f"{COMPILING}.", file=sys.stderr)
        elif record.levelno == logging.INFO:
            self._stage, self._step = record.msg, ""
        else:
            self._step = f": {record.msg}"

    def refresh(self) -> None:
        seconds = time.monotonic() - self._started
        if sys.stderr.isatty() and seconds > _PATIENCE:
            self.clear()
            self._shown = f"{self._stage}{self._step} ({seconds:.0f} s)"[:79]
            print(self._shown, end="", file=sys.stderr, flush=True)
        elif seconds > _PATIENCE_IN_A_LOG and self._shown != self._stage:
            self._shown = self._stage
            print(f"{self._stage}...", file=sys.stderr)

    def clear(self) -> None:
        if sys.stderr.isatty() and self._shown:
            print(f"\r{' ' * len(self._shown)}\r", end="", file=sys.stderr, flush=True)


@contextmanager
def showing_progress() -> Iterator[None]:
    status, done = _Status(), Event()

    def tick() -> None:
        while not done.wait(0.25):
            status.refresh()

    LOGGER.setLevel(logging.DEBUG)
    LOGGER.addHandler(status)
    clock = Thread(target=tick, daemon=True)
    clock.start()
    try:
        yield
    finally:
        done.set()
        clock.join()
        status.clear()
        LOGGER.removeHandler(status)
        LOGGER.setLevel(logging.NOTSET)
