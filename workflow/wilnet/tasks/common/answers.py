"""The findings that classes and numbers share."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from wilnet.methods.auto import bases
from wilnet.notices import Option, task_name
from wilnet.tasks.common.findings import Finding, caution, detail
from wilnet.tasks.common.result import NodeResult
from wilnet.uncertainty.classes import ClassUncertainty
from wilnet.uncertainty.settings import MIN_RANDOM_LABELS
from wilnet.uncertainty.values import ValueUncertainty
from wilnet.wording import count_of, percent, quote_some

_RECALLS = 0.5, 0.8, 0.95
_NAMED = 5


def answer(result: NodeResult, verb: str, description: str | None) -> Iterator[Finding]:
    """Yield how many nodes were predicted, with a `description` of them, and how many were not."""
    dataset, kind = result.dataset, "node" if result.chosen.all() else "chosen node"
    if dataset is not None and dataset.only is not None:
        known = np.sum(dataset.only & (dataset.target.is_known))
        yield Finding(
            f"What follows is about the {count_of(int(dataset.only.sum()), 'chosen node')} alone "
            f"({known:,} known). The table has all nodes."
        )
    if count := int(result.is_counted.sum()):
        done = f"{verb.removesuffix('e').title()}ed {count_of(count, 'node')}"
        yield Finding(f"{done}: {description}." if description else f"{done}.")
    else:
        yield Finding(f"Nothing to {verb}: every {kind} is known already, or unreachable.")


def shortlist(table: pd.DataFrame) -> Iterator[Finding]:
    """Describe a table that `top` returned."""
    if table.empty:
        return
    name, count = table.attrs["class"], len(table)
    what = "highest estimates" if name is None else f"likeliest to be {str(name)[:60]!r}"
    more = f" and {count - _NAMED:,} more" if count > _NAMED else ""
    yield Finding(f"Shortlist of the {count:,} {what}: {quote_some(table.index[:_NAMED])}{more}.")
    if (precision := table.attrs["expected_precision"]) is None:
        yield detail("How many of them are right is not known.")
        return
    right = f"among the {count:,} truly highest" if name is None else "right"
    recall = f" That is {percent(table.attrs['expected_recall'])} of all that there are to find."
    yield detail(
        f"Expect {percent(precision.estimate)} of them to be {right} (95% interval "
        f"{precision.low:.0%} to {precision.high:.0%}).{'' if name is None else recall}"
    )


def budget(curve: pd.DataFrame | None) -> Iterator[Finding]:
    """Say how many nodes to inspect for a given recall."""
    if curve is not None:
        needed = {share: curve.index[curve["recall"] >= share][0] for share in _RECALLS}
        parts = [f"{count:,} for {share:.0%}" for share, count in needed.items()]
        yield detail(f"Nodes to inspect for a given recall: about {', '.join(parts)}.")


def active_labels(found: ClassUncertainty | ValueUncertainty, what: str) -> Iterator[Finding]:
    """Say what part the labels that `suggest` chose play in the figures. `what` are the labels."""
    if found.is_active is None:
        return
    opening = f"Of the {what}, {int(found.is_active.sum()):,} were chosen by {task_name('suggest')}"
    if found.rests_on_active:
        yield caution(
            f"{opening}, and are no random sample, so the figures may be off either way. It takes "
            f"{MIN_RANDOM_LABELS} others to do without them; its option "
            f"{Option('random')} draws some.",
            is_detail=False,
        )
    else:
        yield Finding(f"{opening}. They are learned from, but only the others are tested.")


def unreachable(result: NodeResult) -> Finding:
    """Count the nodes that the table leaves blank, and name the chosen ones first."""
    chosen = result.chosen[(result.status == "unreachable").to_numpy()]
    if chosen.empty:
        return Finding("Unreachable nodes: none.")
    nodes = chosen.sort_values(ascending=False, kind="stable").index
    among = "" if result.chosen.all() else f"; {chosen.sum() or 'none'} of them chosen"
    listed = f"{count_of(len(nodes), 'node')} ({quote_some(nodes)}){among}"
    return caution(f"Unreachable from any label, so left blank: {listed}.", is_detail=False)


def rests_on(shares: Mapping[str, float]) -> Finding:
    ranked = sorted(shares.items(), key=lambda item: -item[1])
    parts = [f"{bases.title(basis)} ({share:.0%})" for basis, share in ranked[:4] if share >= 0.05]
    return detail(f"It rests on: {'; '.join(parts)}.")


def label_noise(doubt: pd.Series, what: str) -> Iterator[Finding]:
    if len(doubtful := doubt.index[doubt > 0.5]):
        yield Finding(
            f"The rest of the data contradicts {len(doubtful):,} of {len(doubt):,} {what} tested: "
            f"{quote_some(doubtful)}. They are kept as given. With {Option('doubt')}, the "
            "table has each one's probability of being wrong."
        )
