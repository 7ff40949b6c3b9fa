"""The table of an experiment."""

import re

import numpy as np
import pandas as pd
import pytest

from tests.workflow.project import plan_of, tiny_config
from wilnet.study.tables import leads, results
from wilnet.study.tables.aggregate import with_headline

METHODS = {name: {"method": "wil", "title": name} for name in "abc"}
LEVELS = {"a": 0.9, "b": 0.6, "c": 0.3}


def study(metrics, missing=()):
    experiments = {
        name: {"title": name, "metric": metric, "printed_point": ["", "count", 2]}
        | {"has_features": False}
        for name, metric in metrics.items()
    }
    noise = iter(np.random.default_rng(0).normal(0, 0.01, 1000))
    rows = [
        {"experiment": name, "group": "", "sweep": "count", "value": value, "method": method}
        | {
            "replicate": replicate,
            metric: np.nan if name in missing else level / value + next(noise),
        }
        for name, metric in metrics.items()
        for method, level in LEVELS.items()
        for value in (1, 2)
        for replicate in range(6)
    ]
    return with_headline(pd.DataFrame(rows), experiments), experiments


def test_bold_ranks_and_leads_know_whether_more_is_better():
    scores, experiments = study({"x": "accuracy", "y": "log_loss", "z": "accuracy"})
    table = results.results(scores, experiments, METHODS, "a")
    printed = results.printed(table, experiments, METHODS)
    assert list(printed.cells) == ["Method", "x", "y (log loss)", "z", "Mean rank"]
    assert sorted(printed.best) == [(0, 1), (0, 3), (2, 2)]
    assert printed.cells["Mean rank"].tolist() == ["1.7", "2.0", "2.3"]
    ahead = results.printed_leads(table, experiments, METHODS, "a").cells.set_index("Against")
    assert re.fullmatch(r"1[45]\.\d ± \d\.\d\*", ahead.loc["b", "x"])
    assert ahead.loc["c", "y (log loss)"].startswith("\N{MINUS SIGN}0.")
    own = scores.query("experiment == 'x' and method == 'a' and value == 2")["accuracy"]
    assert printed.cells["x"][0] == f"{100 * own.mean():.1f} ± {100 * own.std():.1f}"
    ahead = leads.leads(scores, experiments, METHODS, "a").query("value == 1").set_index("data")
    assert ahead["lead"][["x", "y"]].tolist() == pytest.approx([30, -0.6], rel=0.05)


@pytest.mark.parametrize("missing", ["y", "xy"])
def test_a_metric_that_is_never_defined_leaves_its_cells_blank(missing):
    scores, experiments = study({"x": "roc_auc", "y": "roc_auc"}, missing)
    table = results.results(scores, experiments, METHODS, "a")
    assert not any(results.printed(table, experiments, METHODS).cells.get("y", []))
    assert "y" not in set(leads.leads(scores, experiments, METHODS, "a")["data"])


@pytest.mark.parametrize(
    ("more", "others"),
    [
        ({}, {}),
        ({"cross": {"label_noise": [0.1, 0.2]}}, {"label_noise": 0.1}),
        (
            {"cross": {"label_noise": [0.1, 0.2]}, "table_at": {"label_noise": 0.2}},
            {"label_noise": 0.2},
        ),
    ],
)
def test_the_printed_point_keeps_the_split_whatever_is_crossed(more, others):
    entry = {"data": ["karate"], "split": {"known": 0.3}, "sweeps": {"known": [0.2, 0.3]}} | more
    plan = plan_of(tiny_config() | {"experiments": {"x": entry}})
    assert plan.experiments["x_karate"].printed_point.setting == {"known": 0.3} | others
