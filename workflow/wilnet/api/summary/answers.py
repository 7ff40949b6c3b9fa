"""Describe in a few lines what was predicted, ranked or compared."""

from typing import Any

import numpy as np
import pandas as pd

from wilnet.api import Estimation, Result
from wilnet.api.summary.findings import Caution
from wilnet.api.summary.reading import listed_shares, note_lines, size_of
from wilnet.api.tasks.classes import sign_notes
from wilnet.errors import count_of, quote_some
from wilnet.methods import DIRECTION_METHODS, FEATURE_METHODS, KIND_METHODS, builtin_names
from wilnet.methods.auto import bases
from wilnet.methods.bp import LIKE, UNCLEAR, UNLIKE
from wilnet.readers.network import Network
from wilnet.readers.nodes.matching import as_hint


def prediction_lines(result: Result, method: str) -> list[str]:
    is_predicted = (result.chosen & (result.status == "predicted")).to_numpy()
    predicted = pd.Series(result.labels.array[is_predicted])
    has_lists = result.network is not None and result.network.memberships is not None
    lines = [f"Method: {method}{_choices(result.params)}.", *_basis(result, method)]
    lines += chosen_lines(result.network)
    if len(predicted):
        counts = (predicted.explode() if has_lists else predicted).value_counts()
        shares = listed_shares(counts, len(predicted))
        lines.append(f"Predicted {count_of(len(predicted), 'node')}: {shares}.")
    else:
        lines.append(nothing_line(result, "predict"))
    return [*lines, unreachable_line(result)]


def nothing_line(result: Result | Estimation, verb: str) -> str:
    which = "node" if result.chosen.all() else "chosen node"
    return f"Nothing to {verb}: every {which} is known already, or unreachable."


def unreachable_line(result: Result | Estimation) -> str:
    """Count the nodes that the table leaves blank, as the report does, the chosen ones first."""
    chosen = result.chosen[result.status == "unreachable"]
    if chosen.empty:
        return "Unreachable nodes: none."
    nodes = chosen.sort_values(ascending=False, kind="stable").index
    among = "" if result.chosen.all() else f"; {chosen.sum() or 'none'} of them chosen"
    count = count_of(len(nodes), "node")
    return f"Unreachable from any label, so left blank: {count} ({quote_some(nodes)}){among}."


def chosen_lines(network: Network | None) -> list[str]:
    if network is None or network.only is None:
        return []
    known = np.sum(network.only & (network.classes >= 0))
    chosen = count_of(int(network.only.sum()), "chosen node")
    return [f"What follows is about the {chosen} alone ({known:,} known). The table has all nodes."]


def comparison_lines(table: pd.DataFrame, ranked_by: str) -> list[str]:
    width, is_binary = max(map(len, table["method"])), "roc_auc" in table
    header = f"rank  {'method':{width}}  accuracy    95% interval  balanced  macro-F1  seconds"
    layout = (
        "{rank:4.0f}  {method:{width}}  {accuracy:8.1%}  {low:6.1%} - {high:6.1%} "
        "{balanced_accuracy:8.1%}  {macro_f1:8.1%}  {seconds:7.2f}"
    ) + "  {roc_auc:7.3f}  {average_precision:17.3f}" * is_binary
    ranked = table.assign(rank=table[ranked_by].rank(method="min", ascending=False), width=width)
    rows = [layout.format_map(row) for row in ranked.to_dict("records")]
    return [header + "  ROC AUC  average precision" * is_binary, *rows]


def ranking_lines(network: Network, table: pd.DataFrame) -> list[str]:
    lines = [f"Read {size_of(network)}.", *note_lines(network)]
    for name, found in table.attrs["lists"].items():
        title = "" if name is None else f"{str(name)[:60]!r}: "
        ranked = count_of(found.get("ranked", 0), "node")
        lines.append(f"{title}Ranked {ranked} from {count_of(found['members'], 'member')}.")
        if absent := found["absent"]:
            listed = f"{quote_some(absent, 30)}.{as_hint(found['hints'])}"
            lines.append(Caution(f"  Not in the network ({len(absent):,}): {listed}"))
        if "left_out" in found:
            own, degree = found["left_out"], found["by_degree"]
            lines += [
                rests_on(found["basis"]),
                f"  Left-out members came back at a median rank of {own['median_rank']:,}; "
                f"by degree alone, {degree['median_rank']:,}.",
                f"  ROC AUC: {own['roc_auc']:.2f} (95% interval {own['low']:.2f} to "
                f"{own['high']:.2f}); by degree alone, {degree['roc_auc']:.2f}; by chance, 0.50.",
            ]
            if own["low"] <= 0.5:
                lines.append(Caution("  These members do not show that the ranking beats chance."))
            elif own["low"] <= degree["roc_auc"]:
                lines.append(
                    Caution("  These members do not show that the ranking beats degree alone.")
                )
        elif found["members"] == 1:
            lines.append(Caution("  With one member, none can be left out to test the ranking."))
    return lines


def rests_on(shares: dict[str, float]) -> str:
    ranked = sorted(shares.items(), key=lambda item: -item[1])
    parts = [f"{bases.title(basis)} ({share:.0%})" for basis, share in ranked[:4] if share >= 0.05]
    return f"  It rests on: {'; '.join(parts)}."


def _basis(result: Result, method: str) -> list[str]:
    """What the prediction rests on, and what it was given but left aside."""
    params, lines = result.params, []
    if params.get("chosen") == "bp":
        kind = (
            "communities" if params["classes"] == "assortative" else "classes that avoid each other"
        )
        kind = "the kinds of edge" if "kinds" in params else kind
        lines.append(f"  It rests on {kind}, which a block model explains well.")
    elif params.get("chosen") == "blend" and len(params["weights"]) > 1:
        lines.append(rests_on(params["recipes"]))
    graph = result.network.graph if result.network else None
    if result.network and result.network.graph.kinds:
        lines += _kinds(params.get("kinds", {})) + [
            Caution(f"  {n}") for n in sign_notes(result.network, method)
        ]
    if graph and method in builtin_names():
        if graph.features is not None and method not in FEATURE_METHODS:
            lines.append(
                Caution(f"  It does not use the features; {', '.join(FEATURE_METHODS)} do.")
            )
        if graph.arcs is not None and method not in DIRECTION_METHODS:
            lines.append(
                Caution(f"  It does not use direction; {', '.join(DIRECTION_METHODS)} do.")
            )
        if graph.kinds and method not in KIND_METHODS and not graph.is_signed:
            lines.append(
                Caution(f"  It merges the kinds of edge; {', '.join(KIND_METHODS)} do not.")
            )
    return lines


def _kinds(findings: dict[str, str]) -> list[str]:
    titles = {
        LIKE: "Joining like classes",
        UNLIKE: "Joining unlike ones",
        UNCLEAR: "Not clearly either",
    }
    parts = [
        f"{title}: {quote_some(names)}."
        for joins, title in titles.items()
        if (names := [name for name, found in findings.items() if found == joins])
    ]
    return [f"  {' '.join(parts)}"] * bool(parts)


def _choices(params: dict[str, Any]) -> str:
    if "chosen" in params:
        return ""
    parts = [
        f"{key} {value:.3g}" if isinstance(value, float) else f"{key} {value}"
        for key, value in params.items()
        if value is not None and key != "kinds"
    ]
    return f" ({', '.join(parts)})" if parts else ""
