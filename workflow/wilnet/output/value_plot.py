"""A user's network coloured by value, or the part of it that can be drawn."""

from dataclasses import replace

import numpy as np
from matplotlib.colors import FuncNorm
from matplotlib.lines import Line2D

from wilnet.api import Estimation
from wilnet.api.wording import amount
from wilnet.output.colours import GREY
from wilnet.output.layout import drawn_part
from wilnet.output.plot import MOST_DRAWN_EDGES, MOST_DRAWN_NODES, draw_edges, other_side
from wilnet.output.style import VALUE_COLOURS, add_legend, journal_style, save
from wilnet.support.files import PathLike


def save_value_plot(found: Estimation, path: PathLike) -> None:
    network, scale = found.network, found.uncertainty.scale
    nodes = drawn_part(network.graph, MOST_DRAWN_NODES, MOST_DRAWN_EDGES)
    part = replace(network, graph=network.graph.subgraph(nodes), nodes=network.nodes[nodes])
    shown, nodes = nodes.size, nodes[nodes < len(network.listed)]
    if network.sides:
        part.sides = network.sides[0]._replace(ids=network.listed[nodes]), network.sides[1]
    values, status = found.values.to_numpy()[nodes], found.status.to_numpy()[nodes]
    ends = np.nanquantile(found.values, [0.01, 0.99])
    ends = ends if np.ptp(ends) else np.nanquantile(found.values, [0, 1])
    norm = FuncNorm((scale.transform, scale.inverse_transform), *ends)
    with journal_style():
        figure, axes, positions, size = draw_edges(part)
        for kind, marker, outline in (("predicted", "o", "none"), ("known", "s", "black")):
            x, y = positions[status == kind].T
            dots = axes.scatter(
                x, y, size, values[status == kind], marker=marker, cmap=VALUE_COLOURS, norm=norm
            )
            dots.set(edgecolor=outline, linewidth=0.6)
        x, y = positions[status == "unreachable"].T
        axes.scatter(x, y, size / 2, GREY, marker="x", linewidths=0.8)
        ticks = scale.inverse_transform(np.interp(range(5), [0, 4], scale.transform(ends)))
        bar = figure.colorbar(dots, shrink=0.5, extend="both", ticks=ticks)
        digits = 3 + max(int(np.log10(np.abs(ends).max() / np.ptp(ends))), 0)
        bar.set_ticklabels([amount(tick, digits) for tick in ticks])
        bar.set_label(" ".join(map(str, network.class_sources))[:60])
        keys = {"Estimated": ("o", GREY, GREY), "Known": ("s", "white", "black")}
        keys |= {"Unreachable": ("x", GREY, GREY)} if "unreachable" in status else {}
        keys |= {name: (marker, face, edge) for name, marker, face, edge in other_side(network)}
        handles = [Line2D([], [], ls="", marker=m, mfc=f, mec=e, ms=7) for m, f, e in keys.values()]
        add_legend(figure, handles, list(keys))
        part_of = f": {shown:,} of {len(network.nodes):,} nodes, which lie close together"
        figure.suptitle("Estimated values" + part_of * (shown < len(network.nodes)))
        save(figure, path)
