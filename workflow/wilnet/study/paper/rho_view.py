"""Where WIL's rho matters: the best one in hindsight, the ties, and the accuracy at stake."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from wilnet.output.style import add_legend, name_panel, panels
from wilnet.study.figures.material import METHOD_LOOKS, Material
from wilnet.system.files import DamagedFileError

_BEST: dict[str, Any] = {"color": "black", "marker": "s", "markersize": 3, "linewidth": 1.2}
_CHOSEN: dict[str, Any] = {"color": METHOD_LOOKS["wil"][0], "marker": "o", "markersize": 3}
_TIES: dict[str, Any] = {"color": _CHOSEN["color"], "alpha": 0.2, "linewidth": 0}


def rho_view(material: Material) -> Figure:
    views = [
        (", ".join(filter(None, [title, str(group)])), means.droplevel("group"))
        for title, path in zip(material.titles.values(), material.table_files, strict=True)
        for group, means in _means(path).groupby("group", sort=False)
    ]
    figure, axes = panels(2 * len(views), 2, 1.6)
    most = max(means["points_at_stake"].max() for _, means in views)
    for number, (title, means) in enumerate(views):
        left, right = axes[2 * number : 2 * number + 2]
        left.fill_between(means.index, means["smallest_tie"], means["largest_tie"], **_TIES)
        left.plot(means["smallest_tie"], **_CHOSEN)
        left.plot(means["best_rho"], **_BEST)
        left.set(xlabel=material.axis_titles["imbalance"], ylabel="Mean ρ", ylim=(-0.03, 1.03))
        right.fill_between(means.index, means["points_at_stake"], color="#BBBBBB")
        right.set(
            xlabel=material.axis_titles["imbalance"],
            ylabel="Points at stake",
            ylim=(0, 1.1 * most + 0.1),
        )
        name_panel(left, 2 * number, title)
        name_panel(right, 2 * number + 1, "Accuracy of the best ρ, less the worst's")
    add_legend(
        figure,
        [Line2D([], [], **_BEST), Line2D([], [], **_CHOSEN), Patch(**_TIES)],
        ["Best in hindsight", "Chosen: the smallest tie", "Tied on the labels"],
    )
    return figure


def _means(path: str) -> pd.DataFrame:
    try:
        table = pd.read_csv(path, sep="\t").fillna({"group": ""})
        return table.pivot(index=["group", "imbalance"], columns="quantity", values="mean")
    except (ValueError, KeyError) as error:
        raise DamagedFileError(path, error) from None
