"""Rank every node by how much it is like a few members."""

from typing import Any

import numpy as np
import pandas as pd

from wilnet.data.dataset import Dataset
from wilnet.data.ordering import in_id_order, sorted_ids, sorted_only
from wilnet.data.spellings import as_texts
from wilnet.data.targets import Members
from wilnet.errors import WilnetError
from wilnet.graph import Array, Graph
from wilnet.methods.auto.tasks.ranking import RankingFit, closest_members, rank_nodes
from wilnet.notices import Notice
from wilnet.progress.stages import stage
from wilnet.readers.own_tables.layouts import SEPARATOR
from wilnet.tasks.ranking.metrics import recovery
from wilnet.tasks.ranking.result import RankedList, Ranking, RankingRun
from wilnet.tasks.request import Request


def rank_candidates(dataset: Dataset, request: Request) -> Ranking:
    """Rank the other nodes for each list of members."""
    stage("Ranking")
    graph, _, places = in_id_order(dataset)
    ids, only, tables, facts = sorted_ids(dataset), sorted_only(dataset), [], {}
    lists = {}
    candidates = np.arange(len(ids)) if only is None else np.flatnonzero(only)
    for name, members in dataset.target.narrowed(Members).lists.items():
        nodes = np.unique(np.arange(graph.node_count)[places][members.nodes])
        facts[name] = {"members": nodes.size, "absent": members.absent, "hints": members.hints}
        others = np.setdiff1d(candidates, nodes, assume_unique=True)
        if nodes.size and others.size:
            ranking = rank_nodes(graph, nodes, request.seed, others, len(ids))
            lists[name] = RankedList(nodes, ranking.scores, ranking.ahead, ranking.ahead_by_degree)
            table, tested = _described(ranking, graph, ids, nodes, others)
            tables.append(table if name is None else table.assign(list=[name] * len(table)))
            facts[name] |= tested
    if not tables:
        if only is not None:
            raise WilnetError(Notice("tasks.all_chosen_are_members"))
        raise WilnetError(Notice("tasks.all_are_members"))
    run = RankingRun(
        dataset=dataset, settings=request.settings, shows_progress=request.progress, lists=lists
    )
    ranked = Ranking.of(pd.concat(tables), run)
    ranked.attrs["lists"] = facts
    return ranked


def _described(
    ranking: RankingFit, graph: Graph, ids: pd.Index, members: Array, others: Array
) -> tuple[pd.DataFrame, dict[str, Any]]:
    """Return the table of the `others`, best first, and the facts on how good it is."""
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
            facts[key] = recovery(ahead, others.size)
    return pd.DataFrame(columns, ids[others].rename("node")), facts
