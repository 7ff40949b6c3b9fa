"""The study's tqdm bar."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from threading import Event, RLock, Thread
from typing import Any, NamedTuple, TextIO

DELAY, TICK = 2.0, 0.5  # seconds
_USUAL_COLUMNS = 80


class Status(NamedTuple):
    seconds: float
    stage: str
    done: int = 0
    total: int = 0
    seconds_left: float | None = None


def clock_time(seconds: float) -> str:
    from tqdm import tqdm

    return str(tqdm.format_interval(seconds))


class Bar:
    """A thread redraws it, so that its clock runs during a long job. With no status, it hides."""

    def __init__(self, stream: TextIO, status: Callable[[], Status | None]) -> None:
        self._stream, self._status = stream, status
        self._bar: Any = None
        self._lock, self._is_closed = RLock(), Event()
        self._clock = Thread(target=self._keep_ticking, name="wilnet-progress", daemon=True)
        self._clock.start()

    @contextmanager
    def cleared(self) -> Iterator[None]:
        """Keep the line free during a block."""
        with self._lock:
            if self._bar is not None:
                self._bar.clear()
                self._stream.flush()
            yield

    def tick(self) -> None:
        with self._lock, suppress(OSError, ValueError):
            if (status := self._status()) is not None and status.seconds >= DELAY:
                self._draw(status)

    def close(self) -> None:
        self._is_closed.set()
        self._clock.join()
        if self._bar is not None:
            with suppress(OSError, ValueError):
                self._bar.close()
                self._stream.write(f"\r{' ' * (self._columns() + 2)}\r")  # and any ^C after it
                self._stream.flush()
            self._bar = None

    def _keep_ticking(self) -> None:
        while not self._is_closed.wait(TICK):
            self.tick()

    def _columns(self) -> int:
        """Return the width to draw in, which leaves room for a ^C."""
        with suppress(OSError):
            return max(1, (os.get_terminal_size(self._stream.fileno())[0] or _USUAL_COLUMNS) - 3)
        return _USUAL_COLUMNS - 3

    def _draw(self, status: Status) -> None:
        from tqdm import tqdm

        columns = self._columns()
        if self._bar is None:

            class Unmonitored(tqdm):  # type: ignore[misc]
                monitor_interval = 0  # or else a thread outlives the bar

            # It starts blank. Without `nrows`, tqdm hides on a terminal that reports no size.
            self._bar = Unmonitored(
                file=self._stream, leave=False, bar_format="{desc}", nrows=_USUAL_COLUMNS
            )
        if self._bar.disable:  # by the variable TQDM_DISABLE
            return
        times = clock_time(status.seconds)
        if status.seconds_left is not None:
            times += f", {clock_time(status.seconds_left)} left"
        count = f"{status.done:,}/{status.total:,} jobs: " if status.total else ""
        # A narrow window cuts the end, so what matters most comes first.
        self._bar.bar_format = f"{times} |{{bar:{max(3, min(30, columns - 55))}}}| {{desc}}"
        self._bar.n, self._bar.total, self._bar.ncols = status.done, status.total or 1, columns
        self._bar.set_description_str(f"{count}{status.stage}".removesuffix(": "))
