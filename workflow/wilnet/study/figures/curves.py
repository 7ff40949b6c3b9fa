"""The figure of any experiment: a panel for each data set and sweep, and a line for each method."""

from typing import Any

import numpy as np
import pandas as pd
import seaborn
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from wilnet.output.style import add_legend, name_panel, panels
from wilnet.study.figures.material import Material
from wilnet.study.grid import as_text
from wilnet.study.metrics import Metric
from wilnet.study.tables.aggregate import half_width
from wilnet.study.tables.results import describe_point

FEWEST_FOR_INTERVALS = 3  # replicates
_LEAST_LOGARITHMIC_SPAN = 15  # the largest value of a sweep over its smallest
_MOST_NAMED_VALUES = 6


def scores(material: Material) -> Figure:
    """Draw a line with its band along each sweep, or points with intervals where there is none."""
    groups = by_panel(material.scores)
    figure, axes = titled_panels(material, groups)
    for panel, rows in zip(axes, groups, strict=True):
        metric = material.metric_of(rows["experiment"].iloc[0])
        if rows["value"].nunique() == 1:
            _draw_points(panel, material, rows, metric)
            continue
        draw_metric(panel, material, rows, "score", metric, FEWEST_FOR_INTERVALS)
        _scale_axes(panel, rows["value"], metric)
    has_lines = any(rows["value"].nunique() > 1 for rows in groups)
    return with_legend(figure, material) if has_lines else figure


def by_panel(rows: pd.DataFrame) -> list[pd.DataFrame]:
    """Return the rows of each sweep of each experiment."""
    groups = rows.groupby(["experiment", "group", "sweep"], sort=False)
    return [each.assign(value=_of_one_type(each["value"])) for _, each in groups]


def titled_panels(material: Material, groups: list[pd.DataFrame]) -> tuple[Figure, list[Axes]]:
    """Return a figure with a named panel for each group of rows."""
    columns = 2 if len(groups) in (2, 4) else 3
    names = max(rows["method"].nunique() if rows["value"].nunique() == 1 else 0 for rows in groups)
    figure, axes = panels(len(groups), columns, max(2.5, 0.9 + 0.16 * names))
    for number, rows in enumerate(groups):
        letter = number if len(groups) > 1 else None
        name_panel(axes[number], letter, panel_title(material, rows), 90 // columns)
    figure.suptitle(material.title)
    return figure, axes


def panel_title(material: Material, rows: pd.DataFrame) -> str:
    """Name a panel's data, unless the figure's title does, and what is fixed in it."""
    first = rows.iloc[0]
    title = material.titles[first["experiment"]]
    sweep = first["sweep"] if rows["value"].nunique() == 1 else ""
    fixed = describe_point(first["group"], sweep, rows["value"].tolist()[0], material.axis_titles)
    return ", ".join(filter(None, [title if title != material.title else "", fixed]))


def draw_metric(
    axes: Axes,
    material: Material,
    rows: pd.DataFrame,
    column: str,
    metric: Metric,
    fewest_replicates: int,
) -> None:
    """Draw a column of scores in its metric's unit."""
    scaled = rows.assign(**{column: metric.scale * rows[column]})
    draw_lines(axes, material, scaled, column, bounds_of(metric), fewest_replicates)
    axes.set_ylabel(metric.axis_title)


def draw_lines(
    axes: Axes,
    material: Material,
    rows: pd.DataFrame,
    column: str,
    bounds: tuple[float, float],
    fewest_replicates: int,
) -> None:
    """Draw each method's mean along a sweep, with its 95% interval cut off at the bounds."""
    is_numeric = pd.api.types.is_numeric_dtype(rows["value"])
    for method, own in rows.dropna(subset=column).groupby("method"):
        has_band = own.groupby("value")[column].count().min() >= fewest_replicates
        seaborn.lineplot(
            x=own["value"].to_numpy(),
            y=own[column].to_numpy(),
            errorbar=(lambda sample: interval(sample, bounds)) if has_band else None,
            err_style="band" if is_numeric else "bars",
            err_kws={"alpha": 0.16, "linewidth": 0} if is_numeric else {},
            markeredgecolor="auto",
            ax=axes,
            **material.look(str(method)),
        )
    axes.set_xlabel(material.axis_titles.get(rows["sweep"].iloc[0], ""))
    if is_numeric and (rows["value"] % 1 == 0).all():
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))


