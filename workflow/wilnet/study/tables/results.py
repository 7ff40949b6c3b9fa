"""The table of any experiment: each method on each data set, at each point of the grid."""

from collections.abc import Callable, Hashable, Mapping
from typing import Any

import pandas as pd

from wilnet.study.experiment import Entry
from wilnet.study.grid import as_text
from wilnet.study.metrics import Metric, metrics_of
from wilnet.study.tables import paired
from wilnet.study.tables.aggregate import POINT, trait, with_intervals, within_bounds
from wilnet.study.tables.leaderboard import competes
from wilnet.study.tables.printing import Printed, commonest_metric, headings, number

Row = Mapping[Hashable, Any]
_KEYS = [*POINT, "method"]
_MARKS = {"validation": "‡", "kept_from": "§"}
_QUOTED = {"value": "quoted", "method": "quoted_method", "source": "quoted_from"}


def results(
    scores: pd.DataFrame, experiments: Mapping[str, Entry], methods: Entry, subject: str
) -> pd.DataFrame:
    """Return a row for each grid point and method, with its paired difference from the subject.

    The difference is the subject's score minus the method's. Holm's correction covers the table.
    `validation` is the number of validation labels that a method used, and `kept_from` the version
    of wilnet whose scores stand in for a run.
    """
    table = with_intervals(scores, [*POINT, "metric", "method"], "score")
    table = within_bounds(table, trait(table, experiments, "is_share"))
    table = table.iloc[table.groupby(POINT, sort=False).ngroup().argsort(kind="stable")]
    by_method = scores.groupby(_KEYS, sort=False)
    table = table.join(by_method["score"].std().rename("deviation"), on=_KEYS)

    ranked = scores[scores["method"].map(lambda name: competes(methods[name])).astype(bool)]
    standings = paired.standings(ranked, POINT)
    table["standing"] = [standings.get(key, "") for key in table[_KEYS].itertuples(index=False)]

    differences = paired.comparison(scores, subject, POINT).drop(columns="replicates")
    differences = differences.rename(columns={"low": "difference_low", "high": "difference_high"})
    table = table.merge(differences.astype(table[_KEYS].dtypes), "left", _KEYS)

    for column in ("validation", "kept_from"):
        if column in scores:
            table = table.join(by_method[column].first(), on=_KEYS)
    table.insert(1, "data", table["experiment"].map(lambda name: experiments[name]["title"]))
    if any("published" in about for about in experiments.values()):
        for key, column in _QUOTED.items():
            quotes = {
                name: about.get("published", {}).get(key) for name, about in experiments.items()
            }
            table[column] = table["experiment"].map(quotes)
        table["quoted"] /= trait(table, experiments, "scale")
    return table


def at_printed_point(table: pd.DataFrame, experiments: Mapping[str, Entry]) -> pd.DataFrame:
    """Return the rows of the one grid point that is printed for each experiment."""
    points = {(name, *about["printed_point"]) for name, about in experiments.items()}
    is_printed = [point in points for point in table[POINT].itertuples(index=False, name=None)]
    return table[pd.Series(is_printed, table.index, bool)]


def mean_ranks(rows: pd.DataFrame, experiments: Mapping[str, Entry]) -> pd.Series:
    """Return the mean rank over the data sets, of the methods that compete on all of them."""
    ranked = rows[rows["standing"] != ""]
    merit = ranked["mean"] * trait(ranked, experiments, "sign")
    table = ranked.assign(merit=merit.round(12)).pivot(
        index="experiment", columns="method", values="merit"
    )
    table = table[table.count(axis=1) > 1].dropna(axis=1)
    return table.rank(axis=1, ascending=False).mean().dropna()


def printed(table: pd.DataFrame, experiments: Mapping[str, Entry], methods: Entry) -> Printed:
    """Return methods by data sets at one grid point: mean ± standard deviation, and mean rank."""
    rows = at_printed_point(table, experiments)
    cells = _methods_by_data_sets(rows, experiments, methods, _mean_and_deviation)
    names, order = list(cells.columns), list(cells.index)
    is_contested = rows["experiment"].duplicated(keep=False)
    winners = rows[is_contested & (rows["standing"] == paired.BEST)]
    best = [
        (order.index(method), names.index(experiment) + 1)
        for method, experiment in zip(winners["method"], winners["experiment"], strict=True)
    ]
    titles = list(headings(experiments).values())
    if len(names) > 1 and len(ranks := mean_ranks(rows, experiments)):
        cells[" rank"] = [f"{ranks[name]:.1f}" if name in ranks else "" for name in order]
        titles.append("Mean rank")
    marked = {mark: _methods_with(rows, column) for column, mark in _MARKS.items()}
    body = [
        [methods[name]["title"] + "".join(m for m in marked if name in marked[m]), *cells.loc[name]]
        for name in order
    ]
    quotes = [about.get("published", {}).get("value") for about in experiments.values()]
    if any(quote is not None for quote in quotes):
        texts = ["" if quote is None else f"{quote:g}" for quote in quotes]
        body.append(["Published (quoted)", *texts, *[""] * (len(titles) - len(names))])
    return Printed(pd.DataFrame(body, columns=["Method", *titles]), best)


