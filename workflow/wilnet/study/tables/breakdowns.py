"""The scores in groups of the test nodes."""

import json
from collections.abc import Mapping

import pandas as pd

from wilnet.study.experiment import Entry
from wilnet.study.metrics import METRICS
from wilnet.study.tables.aggregate import POINT, with_intervals, within_bounds

_GROUP = ["breakdown", "place", "subgroup"]


def by_group(scores: pd.DataFrame, experiments: Mapping[str, Entry]) -> pd.DataFrame:
    """Return a row for each row of scores and each group of nodes, with the groups in order."""
    keys = [*POINT, "method", "replicate"]
    rows = [
        (*key, *group)
        for *key, text in scores[[*keys, "breakdown"]].itertuples(index=False)
        for group in json.loads(text)
    ]
    table = pd.DataFrame(rows, columns=[*keys, *_GROUP, "nodes", "score"])
    table["metric"] = table["experiment"].map(lambda name: experiments[name]["breakdown_metric"])
    order = table.groupby([*POINT, "method", "breakdown"], sort=False).ngroup()
    return table.assign(order=order).sort_values(["order", "place"], kind="stable")


def means(groups: pd.DataFrame) -> pd.DataFrame:
    """Return each group's mean score with its interval, and its mean number of test nodes."""
    keys = [*POINT, "method", *_GROUP, "metric"]
    table = with_intervals(groups, keys, "score")
    table = table.join(groups.groupby(keys, sort=False)["nodes"].mean(), on=keys)
    is_share = table["metric"].map(lambda name: METRICS[name].is_share)
    return within_bounds(table, is_share).drop(columns="place")
