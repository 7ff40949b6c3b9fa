"""The report of `rank`. Of several lists, the first is drawn."""

from typing import Any

import numpy as np
import pandas as pd
from bokeh.palettes import Viridis256

from wilnet.api import Ranking
from wilnet.data.ordering import sorted_ids
from wilnet.errors import WilnetError
from wilnet.explain.ranking import RankExplainer
from wilnet.explain.reasons.choosing import IN_A_CELL, NAMED
from wilnet.graph import Array
from wilnet.notices import Notice
from wilnet.output.colours import CLASS_COLOURS, GREY
from wilnet.output.report.content import TO_CHECK, Chart, Content, Table, percent_axis
from wilnet.tasks.common.answers import rests_on
from wilnet.tasks.ranking.result import RankedList

_MOST_LISTS, _LISTS_NAMED = 12, 6
_TIERS = (10, 100, 1000)
_COLOURS = (CLASS_COLOURS[1], *(Viridis256[shade] for shade in (20, 95, 165)), "#C9CCD1", GREY)


def content(ranking: Ranking) -> Content:
    run, lists, table = ranking.run, ranking.attrs["lists"], pd.DataFrame(ranking)
    dataset = run.dataset
    if not len(table) or not {"score", "rank", "closest"} <= {*table}:
        raise WilnetError(Notice("output.report_needs_whole_ranking"))
    ids, summary = sorted_ids(dataset), ranking.summarise()
    table = table.set_index("node") if "node" in table else table
    table = table.sort_values("rank", kind="stable")  # the caller may have sorted it otherwise
    parts: dict[Any, pd.DataFrame] = {None: table}
    if "list" in table:
        found = dict(list(table.groupby("list", sort=False)))
        parts = dict([(name, found[name]) for name in lists if name in found][:_MOST_LISTS])
    name, own = next(iter(parts.items()))
    rows = np.full(len(ids), -1)
    rows[ids.get_indexer(own.index)] = np.arange(len(own))
    ranks, is_member = (
        own["rank"].to_numpy()[rows],
        np.isin(range(len(ids)), run.lists[name].members),
    )
    groups = np.where(is_member, 0, np.where(rows < 0, -1, 1 + np.searchsorted(_TIERS, ranks)))
    titles = ["members", "ranks 1 to 10", "11 to 100", "101 to 1,000", "the rest"]
    sizes = np.bincount(groups[groups >= 0])
    answers = ["member", "not ranked"]

    def paint(nodes: Array) -> tuple[list[str], Array]:
        return [_COLOURS[group] for group in groups[nodes]], np.ones(nodes.size)

    def details(nodes: Array) -> list[dict[str, Any]]:
        basis = rests_on(lists[name]["basis"]).text.replace("It rests", "The whole ranking rests")
        ranked = nodes[rows[nodes] >= 0]
        part = own.iloc[rows[ranked]]
        cells = zip(part["score"], part["closest"].str.replace(";", "; "), strict=True)
        found = {
            node: {
                "lines": [f"Its score is {score:.2f}. Scores are no probabilities."],
                "facts": facts,
                "notes": ([f"The members closest to it: {closest}."] if closest else []) + [basis],
            }
            for node, (score, closest), facts in zip(
                ranked.tolist(), cells, explainers[name].facts(ranked, NAMED), strict=True
            )
        }
        return [found.get(node, {"lines": []}) for node in nodes.tolist()]

    explainers = {each: ranking.explainer(each) for each in parts}
    best = [_best(each, part, ids, explainers[each]) for each, part in parts.items()]
    tested = [each for each in parts if "left_out" in lists[each]]
    return Content(
        task="rank",
        title="Ranked candidates",
        answer=[" ".join(summary.headline[:_LISTS_NAMED]), _lead(name, lists, own)],
        shortlists=[[best[0]]],
        dataset=dataset,
        settings=run.settings,
        caption=(
            "Colours are ranks"
            + (f" in the list {str(name)!r}" if name is not None else "")
            + ". Squares are members."
        ),
        legend=[(_COLOURS[group], titles[group], f"{size:,}") for group, size in enumerate(sizes)],
        groups=groups,
        is_known=is_member,
        paint=paint,
        codes=np.where(groups > 0, len(answers) - 1 + ranks, groups < 0),
        answers=answers,
        details=details,
        quality_note=(
            "Members were left out in turn, to see how soon they came back."
            if tested
            else "With one member, none can be left out to test the ranking."
        ),
        quality=[_recovery(each, lists[each], run.lists[each]) for each in tested],
        checks=best[1:],
        summary=summary,
    )


def _of(name: Any) -> str:
    return "" if name is None else f" of {str(name)[:60]!r}"


def _lead(name: Any, lists: dict[Any, Any], own: pd.DataFrame) -> str:
    best = ", ".join(repr(str(node)[:60]) for node in own.index[:3])
    found = [f"The candidates{_of(name)} are led by {best}."]
    if tested := lists[name].get("left_out"):
        found.append(f"Left-out members came back at a median rank of {tested['median_rank']:,}.")
    if len(lists) > 1:
        shown = "" if len(lists) <= _MOST_LISTS else f" the first {_MOST_LISTS} of"
        found.append(f"Further down are{shown} all {len(lists):,} lists.")
    return " ".join(found)


def _recovery(name: Any, facts: dict[str, Any], own: RankedList) -> Chart:
    def steps(shares: Array) -> tuple[Array, Array]:
        found = np.arange(shares.size + 1).repeat(2) / shares.size
        return np.concatenate([[0], np.sort(shares).repeat(2), [1]]), found

    tested = facts["left_out"]
    return Chart(
        f"Left-out members{_of(name)}",
        f"ROC AUC is {tested['roc_auc']:.2f} (95% interval {tested['low']:.2f} to "
        f"{tested['high']:.2f}).",
        percent_axis("Share of the ranking read"),
        percent_axis("Found"),
        [
            ("guide", [0, 1], [0, 1]),
            ("rival", *steps(own.ahead_by_degree)),
            ("line", *steps(own.ahead)),
        ],
        {"line": "This ranking", "rival": "By degree alone", "guide": "By chance"},
    )


def _best(name: Any, own: pd.DataFrame, ids: pd.Index, explainer: RankExplainer) -> Table:
    top = own.head(2 * TO_CHECK if name is None else TO_CHECK)
    nodes = ids.get_indexer(top.index)
    cells = zip(
        top.index, top["rank"], top["closest"], explainer.facts(nodes, IN_A_CELL), strict=True
    )
    return Table(
        f"The best candidates{_of(name)}",
        "",
        ["Node", "Rank", "Closest members", "Why"],
        [
            [str(node), str(rank), closest.replace(";", "; "), "; ".join(facts)]
            for node, rank, closest, facts in cells
        ],
        nodes.tolist(),
        style="shortlist",
    )
