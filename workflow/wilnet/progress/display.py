"""Show the stage and the elapsed time of work that lasts: as a tqdm bar, or as plain lines."""

import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import cache, wraps
from threading import Event, Lock, RLock, Thread
from time import monotonic
from typing import Any, TypeVar, cast

from wilnet.checks import check_switch
from wilnet.progress import stages
from wilnet.progress.streams import guarded_streams, is_in_view, is_terminal

Method = TypeVar("Method", bound=Callable[..., Any])

BAR_DELAY, LINE_DELAY = 2.0, 5.0  # seconds before anything is shown
TICK, SECONDS_BETWEEN_LINES = 0.2, 30.0
_USUAL_COLUMNS, _WIDEST_BAR = 80, 20
# The stages of each task, up to its result.
PLANS = {
    "predict": ("Reading", "Predicting"),
    "estimate": ("Reading", "Estimating"),
    "rank": ("Reading", "Ranking"),
    "compare": ("Reading", "Testing"),
    "suggest": ("Reading", "Choosing"),
    "score": ("Reading", "Scoring"),
    "inspect": ("Reading", "Counting"),
}
_IN_USE = Lock()  # a process has one standard error, so it has one display


@contextmanager
def showing_progress(
    progress: bool | None, plan: Sequence[str], *, or_lines: bool = False
) -> Iterator[None]:
    """Show the progress of a block through the stages of its `plan`, of which the first begins.

    With `progress=None`, there is a bar only on a terminal or in a notebook. Elsewhere there are
    plain lines if `or_lines` is set. Where blocks nest or overlap, the first one decides.
    """
    check_switch("progress", progress)
    if not _IN_USE.acquire(blocking=False):
        yield
        return
    with ExitStack() as stack:
        stack.callback(_IN_USE.release)
        if sys.stderr is not None:
            if progress or (progress is None and _is_watched()):
                stack.enter_context(_Bar(plan).running())
            elif progress is None and or_lines:
                stack.enter_context(_Lines(plan).running())
        stages.stage(plan[0])
        yield


def with_progress(stage: str) -> Callable[[Method], Method]:
    """Show the progress of a result's method, as the call that made the result was asked to."""

    def decorate(method: Method) -> Method:
        @wraps(method)
        def call(self: Any, *arguments: Any, **keywords: Any) -> Any:
            with showing_progress(self.shows_progress, [stage]):
                return method(self, *arguments, **keywords)

        return cast(Method, call)

    return decorate


def hide_progress() -> None:
    """Leave the terminal to the user, or to another program, until the next stage, step or line."""
    for display in tuple(stages.LISTENERS):
        if isinstance(display, _Bar):
            with display.making_way(None):
                pass


def _is_watched() -> bool:
    # The workers of a parallel search would all draw on one line.
    processes = sys.modules.get("multiprocessing")
    is_worker = processes is not None and processes.parent_process() is not None
    return not is_worker and is_in_view(sys.stderr)


class _Display:
    """It follows the stages, and is drawn by a thread of its own, so that its clock never stops."""

    def __init__(self, plan: Sequence[str], delay: float) -> None:
        self._plan, self._delay, self._stream = list(plan), delay, sys.stderr
        self._started, self._lock = monotonic(), RLock()
        self._stage, self._step = plan[0], ""
        self._stages_done, self._share = 0, 0.0
        self._notes: dict[str, bool] = {}  # whether each has been shown

    def stage(self, name: str) -> None:
        with self._lock:
            self._stage, self._step = name, ""
            if name in self._plan[self._stages_done + 1 :]:
                self._stages_done, self._share = self._plan.index(name), 0.0

    def step(self, name: str) -> None:
        with self._lock:
            if name == stages.COMPILING:  # nothing says when that ends, so it is no label
                self._notes.setdefault(f"{name}.", False)
            else:
                self._step = name

    def advance(self, share: float) -> None:
        self._share = max(self._share, share)

    def tick(self) -> None:
        # A stream that is closed or full must not stop the work.
        with self._lock, suppress(OSError, ValueError):
            if (seconds := monotonic() - self._started) >= self._delay:
                self._draw(seconds)

    @contextmanager
    def running(self) -> Iterator[None]:
        done = Event()

        def keep_ticking() -> None:
            while not done.wait(TICK):
                self.tick()

        clock = Thread(target=keep_ticking, name="wilnet-progress", daemon=True)
        with ExitStack() as stack:
            stages.LISTENERS.append(self)
            stack.callback(stages.LISTENERS.remove, self)
            clock.start()
            stack.callback(clock.join)
            stack.callback(done.set)
            yield

    def _label(self) -> str:
        label = f"{self._stage}: {self._step}" if self._step else self._stage
        return "".join(each if each.isprintable() else "?" for each in label)  # it has users' text

    def _new_notes(self) -> list[str]:
        new = [note for note, is_shown in self._notes.items() if not is_shown]
        self._notes = dict.fromkeys(self._notes, True)
        return new

    def _draw(self, seconds: float) -> None:
        raise NotImplementedError


