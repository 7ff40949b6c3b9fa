"""Standard output, which holds a command's result and nothing else."""

import os
import stat
import sys
from collections.abc import Iterable
from contextlib import suppress

from wilnet.support.progress import hide_progress


def print_text(text: str) -> None:
    print_bytes([text.encode()])  # UTF-8 whatever the locale


def print_bytes(chunks: Iterable[bytes]) -> None:
    if not _is_file():  # what goes into a pipe may come out on the terminal too
        hide_progress()
    sys.stdout.buffer.writelines(chunks)
    sys.stdout.buffer.flush()


def _is_file() -> bool:
    with suppress(OSError, ValueError):
        return stat.S_ISREG(os.fstat(sys.stdout.fileno()).st_mode)
    return False
