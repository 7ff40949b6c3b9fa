"""Scores along a sweep, one line and band per method."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FormatStrFormatter, LogLocator, MaxNLocator

from wilnet.output.colours import GREY
from wilnet.output.style import add_legend, name_panel, panels
from wilnet.study.figures.material import AXIS_TITLES, Material
from wilnet.study.tables.aggregate import FEWEST_REPLICATES, positive_error, with_intervals

_REFERENCE: dict[str, Any] = {"color": GREY, "linestyle": ":", "linewidth": 1.4}
_BALANCED: dict[str, Any] = {"linestyle": "-.", "marker": "", "linewidth": 1.3, "zorder": 6}


def simulation(material: Material) -> Figure:
    """The paper's layout: accuracy along each sweep, then WIL's rho if it is the focus."""
    scores = material.scores
    plots = [(rows, "accuracy") for _, rows in scores.groupby(["group", "sweep"], sort=False)]
    wil = [name for name, entry in material.methods.items() if entry["method"] == "wil"]
    if material.focus is None or material.focus in wil:
        chosen = scores[(scores["sweep"] == "imbalance") & scores["method"].isin(wil)]
        plots += [(rows, "rho") for _, rows in chosen.groupby("group", sort=False)]
    figure, axes = panels(len(plots), 3 if len(plots) == 3 else 2)
    for number, (rows, metric) in enumerate(plots):
        _draw_methods(axes[number], material, rows, metric)
        name_panel(axes[number], number, _group_title(rows))
    figure.suptitle(material.title)
    return _with_legend(figure, material)


def imbalance(material: Material) -> Figure:
    swept = material.scores[material.scores["sweep"] == "imbalance"]
    groups = [rows for _, rows in swept.groupby(["experiment", "group"], sort=False)]
    figure, axes = panels(2 * len(groups), 2, 2.0)
    balanced = {
        name: material.look(name) | _BALANCED
        for name, entry in material.methods.items()
        if entry.get("also_balanced") and "accuracy_if_balanced" in swept
    }
    for number, rows in enumerate(groups):
        for offset, metric in enumerate(("accuracy", "balanced_accuracy")):
            panel = axes[2 * number + offset]
            _draw_methods(panel, material, rows, metric)
            for name, look in balanced.items():
                own = rows[rows["method"] == name].groupby("value")[f"{metric}_if_balanced"]
                panel.plot(100 * own.mean(), **look)
                panel.autoscale(axis="y")
            means = rows.groupby("value")[["commonest_accuracy", "classes"]].mean()
            panel.plot(
                100 / means["classes"] if offset else 100 * means["commonest_accuracy"],
                **_REFERENCE,
            )
            name_panel(panel, 2 * number + offset, _panel_title(material, rows))
    more = {f"{material.methods[name]['title']}, balanced": look for name, look in balanced.items()}
    return _with_legend(figure, material, more | {"Commonest class": _REFERENCE})


def accuracy(material: Material) -> Figure:
    return _with_legend(_by_experiment(material, material.scores, "accuracy"), material)


def error(material: Material) -> Figure:
    scores = material.scores.assign(error=positive_error)
    figure = _by_experiment(material, scores, "error")
    for panel, rows in zip(figure.axes, _sweeps(scores), strict=True):
        means = rows.groupby("value")["error"].mean()
        panel.plot(means.index, 100 * means.iloc[0] * means.index[0] / means.index, **_REFERENCE)
        panel.set(xscale="log", yscale="log", xticks=means.index, ylim=(50 * means.min(), None))
        panel.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        panel.minorticks_off()
        for axis in (panel.xaxis, panel.yaxis):
            axis.set_major_formatter(FormatStrFormatter("%g"))
    return _with_legend(figure, material, {"Slope -1": _REFERENCE})


def rho(material: Material) -> Figure:
    return _with_legend(_by_experiment(material, material.scores, "rho"), material)


def _sweeps(scores: pd.DataFrame) -> list[pd.DataFrame]:
    return [rows for _, rows in scores.groupby(["experiment", "group", "sweep"], sort=False)]


def _by_experiment(material: Material, scores: pd.DataFrame, metric: str) -> Figure:
    groups = _sweeps(scores)
    columns = 2 if len(groups) in (2, 4) else 3
    figure, axes = panels(len(groups), columns)
    for number, rows in enumerate(groups):
        _draw_methods(axes[number], material, rows, metric)
        letter = number if len(groups) > 1 else None
        name_panel(axes[number], letter, _panel_title(material, rows), 90 // columns)
    figure.suptitle(material.title)
    return figure


def _group_title(rows: pd.DataFrame) -> str:
    pairs = [pair.split("=") for pair in rows["group"].iloc[0].split()]
    return ", ".join(f"{AXIS_TITLES[name]} = {value}" for name, value in pairs)


def _panel_title(material: Material, rows: pd.DataFrame) -> str:
    title = material.titles[rows["experiment"].iloc[0]]
    return ", ".join(filter(None, [title * (title != material.title), _group_title(rows)]))


def _draw_methods(axes: Axes, material: Material, rows: pd.DataFrame, metric: str) -> None:
    scale = 1 if metric == "rho" else 100
    table = with_intervals(rows, ["method", "value"], metric).sort_values("value")
    for method, curve in table.groupby("method"):
        look = material.look(str(method))
        low, high = (scale * curve[bound].clip(0, 1) for bound in ("low", "high"))
        if curve["replicates"].min() >= FEWEST_REPLICATES:
            axes.fill_between(curve["value"], low, high, color=look["color"], alpha=0.16, lw=0)
        axes.plot(curve["value"], scale * curve["mean"], **look)
    sweep = rows["sweep"].iloc[0]
    axes.set(xlabel=AXIS_TITLES[sweep], ylabel=AXIS_TITLES[metric])
    if metric == "rho":
        axes.set_ylim(-0.03, 1.03)
    elif metric != "error":  # wide bands would flatten the lines
        lowest, highest = 100 * table["mean"].min(), 100 * table["mean"].max()
        room = max(0.15 * (highest - lowest), 2)
        axes.set_ylim(
            max(axes.get_ylim()[0], lowest - room), min(axes.get_ylim()[1], highest + room)
        )
    if (rows["value"] % 1 == 0).all():
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))


def _with_legend(figure: Figure, material: Material, more: dict[str, Any] | None = None) -> Figure:
    handles = [Line2D([], [], **material.look(name)) for name in material.methods]
    titles = [entry["title"] for entry in material.methods.values()]
    for title, look in (more or {}).items():
        handles, titles = [*handles, Line2D([], [], **look)], [*titles, title]
    add_legend(figure, handles, titles)
    return figure
