"""Where to draw each node."""

import networkx
import numpy as np

from wilnet.graph import Array, Graph


def drawn_part(graph: Graph, most_nodes: int, most_edges: int) -> Array:
    """All nodes, or as many as can be drawn of a part that hangs together.

    It grows from a node of middling degree, by the nodes with the largest share of their edges
    already inside. So it keeps to whole communities, where a search through hubs would not.
    """
    if graph.node_count <= most_nodes and graph.edge_count <= most_edges:
        return np.arange(graph.node_count)
    counts = graph.neighbour_counts
    waiting = np.argsort(np.abs(counts - np.quantile(counts, 0.9)), kind="stable")
    chosen, edges = waiting[:0], 0
    while chosen.size < min(most_nodes, graph.node_count) and edges < most_edges:
        reached, links = np.unique(graph.adjacency[chosen].indices, return_counts=True)
        is_new = ~np.isin(reached, chosen)
        reached, links, edges = reached[is_new], links[is_new], int(links[~is_new].sum()) // 2
        best = reached[np.argsort(-links / (counts[reached] + 2), kind="stable")]
        if not best.size:  # its component is used up
            best = waiting[: most_nodes + 1][~np.isin(waiting[: most_nodes + 1], chosen)]
            best = best[: 1 + chosen.size // 50]
        chosen = np.append(chosen, best[: min(chosen.size // 20 + 1, most_nodes - chosen.size)])
    return np.sort(chosen)


def lay_out(graph: Graph) -> Array:
    """Components side by side in rows, each with room in proportion to its size."""
    positions = np.zeros((graph.node_count, 2))
    sizes = np.bincount(graph.components)
    sides = np.sqrt(sizes)
    width = max(1.15 * np.sqrt(graph.node_count), sides.max())
    x = y = row_height = 0.0
    for component in np.argsort(-sizes, kind="stable"):
        nodes, side = np.flatnonzero(graph.components == component), sides[component]
        part = networkx.from_scipy_sparse_array(graph.subgraph(nodes).adjacency)
        placed = np.array(
            list(networkx.spring_layout(part, weight=None, seed=0, method="energy").values())
        )
        # Pull in the few far leaves, which would squeeze everything else into the middle.
        radii = np.linalg.norm(placed, axis=1, keepdims=True) + 1e-9
        placed *= np.tanh(radii / (1.3 * np.quantile(radii, 0.9))) / radii
        placed /= max(np.abs(placed).max(), 1e-9)
        if x + side > width:
            x, y, row_height = 0.0, y - row_height, 0.0
        positions[nodes] = placed * (side - 0.8) / 2 + (x + side / 2, y - side / 2)
        x, row_height = x + side, max(row_height, side)
    return positions
