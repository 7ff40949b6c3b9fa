"""Write an experiment's scores in groups of the test nodes."""

from wilnet.output.tables import write_table
from wilnet.study.experiment import Entry
from wilnet.study.tables import breakdowns
from wilnet.study.tables.aggregate import read_scores


def run(*, scores: list[str], experiments: Entry, table: str) -> None:
    """Write a row for each grid point, method and group."""
    write_table(breakdowns.means(breakdowns.by_group(read_scores(scores), experiments)), table)
