"""Write the tables of one entry of `experiments`."""

import json
from dataclasses import replace

import pandas as pd

from wilnet.output.tables import write_table
from wilnet.study.experiment import Entry
from wilnet.study.metrics import metrics_of
from wilnet.study.tables import leads as lead_tables
from wilnet.study.tables import results
from wilnet.study.tables.aggregate import read_scores, with_headline
from wilnet.study.tables.printing import Printed, headings, number, printed_comparison
from wilnet.system.files import write_text


def run(
    *,
    scores: list[str],
    experiments: Entry,
    methods: Entry,
    subject: str,
    axis_titles: Entry,
    table: str,
    latex: str,
    comparison_latex: str,
    leads: str,
    for_page: str,
) -> None:
    """Write the scores and their paired tests, the leads over all data sets, and both for print."""
    rows = with_headline(read_scores(scores), experiments)
    found = results.results(rows, experiments, methods, subject)
    note = results.caption(found, experiments, axis_titles)
    printed = replace(results.printed(found, experiments, methods), note=note)
    write_table(found, table)
    write_text(latex, printed.to_latex())
    write_text(
        comparison_latex, results.printed_leads(found, experiments, methods, subject).to_latex()
    )

    tested = found.dropna(subset="difference")
    tested = tested.assign(low=tested["difference_low"], high=tested["difference_high"])
    titles, places = headings(experiments), []
    for row in tested.to_dict("records"):
        point = results.describe_point(row["group"], row["sweep"], row["value"], axis_titles)
        title = titles[row["experiment"]] if len(titles) > 1 or not point else ""
        places.append(", ".join(filter(None, [title, point])))
    comparison = printed_comparison(tested, places, experiments, methods, subject)

    ahead = lead_tables.leads(rows, experiments, methods, subject)
    write_table(ahead, leads)
    page = {
        "subject": methods[subject]["title"],
        "table": printed.to_page(),
        "comparison": comparison.to_page(),
        "leads": _printed_means(ahead, experiments, lead_tables.controls(methods)).to_page(),
    }
    write_text(for_page, json.dumps(page) + "\n")


def _printed_means(leads: pd.DataFrame, experiments: Entry, controls: list[str]) -> Printed:
    """Print the means that are over several data sets. A control gets only that over all."""
    rows = []
    for row in leads[leads["data_sets"] > 1].to_dict("records"):
        metric, is_control = metrics_of(experiments)[row["metric"]], row["comparison"] in controls
        if is_control and row["part_of"] != lead_tables.ALL_DATA:
            continue
        lead, low, high, median = (
            number(row[key] / metric.scale, metric) for key in ("lead", "low", "high", "median")
        )
        name = f"{'Control:' if is_control else 'Over the'} {row['comparison']}"
        part = f"{row['data_sets']:.0f} ({row['part_of']})"
        rows.append((name, part, metric.heading, lead, f"{low} to {high}", median))
    columns = ["Comparison", "Data sets", "Metric", "Lead", "95% interval", "Median"]
    return Printed(
        pd.DataFrame(sorted(rows, key=lambda row: row[0], reverse=True), columns=columns)
    )
