"""Accuracy against stated confidence."""

from matplotlib.figure import Figure

from wilnet.evaluation.metrics import calibration_error
from wilnet.output.colours import GREY
from wilnet.output.style import name_panel, panels
from wilnet.study.figures.material import Material
from wilnet.study.tables.aggregate import pooled_calibration

_SMALLEST_BIN = 0.002  # of the nodes; the accuracy in a smaller one is noise


def reliability(material: Material) -> Figure:
    figure, axes = panels(len(material.titles), 4, 1.75)
    for number, (experiment, title) in enumerate(material.titles.items()):
        panel = axes[number]
        panel.plot([0, 1], [0, 1], color=GREY, linestyle=":", linewidth=1)
        scores = material.scores[material.scores["experiment"] == experiment]
        handles, titles = [], []
        for method, rows in scores.groupby("method", sort=False):
            bins = pooled_calibration(rows)
            counts, confidence, hits = bins[:, bins[0] > _SMALLEST_BIN * bins[0].sum()]
            colour = material.look(str(method))["color"]
            handles += panel.plot(confidence / counts, hits / counts, color=colour, linewidth=1)
            areas = 4 + 70 * counts / counts.sum()
            panel.scatter(
                confidence / counts, hits / counts, areas, colour, linewidths=0, clip_on=False
            )
            titles.append(
                f"{material.methods[str(method)]['title']}: ECE {calibration_error(bins):.3f}"
            )
        panel.legend(
            handles, titles, loc="lower right", fontsize=6.5, handlelength=1, borderaxespad=0
        )
        panel.set(xlim=(0, 1), ylim=(0, 1), xlabel="Confidence", ylabel="Accuracy", aspect="equal")
        panel.set(xticks=[0, 0.5, 1], yticks=[0, 0.5, 1])
        name_panel(panel, number, title, 19)
    return figure
