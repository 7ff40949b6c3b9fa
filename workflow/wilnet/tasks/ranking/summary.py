"""The summary of a ranking."""

from collections.abc import Iterator
from typing import Any

from wilnet.tasks.common import answers, reading
from wilnet.tasks.common.findings import Finding, Summary, caution, detail, summary_of
from wilnet.tasks.ranking.result import Ranking
from wilnet.wording import as_hint, count_of, quote_some


@summary_of.register
def summarise(table: Ranking, *, evaluate: bool) -> Summary:
    """Return the summary. Members have been left out already, so `evaluate` changes nothing."""
    lists, run = table.attrs["lists"], table.run
    sections = {
        "reading": reading.findings(run.dataset, with_labels=False),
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
