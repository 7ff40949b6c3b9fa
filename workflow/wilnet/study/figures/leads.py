"""The subject's lead over its rivals, data set by data set."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from wilnet.output.colours import CLASS_COLOURS
from wilnet.output.style import PAGE_WIDTH, add_legend, name_panel
from wilnet.study.figures.material import Material
from wilnet.study.tables import leads as tables
from wilnet.study.tables.results import describe_point


def leads(material: Material) -> Figure:
    """Draw a panel for each comparison, with a row for each data set and a dot for each point."""
    table = tables.leads(
        material.scores, material.experiments, material.methods, str(material.focus)
    )
    table = table[
        table["experiment"].notna() & ~table["comparison"].isin(tables.controls(material.methods))
    ]
    points = zip(table["group"], table["sweep"], table["value"], strict=True)
    table = table.assign(point=[describe_point(*each, material.axis_titles) for each in points])
    data = table.drop_duplicates("experiment").sort_values(
        "part_of", kind="stable", ascending=False
    )
    rows = dict(zip(data["experiment"], range(len(data)), strict=True))
    looks: dict[str, dict[str, Any]] = {
        point: {
            "color": CLASS_COLOURS[i % len(CLASS_COLOURS)],
            "marker": "osD^"[i % 4],
            "markersize": 3.2,
        }
        for i, point in enumerate(table["point"].unique())
    }
    comparisons = list(table["comparison"].unique())

    figure = Figure(figsize=(PAGE_WIDTH, 1.7 + 0.22 * len(rows)), layout="constrained")
    axes = figure.subplots(1, max(len(comparisons), 1), sharey=True, squeeze=False)[0]
    for number, (panel, comparison) in enumerate(zip(axes, comparisons, strict=False)):
        own = table[table["comparison"] == comparison]
        for step, (point, look) in enumerate(looks.items()):
            dots = own[own["point"] == point]
            heights = dots["experiment"].map(rows) + 0.6 * ((step + 0.5) / len(looks) - 0.5)
            panel.hlines(heights, dots["low"], dots["high"], color=look["color"], linewidth=0.9)
            panel.plot(dots["lead"], heights, linestyle="", **look)
        panel.axvline(0, color="black", linewidth=0.7)
        is_in_points = all(material.metric_of(name).is_share for name in own["experiment"])
        panel.set_xlabel("Lead, in points" if is_in_points else "Lead")
        panel.xaxis.set_major_locator(MaxNLocator(4))
        name_panel(panel, number, f"Over the {comparison}", 72 // len(comparisons))
    _name_rows(axes, data)
    if any(looks):
        titles = [f"{point or 'No sweep'}, with 95% interval" for point in looks]
        add_legend(figure, [Line2D([], [], **look) for look in looks.values()], titles)
    if not comparisons:
        axes[0].text(0.5, 0.5, "No rival ran beside the subject.", ha="center")
        axes[0].set_axis_off()
    figure.suptitle(material.title)
    return figure


def _name_rows(axes: Any, data: pd.DataFrame) -> None:
    """Name each data set, and draw a line between the parts that they belong to."""
    if data.empty:
        return
    axes[0].set_yticks(range(len(data)), data["data"])
    axes[0].set_ylim(len(data) - 0.4, -0.6)
    for part, members in data.reset_index(drop=True).groupby("part_of", sort=False):
        place = 1.02, members.index.to_series().mean()
        axes[-1].annotate(
            str(part), place, xycoords=("axes fraction", "data"), rotation=-90, va="center"
        )
        for panel in axes if members.index[0] else ():
            panel.axhline(members.index[0] - 0.5, color="black", linewidth=0.5, linestyle=":")
