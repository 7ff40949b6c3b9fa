"""The leaderboard: each method's score in each main experiment, averaged over its grid."""

from collections.abc import Iterator, Mapping

import pandas as pd

from wilnet.evaluation.metrics import calibration_error
from wilnet.methods import ORACLE
from wilnet.study.experiment import Entry
from wilnet.study.metrics import DEFAULT_METRIC, metrics_of
from wilnet.study.tables import paired
from wilnet.study.tables.aggregate import (
    FEWEST_REPLICATES,
    pooled_calibration,
    trait,
    with_intervals,
    within_bounds,
)
from wilnet.study.tables.printing import Printed, headings, number

_KEYS = ["experiment", "method"]


def competes(entry: Entry) -> bool:
    """Return whether a method is ranked. The oracle knows too much, and a control is misled."""
    return entry["method"] != ORACLE and entry.get("role") != "control"


def leaderboard(
    scores: pd.DataFrame, experiments: Mapping[str, Entry], methods: Entry
) -> pd.DataFrame:
    """Return the means, their intervals, and each method's standing against the best."""
    keys = [*_KEYS, "metric"]
    means = scores.groupby([*keys, "replicate"], sort=False)[["score"]].mean().reset_index()
    board = with_intervals(means, keys, "score")
    board["half_width"] = board["high"] - board["mean"]
    ranked = [name for name, entry in methods.items() if competes(entry)]
    standings = paired.standings(scores[scores["method"].isin(ranked)])
    board["standing"] = [standings.get(cell, "") for cell in board[_KEYS].itertuples(index=False)]
    return within_bounds(board, trait(board, experiments, "is_share"))


def as_stored(table: pd.DataFrame) -> pd.DataFrame:
    """Return a table as its file has it, which names the metrics unless all are the default."""
    stored = table.drop(columns=["metric", "half_width"], errors="ignore")
    if (table["metric"] != DEFAULT_METRIC).any():
        stored["metric"] = table["metric"]
    return stored


def printed(board: pd.DataFrame, experiments: Mapping[str, Entry], methods: Entry) -> Printed:
    """Return methods by experiments, with the best method first."""
    names, cells = list(board["experiment"].unique()), {}
    for row in board.to_dict("records"):
        metric = metrics_of(experiments)[row["metric"]]
        text = number(row["mean"], metric)
        if row["replicates"] >= FEWEST_REPLICATES:
            text += f" ±{number(row['half_width'], metric)}"
        if row["standing"] == paired.NOT_SHOWN_WORSE:
            text += "†"
        cells[row["method"], row["experiment"]] = text
    # Relative to each experiment's mean, as the oracle has no real networks.
    merit = board["mean"] * trait(board, experiments, "sign")
    relative = merit - merit.groupby(board["experiment"]).transform("mean")
    means = relative.groupby(board["method"]).mean().sort_values(ascending=False, kind="stable")
    order = sorted(means.index, key=lambda method: competes(methods[method]))
    rows = [[methods[m]["title"], *(cells.get((m, name), "") for name in names)] for m in order]
    best = [
        (order.index(row["method"]), names.index(row["experiment"]) + 1)
        for row in board[board["standing"] == paired.BEST].to_dict("records")
    ]
    titles = headings({name: experiments[name] for name in names})
    return Printed(pd.DataFrame(rows, columns=["Method", *titles.values()]), best)


def calibration(scores: pd.DataFrame) -> pd.DataFrame:
    """Return each method's calibration error in each experiment, pooled over the replicates."""
    rows = [
        (*key, calibration_error(pooled_calibration(group)))
        for key, group in scores.groupby(_KEYS, sort=False)
    ]
    return pd.DataFrame(rows, columns=[*_KEYS, "calibration_error"])


def ranking_sentences(
    board: pd.DataFrame, experiments: Mapping[str, Entry], methods: Entry, focus: str
) -> Iterator[str]:
    """Say which method is best on the simulations and on the data sets, and where the focus is."""
    suites = board["experiment"].map(lambda name: experiments[name]["suite_title"].lower())
    for (suite, name), rows in board.groupby([suites, "metric"], sort=False):
        metric, means = metrics_of(experiments)[str(name)], rows.groupby("method")["mean"].mean()
        unit = "%" if metric.is_share else ""
        texts = {method: number(mean, metric) + unit for method, mean in means.items()}
        is_ranked = [competes(methods[method]) for method in means.index]
        merit = (metric.sign * means[is_ranked]).sort_values(ascending=False, kind="stable")
        if merit.empty:
            continue
        best, first = str(merit.index[0]), rows["experiment"].iloc[0]
        is_one = rows["experiment"].nunique() == 1
        where = experiments[first]["title"] if is_one else f"the {suite}"
        text = (
            f"On {where}, the method with the best {metric.title} is {methods[best]['title']}, "
            f"at {texts[best]} on average"
        )
        if focus in merit and best != focus:
            place = int((merit > merit[focus]).sum()) + 1
            text += f"; {methods[focus]['title']} reaches {texts[focus]}"
            text += f" and ranks {place} of {len(merit)}"
        for oracle in means.index.difference(merit.index)[:1]:
            text += f". An oracle told the true parameters reaches {texts[oracle]}"
        yield text + "."
