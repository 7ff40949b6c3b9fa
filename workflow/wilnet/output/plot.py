"""A user's network by class and confidence, or a summary when it is too large to draw."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from scipy import sparse

from wilnet.api import Result
from wilnet.data.dataset import Dataset
from wilnet.errors import WilnetError
from wilnet.graph import Array, Graph
from wilnet.notices import Notice
from wilnet.output.colours import CLASS_COLOURS, GREY
from wilnet.output.coordinates import Coordinates, given_coordinates
from wilnet.output.layout import MOST_EDGES, MOST_NODES, evenly, lay_out
from wilnet.output.style import PAGE_WIDTH, add_legend, journal_style, name_panel, panels, save
from wilnet.system.files import PathLike

MOST_DRAWN_NODES, MOST_NAMED_NODES = 1500, 70
_MOST_BARS = 25


def save_prediction_plot(dataset: Dataset, result: Result, path: PathLike) -> None:
    if result.is_multilabel:
        expected = result.probabilities[result.status == "predicted"].sum()
        _save_bars(expected, "Expected number of predicted nodes with the label", path)
        return
    # In the user's own coordinates, far more nodes still make a picture that says something.
    given = given_coordinates(dataset) if dataset.graph.node_count <= MOST_NODES else None
    with journal_style():
        is_drawn = given is not None or can_draw(dataset.graph)
        save(_network(dataset, result, given) if is_drawn else _summary(dataset, result), path)


def save_ranking_plot(table: pd.DataFrame, path: PathLike) -> None:
    """Draw the best candidates. Scores of different lists cannot be compared, so of the first."""
    if "score" not in table or table.empty:
        raise WilnetError(Notice("output.picture_needs_whole_ranking"))
    title = "Score of the best candidates"
    if "list" in table:
        first = next(name for name in table.attrs["lists"] if name in set(table["list"]))
        table, title = table[table["list"] == first], f"{title} of {str(first)[:40]!r}"
    _save_bars((table.set_index("node") if "node" in table else table)["score"], title, path)


def _save_bars(values: pd.Series, title: str, path: PathLike) -> None:
    top = values.nlargest(_MOST_BARS)
    with journal_style():
        figure = Figure(figsize=(0.65 * PAGE_WIDTH, 0.8 + 0.18 * len(top)), layout="constrained")
        axes = figure.add_subplot(xlabel=title)
        axes.barh(range(len(top)), top, color=CLASS_COLOURS[0], linewidth=0)
        axes.set_yticks(range(len(top)), [str(name)[:40] for name in top.index])
        axes.invert_yaxis()
        axes.grid(axis="y", visible=False)
        save(figure, path)


def _groups(dataset: Dataset, result: Result) -> tuple[Array, list[str], list[str]]:
    """Return each node's colour group (-1 if unreachable), and the groups' names and colours."""
    classes = dataset.class_names.get_indexer(pd.Index(result.labels))
    sizes = np.bincount(classes[classes >= 0], minlength=len(dataset.class_names))
    shown = np.sort(np.argsort(-sizes, kind="stable")[: len(CLASS_COLOURS)])
    names = [str(name)[:28] for name in dataset.class_names[shown]]
    group_of = np.full(sizes.size + 1, shown.size)
    group_of[shown], group_of[-1] = np.arange(shown.size), -1
    colours = list(CLASS_COLOURS[: shown.size])
    if others := sizes.size - shown.size:
        names, colours = [*names, f"{others} more"], [*colours, GREY]
    return group_of[classes], names, colours


def can_draw(graph: Graph) -> bool:
    return graph.node_count <= MOST_DRAWN_NODES and graph.edge_count <= MOST_EDGES


def draw_edges(dataset: Dataset, places: Array | None) -> tuple[Figure, Axes, Array, float]:
    """Draw the edges and a few names. Return the listed nodes' positions and a dot's size too."""
    graph = dataset.graph
    positions = lay_out(graph) if places is None else places
    figure = Figure(figsize=(PAGE_WIDTH, PAGE_WIDTH), layout="constrained")
    axes = figure.add_subplot(aspect="equal")
    axes.set_axis_off()
    edges = sparse.triu(graph.adjacency, format="coo")
    segments = positions[np.column_stack(edges.coords)[evenly(edges.nnz, MOST_EDGES)]]
    faintness = float(np.clip(12 / np.sqrt(edges.nnz + 1), 0.06, 0.6))
    axes.add_collection(
        LineCollection(list(segments), colors=GREY, linewidths=0.5, alpha=faintness, zorder=1)
    )
    if graph.node_count <= MOST_NAMED_NODES:
        for node, (x, y) in zip(dataset.nodes, positions, strict=True):
            axes.annotate(
                str(node)[:20], (x, y), (0, 7), textcoords="offset points", ha="center", size=6.5
            )
    size, listed = (
        float(np.clip(9000 / graph.node_count, min(14, 30_000 / graph.node_count), 150)),
        len(dataset.listed),
    )
    x, y = positions[listed:].T
    axes.scatter(x, y, size / 4, "#BBBBBB", marker="D", linewidths=0)
    return figure, axes, positions[:listed], size


def placed_by(given: Coordinates | None) -> str:
    """Return a further line for a title."""
    return "" if given is None else f"\nPlaced by {given.name[:80]}"


def other_side(dataset: Dataset) -> list[tuple[str, str, str, str]]:
    """Return the other side's entry in a legend: its name, its marker and its colours."""
    return [(side.name[:28], "D", "#BBBBBB", "#BBBBBB") for side in dataset.sides[1:]]


