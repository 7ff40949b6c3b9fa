"""The subject's lead over its rivals on each data set, and on average over the data sets.

Every method sees the same splits, so the differences are paired.
"""

from collections.abc import Iterator, Mapping

import pandas as pd

from wilnet.study.experiment import Entry
from wilnet.study.grid import perturbations_of
from wilnet.study.metrics import metrics_of
from wilnet.study.tables.aggregate import POINT, with_intervals
from wilnet.study.tables.leaderboard import competes

BEST_RIVAL, WITHOUT_FEATURES = "best rival", "best rival, features withheld"
ALL_DATA, MEAN = "all", "mean"
_OVER_DATA = ["comparison", "part_of", "metric"]
_ON_DATA = [*_OVER_DATA, "data", *POINT, "against"]
COLUMNS = [*_ON_DATA, "lead", "low", "high", "replicates", "median", "data_sets"]


def leads(
    scores: pd.DataFrame, experiments: Mapping[str, Entry], methods: Entry, subject: str
) -> pd.DataFrame:
    """Return the leads, in points if the metric is a share. A positive one is the subject's.

    The interval on a data set is over its replicates. That of a mean is over the data sets, which
    differ far more. The rows of the means come first, and have no `experiment`.
    """
    pieces = []
    for _, rows in scores.dropna(subset="merit").groupby(POINT, sort=False):
        first = rows.iloc[0]
        about, scale = (
            experiments[first["experiment"]],
            metrics_of(experiments)[first["metric"]].scale,
        )
        merit = scale * rows.pivot(index="replicate", columns="method", values="merit")
        place = {"data": about["title"], "part_of": about.get("part_of", "")}
        place |= {key: first[key] for key in (*POINT, "metric")}
        for comparison, against, lead in _differences(merit, about, methods, subject):
            frame = lead.dropna().rename("lead").reset_index()
            pieces.append(frame.assign(comparison=comparison, against=against, **place))
    if not pieces:
        return pd.DataFrame(columns=COLUMNS)
    each = pd.concat(pieces)
    parts = pd.concat([each[each["part_of"] != ""], each.assign(part_of=ALL_DATA)])
    means = parts.groupby([*_OVER_DATA, "experiment"], sort=False)[["lead"]].mean().reset_index()
    overall = with_intervals(means, _OVER_DATA, "lead").rename(columns={"replicates": "data_sets"})
    medians = means.groupby(_OVER_DATA)["lead"].median().rename("median")
    overall = overall.join(medians, on=_OVER_DATA)
    overall = overall.assign(data=MEAN, replicates=each["replicate"].nunique())
    table = pd.concat([overall, with_intervals(each, _ON_DATA, "lead")], ignore_index=True)
    return table.rename(columns={"mean": "lead"})[COLUMNS]


def controls(methods: Entry) -> list[str]:
    """Return the names of the comparisons that are of a misled subject, and not of a rival."""
    return [entry["title"] for entry in methods.values() if entry.get("role") == "control"]


def _differences(
    merit: pd.DataFrame, about: Entry, methods: Entry, subject: str
) -> Iterator[tuple[str, str, pd.Series]]:
    """Yield the name of each comparison, what it is against, and its paired differences."""
    present = {name: entry for name, entry in methods.items() if name in merit}
    roles = {name: entry.get("role", "rival") for name, entry in present.items()}
    rivals = [
        name
        for name in present
        if name != subject and roles[name] in ("rival", "peer") and competes(present[name])
    ]
    full = [subject] if subject in present else []
    blind = [
        name for name in present if roles[name] == "subject" and _lacks_features(present[name])
    ]
    if not about["has_features"]:
        blind = full
    contests = [(BEST_RIVAL, full, rivals)]
    if any(entry.get("role") == "subject" for entry in methods.values()):
        structural = [name for name in rivals if present[name].get("only") != "with_features"]
        contests.append((WITHOUT_FEATURES, blind, structural))
    for comparison, own, others in contests:
        if own and others:
            best = str(merit[others].mean().idxmax())  # in hindsight
            yield comparison, present[best]["title"], merit[own[0]] - merit[best]
    for name, entry in present.items():
        if roles[name] == "peer" and full:
            yield entry["title"], entry["title"], merit[subject] - merit[name]
    for name, entry in present.items():
        if roles[name] == "control" and blind:
            yield entry["title"], present[blind[0]]["title"], merit[name] - merit[blind[0]]


def _lacks_features(entry: Entry) -> bool:
    changes = perturbations_of(entry.get("perturbations", {}))
    return bool(changes.keys() & {"feature_removal", "noise_features"})
