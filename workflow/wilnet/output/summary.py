"""Describe in a few lines what was read and what was predicted."""

from typing import Any

import numpy as np
import pandas as pd

from wilnet.api import BASELINE, Result
from wilnet.errors import count_of, quote_some
from wilnet.readers.network import Network


def facts(network: Network) -> dict[str, Any]:
    """What `wilnet inspect --json` prints."""
    graph, known = network.graph, network.known
    sizes = np.bincount(graph.components)
    return {
        "nodes": graph.node_count,
        "edges": graph.edge_count,
        "classes": known.class_count,
        "labelled": len(known),
        "weighted": graph.is_weighted,
        "components": sizes.size,
        "largest_component": int(sizes.max()),
        "isolated": int(np.sum(graph.neighbour_counts == 0)),
        "unreachable": int(np.sum(~graph.reachable_from(known.nodes))),
        **vars(network.cleaning),
        "class_sizes": dict(zip(map(str, network.class_names), known.counts.tolist(), strict=True)),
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
        lines.append(f"Known classes: {_shares(pd.Series(found['class_sizes']))}.")
        lines.append(f"Unreachable from any label: {count_of(found['unreachable'], 'node')}.")
    if found["attributes"]:
        lines.append(f"Node attributes: {quote_some(found['attributes'], 30)}.")
    return lines


def prediction_lines(result: Result, method: str) -> list[str]:
    predicted = result.labels[result.status == "predicted"]
    unreachable = result.labels.index[result.status == "unreachable"]
    lines = [f"Method: {method}{_choices(result.params)}."]
    if len(predicted):
        lines.append(
            f"Predicted {count_of(len(predicted), 'node')}: {_shares(predicted.value_counts())}."
        )
    else:
        lines.append("Nothing to predict: every node is labelled already, or unreachable.")
    if len(unreachable):
        lines.append(
            f"Unreachable from any label, so left blank: {count_of(len(unreachable), 'node')} "
            f"({quote_some(unreachable)})."
        )
    else:
        lines.append("Unreachable nodes: none.")
    return lines


def validation_line(comparison: pd.DataFrame, method: str) -> str:
    rows = {row["method"]: row for row in comparison.to_dict("records")}
    own, baseline = rows[method], rows[BASELINE]
    line = (
        f"Cross-validated accuracy: {own['accuracy']:.1%} (95% interval {own['low']:.0%} to "
        f"{own['high']:.0%}, on {own['tested']:,} labels); always guessing the commonest class: "
        f"{baseline['accuracy']:.1%}."
    )
    if own["low"] <= baseline["accuracy"]:
        line += "\n  These labels do not show that the network beats guessing."
    return line


def _choices(params: dict[str, Any]) -> str:
    if params.get("chosen") == "blend":
        recipes = sorted(params["recipes"].items(), key=lambda item: -item[1])
        parts = [
            f"{name.replace('_', ' ')} {share:.0%}" for name, share in recipes if share >= 0.01
        ]
        return f" (blend: {', '.join(parts)})"
    parts = [
        f"{key} {value:.3g}" if isinstance(value, float) else f"{key} {value}"
        for key, value in params.items()
        if value is not None
    ]
    return f" ({', '.join(parts)})" if parts else ""


def _shares(counts: pd.Series, limit: int = 8) -> str:
    counts = counts.sort_values(ascending=False, kind="stable")
    total = counts.sum()
    parts = [
        f"{str(name)[:40]!r} {n:,} ({n / total:.0%})" for name, n in counts.head(limit).items()
    ]
    return ", ".join(parts + [f"and {len(counts) - limit} more"] * (len(counts) > limit))
