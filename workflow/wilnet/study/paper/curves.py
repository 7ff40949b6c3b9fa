"""The paper's own figures of accuracy, error and rho along a sweep."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, LogLocator

from wilnet.output.colours import GREY
from wilnet.output.style import name_panel, panels
from wilnet.study.figures import curves
from wilnet.study.figures.curves import by_panel, panel_title, titled_panels, with_legend
from wilnet.study.figures.material import Material
from wilnet.study.metrics import METRICS, Metric
from wilnet.study.paper.claims import positive_error
from wilnet.study.tables.aggregate import FEWEST_REPLICATES
from wilnet.study.tables.results import describe_point

_REFERENCE: dict[str, Any] = {"color": GREY, "linestyle": ":", "linewidth": 1.4}
_BALANCED: dict[str, Any] = {"linestyle": "-.", "marker": "", "linewidth": 1.3, "zorder": 6}


def simulation(material: Material) -> Figure:
    """Draw the paper's layout: the score along each sweep, then WIL's rho if it is the focus."""
    scores = material.scores
    plots = [(rows, "score") for rows in by_panel(scores)]
    wil = [name for name, entry in material.methods.items() if entry["method"] == "wil"]
    if material.focus is None or material.focus in wil:
        chosen = scores[(scores["sweep"] == "imbalance") & scores["method"].isin(wil)]
        plots += [(rows, "rho") for rows in by_panel(chosen)]
    figure, axes = panels(len(plots), 3 if len(plots) == 3 else 2)
    for number, (rows, column) in enumerate(plots):
        _draw(axes[number], material, rows, column)
        title = describe_point(rows["group"].iloc[0], "", None, material.axis_titles)
        name_panel(axes[number], number, title)
    figure.suptitle(material.title)
    return with_legend(figure, material)


def imbalance(material: Material) -> Figure:
    """Draw accuracy beside balanced accuracy along the sweep of imbalance, against guessing."""
    swept = material.scores[material.scores["sweep"] == "imbalance"]
    groups = by_panel(swept)
    figure, axes = panels(2 * len(groups), 2, 2.0)
    balanced = {
        name: material.look(name) | _BALANCED
        for name, entry in material.methods.items()
        if entry.get("also_balanced") and "accuracy_if_balanced" in swept
    }
    for number, rows in enumerate(groups):
        for offset, metric in enumerate(("accuracy", "balanced_accuracy")):
            panel = axes[2 * number + offset]
            _draw(panel, material, rows, metric)
            for name, look in balanced.items():
                own = rows[rows["method"] == name].groupby("value")[f"{metric}_if_balanced"]
                panel.plot(100 * own.mean(), **look)
                panel.autoscale(axis="y")
            means = rows.groupby("value")[["commonest_accuracy", "classes"]].mean()
            panel.plot(
                100 / means["classes"] if offset else 100 * means["commonest_accuracy"],
                **_REFERENCE,
            )
            name_panel(panel, 2 * number + offset, panel_title(material, rows))
    more = {f"{material.methods[name]['title']}, balanced": look for name, look in balanced.items()}
    return with_legend(figure, material, more | {"Commonest class": _REFERENCE})


def real_networks(material: Material) -> Figure:
    """Draw the score on each real network as labels are hidden."""
    groups = by_panel(material.scores)
    if any(rows["value"].nunique() == 1 for rows in groups):
        return curves.scores(material)
    figure, axes = titled_panels(material, groups)
    for panel, rows in zip(axes, groups, strict=True):
        _draw(panel, material, rows, "score")
    return with_legend(figure, material)


def error(material: Material) -> Figure:
    """Draw the error on logarithmic axes, beside a line of slope -1."""
    groups = by_panel(material.scores.assign(error=100 * positive_error(material.scores)))
    figure, axes = titled_panels(material, groups)
    for panel, rows in zip(axes, groups, strict=True):
        curves.draw_lines(panel, material, rows, "error", (0, 100), FEWEST_REPLICATES)
        means = rows.groupby("value")["error"].mean()
        panel.plot(means.index, means.iloc[0] * means.index[0] / means.index, **_REFERENCE)
        panel.set(xscale="log", yscale="log", xticks=means.index, ylim=(means.min() / 2, None))
        panel.set_ylabel("Error (%)")
        panel.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        panel.minorticks_off()
        for axis in (panel.xaxis, panel.yaxis):
            axis.set_major_formatter(FormatStrFormatter("%g"))
    return with_legend(figure, material, {"Slope -1": _REFERENCE})


def rho(material: Material) -> Figure:
    """Draw the rho that WIL chose."""
    groups = by_panel(material.scores)
    figure, axes = titled_panels(material, groups)
    for panel, rows in zip(axes, groups, strict=True):
        _draw(panel, material, rows, "rho")
    return with_legend(figure, material)


def _draw(axes: Axes, material: Material, rows: pd.DataFrame, column: str) -> None:
    if column == "rho":
        curves.draw_lines(axes, material, rows, column, (0, 1), FEWEST_REPLICATES)
        axes.set(ylabel="Mean chosen ρ", ylim=(-0.03, 1.03))
    else:
        metric = (
            material.metric_of(rows["experiment"].iloc[0]) if column == "score" else METRICS[column]
        )
        curves.draw_metric(axes, material, rows, column, metric, FEWEST_REPLICATES)
        _fit_to_the_means(
            axes, rows[column].groupby([rows["method"], rows["value"]]).mean(), metric
        )


def _fit_to_the_means(axes: Axes, means: pd.Series, metric: Metric) -> None:
    """Cut off wide bands, which would flatten the lines."""
    if metric.is_share and means.count():
        lowest, highest = 100 * means.min(), 100 * means.max()
        room, (low, high) = max(0.15 * (highest - lowest), 2), axes.get_ylim()
        axes.set_ylim(max(low, lowest - room), min(high, highest + room))
