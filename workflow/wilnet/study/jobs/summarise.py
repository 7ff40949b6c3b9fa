"""The tidy table of one experiment."""

from wilnet.output.tables import write_table
from wilnet.study.tables.aggregate import read_scores, summarise


def run(inputs: list[str], outputs: list[str]) -> None:
    write_table(summarise(read_scores(inputs)), outputs[0])
