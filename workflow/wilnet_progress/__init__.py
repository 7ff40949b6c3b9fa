"""The one progress bar, for the command, for Python and for the study.

It is a package of its own because Snakemake loads wilnet's logger before a Snakefile has said which
copy of wilnet to use. It only writes to its stream, and replaces none. So whoever prints there
while it shows should do that inside `cleared`.
"""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from threading import Event, RLock, Thread
from typing import Any, NamedTuple, TextIO

TICK = 0.2  # seconds
_USUAL_COLUMNS, _WIDEST_BAR = 80, 20


class Status(NamedTuple):
    """What there is to show."""

    seconds: float
    text: str
    share: float = 0  # of the work that is done
    seconds_left: float | None = None
    note: str = ""  # it is printed once, and stays


def clock_time(seconds: float) -> str:
    """Write a duration as minutes and seconds."""
    return str(_tqdm().format_interval(seconds))


class Display:
    """A thread redraws it, so that its clock runs during long work. With no status, it hides."""

    delay = 2.0  # seconds before anything is shown

    def __init__(self, stream: TextIO, status: Callable[[], Status | None]) -> None:
        self._stream, self._status, self._note = stream, status, ""
        self._lock, self._is_closed, self._process = RLock(), Event(), os.getpid()
        self._clock = Thread(target=self._keep_ticking, name="wilnet-progress", daemon=True)
        self._clock.start()

    @contextmanager
    def cleared(self) -> Iterator[None]:
        """Keep the line free during a block."""
        if os.getpid() != self._process:  # a forked child may have inherited the lock as held
            yield
            return
        with self._lock:
            with suppress(OSError, ValueError):
                self._clear()
            yield

    def tick(self) -> None:
        """Show the status. A stream that is closed or full does not stop the work."""
        with self._lock, suppress(OSError, ValueError):
            if (status := self._status()) is None or status.seconds < self.delay:
                return
            if status.note != self._note:
                self._note = status.note
                self._clear()
                print(status.note, file=self._stream, flush=True)
            self._draw(status)

    def close(self) -> None:
        """Stop the thread, and leave nothing on a terminal."""
        self._is_closed.set()
        self._clock.join()

    def _keep_ticking(self) -> None:
        while not self._is_closed.wait(TICK):
            self.tick()

    def _clear(self) -> None:
        pass

    def _draw(self, status: Status) -> None:
        raise NotImplementedError


class Bar(Display):
    """One line that keeps changing. It is text in a notebook too, which so needs no widgets."""

    _bar: Any = None
    _shown = ""

    def close(self) -> None:
        super().close()
        bar, self._bar = self._bar, None
        if bar is not None:
            with suppress(OSError, ValueError):
                bar.close()
                if self._shown and self._stream.isatty():  # it may have echoed a ^C after the bar
                    self._stream.write(f"\r{' ' * (self._columns() + 2)}\r")
                self._stream.flush()
        self._shown = ""

    def _clear(self) -> None:
        if self._shown:
            self._shown = ""
            self._bar.clear()
            self._stream.flush()

    def _columns(self) -> int:
        """Return the width to draw in. It leaves room for a ^C, which would wrap the line."""
        with suppress(OSError, ValueError, AttributeError):
            if self._stream.isatty() and (size := os.get_terminal_size(self._stream.fileno())[0]):
                return max(1, size - 3)
        return _USUAL_COLUMNS - 3

    def _draw(self, status: Status) -> None:
        columns = self._columns()
        if self._bar is None:
            # It starts blank. Without `nrows`, tqdm hides on a terminal that reports no size.
            self._bar = _tqdm()(
                total=1, file=self._stream, leave=False, bar_format="{desc}", nrows=_USUAL_COLUMNS
            )
        if self._bar.disable:  # by the variable TQDM_DISABLE
            return
        times = clock_time(status.seconds)
        if status.seconds_left is not None:
            times += f", {clock_time(status.seconds_left)} left"
        # A narrow window cuts the end, so what matters most comes first.
        width = max(1, min(_WIDEST_BAR, columns // 4 - 3))
        self._bar.bar_format = f"{times} |{{bar:{width}}}| {{desc}}"
        self._bar.n, self._bar.ncols = status.share, columns
        self._bar.set_description_str(status.text, refresh=False)
        if (line := str(self._bar)) != self._shown:  # a notebook keeps all that it is sent
            self._shown = line
            self._bar.refresh()


@cache
def _tqdm() -> Any:
    """Return tqdm's class. Only work that lasts pays for its import."""
    from tqdm import tqdm

    class Unmonitored(tqdm):  # type: ignore[misc]
        monitor_interval = 0  # or else a thread outlives the bar

    Unmonitored.set_lock(RLock())  # its own lock would fix the start method of `multiprocessing`
    return Unmonitored
