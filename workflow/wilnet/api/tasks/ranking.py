"""Rank every node by how much it is like a few members."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from wilnet.api.problem import in_id_order, sorted_ids, sorted_only
from wilnet.api.results.classes import SEPARATOR
from wilnet.errors import WilnetError, WilnetWarning, quote_some
from wilnet.graph import Array, Graph
from wilnet.methods.auto.tasks.ranking import RankingFit, closest_members, rank_nodes
from wilnet.options import split_options
from wilnet.readers import read_members_and_network
from wilnet.readers.network import Network
from wilnet.readers.nodes.matching import as_hint
from wilnet.readers.nodes.members import Members
from wilnet.readers.spellings import as_texts
from wilnet.support.parameters import check_count
from wilnet.uncertainty.performance import ranking_auc


class Background(str):
    """What a report needs beside a ranking's table. It travels in the table's `attrs`.

    pandas copies those at every step, and writes them to Parquet as JSON. So to all but a report
    this is a short text.
    """

    network: Network
    seed: int
    members: dict[Any, Array]  # by list: nodes of the sorted graph
    ahead: dict[Any, tuple[Array, Array]]  # of each left-out member, and the same by degree

    def __deepcopy__(self, memo: object) -> "Background":
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return str, (str(self),)


def rank(graph: Any, members: Any, *, seed: int = 0, **options: Any) -> pd.DataFrame:
    """Rank all other nodes from a few members of a class, when no non-member is known.

    Parameters
    ----------
    graph : as for `predict`.
    members : node ids; a dict from the name of each list to its ids; a table of ids and list
        names; or the path of a file of these, or of a GMT file.
    **options : input options, such as `features` or `directed` (see `predict`). With `only`,
        just those nodes are ranked.

    Returns
    -------
    By node, best first: `score` (larger is likelier), `rank` from 1, and the `closest` members;
    with named lists also `list`. `attrs["lists"]` says for each how well left-out members were
    recovered (`left_out`: their median rank, and ROC AUC with its 95% interval from `low` to
    `high`), and which ids are not in the network.

    Examples
    --------
    >>> import networkx
    >>> set(rank(networkx.barbell_graph(5, 2), [0, 1, 2]).index[:2])
    {3, 4}
    """
    input_options, unknown = split_options(options)
    if unknown:
        raise WilnetError(f"rank has no option {next(iter(unknown))!r}. See help(wilnet.rank).")
    check_count("seed", seed, 0)
    table = rank_network(*read_members_and_network(graph, members, input_options), seed)
    if absent := [node for facts in table.attrs["lists"].values() for node in facts["absent"]]:
        hints = {k: v for facts in table.attrs["lists"].values() for k, v in facts["hints"].items()}
        message = f"Not in the network: {quote_some(absent, 10)}.{as_hint(hints)}"
        warnings.warn(message, WilnetWarning, stacklevel=2)
    return table


def rank_network(network: Network, lists: Mapping[Any, Members], seed: int = 0) -> pd.DataFrame:
    """A list without a name has the key None."""
    graph, _, places = in_id_order(network)
    ids, tables, facts = sorted_ids(network), [], {}
    only, background = sorted_only(network), Background("for wilnet.save")
    background.network, background.seed, background.members, background.ahead = (
        network,
        seed,
        {},
        {},
    )
    candidates = np.arange(len(ids)) if only is None else np.flatnonzero(only)
    for name, members in lists.items():
        nodes = np.unique(np.arange(graph.node_count)[places][members.nodes])
        facts[name] = {"members": nodes.size, "absent": members.absent, "hints": members.hints}
        others = np.setdiff1d(candidates, nodes, assume_unique=True)
        if nodes.size and others.size:
            ranking = rank_nodes(graph, nodes, seed, others, len(ids))
            background.members[name] = nodes
            background.ahead[name] = ranking.ahead, ranking.ahead_by_degree
            table, tested = _described(ranking, graph, ids, nodes, others)
            tables.append(table if name is None else table.assign(list=[name] * len(table)))
            facts[name] |= tested
    if not tables:
        which = "node" if only is None else "node that --only names"
        raise WilnetError(f"Every {which} is a member already, so there is nothing to rank.")
    ranked = pd.concat(tables)
    ranked.attrs = {"lists": facts, "background": background}
    return network.origin.marked(ranked)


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
