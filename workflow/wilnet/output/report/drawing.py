"""The network in a report: Bokeh's drawing, and what the page says of each node."""

import base64
import gzip
import json
from typing import Any

import numpy as np
from bokeh.embed import json_item
from bokeh.models import ColumnDataSource, HoverTool, Range1d, TapTool, WheelZoomTool
from bokeh.plotting import figure
from bokeh.resources import Resources
from scipy import sparse

from wilnet.data.ordering import in_id_order
from wilnet.data.spellings import as_texts
from wilnet.graph import Array, Graph
from wilnet.output.coordinates import given_coordinates
from wilnet.output.layout import MOST_EDGES, MOST_NODES, drawn_part, evenly, lay_out
from wilnet.output.report.content import Content, Table
from wilnet.system.threads import one_blas_thread

_WHOLE, _SAMPLED = MOST_NODES, 1000
_NEIGHBOURS, _PARTS = 12, 8
_MOST_INDEX_BYTES = 6_500_000


def draw(content: Content) -> dict[str, Any]:
    graph, order, _ = in_id_order(content.dataset)
    ids, listed = content.dataset.nodes[order], content.codes.size
    given = given_coordinates(content.dataset)
    drawn = _chosen(graph, content, is_placed=given is not None)
    part = graph if drawn.size == graph.node_count else graph.subgraph(drawn)
    with one_blas_thread():
        places = lay_out(part) if given is None else given.places[order][drawn]
    blocks = [*content.checks, *(block for each in content.shortlists for block in each)]
    flagged = [node for block in blocks if isinstance(block, Table) for node in block.nodes]
    described = np.append(drawn, np.setdiff1d(flagged, drawn)).astype(np.intp)
    neighbours = [_neighbours(graph, content, node) for node in described.tolist()]
    # The page numbers them: the drawn nodes, the others that it describes, then mere neighbours.
    nodes = np.append(described, np.setdiff1d(np.concatenate(neighbours), described))
    numbers = dict(zip(nodes.tolist(), range(nodes.size), strict=True))
    is_listed = described < listed
    details = iter(content.details(described[is_listed]))
    records = [
        (next(details) if own else {"lines": []})
        | {"degree": int(graph.neighbour_counts[node]), "neighbours": [numbers[n] for n in near]}
        for node, own, near in zip(described, is_listed, neighbours, strict=True)
    ]
    names = [str(node) for node in ids[nodes]]
    codes = np.where(nodes < listed, content.codes[nodes.clip(max=listed - 1)], -1)
    index = None if drawn.size == graph.node_count else _index(ids[:listed], content.codes)
    return {
        "script": Resources(mode="inline", components=["bokeh"], log_level="warn").js_raw,
        "numbers": numbers,
        "drawn": drawn.size,
        "is_whole": drawn.size == graph.node_count,
        "index": index,
        "coordinates": given,
        "edges": (min(part.edge_count, MOST_EDGES), part.edge_count),
        "records": _packed(records),
        "data": {
            "plot": _plot(part, drawn, places, names[: drawn.size], content),
            "ids": names,
            "codes": codes.tolist(),
            "answers": content.answers,
            "otherSide": "".join(side.name for side in content.dataset.sides[1:]),
        },
    }


def _chosen(graph: Graph, content: Content, *, is_placed: bool) -> Array:
    """Return all nodes, or a close-knit part around a node of each of the first groups.

    Nodes that have places need no edges to hold them together, so they are drawn at random.
    """
    if graph.node_count <= _WHOLE:
        return np.arange(graph.node_count)
    if is_placed:
        return np.sort(np.random.default_rng(0).choice(graph.node_count, _WHOLE, replace=False))
    groups = [np.flatnonzero(content.groups == group) for group in range(_PARTS)]
    groups = [nodes for nodes in groups if nodes.size]
    most = _SAMPLED // len(groups), MOST_EDGES // len(groups)
    return np.unique(np.concatenate([drawn_part(graph, *most, nodes) for nodes in groups]))


