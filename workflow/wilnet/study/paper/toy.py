"""Ten nodes before and after prediction."""

from typing import Any

import networkx
import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from wilnet.evaluation.classify import classify
from wilnet.graph import from_matrix
from wilnet.known import Known
from wilnet.methods.wil import wil
from wilnet.output.colours import CLASS_COLOURS, GREY
from wilnet.output.style import add_legend, name_panel, panels
from wilnet.study.figures.material import Material

_POSITIONS = {1: (0, 1), 2: (0.8, 1.9), 3: (0.8, 0.1), 4: (1.8, 1.6), 5: (2.1, 0.6),
              6: (3.3, 1.0), 7: (4.0, 1.9), 8: (4.1, 0.1),
              9: (5.0, 1.5), 10: (5.2, 0.5)}  # fmt: skip
_EDGES = [(1, 2), (1, 3), (2, 3), (2, 4), (3, 4), (3, 5), (4, 5), (5, 6),
          (6, 7), (6, 8), (7, 8), (7, 9), (8, 9), (8, 10), (9, 10)]  # fmt: skip
_KNOWN = {2: 0, 3: 0, 7: 1, 8: 1}
_UNKNOWN_COLOUR = "#999999"


def toy_example(material: Material) -> Figure:
    graph = networkx.Graph(_EDGES)
    # Not through `wilnet.predict`, or an edit to any reader or method would redraw every figure.
    edges, _ = from_matrix(networkx.to_scipy_sparse_array(graph))
    known = Known.from_vector(np.array([_KNOWN.get(node, -1) for node in graph]), 2)
    predicted = dict(zip(graph, classify(edges, known, wil).classes, strict=True))
    figure, axes = panels(2, 2, 1.6)
    views: dict[str, dict[Any, Any]] = {"Known labels": _KNOWN, "Predicted by WIL": predicted}
    for number, (title, classes) in enumerate(views.items()):
        networkx.draw_networkx(
            graph,
            _POSITIONS,
            ax=axes[number],
            node_color=[
                CLASS_COLOURS[classes[n]] if n in classes else _UNKNOWN_COLOUR for n in graph
            ],
            edgecolors=["black" if node in _KNOWN else "white" for node in graph],
            linewidths=1.6,
            node_size=330,
            edge_color=GREY,
            font_color="white",
            font_size=8,
            font_weight="bold",
        )
        axes[number].set(xlim=(-0.5, 5.7), ylim=(-0.3, 2.3))
        axes[number].set_axis_off()
        name_panel(axes[number], number, title)
    handles = [Patch(color=colour) for colour in (*CLASS_COLOURS[:2], _UNKNOWN_COLOUR)]
    handles.append(Patch(facecolor="white", edgecolor="black", linewidth=1.6))
    add_legend(figure, handles, ["Class 1", "Class 2", "Unknown", "Label given"])
    return figure
