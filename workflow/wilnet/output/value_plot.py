"""A user's network coloured by value, or the part of it that can be drawn."""

from dataclasses import replace

import numpy as np
from matplotlib.colors import FuncNorm
from matplotlib.lines import Line2D

from wilnet.api import Estimation
from wilnet.output import ticks
from wilnet.output.colours import GREY
from wilnet.output.coordinates import given_coordinates
from wilnet.output.layout import MOST_EDGES, MOST_NODES, drawn_part
from wilnet.output.plot import MOST_DRAWN_NODES, draw_edges, other_side, placed_by
from wilnet.output.style import VALUE_COLOURS, add_legend, journal_style, save
from wilnet.system.files import PathLike


def save_value_plot(found: Estimation, path: PathLike) -> None:
    dataset, scale = found.dataset, found.uncertainty.scale
    nodes, given = np.arange(len(dataset.nodes)), given_coordinates(dataset)
    if nodes.size > MOST_NODES:
        nodes = drawn_part(dataset.graph, MOST_DRAWN_NODES, MOST_EDGES)
    places = given and given.places[nodes]
    part = replace(dataset, graph=dataset.graph.subgraph(nodes), nodes=dataset.nodes[nodes])
    shown, nodes = nodes.size, nodes[nodes < len(dataset.listed)]
    if dataset.sides:
        part = replace(
            part, sides=(dataset.sides[0]._replace(ids=dataset.listed[nodes]), dataset.sides[1])
        )
    values, status = found.values.to_numpy()[nodes], found.status.to_numpy()[nodes]
    ends = np.nanquantile(found.values, [0.01, 0.99])
    ends = ends if np.ptp(ends) else np.nanquantile(found.values, [0, 1])
    norm = FuncNorm((scale.transform, scale.inverse_transform), *ends)
    with journal_style():
        figure, axes, positions, size = draw_edges(part, places)
        for kind, marker, outline in (("predicted", "o", "none"), ("known", "s", "black")):
            x, y = positions[status == kind].T
            dots = axes.scatter(
                x, y, size, values[status == kind], marker=marker, cmap=VALUE_COLOURS, norm=norm
            )
            dots.set(edgecolor=outline, linewidth=0.6)
        x, y = positions[status == "unreachable"].T
        axes.scatter(x, y, size / 2, GREY, marker="x", linewidths=0.8)
        marks = ticks.within(ends[0], ends[1], scale)
        bar = figure.colorbar(dots, shrink=0.5, extend="both", ticks=marks)
        bar.set_ticklabels(ticks.short_texts(marks))
        bar.set_label(dataset.target.source.name[:60])
        keys = {"Estimated": ("o", GREY, GREY), "Known": ("s", "white", "black")}
        keys |= {"Unreachable": ("x", GREY, GREY)} if "unreachable" in status else {}
        keys |= {name: (marker, face, edge) for name, marker, face, edge in other_side(dataset)}
        handles = [Line2D([], [], ls="", marker=m, mfc=f, mec=e, ms=7) for m, f, e in keys.values()]
        add_legend(figure, handles, list(keys))
        part_of = f": {shown:,} of {len(dataset.nodes):,} nodes, which lie close together"
        part_of = part_of if shown < len(dataset.nodes) else ""
        figure.suptitle(f"Estimated values{part_of}{placed_by(given)}")
        save(figure, path)
