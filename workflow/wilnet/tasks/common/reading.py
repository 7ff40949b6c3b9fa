"""Describe in a few lines what was read."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from wilnet.data.dataset import Dataset
from wilnet.data.targets import Classes, Multilabel, Numbers, Target
from wilnet.graph import Graph
from wilnet.notices import Option
from wilnet.options import COLUMN_TYPES
from wilnet.tasks.common.findings import Finding, Summary, detail
from wilnet.wording import count_of, quote_some

_OF_EDGES = " (of edges)"


def facts(dataset: Dataset) -> dict[str, Any]:
    """Return what `wilnet inspect` prints as JSON."""
    graph, target = dataset.graph, dataset.target
    known, sizes = np.flatnonzero(target.is_known), np.bincount(graph.components)
    class_sizes = {"value": known.size}
    if isinstance(target, Classes | Multilabel):
        class_sizes = dict(zip(map(str, target.names), target.counts.tolist(), strict=True))
    return {
        "nodes": graph.node_count,
        "edges": graph.edge_count,
        "classes": len(class_sizes),
        "labelled": len(known),
        "chosen": None if dataset.only is None else int(dataset.only.sum()),
        "weighted": graph.is_weighted,
        "directed": graph.arcs is not None,
        "arcs": None if graph.arcs is None else int(graph.arcs.nnz),
        "edge_kinds": kind_sizes(graph),
        "sides": {name: len(ids) for name, ids in dataset.sides},
        "features": 0 if graph.features is None else graph.features.shape[1],
        "feature_columns": list(dataset.feature_facts),
        "time_column": dataset.time_facts,
        "components": sizes.size,
        "largest_component": int(sizes.max()),
        "isolated": int(np.sum(graph.neighbour_counts == 0)),
        "unreachable": int(np.sum(~graph.reachable_from(known)[: len(dataset.listed)])),
        **vars(dataset.cleaning),
        "class_sizes": class_sizes,
        "attributes": [str(name) for name in dataset.attributes],
        "notes": [*map(str, dataset.notes)],
    }


def findings(dataset: Dataset, *, with_labels: bool = True) -> list[Finding]:
    """Return a sentence on what was read, with the readers' notes as its details."""
    labels = f"; {_known_part(dataset.target)}" if with_labels else ""
    return [Finding(f"Read {size_of(dataset)}{labels}."), *map(detail, _notes(dataset))]


def _known_part(target: Target) -> str:
    count = int(target.is_known.sum())
    if isinstance(target, Numbers):
        given = target.values[target.is_known]
        span = f", from {given.min():,.12g} to {given.max():,.12g}" if count else ""
        return f"{count:,} with a value{span}"
    if isinstance(target, Multilabel):
        return f"{count:,} labelled, with {count_of(len(target.names), 'label')}"
    classes = count_of(len(target.narrowed(Classes).names), "class", "classes")
    return f"{count:,} labelled, in {classes}"


def reading_summary(dataset: Dataset) -> Summary:
    """Return a summary that only says what was read."""
    return Summary({"reading": findings(dataset)}, {})


def size_of(dataset: Dataset) -> str:
    graph = dataset.graph
    kind = "edge" if graph.arcs is None else "directed edge"
    kind = f"weighted {kind}" if graph.is_weighted else kind
    edges = graph.edge_count if graph.arcs is None else graph.arcs.nnz
    sides = " and ".join(f"{len(ids):,} {name[:40]!r}" for name, ids in dataset.sides)
    nodes = count_of(graph.node_count, "node") + (f" ({sides})" if sides else "")
    return f"{nodes} and {count_of(edges, kind)}"


def kind_sizes(graph: Graph) -> dict[str, int]:
    ends = 2 if graph.arcs is None else 1
    return {name: edges.nnz // ends for name, edges in (graph.kinds or {}).items()}


def _notes(dataset: Dataset) -> list[str]:
    notes = [*map(str, dataset.notes)]
    if sizes := kind_sizes(dataset.graph):
        notes.append(f"Kinds of edge: {listed_shares(pd.Series(sizes), sum(sizes.values()))}.")
    if types := Counter(column["type"] for column in dataset.feature_facts):
        listed = ", ".join(f"{types[kind]:,} {kind}" for kind in COLUMN_TYPES if kind in types)
        notes.append(f"Feature columns by type: {listed}.")
    if times := dataset.time_facts:
        lacking = f"; missing for {count_of(times['missing'], 'node')}" if times["missing"] else ""
        notes.append(f"Times from {times['name']!r}: {_values(times, grouping='')}{lacking}.")
    return notes


def column_rows(columns: Sequence[dict[str, Any]]) -> list[list[str]]:
    return [
        [
            each["name"] + (_OF_EDGES if "of" in each else ""),
            each["type"],
            f"{each['missing']:,}",
            _values(each),
        ]
        for each in columns
    ]


def column_lines(columns: Sequence[dict[str, Any]]) -> list[str]:
    rows = [
        [repr(each["name"][:40]) + (_OF_EDGES if "of" in each else ""), *rest]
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


def inspection_lines(dataset: Dataset) -> list[str]:
    found = facts(dataset)
    lines = [
        str(reading_summary(dataset)),
        f"{count_of(found['components'], 'component')}, the largest of "
        f"{count_of(found['largest_component'], 'node')}; {found['isolated']:,} isolated.",
    ]
    if found["labelled"]:
        shares = listed_shares(pd.Series(found["class_sizes"]), found["labelled"])
        if not isinstance(dataset.target, Numbers):
            lines.append(f"Known classes: {shares}.")
        count = count_of(found["unreachable"], "node")
        lines.append(
            f"Without a path to any label, so predicted from their features: {count}."
            if found["features"] and found["unreachable"]
            else f"Unreachable from any label: {count}."
        )
    if found["chosen"] is not None:
        lines.append(f"Chosen by {Option('only')}: {count_of(found['chosen'], 'node')}.")
    if found["attributes"]:
        lines.append(f"Node attributes: {quote_some(found['attributes'], 30)}.")
    return lines + (column_lines(dataset.feature_facts) if dataset.feature_facts else [])


def listed_shares(counts: pd.Series, total: int, limit: int = 8) -> str:
    """List the largest counts with their shares of `total`, which need not be their sum."""
    counts = counts.sort_values(ascending=False, kind="stable")
    parts = [
        f"{str(name)[:40]!r} {n:,} ({n / total:.0%})" for name, n in counts.head(limit).items()
    ]
    return ", ".join(parts + ([f"and {len(counts) - limit} more"] if len(counts) > limit else []))
