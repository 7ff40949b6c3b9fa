"""Where the smaller class can be recovered: in theory, and in simulations."""

from itertools import pairwise

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from wilnet.methods.wil import DEFAULT_ALPHA
from wilnet.output.style import add_legend, name_panel, panels
from wilnet.simulation import theory
from wilnet.study.figures.material import Material
from wilnet.study.paper.claims import size_ratio

_REGIONS = {
    "All three recover": "#A6DBCB",
    "Normalised Laplacian and Algorithm 3": "#7FB8D8",
    "Only Algorithm 3": "#F5E97A",
    "None recovers": "#EAAE80",
}
_AXES = {"xlabel": "Out-in ratio β", "ylabel": "Size ratio s"}
_BETAS = np.linspace(0, 1, 401)


def phase_diagram(material: Material) -> Figure:
    figure, axes = panels(2, 2, 3.2)
    cases = {"The paper's conditions (α → 0)": 0.0, f"At α = {DEFAULT_ALPHA:.3f}": DEFAULT_ALPHA}
    for number, (title, alpha) in enumerate(cases.items()):
        curves = [theory.threshold(name, _BETAS, alpha) for name in theory.PROPAGATORS]
        edges = [np.ones_like(_BETAS), *curves, np.zeros_like(_BETAS)]
        for (top, bottom), colour in zip(pairwise(edges), _REGIONS.values(), strict=True):
            axes[number].fill_between(_BETAS, bottom, top, color=colour, linewidth=0)
        for curve in curves:
            axes[number].plot(_BETAS, curve, color="black", linewidth=0.7)
        axes[number].set(xlim=(0, 1), ylim=(0, 1), **_AXES)
        axes[number].grid(visible=False)
        name_panel(axes[number], number, title)
    add_legend(figure, [Patch(color=colour) for colour in _REGIONS.values()], list(_REGIONS))
    return figure


def recovery(material: Material) -> Figure:
    scores = material.scores.assign(size_ratio=size_ratio(material.scores))
    figure, axes = panels(len(material.methods), 3, 2.5)
    for number, (method, entry) in enumerate(material.methods.items()):
        panel, rows = axes[number], scores[scores["method"] == method]
        cells = rows.groupby(["out_in_ratio", "size_ratio"])["minority_recall"].mean().reset_index()
        dots = panel.scatter(
            cells["out_in_ratio"],
            cells["size_ratio"],
            s=42,
            c=100 * cells["minority_recall"],
            cmap="RdBu",
            vmin=0,
            vmax=100,
            edgecolors="#999999",
            linewidths=0.3,
            zorder=2,
        )
        if method in theory.PROPAGATORS:
            for alpha, line in (
                (0.0, "--"),
                (entry.get("params", {}).get("alpha", DEFAULT_ALPHA), "-"),
            ):
                panel.plot(
                    _BETAS,
                    theory.threshold(method, _BETAS, alpha),
                    line,
                    color="black",
                    linewidth=1.1,
                )
        panel.set(xlim=(0, 1.08 * cells["out_in_ratio"].max()), ylim=(0, 1), **_AXES)
        panel.grid(visible=False)
        name_panel(panel, number, entry["title"], 28)
    figure.colorbar(dots, ax=axes, label="Recall of the smaller class (%)", aspect=25, pad=0.02)
    handles = [Line2D([], [], color="black", linestyle=line, linewidth=1.1) for line in ("--", "-")]
    add_legend(figure, handles, ["The paper's boundary", "Boundary at the actual α"])
    return figure
