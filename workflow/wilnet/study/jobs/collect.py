"""Check one method's score files, and join them into one file that carries a checksum."""

import gzip
from pathlib import Path

from wilnet.support.files import DamagedFileError, write_bytes


def run(*, scores: list[str], rows: int, collected: str) -> None:
    """Join the files, each of which must hold so many rows."""
    joined: list[bytes] = []
    for path in scores:
        content = Path(path).read_bytes()
        lines = content.splitlines(keepends=True)
        widths = {line.count(b"\t") for line in lines}
        if (
            len(lines) != rows + 1
            or len(widths) != 1
            or not content.endswith(b"\n")
            or b"\0" in content
        ):
            raise DamagedFileError(path, f"it should hold {rows} whole rows")
        joined += lines[1:] if joined else lines
    write_bytes(collected, gzip.compress(b"".join(joined), compresslevel=1, mtime=0))
