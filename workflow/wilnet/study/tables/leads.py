"""The benchmark's comparisons. Every method sees the same splits, so differences are paired."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from wilnet.study.tables.aggregate import with_intervals

Entries = dict[str, dict[str, Any]]
BEST_RIVAL, STRUCTURE_ONLY = "best rival", "best rival, features withheld"
ALL_TASKS, HELD_OUT = "all", "held out"
_PUBLISHED = ["task", "metric", "method", "splits", "score", "deviation", "seconds", "quoted",
              "lead", "quoted_method", "quoted_from"]  # fmt: skip
CELL = ["experiment", "unknown_rate"]


def leaderboard(scores: pd.DataFrame, methods: Entries) -> pd.DataFrame:
    """Each method's accuracy in percent, and how far the subject is ahead of it."""
    subject = next(iter(_with_role(methods, "subject")), None)
    keys = [*CELL, "method"]
    scores = scores.assign(accuracy=100 * scores["accuracy"])
    own = scores[scores["method"] == subject].set_index([*CELL, "replicate"])["accuracy"]
    scores["lead"] = (
        scores.join(own.rename("own"), on=[*CELL, "replicate"])["own"] - scores["accuracy"]
    )
    board = with_intervals(scores, keys, "accuracy").rename(columns={"mean": "accuracy"})
    behind = with_intervals(scores, keys, "lead").drop(columns="replicates")
    behind = behind.rename(columns={"mean": "behind", "low": "behind_low", "high": "behind_high"})
    errors = scores.groupby(keys, as_index=False)[["calibration_error"]].mean()
    board = board.merge(behind, "left", keys).merge(errors, "left", keys)
    return board.sort_values([*CELL, "accuracy"], ascending=[True, False, False], kind="stable")


def leads(scores: pd.DataFrame, tasks: Entries, methods: Entries) -> pd.DataFrame:
    """In points: for each task and rate, and averaged over each part of the tasks and over all.

    A task's interval is over its splits. That of a mean is over the tasks, which differ far more.
    """
    pieces = [
        difference.rename("lead")
        .reset_index()
        .assign(comparison=comparison, against=against, **rows[CELL].iloc[0])
        for (task, _), rows in scores.groupby(CELL, sort=False)
        for comparison, against, difference in _differences(
            100 * rows.pivot(index="replicate", columns="method", values="accuracy"),
            bool(tasks[str(task)]["has_features"]),
            methods,
        )
    ]
    columns = ["comparison", "part_of", "task", "unknown_rate", "against", "lead", "low", "high"]
    columns += ["replicates", "median", "tasks"]
    if not pieces:
        return pd.DataFrame(columns=columns)
    each = pd.concat(pieces).dropna(subset="lead")
    each["task"] = each["experiment"].map(lambda name: tasks[name]["title"])
    each["part_of"] = each["experiment"].map(lambda name: tasks[name]["part_of"])
    by_task = with_intervals(each, columns[:5], "lead")
    parts = pd.concat([each[each["part_of"] != ""], each.assign(part_of=ALL_TASKS)])
    keys = columns[:2]
    means = parts.groupby([*keys, "task"], sort=False)[["lead"]].mean().reset_index()
    overall = with_intervals(means, keys, "lead").rename(columns={"replicates": "tasks"})
    overall = overall.join(means.groupby(keys)["lead"].median().rename("median"), on=keys)
    overall = overall.assign(task="mean", replicates=each["replicate"].nunique())
    return pd.concat([overall, by_task]).rename(columns={"mean": "lead"})[columns]


def against_published(scores: pd.DataFrame, seconds: pd.DataFrame, tasks: Entries) -> pd.DataFrame:
    """In percent, for each task with a published split. Others' figures are quoted, not rerun."""
    rows = []
    for (name, method), own in scores.groupby(["experiment", "method"], sort=False):
        task, timed = (
            tasks[str(name)],
            (seconds["experiment"] == name) & (seconds["method"] == method),
        )
        values, quoted = 100 * own[task["metric"]], task["published"]
        lead = values.mean() - quoted.get("value", float("nan"))
        measured = len(values), values.mean(), values.std(), seconds["seconds"][timed].mean()
        origin = (quoted.get(key) for key in ("method", "source"))
        rows.append(
            (task["title"], task["metric"], method, *measured, quoted.get("value"), lead, *origin)
        )
    return pd.DataFrame(rows, columns=_PUBLISHED)


def _differences(
    accuracy: pd.DataFrame, has_features: bool, methods: Entries
) -> Iterator[tuple[str, str, pd.Series]]:
    present = {name: entry for name, entry in methods.items() if name in accuracy}
    subjects = _with_role(present, "subject")
    full = [name for name in subjects if "features" not in present[name]]
    blind = [name for name in subjects if "features" in present[name]] if has_features else full
    rivals = _with_role(present, "rival") + _with_role(present, "peer")
    structural = [name for name in rivals if present[name].get("only") != "with_features"]
    for comparison, own, others in (
        (BEST_RIVAL, full, rivals),
        (STRUCTURE_ONLY, blind, structural),
    ):
        if own and others:
            best = str(accuracy[others].mean().idxmax())  # in hindsight
            yield comparison, present[best]["title"], accuracy[own[0]] - accuracy[best]
    for name in _with_role(present, "peer") if full else ():
        yield present[name]["title"], present[name]["title"], accuracy[full[0]] - accuracy[name]
    for name in _with_role(present, "control") if blind else ():
        yield (
            present[name]["title"],
            present[blind[0]]["title"],
            accuracy[name] - accuracy[blind[0]],
        )


def _with_role(methods: Entries, role: str) -> list[str]:
    return [name for name, entry in methods.items() if entry.get("role", "rival") == role]
