"""Lay the benchmark's tables out as the files under `benchmark/`, which earlier releases wrote."""

from pathlib import Path

import pandas as pd

from wilnet.output.tables import write_table
from wilnet.study.experiment import Entry
from wilnet.study.tables import leads as lead_tables
from wilnet.study.tables.aggregate import POINT, read_scores, read_timings, trait, with_headline
from wilnet.study.tables.results import results
from wilnet.system.files import write_bytes

_NAMES = {
    "data": "task",
    "value": "unknown_rate",
    "data_sets": "tasks",
    "difference": "behind",
    "difference_low": "behind_low",
    "difference_high": "behind_high",
}
_SCALED = ["mean", "low", "high", "deviation", "behind", "behind_low", "behind_high", "quoted"]
_LEADERBOARD = "task unknown_rate method accuracy low high replicates behind behind_low behind_high"
_LEADS = "comparison part_of task unknown_rate against lead low high replicates median tasks"
_PUBLISHED = (
    "task metric method splits score deviation seconds quoted lead quoted_method quoted_from"
)


def run(
    *,
    scores: list[str],
    timings: list[str],
    figures: list[str],
    experiments: Entry,
    methods: Entry,
    subject: str,
    leaderboard: str,
    leads: str,
    published: str,
    copies: list[str],
) -> None:
    """Write the three tables in percent, and copy the figure."""
    rows = with_headline(read_scores(scores), experiments)
    table = results(rows, experiments, methods, subject)
    errors = rows.groupby([*POINT, "method"])["calibration_error"].mean()
    table = table.join(errors, on=[*POINT, "method"]).rename(columns=_NAMES)
    table = table.reindex(columns=table.columns.union(["quoted", "quoted_method", "quoted_from"]))
    table.loc[table["method"] == subject, ["behind", "behind_low", "behind_high"]] = 0.0
    scales = trait(table, experiments, "scale")
    table[_SCALED] = table[_SCALED].mul(scales, axis=0)
    is_published = table["experiment"].map(lambda name: experiments[name]["is_published"])

    board = table[~is_published].rename(columns={"mean": "accuracy"})
    board = board.sort_values(
        ["experiment", "unknown_rate", "accuracy"], ascending=[True, False, False]
    )
    write_table(board[[*_LEADERBOARD.split(), "calibration_error"]], leaderboard)

    ahead = lead_tables.leads(rows, experiments, methods, subject).rename(columns=_NAMES)
    write_table(ahead[_LEADS.split()], leads)

    quoted = table[is_published].rename(columns={"mean": "score", "replicates": "splits"})
    quoted = quoted.assign(lead=quoted["score"] - quoted["quoted"], seconds=float("nan"))
    if timings:
        seconds = read_timings(timings).groupby(["experiment", "method"])["seconds"].mean()
        quoted["seconds"] = seconds[
            pd.MultiIndex.from_frame(quoted[["experiment", "method"]])
        ].array
    write_table(quoted[_PUBLISHED.split()], published)

    for figure, copy in zip(figures, copies, strict=True):
        write_bytes(copy, Path(figure).read_bytes())
