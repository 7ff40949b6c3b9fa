"""Atomic writes and checksums."""

import errno
import os
import shutil
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from wilnet.errors import WilnetError, warn
from wilnet.notices import Notice

PathLike = str | os.PathLike[str]


class DamagedFileError(WilnetError):
    """A file that wilnet stored earlier is cut or corrupt."""

    def __init__(self, path: PathLike, cause: object) -> None:
        super().__init__(f"{path} is cut or damaged ({cause}).")
        self.path = Path(path)


@contextmanager
def atomic_path(path: PathLike) -> Iterator[Path]:
    """Yield a temporary path that replaces `path` once the block has succeeded.

    A file that is replaced keeps its permissions and its owner, and a symbolic link to it stays a
    link. Its other hard links keep the old content, as they may be backups.
    """
    given = Path(path).expanduser()
    with write_errors(path):
        if given.is_char_device() or given.is_fifo():
            yield given  # /dev/null and pipes must be written to, not replaced
            return
        target = Path(os.path.realpath(given))
        name = f".{target.stem[:40]}.{os.urandom(4).hex()}.part{target.suffix}"
        partial = target.with_name(name)
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            if os.path.lexists(target):
                _create_like(target, partial)
            yield partial
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)


@contextmanager
def write_errors(destination: PathLike) -> Iterator[None]:
    """Turn a failure to write into an error that names the destination and the cause."""
    try:
        yield
    except BrokenPipeError:  # the reader has seen enough, as `head` does
        raise
    except OSError as error:
        remedy = "change its permissions" if isinstance(error, PermissionError) else "free space"
        raise WilnetError(
            Notice(
                "output.cannot_write",
                destination=destination,
                cause=error.strerror or error,
                remedy=remedy,
            )
        ) from error


def _create_like(target: Path, partial: Path) -> None:
    """Create an empty file with the target's permissions, so that no content is ever exposed."""
    old = target.stat()
    if not os.access(target, os.W_OK):  # renaming would get round the protection
        raise PermissionError(errno.EACCES, "it is read-only")
    partial.touch(0o600, exist_ok=False)
    if hasattr(os, "chown"):
        # Only root may give a file away, but any member of a group may choose that group.
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with suppress(OSError):
                os.chown(partial, owner, group)
    new = partial.stat()
    with suppress(OSError):  # some file systems have no permissions
        if new.st_gid == old.st_gid:
            shutil.copystat(target, partial)  # with access control lists, on Linux
            os.utime(partial)
        else:
            # The new group gets only what everybody had.
            of_group = (old.st_mode & stat.S_IRWXO) << 3
            partial.chmod(stat.S_IMODE(old.st_mode) & ~stat.S_IRWXG | of_group)
    if (new.st_uid, new.st_gid) != (old.st_uid, old.st_gid):
        warn(Notice("output.owner_lost", path=target))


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
    """Return a file's checksum."""
    import hashlib  # it loads OpenSSL, which the command's start should not wait for

    with open(path, "rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
