"""The methods over all experiments: their mean ranks, and their scores against their time."""

import math

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, LogLocator, NullFormatter
from scipy.stats import chi2, studentized_range

from wilnet.output.colours import GREY
from wilnet.output.style import add_legend, name_panel, panels
from wilnet.study.figures.material import Material
from wilnet.study.tables.aggregate import read_timings
from wilnet.study.tables.paired import LEVEL


def nemenyi_difference(methods: int, experiments: int) -> float:
    """Return the least significant difference of two mean ranks (Demšar, JMLR 7, 2006)."""
    quantile = float(studentized_range.ppf(1 - LEVEL, methods, np.inf))
    return quantile * math.sqrt(methods * (methods + 1) / (12 * experiments))


def friedman_p_value(ranks: pd.DataFrame) -> float:
    """Return the p-value of Friedman's test, from ranks of experiments x methods.

    SciPy's test does not take two methods. This form of the statistic also allows for ties.
    """
    centred = ranks - (ranks.shape[1] + 1) / 2
    if not (total := (centred**2).sum().sum()):
        return 1.0
    statistic = (ranks.shape[1] - 1) * (centred.sum() ** 2).sum() / total
    return float(chi2.sf(statistic, ranks.shape[1] - 1))


def indistinct_runs(ranks: list[float], difference: float) -> list[tuple[float, float]]:
    """Return the ends of each longest run of sorted ranks that spans less than the difference."""
    runs: list[tuple[float, float]] = []
    for first, low in enumerate(ranks):
        within = [rank for rank in ranks[first + 1 :] if rank - low < difference]
        if within and (not runs or within[-1] > runs[-1][1]):
            runs.append((low, within[-1]))
    return runs


def critical_difference(material: Material) -> Figure:
    """Draw the mean ranks. Nemenyi's test tells methods apart only if Friedman's finds any gap."""
    merit = material.scores.pivot_table("merit", "experiment", "method").round(12)
    each = merit.rank(axis=1, ascending=False)
    ranks = each.mean().sort_values(kind="stable")
    count, p_value = len(ranks), friedman_p_value(each)
    difference = nemenyi_difference(count, len(merit)) if p_value < LEVEL else math.inf
    runs = indistinct_runs(ranks.tolist(), difference)
    half, top = math.ceil(count / 2), 0.9 + 0.4 * len(runs)
    figure, (axes,) = panels(1, 1, 0.22 * (top + half) + 0.4)
    for number, (low, high) in enumerate(runs):
        axes.plot([low, high], [0.5 + 0.4 * number] * 2, color="black", lw=2.5, zorder=9)
    for place, (name, rank) in enumerate(ranks.items()):
        is_left, look = place < half, material.look(str(name))
        edge, row = (0.8, top + place) if is_left else (count + 0.2, top + count - 1 - place)
        line = {key: look[key] for key in ("color", "linewidth", "zorder")}
        axes.plot([rank, rank, edge], [0, row, row], clip_on=False, **line)
        axes.annotate(
            f"{material.methods[str(name)]['title']} ({rank:.1f})",
            (edge, row),
            (-3 if is_left else 3, 0),
            textcoords="offset points",
            ha="right" if is_left else "left",
            va="center",
        )
    axes.set(xlim=(0.8, count + 0.2), ylim=(top + half - 0.5, 0), yticks=[])
    axes.set_xticks(range(1, count + 1))
    verdict = f"critical difference {difference:.1f}"
    if p_value >= LEVEL:
        verdict = f"Friedman's test: p = {p_value:.2f}"
    axes.set_xlabel(f"Mean rank over {len(merit)} experiments ({verdict})")
    axes.xaxis.tick_top()
    axes.xaxis.set_label_position("top")
    axes.spines[["left", "right", "bottom"]].set_visible(False)
    axes.spines["top"].set(visible=True, color=GREY)
    axes.grid(False)
    figure.suptitle(material.title)
    return figure


def against_time(material: Material) -> Figure:
    """Draw each method's mean score against the median time of one prediction."""
    keys = ["experiment", "method"]
    seconds = read_timings(material.timing_files).groupby(keys)["seconds"].median()
    table = pd.concat([seconds, material.scores.groupby(keys)["score"].mean()], axis=1)
    columns = 2 if len(material.titles) in (2, 4) else 3
    figure, axes = panels(len(material.titles), columns, 2.1)
    handles = {}
    for number, (experiment, title) in enumerate(material.titles.items()):
        panel, metric = axes[number], material.metric_of(experiment)
        for name, row in table.xs(experiment).iterrows():
            look = material.look(str(name))
            look |= {"linestyle": "", "markersize": 1.8 * look["markersize"]}
            look["marker"] = look["marker"] or "o"
            (handles[name],) = panel.plot(row["seconds"], metric.scale * row["score"], **look)
        panel.set(xscale="log", xlabel="Seconds", ylabel=metric.axis_title)
        panel.margins(0.12)
        low, high = panel.get_xlim()
        panel.set_xlim(10 ** math.floor(math.log10(low)), 10 ** math.ceil(math.log10(high)))
        panel.xaxis.set_major_locator(LogLocator(numticks=5))
        panel.xaxis.set_major_formatter(FormatStrFormatter("%g"))
        panel.xaxis.set_minor_formatter(NullFormatter())
        name_panel(panel, number if len(axes) > 1 else None, title, 90 // columns)
    titles = [entry["title"] for entry in material.methods.values()]
    add_legend(figure, [handles[name] for name in material.methods], titles)
    figure.suptitle(material.title)
    return figure
