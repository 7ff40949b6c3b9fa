"""Atomic writes and checksums."""

import hashlib
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from wilnet.errors import WilnetError

PathLike = str | os.PathLike[str]


class DamagedFileError(WilnetError):
    """A file that wilnet stored earlier is cut or corrupt."""

    def __init__(self, path: PathLike, cause: object) -> None:
        super().__init__(f"{path} is cut or damaged ({cause}).")
        self.path = Path(path)


@contextmanager
def atomic_path(path: PathLike) -> Iterator[Path]:
    """Yield a temporary path that replaces `path` once the block has succeeded."""
    if Path(path).is_char_device() or Path(path).is_fifo():
        yield Path(path)  # /dev/null and pipes must be written to, not replaced
        return
    target = Path(path).expanduser().resolve()
    partial = target.with_name(f".{target.stem[:100]}.{os.getpid()}.part{target.suffix}")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield partial
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise WilnetError(
            f"Cannot write {path}: {error.strerror or error}. Choose another place or free space."
        ) from error


def is_among(path: PathLike, others: Iterable[PathLike]) -> bool:
    """Return whether a path names one of these files, by any spelling or link."""
    own = Path(path).expanduser()
    return any(
        own.resolve() == other.resolve()
        or (own.exists() and other.exists() and own.samefile(other))
        for other in (Path(each).expanduser() for each in others)
    )


def write_bytes(path: PathLike, content: bytes) -> None:
    with atomic_path(path) as partial:
        partial.write_bytes(content)


def write_text(path: PathLike, text: str) -> None:
    write_bytes(path, text.encode())


def sha256(path: PathLike) -> str:
    with open(path, "rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
