"""Describe in a few lines what was read."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from wilnet.data.ordering import notes_of
from wilnet.errors import count_of, quote_some
from wilnet.graph import Graph
from wilnet.options import COLUMN_TYPES
from wilnet.readers.network import Network
from wilnet.tasks.common.findings import Finding, Summary, detail

_OF_EDGES = " (of edges)"


def facts(network: Network) -> dict[str, Any]:
    """Return what `wilnet inspect` prints as JSON."""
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
        "chosen": None if network.only is None else int(network.only.sum()),
        "weighted": graph.is_weighted,
        "directed": graph.arcs is not None,
        "arcs": None if graph.arcs is None else int(graph.arcs.nnz),
        "edge_kinds": kind_sizes(graph),
        "sides": {name: len(ids) for name, ids in network.sides},
        "features": 0 if graph.features is None else graph.features.shape[1],
        "feature_columns": network.feature_facts,
        "time_column": network.time_facts or None,
        "components": sizes.size,
        "largest_component": int(sizes.max()),
        "isolated": int(np.sum(graph.neighbour_counts == 0)),
        "unreachable": int(np.sum(~graph.reachable_from(known.nodes)[: len(network.listed)])),
        **vars(network.cleaning),
        "class_sizes": dict(
            zip(map(str, network.class_names), sizes_by_class.tolist(), strict=True)
        ),
        "attributes": [str(name) for name in network.attributes],
        "notes": notes_of(network),
    }


def findings(network: Network, *, with_labels: bool = True) -> list[Finding]:
    known, size = network.known, size_of(network)
    if network.values is not None:
        given = network.values[known.nodes]
        span = f", from {given.min():,.12g} to {given.max():,.12g}" if given.size else ""
        labels = f"; {given.size:,} with a value{span}"
    elif network.memberships is not None:
        labels = f"; {len(known):,} labelled, with {count_of(known.class_count, 'label')}"
    else:
        labels = f"; {len(known):,} labelled, in {count_of(known.class_count, 'class', 'classes')}"
    return [Finding(f"Read {size}{labels * with_labels}."), *map(detail, _notes(network))]


def reading_summary(network: Network) -> Summary:
    return Summary({"reading": findings(network)}, {})


def size_of(network: Network) -> str:
    graph = network.graph
    kind = "weighted " * graph.is_weighted + "directed " * (graph.arcs is not None) + "edge"
    edges = graph.edge_count if graph.arcs is None else graph.arcs.nnz
    sides = " and ".join(f"{len(ids):,} {name[:40]!r}" for name, ids in network.sides)
    nodes = count_of(graph.node_count, "node") + f" ({sides})" * bool(sides)
    return f"{nodes} and {count_of(edges, kind)}"


def kind_sizes(graph: Graph) -> dict[str, int]:
    ends = 2 if graph.arcs is None else 1
    return {name: edges.nnz // ends for name, edges in (graph.kinds or {}).items()}


def _notes(network: Network) -> list[str]:
    notes = notes_of(network)
    if sizes := kind_sizes(network.graph):
        notes.append(f"Kinds of edge: {listed_shares(pd.Series(sizes), sum(sizes.values()))}.")
    if types := Counter(column["type"] for column in network.feature_facts):
        listed = ", ".join(f"{types[kind]:,} {kind}" for kind in COLUMN_TYPES if kind in types)
        notes.append(f"Feature columns by type: {listed}.")
    if times := network.time_facts:
        lacking = f"; missing for {count_of(times['missing'], 'node')}" * bool(times["missing"])
        notes.append(f"Times from {times['name']!r}: {_values(times, grouping='')}{lacking}.")
    return notes


def column_rows(columns: list[dict[str, Any]]) -> list[list[str]]:
    return [
        [
            each["name"] + _OF_EDGES * ("of" in each),
            each["type"],
            f"{each['missing']:,}",
            _values(each),
        ]
        for each in columns
    ]


def column_lines(columns: list[dict[str, Any]]) -> list[str]:
    rows = [
        [repr(each["name"][:40]) + _OF_EDGES * ("of" in each), *rest]
        for each, (_, *rest) in zip(columns, column_rows(columns), strict=True)
    ]
    rows.insert(0, ["Feature", "Type", "Missing", "Values"])
    width = max(len(row[0]) for row in rows)
    return [
        f"{name:{width}}  {kind:8}  {missing:>9}  {values}" for name, kind, missing, values in rows
    ]


def _values(column: dict[str, Any], grouping: str = ",") -> str:
    if column["type"] == "id":
        return f"{column['distinct']:,} distinct; left out"
    if commonest := column.get("commonest"):
        listed = ", ".join(f"{name[:24]!r} {count:,}" for name, count in commonest.items())
        return (
            f"{listed} ({column['distinct']:,} {'words' if column['type'] == 'text' else 'in all'})"
        )
    if "range" not in column:
        return "none"
    low, high = column["range"]
    if column["type"] == "vector":
        return f"{count_of(column['length'], 'number')}, {low:.4g} to {high:.4g}"
    low, high = (end if isinstance(end, str) else f"{end:{grouping}.10g}" for end in (low, high))
    return f"{low} to {high}" + (f" ({column['unit']})" if "unit" in column else "")


def inspection_lines(network: Network) -> list[str]:
    found = facts(network)
    lines = [
        str(reading_summary(network)),
        f"{count_of(found['components'], 'component')}, the largest of "
        f"{count_of(found['largest_component'], 'node')}; {found['isolated']:,} isolated.",
    ]
    if found["labelled"]:
        shares = listed_shares(pd.Series(found["class_sizes"]), found["labelled"])
        lines += [f"Known classes: {shares}."] * (network.values is None)
        count = count_of(found["unreachable"], "node")
        lines.append(
            f"Without a path to any label, so predicted from their features: {count}."
            if found["features"] and found["unreachable"]
            else f"Unreachable from any label: {count}."
        )
    if found["chosen"] is not None:
        lines.append(f"Chosen by --only: {count_of(found['chosen'], 'node')}.")
    if found["attributes"]:
        lines.append(f"Node attributes: {quote_some(found['attributes'], 30)}.")
    return lines + (column_lines(network.feature_facts) if network.feature_facts else [])


def listed_shares(counts: pd.Series, total: int, limit: int = 8) -> str:
    """`total` is the number of nodes, which with several labels is not the sum."""
    counts = counts.sort_values(ascending=False, kind="stable")
    parts = [
        f"{str(name)[:40]!r} {n:,} ({n / total:.0%})" for name, n in counts.head(limit).items()
    ]
    return ", ".join(parts + [f"and {len(counts) - limit} more"] * (len(counts) > limit))
