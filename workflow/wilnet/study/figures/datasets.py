"""What the real networks look like."""

from collections.abc import Callable

import numpy as np
import seaborn
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from wilnet.output.colours import CLASS_COLOURS
from wilnet.output.style import PAGE_WIDTH, name_panel, panels
from wilnet.study import store
from wilnet.study.figures.material import Material
from wilnet.study.tables.sizes import describe, for_print

_MOST_NAMED_CLASSES = 15


def data_table(material: Material) -> Figure:
    table = for_print(describe(material.network_files, list(material.titles.values())))
    rows = [list(table.columns), *table.to_numpy().tolist()]
    figure = Figure(figsize=(0.75 * PAGE_WIDTH, 0.27 * len(rows) + 0.15))
    axes = figure.add_axes((0.02, 0.04, 0.96, 0.92), ylim=(len(rows), 0))
    axes.set_axis_off()
    for number, row in enumerate(rows):
        for x, cell in zip((0.01, 0.46, 0.61, 0.76, 0.99), row, strict=True):
            side, weight = "right" if x > 0.1 else "left", "normal" if number else "bold"
            axes.text(x, number + 0.55, str(cell)[:30], ha=side, va="center", weight=weight)
    for height, width in ((0, 1.0), (1, 0.5), (len(rows), 1.0)):
        axes.axhline(height, color="black", linewidth=width, clip_on=False)
    return figure


def class_sizes(material: Material) -> Figure:
    def draw(axes: Axes, instance: store.Instance) -> None:
        sizes = np.bincount(instance.classes[instance.classes >= 0])
        names = [name[:16] for name in instance.facts["class_names"]]
        bars = axes.bar(range(sizes.size), sizes, color=CLASS_COLOURS[0], linewidth=0)
        if sizes.size <= _MOST_NAMED_CLASSES:
            axes.set_xticks(range(sizes.size), names, rotation=90 * (sum(map(len, names)) > 18))
            axes.bar_label(bars, fontsize=6.5, padding=1)
        else:
            axes.set_xticks([])
        axes.set_xlabel("Class")

    return _each_network(material, draw)


def degree_distributions(material: Material) -> Figure:
    def draw(axes: Axes, instance: store.Instance) -> None:
        degrees = instance.graph.neighbour_counts
        width = degrees.max() // 35 + 1
        bins = np.arange(0, degrees.max() + width + 1, width) - 0.5
        seaborn.histplot(
            x=degrees, bins=bins, color=CLASS_COLOURS[0], alpha=1, linewidth=0.3, ax=axes
        )
        axes.set_xlabel("Degree")

    return _each_network(material, draw)


def _each_network(material: Material, draw: Callable[[Axes, store.Instance], None]) -> Figure:
    figure, axes = panels(len(material.network_files), 3, 1.9)
    for number, (path, title) in enumerate(
        zip(material.network_files, material.titles.values(), strict=True)
    ):
        (instance,) = store.load(path)
        draw(axes[number], instance)
        axes[number].set_ylabel("Nodes")
        axes[number].yaxis.set_major_locator(MaxNLocator(5, integer=True))
        axes[number].grid(axis="x", visible=False)
        name_panel(axes[number], number, title, 30)
    return figure
