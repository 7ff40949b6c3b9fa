"""Share a terminal's last line between a progress bar and whatever else the process prints."""

import logging
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from typing import Any

# It is entered around each write. None stands for output that will not pass through Python.
Guard = Callable[[str | None], AbstractContextManager[None]]


def is_terminal(stream: Any) -> bool:
    try:
        return bool(stream.isatty())
    except (AttributeError, ValueError):  # there is no stream, or it is closed
        return False


def is_in_view(stream: Any) -> bool:
    """Tell whether a stream is a terminal, or the output of a Jupyter cell that is not captured."""
    is_cell = any(kind.__module__.startswith("ipykernel.") for kind in type(stream).__mro__)
    return is_cell or is_terminal(stream)


class _Guarded:
    """A text stream whose every use passes a guard."""

    def __init__(self, stream: Any, guard: Guard) -> None:
        self._stream, self._guard = stream, guard

    def write(self, text: str) -> int:
        with self._guard(text):
            return self._stream.write(text)

    def writelines(self, lines: Iterable[str]) -> None:
        for line in lines:
            self.write(line)

    def __getattr__(self, name: str) -> Any:
        # `input`, a debugger and a child process ask for these, and then write by themselves.
        if name in ("buffer", "fileno"):
            with self._guard(None):
                pass
        return getattr(self._stream, name)


@contextmanager
def guarded_streams(guard: Guard) -> Iterator[None]:
    """Guard standard error, standard output if it is in view, and their logging handlers."""
    handlers = [*logging.getLogger().handlers, *logging.getLogger("wilnet").handlers]
    with ExitStack() as stack:
        for name in ("stderr", "stdout")[: 1 + is_in_view(sys.stdout)]:
            stream = getattr(sys, name)
            places = [(each, "stream") for each in handlers if vars(each).get("stream") is stream]
            for owner, attribute in [(sys, name), *places]:
                stack.enter_context(_replaced(owner, attribute, _Guarded(stream, guard)))
        yield


@contextmanager
def _replaced(owner: object, name: str, value: object) -> Iterator[None]:
    usual = getattr(owner, name)
    setattr(owner, name, value)
    try:
        yield
    finally:
        if getattr(owner, name) is value:  # or else someone has redirected it since
            setattr(owner, name, usual)