def printed_leads(
    table: pd.DataFrame, experiments: Mapping[str, Entry], methods: Entry, subject: str
) -> Printed:
    """Return the subject's lead over each method on each data set, at the printed point."""
    rows = at_printed_point(table, experiments).dropna(subset="difference")
    cells = _methods_by_data_sets(rows, experiments, methods, _lead_and_interval)
    body = [[methods[name]["title"], *cells.loc[name]] for name in cells.index]
    metric = metrics_of(experiments)[str(commonest_metric(experiments))]
    note = (
        f"The lead of {methods[subject]['title']} in {metric.title}, with its 95% interval.\n"
        f"A star marks p < {paired.LEVEL} after Holm's correction."
    )
    if rows["p_value"].isna().any():
        note += "\nA lead without an interval rests on one observation, and has no test."
    columns = ["Against", *headings(experiments).values()]
    return Printed(pd.DataFrame(body, columns=columns), note=note)


def caption(
    table: pd.DataFrame, experiments: Mapping[str, Entry], axis_titles: Mapping[str, str]
) -> str:
    """Say what the printed table shows, at which point of the grid, and what its marks mean."""
    metric = metrics_of(experiments)[str(commonest_metric(experiments))]
    direction = "higher" if metric.higher_is_better else "lower"
    parts = [f"{metric.axis_title}, as mean ± standard deviation; {direction} is better."]
    points = [about["printed_point"] for about in experiments.values()]
    places = [describe_point(group, sweep, value, axis_titles) for group, sweep, value in points]
    if any(places):
        parts.append(f"{'; '.join(dict.fromkeys(filter(None, places)))}.")
    rows = at_printed_point(table, experiments)
    if _methods_with(rows, "validation"):
        parts.append(f"{_MARKS['validation']} Used validation labels.")
    if _methods_with(rows, "kept_from"):
        versions = ", ".join(rows["kept_from"].dropna().unique())
        parts.append(f"{_MARKS['kept_from']} Kept scores of wilnet {versions}, not run here.")
    quotes = [about["published"] for about in experiments.values() if "published" in about]
    if sources := "; ".join(dict.fromkeys(quote["source"] for quote in quotes)):
        parts.append(f"The published figures are quoted, not rerun, from {sources}.")
    return "\n".join(parts)


def _methods_by_data_sets(
    rows: pd.DataFrame,
    experiments: Mapping[str, Entry],
    methods: Entry,
    text_of: Callable[[Row, Metric], str],
) -> pd.DataFrame:
    """Return the text of each row in its cell, and leave the other cells blank."""
    order = [name for name in methods if name in set(rows["method"])]
    cells, metrics = pd.DataFrame("", order, list(experiments)), metrics_of(experiments)
    for row in rows.to_dict("records"):
        cells.loc[row["method"], row["experiment"]] = text_of(row, metrics[row["metric"]])
    return cells


def _mean_and_deviation(row: Row, metric: Metric) -> str:
    mean = number(row["mean"], metric)
    return mean if pd.isna(row["deviation"]) else f"{mean} ± {number(row['deviation'], metric)}"


def _lead_and_interval(row: Row, metric: Metric) -> str:
    lead = number(metric.sign * row["difference"] + 0.0, metric)
    if pd.isna(row["p_value"]):
        return lead
    star = "*" if row["p_value"] < paired.LEVEL else ""
    return f"{lead} ± {number(row['difference_high'] - row['difference'], metric)}{star}"


def _methods_with(rows: pd.DataFrame, column: str) -> set[str]:
    """Return the methods that have anything in a column, which the table may lack."""
    if column not in rows:
        return set()
    return set(rows["method"][rows[column].notna() & (rows[column] != 0)])


def describe_point(group: str, sweep: str, value: object, axis_titles: Mapping[str, str]) -> str:
    """Write a point of a grid as a reader would, such as 'Mean degree = 7'."""
    pairs = [pair.split("=", 1) for pair in group.split()]
    if sweep in axis_titles:
        pairs.append([sweep, as_text(value)])
    return ", ".join(f"{axis_titles[key]} = {text}" for key, text in pairs)
