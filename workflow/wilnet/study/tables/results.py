"""The table of any experiment: each method on each data set, at each point of the grid."""

from collections.abc import Mapping

import pandas as pd

from wilnet.study.experiment import Entry
from wilnet.study.grid import as_text
from wilnet.study.metrics import METRICS
from wilnet.study.tables import paired
from wilnet.study.tables.aggregate import POINT, are_shares, with_intervals, within_bounds
from wilnet.study.tables.leaderboard import competes
from wilnet.study.tables.printing import Printed, commonest_metric, headings, number

_KEYS = [*POINT, "method"]
_QUOTED = {"value": "quoted", "method": "quoted_method", "source": "quoted_from"}


def results(
    scores: pd.DataFrame, experiments: Mapping[str, Entry], methods: Entry, subject: str
) -> pd.DataFrame:
    """Return a row for each grid point and method, with its paired difference from the subject.

    The difference is the subject's score minus the method's. Holm's correction covers the table.
    """
    table = with_intervals(scores, [*POINT, "metric", "method"], "score")
    table = within_bounds(table, are_shares(table["metric"]))
    by_method = scores.groupby(_KEYS, sort=False)
    table = table.join(by_method["score"].std().rename("deviation"), on=_KEYS)

    ranked = scores[scores["method"].map(lambda name: competes(methods[name])).astype(bool)]
    standings = paired.standings(ranked, POINT)
    table["standing"] = [standings.get(key, "") for key in table[_KEYS].itertuples(index=False)]

    differences = paired.comparison(scores, subject, POINT).drop(columns="replicates")
    differences = differences.rename(columns={"low": "difference_low", "high": "difference_high"})
    table = table.merge(differences.astype(table[_KEYS].dtypes), "left", _KEYS)

    table.insert(1, "data", table["experiment"].map(lambda name: experiments[name]["title"]))
    if any("published" in about for about in experiments.values()):
        for key, column in _QUOTED.items():
            quotes = {
                name: about.get("published", {}).get(key) for name, about in experiments.items()
            }
            table[column] = table["experiment"].map(quotes)
        table["quoted"] /= table["metric"].map(lambda name: METRICS[name].scale)
    return table


def at_printed_point(table: pd.DataFrame, experiments: Mapping[str, Entry]) -> pd.DataFrame:
    """Return the rows of the one grid point that is printed for each experiment."""
    points = [(name, *about["printed_point"]) for name, about in experiments.items()]
    return table[pd.MultiIndex.from_frame(table[POINT]).isin(points)]


def mean_ranks(rows: pd.DataFrame) -> pd.Series:
    """Return the mean rank over the data sets, of the methods that compete on all of them."""
    ranked = rows[rows["standing"] != ""]
    merit = ranked["mean"] * ranked["metric"].map(lambda name: METRICS[name].sign)
    table = ranked.assign(merit=merit.round(12)).pivot(
        index="experiment", columns="method", values="merit"
    )
    table = table[table.count(axis=1) > 1].dropna(axis=1)
    return table.rank(axis=1, ascending=False).mean().dropna()


def printed(table: pd.DataFrame, experiments: Mapping[str, Entry], methods: Entry) -> Printed:
    """Return methods by data sets at one grid point: mean ± standard deviation, and mean rank."""
    rows = at_printed_point(table, experiments)
    names, order = list(experiments), [name for name in methods if name in set(rows["method"])]
    cells = pd.DataFrame("", index=order, columns=names)
    best = []
    for row in rows.to_dict("records"):
        metric = METRICS[row["metric"]]
        text = number(row["mean"], metric)
        if not pd.isna(row["deviation"]):
            text += f" ± {number(row['deviation'], metric)}"
        cells.loc[row["method"], row["experiment"]] = text
        is_contested = (rows["experiment"] == row["experiment"]).sum() > 1
        if row["standing"] == paired.BEST and is_contested:
            best.append((order.index(row["method"]), names.index(row["experiment"]) + 1))
    titles = list(headings(experiments).values())
    if len(names) > 1 and len(ranks := mean_ranks(rows)):
        cells[" rank"] = [f"{ranks[name]:.1f}" if name in ranks else "" for name in order]
        titles.append("Mean rank")
    body = [[methods[name]["title"], *cells.loc[name]] for name in order]
    quotes = [about.get("published", {}).get("value") for about in experiments.values()]
    if any(quote is not None for quote in quotes):
        texts = ["" if quote is None else f"{quote:g}" for quote in quotes]
        body.append(["Published (quoted)", *texts, *[""] * (len(titles) - len(names))])
    return Printed(pd.DataFrame(body, columns=["Method", *titles]), best)


def caption(experiments: Mapping[str, Entry], axis_titles: Mapping[str, str]) -> str:
    """Say what the printed table shows, and at which point of the grid."""
    metric = METRICS[str(commonest_metric(experiments))]
    points = [about["printed_point"] for about in experiments.values()]
    places = dict.fromkeys(
        describe_point(group, sweep, value, axis_titles) for group, sweep, value in points
    )
    where = "; ".join(filter(None, places))
    sources = dict.fromkeys(
        a["published"]["source"] for a in experiments.values() if "published" in a
    )
    parts = [
        f"{metric.axis_title}, as mean ± standard deviation over replicates.",
        f"{where}." if where else "",
        f"The published figures are quoted, not rerun, from {'; '.join(sources)}."
        if sources
        else "",
    ]
    return " ".join(filter(None, parts))


def describe_point(group: str, sweep: str, value: object, axis_titles: Mapping[str, str]) -> str:
    """Write a point of a grid as a reader would, such as 'Mean degree = 7'."""
    pairs = [pair.split("=", 1) for pair in group.split()]
    if sweep in axis_titles:
        pairs.append([sweep, as_text(value)])
    return ", ".join(f"{axis_titles[key]} = {text}" for key, text in pairs)