def with_legend(figure: Figure, material: Material, more: dict[str, Any] | None = None) -> Figure:
    """Add a legend of the methods, and of `more` lines by their titles."""
    looks = [(entry["title"], material.look(name)) for name, entry in material.methods.items()]
    looks += (more or {}).items()
    add_legend(figure, [Line2D([], [], **look) for _, look in looks], [title for title, _ in looks])
    return figure


def _draw_points(axes: Axes, material: Material, rows: pd.DataFrame, metric: Metric) -> None:
    """Give each method a row of its own, so that no point hides another."""
    order = [name for name in material.methods if name in set(rows["method"])]
    for method, own in rows.dropna(subset="score").groupby("method"):
        look = material.look(str(method))
        has_interval = own["score"].count() >= FEWEST_FOR_INTERVALS
        seaborn.pointplot(
            x=metric.scale * own["score"],
            y=own["method"],
            order=order,
            errorbar=(lambda sample: interval(sample, bounds_of(metric))) if has_interval else None,
            color=look["color"],
            marker=look["marker"] or "o",
            markersize=1.5 * look["markersize"],
            linewidth=1.2,
            ax=axes,
        )
    axes.set_yticks(range(len(order)), [material.methods[name]["title"] for name in order])
    axes.set(xlabel=metric.axis_title, ylabel="")
    if metric.is_cost:
        logarithmic(axes, "x")
    else:
        axes.xaxis.set_major_locator(MaxNLocator(4))


def _scale_axes(axes: Axes, values: pd.Series, metric: Metric) -> None:
    """Make an axis logarithmic for a cost, and for a sweep whose values grow by factors."""
    if metric.is_cost:
        logarithmic(axes, "y")
    if not pd.api.types.is_numeric_dtype(values):
        return
    axes.locator_params("x", nbins=5)
    if values.max() >= (2 if metric.is_cost else _LEAST_LOGARITHMIC_SPAN) * values.min() > 0:
        logarithmic(axes, "x")
        if values.nunique() <= _MOST_NAMED_VALUES:
            axes.set_xticks(sorted(values.unique()))


def logarithmic(axes: Axes, side: str) -> None:
    """Make the x or the y axis logarithmic, with plain numbers on it."""
    axes.set(**{f"{side}scale": "log"})
    axis = getattr(axes, f"{side}axis")
    low, high = sorted(axis.get_view_interval())
    axis.set_major_locator(LogLocator(subs=(1,) if high > 60 * low else (1, 2, 5), numticks=7))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    axis.set_minor_locator(NullLocator())


def _of_one_type(values: pd.Series) -> pd.Series:
    """Return one sweep's values as numbers, unless any is a word."""
    if values.dtype != object:
        return values
    return (
        values.map(as_text)
        if any(isinstance(each, str) for each in values)
        else values.astype(float)
    )


def bounds_of(metric: Metric) -> tuple[float, float]:
    """Return the least and the greatest value that a metric can have, in its unit."""
    return (0, metric.scale) if metric.is_share else (-np.inf, np.inf)


def interval(sample: pd.Series, bounds: tuple[float, float]) -> tuple[float, float]:
    """Return Student's 95% interval for a mean, cut off at the bounds."""
    values = sample.to_numpy()
    spread = half_width(values.std(ddof=1), values.size)
    return max(values.mean() - spread, bounds[0]), min(values.mean() + spread, bounds[1])
