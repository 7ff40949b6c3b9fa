"""Check one method's score files, and join them into one file that carries a checksum."""

import csv
import gzip
import io
from pathlib import Path

from wilnet.study.experiment import Entry
from wilnet.study.kept_scores import Row, kept_rows
from wilnet.system.files import DamagedFileError, write_bytes


def run(*, scores: list[str], rows: int, kept: list[str], reused: Entry, collected: str) -> None:
    """Join the files, each of which must hold so many rows, and add any that are `kept`.

    `reused` has the `replicates` to take from there, and the `points` with their identities.
    """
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
    table = b"".join(joined)
    if reused:
        table = _with_kept_rows(table, Path(kept[0]), reused)
    write_bytes(collected, gzip.compress(table, compresslevel=1, mtime=0))


def _with_kept_rows(table: bytes, kept: Path, reused: Entry) -> bytes:
    """Return a table with the kept rows before its own. Those have the column `kept_from`."""
    rows: list[Row] = []
    for replicate in reused["replicates"]:
        for point in reused["points"]:
            place = {key: value for key, value in point.items() if key != "identity"}
            rows.append(
                place | {"replicate": replicate} | kept_rows(kept)[point["identity"], replicate]
            )
    rows += csv.DictReader(io.StringIO(table.decode(), newline=""), delimiter="\t")
    text, columns = io.StringIO(), list(dict.fromkeys(column for row in rows for column in row))
    writer = csv.DictWriter(text, columns, delimiter="\t", lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().encode()
