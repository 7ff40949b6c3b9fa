"""Show the stage and the elapsed time of work that lasts: as a bar, or as plain lines."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from functools import wraps
from threading import Lock
from time import monotonic
from typing import Any, TypeVar, cast

from wilnet.checks import check_switch
from wilnet.progress import stages
from wilnet_progress import Bar, Display, Status

Method = TypeVar("Method", bound=Callable[..., Any])

SECONDS_BETWEEN_LINES = 30.0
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
        is_bar = progress or (progress is None and _is_watched())
        if sys.stderr is not None and (is_bar or (progress is None and or_lines)):
            follower = _Follower(plan, as_bar=bool(is_bar))
            stack.callback(follower.display.close)
            stages.LISTENERS.append(follower)
            stack.callback(stages.LISTENERS.remove, follower)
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
    """Leave the terminal to the user, or to another program, until the next stage or step."""
    for follower in tuple(stages.LISTENERS):
        if isinstance(follower, _Follower) and isinstance(follower.display, Bar):
            with follower.making_way():
                follower.is_hidden = True


def _is_watched() -> bool:
    """Return whether standard error is a terminal, or a Jupyter cell that is not captured."""
    # The workers of a parallel search would all draw on one line.
    processes = sys.modules.get("multiprocessing")
    if processes is not None and processes.parent_process() is not None:
        return False
    if any(kind.__module__.startswith("ipykernel.") for kind in type(sys.stderr).__mro__):
        return True
    with suppress(AttributeError, ValueError):  # there is no stream, or it is closed
        return sys.stderr.isatty()
    return False


class _Follower:
    """It follows the stages, and tells its display how far the work has come."""

    def __init__(self, plan: Sequence[str], *, as_bar: bool) -> None:
        self._plan, self._started = list(plan), monotonic()
        self._stage, self._step, self._note = plan[0], "", ""
        self._stages_done, self._share = 0, 0.0
        self._last_line = "", 0.0  # its stage and its time
        self.is_hidden = False
        self.display = (
            Bar(sys.stderr, self._for_bar) if as_bar else Lines(sys.stderr, self._for_log)
        )

    def stage(self, name: str) -> None:
        self._stage, self._step, self.is_hidden = name, "", False
        if name in self._plan[self._stages_done + 1 :]:
            self._stages_done, self._share = self._plan.index(name), 0.0

    def step(self, name: str) -> None:
        self.is_hidden = False
        if name == stages.COMPILING:  # nothing says when that ends, so it is no label
            self._note = f"{name}."
        else:
            self._step = name

    def advance(self, share: float) -> None:
        self._share = max(self._share, share)

    def making_way(self) -> AbstractContextManager[None]:
        return self.display.cleared()

    def _for_bar(self) -> Status | None:
        if self.is_hidden:
            return None
        count = len(self._plan)
        place = f"{self._stages_done + 1}/{count} " if count > 1 else ""
        share = (self._stages_done + self._share) / count
        return Status(monotonic() - self._started, place + self._label(), share, note=self._note)

    def _for_log(self) -> Status | None:
        """Return a status for each stage, and further ones while it lasts."""
        seconds, (last_stage, last_time) = monotonic() - self._started, self._last_line
        is_due = self._stage != last_stage or seconds >= last_time + SECONDS_BETWEEN_LINES
        if seconds < Lines.delay or not is_due:
            return None
        self._last_line = self._stage, seconds
        return Status(seconds, self._label(), note=self._note)

    def _label(self) -> str:
        label = f"{self._stage}: {self._step}" if self._step else self._stage
        return "".join(each if each.isprintable() else "?" for each in label)  # it has users' text


class Lines(Display):
    """What a file or a pipe gets in place of the bar."""

    delay = 5.0

    def _draw(self, status: Status) -> None:
        self._stream.write(f"{status.text} ({status.seconds:.0f} s)...\n")
        self._stream.flush()