def _network(dataset: Dataset, result: Result, given: Coordinates | None) -> Figure:
    groups, names, colours = _groups(dataset, result)
    figure, axes, positions, size = draw_edges(dataset, given and given.places)
    chance = 1 / len(dataset.class_names)
    strength = ((result.confidence.to_numpy() - chance) / (1 - chance)).clip(0, 1)
    palette = np.array([to_rgb(colour) for colour in [*colours, GREY]])
    is_known = (result.status == "known").to_numpy()
    faces = 1 - (1 - palette[groups]) * (0.15 + 0.85 * strength)[:, None]
    for chosen, marker, outline in (
        (~is_known & (groups >= 0), "o", palette[groups]),
        (is_known, "s", 0 * faces),
    ):
        axes.scatter(
            positions[chosen, 0],
            positions[chosen, 1],
            s=size,
            c=faces[chosen],
            marker=marker,
            edgecolors=outline[chosen].tolist(),
            linewidths=0.6,
        )
    axes.scatter(
        positions[groups < 0, 0],
        positions[groups < 0, 1],
        s=size / 2,
        c=GREY,
        marker="x",
        linewidths=0.8,
    )

    keys = [(name, "o", colour, colour) for name, colour in zip(names, colours, strict=True)]
    keys.append(("Known", "s", "white", "black"))
    if (groups < 0).any():
        keys.append(("Unreachable", "x", GREY, GREY))
    keys += other_side(dataset)
    handles = [
        Line2D([], [], linestyle="", marker=m, mfc=face, mec=edge, mew=0.8, ms=7)
        for _, m, face, edge in keys
    ]
    add_legend(figure, handles, [key[0] for key in keys])
    figure.suptitle(f"Predicted classes; paler nodes are less certain{placed_by(given)}")
    return figure


def _summary(dataset: Dataset, result: Result) -> Figure:
    groups, names, colours = _groups(dataset, result)
    is_predicted = (result.status == "predicted").to_numpy()
    figure, (sizes, confidence, mixing) = panels(3, 2, 2.9)
    counts = np.bincount(groups[is_predicted], minlength=len(names))
    bars = sizes.barh(range(len(names)), counts, color=colours, tick_label=names, linewidth=0)
    sizes.bar_label(bars, [f"{count:,}" for count in counts], padding=2, fontsize=7)
    sizes.set(xlabel="Predicted nodes", xticks=[], xlim=(0, 1.25 * max(counts.max(), 1)))
    sizes.invert_yaxis()
    sizes.grid(visible=False)
    values = result.confidence.to_numpy()
    by_group = [values[is_predicted & (groups == group)] for group in range(len(names))]
    confidence.hist(by_group, 20, range=(0, 1), stacked=True, color=colours, linewidth=0)
    confidence.set(xlabel="Confidence", ylabel="Predicted nodes")
    _draw_mixing(mixing, dataset.graph, groups, names)
    for number, title in enumerate(
        (
            "Predicted classes",
            "Confidence, by class",
            f"Where each class's edges go{' in two steps' if dataset.sides else ''} (%)",
        )
    ):
        name_panel(figure.axes[number], number, title)
    figure.suptitle(
        f"{len(groups):,} nodes: {np.sum(dataset.target.is_known):,} known, "
        f"{is_predicted.sum():,} predicted, {np.sum(groups < 0):,} unreachable"
    )
    return figure


def _draw_mixing(axes: Axes, graph: Graph, groups: Array, names: list[str]) -> None:
    """Draw where each class's edges go, or with two modes, where they go in two steps."""
    nodes = np.flatnonzero(groups >= 0)
    shape = graph.node_count, len(names)
    members = sparse.csr_array((np.ones(nodes.size), (nodes, groups[nodes])), shape)
    around = (graph.adjacency != 0) @ members
    if groups.size == graph.node_count:
        counts = (members.T @ around).toarray()
    else:
        counts = (around.T @ around).toarray() - np.diag(around.sum(axis=0))
    shares = 100 * counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)
    axes.imshow(shares, cmap="Blues", vmin=0, vmax=100, aspect="auto")
    for (row, column), share in np.ndenumerate(shares):
        axes.text(
            column,
            row,
            f"{share:.0f}",
            ha="center",
            va="center",
            fontsize=7,
            color="white" if share > 55 else "black",
        )
    axes.set_xticks(range(len(names)), names, rotation=90 if sum(map(len, names)) > 24 else 0)
    axes.set_yticks(range(len(names)), names)
    axes.set(xlabel="To class", ylabel="From class")
    axes.grid(visible=False)
