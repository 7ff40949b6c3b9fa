"""The summaries of a ranking and of a comparison of methods."""

from collections.abc import Iterator
from typing import Any

from wilnet.errors import count_of, quote_some
from wilnet.readers.nodes.matching import as_hint
from wilnet.tasks.common import answers, reading
from wilnet.tasks.common.findings import Finding, Summary, caution, detail
from wilnet.tasks.common.shift import LEAKAGE, describe_comparison
from wilnet.tasks.common.table_result import Comparison, Ranking


def summarise_ranking(table: Ranking) -> Summary:
    lists, run = table.attrs["lists"], table.run
    sections = {
        "reading": reading.findings(run.network, with_labels=False),
        "answer": [each for item in lists.items() for each in _list(*item)],
        "baseline": [each for item in lists.items() for each in _baseline(*item)],
    }
    return Summary(sections, {"lists": lists})


def _title(name: Any) -> str:
    return "" if name is None else f"{str(name)[:60]!r}: "


def _list(name: Any, facts: dict[str, Any]) -> Iterator[Finding]:
    ranked, members = count_of(facts.get("ranked", 0), "node"), count_of(facts["members"], "member")
    yield Finding(f"{_title(name)}Ranked {ranked} from {members}.")
    if absent := facts["absent"]:
        listed = f"{quote_some(absent, 30)}.{as_hint(facts['hints'])}"
        yield caution(f"Not in the network ({len(absent):,}): {listed}")
    if "left_out" in facts:
        own, degree = facts["left_out"], facts["by_degree"]
        yield answers.rests_on(facts["basis"])
        yield detail(
            f"Left-out members came back at a median rank of {own['median_rank']:,}; "
            f"by degree alone, {degree['median_rank']:,}."
        )
        yield detail(
            f"ROC AUC: {own['roc_auc']:.2f} (95% interval {own['low']:.2f} to "
            f"{own['high']:.2f}); by degree alone, {degree['roc_auc']:.2f}; by chance, 0.50."
        )
    elif facts["members"] == 1:
        yield caution("With one member, none can be left out to test the ranking.")


def _baseline(name: Any, facts: dict[str, Any]) -> Iterator[Finding]:
    if "left_out" in facts and (low := facts["left_out"]["low"]) <= max(
        0.5, facts["by_degree"]["roc_auc"]
    ):
        rival = "chance" if low <= 0.5 else "degree alone"
        text = f"{_title(name)}These members do not show that the ranking beats {rival}."
        yield caution(text, is_detail=name is None)


def summarise_comparison(table: Comparison) -> Summary:
    first, *close = table.run.leaders
    others = (
        f"Not shown to be worse: {', '.join(close)}."
        if close
        else "All others are shown to be worse."
    )
    count = f"{table.run.tested:,}"
    labels = f"the latest {count} labels" if table.run.is_forward else f"{count} held-out labels"
    text = (
        f"Tested on {labels}, {first} ranks first in "
        f"{table.run.ranked_by.replace('_', ' ')}. {others}"
    )
    sections = {
        "reading": reading.findings(table.run.network),
        "method": map(caution, table.run.ignored),
        "shift": describe_comparison(table.run.network, is_forward=table.run.is_forward),
        "performance": [Finding(text), *[detail(LEAKAGE)] * table.run.is_forward],
    }
    return Summary(sections, {"tested": table.run.tested})
