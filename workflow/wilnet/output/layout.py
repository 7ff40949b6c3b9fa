"""Where to draw each node."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from wilnet.graph import Array, Graph

MOST_NODES, MOST_EDGES = 10_000, 30_000  # that a drawing of a whole network shows
_CANDIDATES, _PIVOTS, _STEPS = 20_000, 50, 80
_MOST_PAIRS = 4_000_000  # that push each other in one step
_SPECK = 2e-3  # a component with a smaller share of the nodes shows no shape, so it is a ring


def drawn_part(graph: Graph, most_nodes: int, most_edges: int, among: Array | None = None) -> Array:
    """Return all nodes, or as many as can be drawn of a part that hangs together.

    It grows from a node of middling degree `among` the favoured ones, by the nodes with the largest
    share of their edges already inside.
    So it keeps to whole communities, where a search through hubs would not.
    """
    if graph.node_count <= most_nodes and graph.edge_count <= most_edges:
        return np.arange(graph.node_count)
    counts = graph.neighbour_counts
    among = np.arange(graph.node_count) if among is None else among
    favour = np.full(graph.node_count, 0.3)
    favour[among] = 1
    among = among[:: among.size // _CANDIDATES + 1]
    waiting = among[
        np.argsort(np.abs(counts[among] - np.quantile(counts[among], 0.9)), kind="stable")
    ]
    chosen, edges = waiting[:0], 0
    while chosen.size < min(most_nodes, graph.node_count) and edges < most_edges:
        reached, links = np.unique(graph.adjacency[chosen].indices, return_counts=True)
        is_new = ~np.isin(reached, chosen)
        reached, links, edges = reached[is_new], links[is_new], int(links[~is_new].sum()) // 2
        best = reached[np.argsort(-favour[reached] * links / (counts[reached] + 2), kind="stable")]
        if not best.size:  # its component is used up
            best = waiting[: most_nodes + 1][~np.isin(waiting[: most_nodes + 1], chosen)]
            if not (best := best[: 1 + chosen.size // 50]).size:
                break
        chosen = np.append(chosen, best[: min(chosen.size // 20 + 1, most_nodes - chosen.size)])
    return np.sort(chosen)


def lay_out(graph: Graph) -> Array:
    """Place the components side by side in rows, each with room in proportion to its size."""
    positions = np.zeros((graph.node_count, 2))
    sizes = np.bincount(graph.components)
    sides = np.sqrt(sizes)
    width = max(1.15 * np.sqrt(graph.node_count), sides.max())
    x = y = row_height = 0.0
    for component in np.argsort(-sizes, kind="stable"):
        nodes, side = np.flatnonzero(graph.components == component), sides[component]
        is_ring = nodes.size < max(4, _SPECK * graph.node_count)
        placed = _ring(nodes.size) if is_ring else _forces(graph.adjacency[nodes][:, nodes])
        # Pull in the few far leaves, which would squeeze everything else into the middle.
        radii = np.linalg.norm(placed, axis=1, keepdims=True) + 1e-9
        placed *= np.tanh(radii / (1.3 * np.quantile(radii, 0.9))) / radii
        placed /= max(np.abs(placed).max(), 1e-9)
        if x + side > width:
            x, y, row_height = 0.0, y - row_height, 0.0
        positions[nodes] = placed * (side - 0.8) / 2 + (x + side / 2, y - side / 2)
        x, row_height = x + side, max(row_height, side)
    return positions


def evenly(count: int, most: int) -> Array:
    """Return at most `most` evenly spaced positions among `count`."""
    return np.linspace(0, count - 1, min(count, most)).astype(np.intp)


def _ring(count: int) -> Array:
    angles = 2 * np.pi * np.arange(count) / count
    return np.column_stack([np.cos(angles), np.sin(angles)]) * (count > 1)


def _forces(adjacency: sparse.csr_array) -> Array:
    """Edges pull and all nodes push, as in ForceAtlas2 (Jacomy et al. 2014), around the origin.

    networkx's layouts take ten times as long: several seconds for a thousand nodes. In a large
    network, only a fresh random sample of the nodes pushes in each step.
    """
    count = adjacency.shape[0]
    links = (adjacency != 0).astype(np.float32)
    degrees, generator = links.sum(axis=1)[:, None], np.random.default_rng(0)
    # Classical scaling of the distances to a few nodes unfolds a mesh, which forces cannot.
    pivots = generator.permutation(count)[:_PIVOTS]
    far = csgraph.shortest_path(links, unweighted=True, indices=pivots).T ** 1.5
    far -= far.mean(axis=0) + far.mean(axis=1, keepdims=True) - far.mean()
    places = np.linalg.svd(far, full_matrices=False)[0][:, :2] * np.sqrt(count)
    places = (places + 0.05 * generator.standard_normal(places.shape)).astype(np.float32)
    ends, ones = links.tocoo().coords, np.ones((count, 1), dtype=np.float32)
    for reach in np.geomspace(0.3, 0.005, _STEPS, dtype=np.float32):
        squares = np.sum(places**2, axis=1, keepdims=True)
        is_sampled = count**2 > _MOST_PAIRS
        some = generator.permutation(count)[: _MOST_PAIRS // count] if is_sampled else slice(None)
        # Softening keeps a chance encounter with one of the sample from throwing a node far.
        softening = 1e-4 * max(count**2 / _MOST_PAIRS, 1)
        pushers = np.hstack([-2 * places, ones, squares + softening])[some]
        nearness = np.hstack([places, squares, ones]) @ pushers.T
        sums = np.reciprocal(nearness, out=nearness) @ np.hstack([places, ones])[some]
        # A long edge pulls hardly more than a short one, which keeps communities apart.
        links.data = (np.linalg.norm(places[ends[0]] - places[ends[1]], axis=1) + 0.05) ** -0.3
        pulls = links.sum(axis=1)[:, None]
        moves = (links @ places - pulls * places) / np.sqrt(degrees)
        pushes = places * sums[:, 2:] - sums[:, :2]
        moves -= (
            pushes * np.vdot(moves, places) / np.vdot(pushes, places)
        )  # so that it keeps its size
        moves *= 0.9 * np.sqrt(degrees) / pulls
        places += moves * reach / np.maximum(np.linalg.norm(moves, axis=1, keepdims=True), reach)
        places -= np.median(places, axis=0)
    return places.astype(np.float64)
