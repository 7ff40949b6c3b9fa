"""Write the means and intervals of all metrics in one experiment."""

from wilnet.output.tables import write_table
from wilnet.study.experiment import Entry
from wilnet.study.tables.aggregate import read_scores, summarise


def run(*, scores: list[str], further_metrics: Entry, table: str) -> None:
    """Write a row for each grid point, method and metric."""
    write_table(summarise(read_scores(scores), further_metrics), table)
