"""Rank every node by how much it is like a few members."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from wilnet.data.ordering import in_id_order, sorted_ids, sorted_only
from wilnet.data.spellings import as_texts
from wilnet.errors import WilnetError
from wilnet.graph import Array, Graph
from wilnet.methods.auto.tasks.ranking import RankingFit, closest_members, rank_nodes
from wilnet.progress.stages import stage
from wilnet.readers.network import Network
from wilnet.readers.own_tables.layouts import SEPARATOR
from wilnet.readers.targets.members import Members
from wilnet.tasks.common.table_result import Ranking, Run
from wilnet.tasks.request import Request
from wilnet.uncertainty.performance import ranking_auc


def rank_network(network: Network, lists: Mapping[Any, Members], request: Request) -> Ranking:
    """A list without a name has the key None."""
    stage("Ranking")
    graph, _, places = in_id_order(network)
    ids, only, tables, facts = sorted_ids(network), sorted_only(network), [], {}
    run = Run(network=network, settings=request.settings, shows_progress=request.progress)
    candidates = np.arange(len(ids)) if only is None else np.flatnonzero(only)
    for name, members in lists.items():
        nodes = np.unique(np.arange(graph.node_count)[places][members.nodes])
        facts[name] = {"members": nodes.size, "absent": members.absent, "hints": members.hints}
        others = np.setdiff1d(candidates, nodes, assume_unique=True)
        if nodes.size and others.size:
            ranking = rank_nodes(graph, nodes, request.seed, others, len(ids))
            run.members[name], run.scores[name] = nodes, ranking.scores
            run.ahead[name] = ranking.ahead, ranking.ahead_by_degree
            table, tested = _described(ranking, graph, ids, nodes, others)
            tables.append(table if name is None else table.assign(list=[name] * len(table)))
            facts[name] |= tested
    if not tables:
        which = "node" if only is None else "node that --only names"
        raise WilnetError(f"Every {which} is a member already, so there is nothing to rank.")
    ranked = Ranking.of(pd.concat(tables), run)
    ranked.attrs["lists"] = facts
    return ranked


def _described(
    ranking: RankingFit, graph: Graph, ids: pd.Index, members: Array, others: Array
) -> tuple[pd.DataFrame, dict[str, Any]]:
    others = others[np.argsort(-ranking.scores[others], kind="stable")]
    names = dict(zip(members.tolist(), as_texts(ids[members]).to_pylist(), strict=True))
    closest = [
        SEPARATOR.join(names[node] for node in row if node >= 0)
        for row in closest_members(graph, members)[others].tolist()
    ]
    columns = {
        "score": ranking.scores[others],
        "rank": np.arange(others.size) + 1,
        "closest": closest,
    }
    facts: dict[str, Any] = {"basis": ranking.basis, "ranked": others.size}
    for key, ahead in (("left_out", ranking.ahead), ("by_degree", ranking.ahead_by_degree)):
        if ahead.size:
            area, low, high = ranking_auc(ahead)
            median = round(float(np.median(ahead)) * others.size) + 1
            facts[key] = {"median_rank": median, "roc_auc": area, "low": low, "high": high}
    return pd.DataFrame(columns, ids[others].rename("node")), facts
