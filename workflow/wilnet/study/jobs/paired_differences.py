"""Write the table of the focus's paired differences from every other method."""

import json

from wilnet.output.tables import write_table
from wilnet.study.experiment import Entry
from wilnet.study.tables import paired
from wilnet.study.tables.aggregate import read_scores, with_headline
from wilnet.study.tables.leaderboard import as_stored
from wilnet.study.tables.printing import Printed, headings, printed_comparison
from wilnet.system.files import write_text


def run(
    *,
    scores: list[str],
    experiments: Entry,
    methods: Entry,
    focus: str,
    table: str,
    latex: str,
    for_page: str,
) -> None:
    """Write it as TSV, as LaTeX, and as JSON for the page."""
    families = {name: about["family"] for name, about in experiments.items()}
    rows = with_headline(read_scores(scores), experiments)
    found = paired.comparison(rows, focus, families=families)
    metrics = found["experiment"].map(lambda name: experiments[name]["metric"])
    write_table(as_stored(found.assign(metric=metrics)), table)
    titles = headings(experiments)
    places = [titles[name] for name in found["experiment"]]
    printed = printed_comparison(found, places, experiments, methods, focus)
    write_text(latex, printed.to_latex())
    counted = Printed(printed.cells.assign(Replicates=found["replicates"]))
    write_text(for_page, json.dumps(counted.to_page()) + "\n")
