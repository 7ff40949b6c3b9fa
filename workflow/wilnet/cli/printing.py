"""Standard output holds a command's result and nothing else. Messages go to standard error."""

import errno
import io
import os
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stdout, suppress

from wilnet.progress.display import hide_progress
from wilnet.progress.stages import making_way
from wilnet.system.files import write_errors


def tell(*lines: object) -> None:
    """Print lines for the user, clear of the progress bar."""
    with making_way():
        print("".join(f"{line}\n" for line in lines), end="", file=sys.stderr)


def print_text(text: str) -> None:
    """Print a result."""
    print_bytes([text.encode()])  # UTF-8 whatever the locale


def print_bytes(chunks: Iterable[bytes]) -> None:
    """Print a result in pieces, and turn a failure to write it into an error."""
    if not _is_file():  # what goes into a pipe may come out on the terminal too
        hide_progress()
    with _output_errors():
        for chunk in chunks:
            rest = memoryview(chunk)
            while rest:  # without a buffer, a disk that fills up takes a part and raises no error
                rest = rest[sys.stdout.buffer.write(rest) :]
        sys.stdout.buffer.flush()


@contextmanager
def checked_printing() -> Iterator[None]:
    """Hold back what a block prints, and report a failure to write it, which argparse hides."""
    held = io.StringIO()
    try:
        with redirect_stdout(held):
            yield
    finally:
        if text := held.getvalue():
            if hasattr(sys.stdout, "buffer") or sys.stdout is None:
                print_text(text)
            else:  # as in a notebook
                print(text, end="")


@contextmanager
def _output_errors() -> Iterator[None]:
    with write_errors("to standard output"):
        if sys.stdout is None:
            raise OSError(errno.EBADF, "it is closed")
        try:
            yield
        except OSError:
            # Python would try the rest again on exit, and complain.
            with suppress(OSError, ValueError), open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), sys.stdout.fileno())
            raise


def _is_file() -> bool:
    with suppress(AttributeError, OSError, ValueError):
        return stat.S_ISREG(os.fstat(sys.stdout.fileno()).st_mode)
    return False