def _neighbours(graph: Graph, content: Content, node: int) -> Array:
    """Return a node's neighbours, the known ones first."""
    nodes = graph.adjacency.indices[slice(*graph.adjacency.indptr[node : node + 2])]
    is_known = content.is_known[nodes.clip(max=content.is_known.size - 1)]
    return np.asarray(nodes[np.argsort(~is_known, kind="stable")[:_NEIGHBOURS]])


def _index(ids: Any, codes: Array) -> str | None:
    """Return every node's answer, packed. The page unpacks it when it is first searched."""
    packed = _packed([as_texts(ids).to_pylist(), codes.tolist()])
    return packed if len(packed) <= _MOST_INDEX_BYTES else None


def _packed(value: Any) -> str:
    text = json.dumps(value, separators=(",", ":"))
    return base64.b64encode(gzip.compress(text.encode(), 3, mtime=0)).decode()


def _plot(part: Graph, nodes: Array, places: Array, names: list[str], content: Content) -> Any:
    places = places - (places.max(axis=0) + places.min(axis=0)) / 2
    x, y = (places / (np.abs(places).max() or 1)).T.astype(np.float32)
    own = nodes[nodes < content.codes.size]
    others, (colours, strengths) = nodes.size - own.size, content.paint(own)
    size, is_known = float(np.clip(300 / np.sqrt(nodes.size), 4, 16)), content.is_known[own]
    markers = np.where(is_known, "square", np.where(content.groups[own] < 0, "x", "circle"))
    columns = {
        "x": x,
        "y": y,
        "id": names,
        "group": np.append(content.groups[own], [-1] * others).astype(np.int32),
        "fill": colours + ["#BBBBBB"] * others,
        "line": np.where(is_known, "black", colours).tolist() + ["#BBBBBB"] * others,
        "alpha": np.append(0.2 + 0.8 * strengths.clip(0, 1), [1] * others).astype(np.float32),
        "edge_alpha": np.ones(nodes.size, dtype=np.float32),
        "marker": markers.tolist() + ["diamond"] * others,
        "size": np.append(size + is_known, [0.7 * size] * others).astype(np.float32),
    }
    zoom = WheelZoomTool(zoom_on_axis=False)
    plot = figure(
        x_range=Range1d(start=-1.06, end=1.06, name="across"),
        y_range=Range1d(start=-1.06, end=1.06, name="down"),
        tools=["pan", zoom, "zoom_in", "zoom_out", "reset"],
        toolbar_location="above",
        sizing_mode="stretch_both",
        x_axis_type=None,
        y_axis_type=None,
    )
    plot.toolbar.logo, plot.toolbar.active_scroll = None, zoom
    edges = sparse.triu(part.adjacency, format="coo")
    first, second = (ends[evenly(edges.nnz, MOST_EDGES)] for ends in edges.coords)
    faintness = float(np.clip(12 / np.sqrt(first.size + 1), 0.06, 0.6))
    plot.segment(x[first], y[first], x[second], y[second], color="#777777", alpha=faintness)
    spokes = ColumnDataSource({key: [] for key in ("x0", "y0", "x1", "y1")}, name="spokes")
    plot.segment("x0", "y0", "x1", "y1", source=spokes, color="black")
    dots = plot.scatter(
        source=ColumnDataSource(columns, name="nodes"),
        x="x",
        y="y",
        size="size",
        marker="marker",
        fill_color="fill",
        fill_alpha="alpha",
        line_color="line",
        line_alpha="edge_alpha",
        line_width=0.7,
    )
    dots.nonselection_glyph = None
    ring = ColumnDataSource({"x": [], "y": []}, name="ring")
    plot.scatter(
        "x", "y", size + 10, source=ring, fill_color=None, line_color="black", line_width=2
    )
    plot.add_tools(TapTool(renderers=[dots], visible=False))
    plot.add_tools(HoverTool(renderers=[dots], tooltips="@id", visible=False))
    return json_item(plot)
