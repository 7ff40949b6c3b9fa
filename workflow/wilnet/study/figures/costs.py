"""Time and memory against the network's size."""

import seaborn
from matplotlib.figure import Figure

from wilnet.output.style import name_panel, panels
from wilnet.study.figures.curves import logarithmic, with_legend
from wilnet.study.figures.material import Material
from wilnet.study.metrics import METRICS
from wilnet.study.tables.aggregate import POINT, read_timings


def cost(material: Material) -> Figure:
    """Draw a line for each method through all data sets and points, on logarithmic axes.

    The size is the number of nodes if that is all that the experiment sweeps, and else of edges.
    """
    timings = read_timings(material.timing_files)
    size = "nodes" if set(timings["sweep"]) == {"nodes"} else "edges"
    timings[size] = timings.groupby(POINT)[size].transform("median")
    figure, axes = panels(2, 2, 2.8)
    for number, (panel, name) in enumerate(zip(axes, ("seconds", "memory"), strict=True)):
        for method, rows in timings.groupby("method"):
            look = material.look(str(method)) | {"markeredgecolor": "auto"}
            seaborn.lineplot(
                rows, x=size, y=name, estimator="median", errorbar=None, ax=panel, **look
            )
        panel.set(xlabel=size.capitalize(), ylabel=METRICS[name].axis_title)
        logarithmic(panel, "x")
        logarithmic(panel, "y")
        name_panel(panel, number)
    figure.suptitle(material.title)
    return with_legend(figure, material)
