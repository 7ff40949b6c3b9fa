"""The benchmark's leads, task by task."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from wilnet.output.colours import CLASS_COLOURS
from wilnet.output.style import PAGE_WIDTH, add_legend, name_panel
from wilnet.study.tables.leads import HELD_OUT


def leads(table: pd.DataFrame, comparisons: list[str]) -> Figure:
    is_mean = table["unknown_rate"].isna()
    tasks = table[~is_mean].drop_duplicates("task")
    tasks = tasks.sort_values("part_of", key=lambda parts: parts != HELD_OUT, kind="stable")
    rows = dict(zip(tasks["task"], range(len(tasks)), strict=True))
    rates = sorted(table["unknown_rate"].dropna().unique(), reverse=True)
    looks: list[dict[str, Any]] = [
        {"color": CLASS_COLOURS[i % len(CLASS_COLOURS)], "marker": "osD^"[i % 4], "markersize": 3.2}
        for i in range(len(rates))
    ]
    figure = Figure(figsize=(PAGE_WIDTH, 1.5 + 0.22 * len(rows)), layout="constrained")
    axes = figure.subplots(1, max(len(comparisons), 1), sharey=True, squeeze=False)[0]
    for number, (panel, comparison) in enumerate(zip(axes, comparisons, strict=False)):
        own = table[table["comparison"] == comparison]
        for step, (rate, look) in enumerate(zip(rates, looks, strict=True)):
            points = own[own["unknown_rate"] == rate]
            heights = points["task"].map(rows) + 0.6 * ((step + 0.5) / len(rates) - 0.5)
            panel.hlines(heights, points["low"], points["high"], color=look["color"], linewidth=0.9)
            panel.plot(points["lead"], heights, linestyle="", **look)
        panel.axvline(0, color="black", linewidth=0.7)
        panel.set_xlabel("Lead, in points")
        panel.xaxis.set_major_locator(MaxNLocator(4, integer=True))
        name_panel(panel, number, f"Over the {comparison}", 72 // len(comparisons))
        for row in range(1, len(tasks)):
            if tasks["part_of"].iloc[row] != tasks["part_of"].iloc[row - 1]:
                panel.axhline(row - 0.5, color="black", linewidth=0.5, linestyle=":")
    axes[0].set_yticks(list(rows.values()), list(rows))
    axes[0].set_ylim(len(rows) - 0.4, -0.6)
    for part, members in tasks.groupby("part_of", sort=False):
        place = 1.02, members["task"].map(rows).mean()
        axes[-1].annotate(
            str(part), place, xycoords=("axes fraction", "data"), rotation=-90, va="center"
        )
    handles = [Line2D([], [], **look) for look in looks]
    add_legend(
        figure, handles, [f"{1 - rate:.0%} known, with 95% interval" for rate in rates] or [""]
    )
    return figure
