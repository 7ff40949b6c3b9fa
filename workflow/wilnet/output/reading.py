"""Describe in a few lines what was read."""

from typing import Any

import numpy as np
import pandas as pd

from wilnet.errors import count_of, quote_some
from wilnet.readers.network import Network


def facts(network: Network) -> dict[str, Any]:
    """What `wilnet inspect --json` prints."""
    graph, known = network.graph, network.known
    sizes = np.bincount(graph.components)
    sizes_by_class = (
        known.counts if network.memberships is None else network.memberships.sum(axis=0)
    )
    return {
        "nodes": graph.node_count,
        "edges": graph.edge_count,
        "classes": known.class_count,
        "labelled": len(known),
        "weighted": graph.is_weighted,
        "directed": graph.arcs is not None,
        "features": 0 if graph.features is None else graph.features.shape[1],
        "components": sizes.size,
        "largest_component": int(sizes.max()),
        "isolated": int(np.sum(graph.neighbour_counts == 0)),
        "unreachable": int(np.sum(~graph.reachable_from(known.nodes))),
        **vars(network.cleaning),
        "class_sizes": dict(
            zip(map(str, network.class_names), sizes_by_class.tolist(), strict=True)
        ),
        "attributes": [str(name) for name in network.attributes],
        "notes": network.notes + network.cleaning_notes(),
    }


def reading_lines(network: Network) -> list[str]:
    graph, known = network.graph, network.known
    edges = count_of(graph.edge_count, "weighted edge" if graph.is_weighted else "edge")
    return [
        f"Read {count_of(graph.node_count, 'node')} and {edges}; {len(known):,} labelled, "
        f"in {count_of(known.class_count, 'class', 'classes')}.",
        *(f"  {note}" for note in network.notes + network.cleaning_notes()),
    ]


def inspection_lines(network: Network) -> list[str]:
    found = facts(network)
    lines = [
        *reading_lines(network),
        f"{count_of(found['components'], 'component')}, the largest of "
        f"{count_of(found['largest_component'], 'node')}; {found['isolated']:,} isolated.",
    ]
    if found["labelled"]:
        lines.append(f"Known classes: {listed_shares(pd.Series(found['class_sizes']))}.")
        lines.append(f"Unreachable from any label: {count_of(found['unreachable'], 'node')}.")
    if found["attributes"]:
        lines.append(f"Node attributes: {quote_some(found['attributes'], 30)}.")
    return lines


def listed_shares(counts: pd.Series, limit: int = 8) -> str:
    counts = counts.sort_values(ascending=False, kind="stable")
    total = max(counts.sum(), 1)
    parts = [
        f"{str(name)[:40]!r} {n:,} ({n / total:.0%})" for name, n in counts.head(limit).items()
    ]
    return ", ".join(parts + [f"and {len(counts) - limit} more"] * (len(counts) > limit))
