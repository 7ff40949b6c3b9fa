"""Describe in a few lines what was read and what was predicted."""

from typing import Any

import numpy as np
import pandas as pd

from wilnet.api import BASELINE, Result
from wilnet.errors import count_of, quote_some
from wilnet.methods import DIRECTION_METHODS, FEATURE_METHODS, builtin_names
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
        "directed": graph.arcs is not None,
        "features": 0 if graph.features is None else graph.features.shape[1],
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
    lines = [f"Method: {method}{_choices(result.params)}.", *_basis(result, method)]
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


def _basis(result: Result, method: str) -> list[str]:
    """What the prediction rests on, and what it was given but left aside."""
    params, lines = result.params, []
    if params.get("chosen") == "bp":
        kind = (
            "communities" if params["classes"] == "assortative" else "classes that avoid each other"
        )
        lines.append(f"  It rests on {kind}, which a block model explains well.")
    elif params.get("chosen") == "blend" and len(params["weights"]) > 1:
        ranked = sorted(params["recipes"].items(), key=lambda item: -item[1])
        parts = [f"{basis} ({share:.0%})" for basis, share in ranked[:4] if share >= 0.05]
        lines.append(f"  It rests on: {'; '.join(parts)}.")
    graph = result.network.graph if result.network else None
    if graph and method in builtin_names():
        if graph.features is not None and method not in FEATURE_METHODS:
            lines.append(f"  It does not use the features; {', '.join(FEATURE_METHODS)} do.")
        if graph.arcs is not None and method not in DIRECTION_METHODS:
            lines.append(f"  It does not use direction; {', '.join(DIRECTION_METHODS)} do.")
    return lines


def _choices(params: dict[str, Any]) -> str:
    if "chosen" in params:
        return ""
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
