"""Files with a list on each line (GMT, .cmty) or in each column (GMX)."""

from itertools import zip_longest

from wilnet.data.spellings import as_index
from wilnet.options import InputOptions
from wilnet.readers.detect import detect
from wilnet.readers.nodes.matching import NodeIds
from wilnet.readers.source import Source
from wilnet.readers.targets.member_tables import Lists

_SAMPLE = 30


def named_lists(source: Source, ids: NodeIds, options: InputOptions) -> Lists | None:
    """Return the lists, or None if it is no such file. GMT has a description after each name."""
    has_ending = source.suffix in (".gmt", ".gmx", ".cmty")
    if not has_ending and (detect(source) != "table" or b"\t" not in source.head):
        return None
    lines = [line for line in source.utf8(options.encoding).decode().split("\n") if line.strip()]
    if source.suffix == ".cmty":
        return {str(number): line.split() for number, line in enumerate(lines, 1)}
    rows = [[cell.strip().strip('"') for cell in line.split("\t")] for line in lines]
    if source.suffix == ".gmx":
        rows = [list(column) for column in zip_longest(*rows, fillvalue="")]
    if not has_ending and not _is_gmt(rows, ids):
        return None
    lists: Lists = {}
    for row in filter(lambda row: row[0], rows):
        is_member = row[1:2] and row[1] != row[0] and row[1] in ids  # the description is left out
        lists.setdefault(row[0], []).extend(filter(None, row[1 if is_member else 2 :]))
    return lists


def _is_gmt(rows: list[list[str]], ids: NodeIds) -> bool:
    """Return whether each line starts with a name that is no node's, and goes on with nodes."""
    firsts, sample = [row[0] for row in rows], rows[:_SAMPLE]
    if len(set(firsts)) < len(rows) or not all(firsts) or ids.share(as_index(firsts)) > 0.3:
        return False
    if len(rows) == 1 and ids.share(as_index(rows[0][1:2])):
        return False  # a pasted list whose first id is absent
    shares = [ids.share(as_index(list(filter(None, row[2:])))) for row in sample]
    return shares[0] > 0 and sum(shares) > len(sample) / 2
