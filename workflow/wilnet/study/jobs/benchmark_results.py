"""The benchmark's leaderboard, paired leads and figure, and its headlines for the report."""

import json
from pathlib import Path

from wilnet.output.style import journal_style, save
from wilnet.output.tables import write_table
from wilnet.study.figures import benchmark
from wilnet.study.tables import leads
from wilnet.study.tables.aggregate import read_scores, read_timings
from wilnet.support.files import write_text


def run(
    inputs: list[str], outputs: list[str], *, tasks: leads.Entries, methods: leads.Entries
) -> None:
    paths = {Path(path).name: path for path in outputs}
    scores = read_scores([path for path in inputs if path.endswith(".gz")])
    timed = [path for path in inputs if path.endswith(".tsv")]
    has_split = scores["experiment"].map(lambda name: tasks[name]["has_split"])
    published = leads.against_published(
        scores[has_split], read_timings(timed) if timed else scores, tasks
    )
    write_table(published, paths["published.tsv"])
    scores = scores[~has_split]
    board, table = leads.leaderboard(scores, methods), leads.leads(scores, tasks, methods)
    board.insert(0, "task", board.pop("experiment").map(lambda name: tasks[name]["title"]))
    write_table(board, paths["leaderboard.tsv"])
    write_table(table, paths["leads.tsv"])

    controls = [entry["title"] for entry in methods.values() if entry.get("role") == "control"]
    with journal_style():
        figure = benchmark.leads(
            table, [c for c in table["comparison"].unique() if c not in controls]
        )
        save(figure, paths["figure.png"])
        save(figure, paths["figure.pdf"])

    is_mean = table["unknown_rate"].isna()
    worst = table[~is_mean].groupby("comparison")["lead"].min().rename("worst")
    means = table[is_mean].join(worst, on="comparison")
    means["is_control"] = means["comparison"].isin(controls)
    means = means.sort_values("part_of", key=lambda parts: parts != leads.HELD_OUT, kind="stable")
    findings = {
        "tasks": len(tasks),
        "means": json.loads(means.to_json(orient="records")),
        "published": json.loads(published.to_json(orient="records")),
    }
    write_text(paths["findings.json"], json.dumps(findings, indent=1) + "\n")
