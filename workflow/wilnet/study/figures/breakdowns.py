"""The scores in groups of the test nodes."""

from typing import Any

import pandas as pd
import seaborn
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wilnet.output.style import name_panel, panels
from wilnet.study.figures.curves import (
    FEWEST_FOR_INTERVALS,
    bounds_of,
    interval,
    panel_title,
    with_legend,
)
from wilnet.study.figures.material import Material
from wilnet.study.metrics import METRICS
from wilnet.study.tables.breakdowns import by_group
from wilnet.study.tables.results import at_printed_point, describe_point

_AXIS_TITLES = {
    "degree": "Degree",
    "class": "Class (test nodes)",
    "homophily": "Like neighbours",
}
_MOST_NAMED_GROUPS = 20


def breakdown(material: Material) -> Figure:
    """Draw a row of panels for each data set, with one for each kind of group."""
    scores = at_printed_point(material.scores, material.experiments)
    groups = by_group(scores, material.experiments)
    parts = [rows for _, rows in groups.groupby(["experiment", "breakdown"], sort=False)]
    kinds = groups["breakdown"].nunique()
    columns = kinds if kinds > 1 else 2
    figure, axes = panels(len(parts), columns, 2.3)
    points = [
        describe_point(group, sweep, value, material.axis_titles)
        for group, sweep, value in (
            about["printed_point"] for about in material.experiments.values()
        )
    ]
    is_shared = len(set(points)) == 1
    for number, (panel, rows) in enumerate(zip(axes, parts, strict=True)):
        _draw(panel, material, rows)
        title = (
            material.titles[rows["experiment"].iloc[0]]
            if is_shared
            else panel_title(material, rows)
        )
        name_panel(panel, number if len(parts) > 1 else None, title, 90 // columns)
    figure.suptitle(f"{material.title}: {points[0]}" if is_shared and points[0] else material.title)
    return with_legend(figure, material)


def _draw(axes: Axes, material: Material, rows: pd.DataFrame) -> None:
    kind, metric = rows["breakdown"].iloc[0], METRICS[rows["metric"].iloc[0]]
    groups = rows.groupby("place").agg(name=("subgroup", "first"), nodes=("nodes", "mean"))
    if kind == "class":  # the largest first
        groups = groups.sort_values("nodes", ascending=False, kind="stable")
        groups["name"] = [
            f"{name[:18]} ({nodes:,.0f})" for name, nodes in groups.itertuples(index=False)
        ]
    positions = pd.Series(range(len(groups)), groups.index)
    methods = [name for name in material.methods if name in set(rows["method"])]

    def ends(sample: pd.Series) -> tuple[float, float]:
        if len(sample) < FEWEST_FOR_INTERVALS:
            return sample.mean(), sample.mean()
        return interval(sample, bounds_of(metric))

    for step, method in enumerate(methods):
        own, look = rows[rows["method"] == method], material.look(method)
        if kind == "class":  # classes have no order for a line to follow
            look |= {"linestyle": "", "marker": look["marker"] or "o"}
        shift = 0.5 * ((step + 0.5) / len(methods) - 0.5)
        seaborn.lineplot(
            x=own["place"].map(positions) + shift,
            y=metric.scale * own["score"],
            errorbar=ends,
            err_style="bars",
            err_kws={"linewidth": 0.8},
            markeredgecolor="auto",
            ax=axes,
            **look,
        )
    names = groups["name"].tolist() if len(groups) <= _MOST_NAMED_GROUPS else []
    slant: dict[str, Any] = {"rotation": 40, "ha": "right"} if sum(map(len, names)) > 22 else {}
    axes.set_xticks(range(len(names)), names, **slant)
    axes.set(xlabel=_AXIS_TITLES[kind], ylabel=metric.axis_title, xlim=(-0.5, len(groups) - 0.5))