class _Lines(_Display):
    """For a file or a pipe: a line for each stage, and further ones while it lasts."""

    def __init__(self, plan: Sequence[str]) -> None:
        super().__init__(plan, LINE_DELAY)
        self._last_stage, self._last_time = "", 0.0

    def _draw(self, seconds: float) -> None:
        lines = self._new_notes()
        if self._stage != self._last_stage or seconds >= self._last_time + SECONDS_BETWEEN_LINES:
            self._last_stage, self._last_time = self._stage, seconds
            lines.append(f"{self._label()} ({seconds:.0f} s)...")
        for line in lines:
            self._stream.write(f"{line}\n")
            self._stream.flush()


class _Bar(_Display):
    """One line that keeps changing, makes way for other output, and is gone at the end.

    It is text in a notebook too, which so needs no widgets.
    """

    def __init__(self, plan: Sequence[str]) -> None:
        super().__init__(plan, BAR_DELAY)
        self._bar: Any = None
        self._process = os.getpid()
        self._shown = ""
        self._is_hidden = self._is_mid_line = False

    def stage(self, name: str) -> None:
        if os.getpid() == self._process:
            super().stage(name)
            self._is_hidden = False

    def step(self, name: str) -> None:
        if os.getpid() == self._process:
            super().step(name)
            self._is_hidden = False

    @contextmanager
    def running(self) -> Iterator[None]:
        with ExitStack() as stack:
            stack.enter_context(guarded_streams(self.making_way))
            stack.callback(self._close)
            stack.enter_context(super().running())
            yield

    @contextmanager
    def making_way(self, text: str | None) -> Iterator[None]:
        """Clear the line for other text, and stay away until that has ended its own line."""
        if os.getpid() != self._process:  # a forked child may have inherited the lock as held
            yield
            return
        with self._lock:
            if text != "" and self._shown:
                self._shown = ""
                self._bar.clear()
                self._stream.flush()
            if text is None:
                self._is_hidden = True
            elif text:
                self._is_hidden, self._is_mid_line = False, not text.endswith("\n")
            yield

    def _draw(self, seconds: float) -> None:
        if self._is_hidden or self._is_mid_line:
            return
        for note in self._new_notes():
            with self.making_way("\n"):
                self._stream.write(f"{note}\n")
        tqdm, columns, count = _tqdm(), _columns(self._stream), len(self._plan)
        if self._bar is None:
            self._bar = tqdm(
                total=count,
                file=self._stream,
                leave=False,
                bar_format="{desc}",  # nothing is drawn as yet
                ncols=columns,
                nrows=_USUAL_COLUMNS,  # tqdm draws nothing on a terminal that reports no size
            )
        if self._bar.disable:  # by the variable TQDM_DISABLE
            return
        # A narrow window cuts the end, so what matters most comes first.
        width = max(1, min(_WIDEST_BAR, columns // 4 - 3))
        place = f"{self._stages_done + 1}/{count} " * (count > 1 and columns > 40)
        self._bar.bar_format = f"{tqdm.format_interval(seconds)} |{{bar:{width}}}| {{desc}}"
        self._bar.n, self._bar.ncols = self._stages_done + self._share, columns
        self._bar.set_description_str(place + self._label(), refresh=False)
        if (line := str(self._bar)) != self._shown:  # a notebook keeps all that it is sent
            self._shown = line
            self._bar.refresh()

    def _close(self) -> None:
        with self._lock, suppress(OSError, ValueError):
            if self._bar is None:
                return
            was_shown, self._shown = self._shown, ""
            if self._is_mid_line:  # closing returns to the start of the line
                self._stream.write("\n")
            self._bar.close()
            if was_shown and is_terminal(self._stream):  # it may have echoed a ^C after the bar
                self._stream.write(f"\r{' ' * (_columns(self._stream) + 2)}\r")
            self._stream.flush()


def _columns(stream: Any) -> int:
    """Return the width to draw in. It leaves room for a ^C, which would otherwise wrap the line."""
    with suppress(OSError, ValueError, AttributeError):
        if is_terminal(stream) and (columns := os.get_terminal_size(stream.fileno()).columns):
            return max(1, columns - 3)
    return _USUAL_COLUMNS - 3


@cache
def _tqdm() -> Any:
    """Return tqdm's class. Only work that lasts pays for its import."""
    from tqdm import tqdm

    class Bar(tqdm):  # type: ignore[misc]
        monitor_interval = 0  # or else a thread outlives the bar

    Bar.set_lock(RLock())  # its own lock would fix the start method of `multiprocessing`
    return Bar
