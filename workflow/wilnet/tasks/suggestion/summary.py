"""The summary of the nodes to label."""

from collections.abc import Iterator

import numpy as np

from wilnet.data.targets import Numbers
from wilnet.notices import Option
from wilnet.readers.own_tables.layouts import ACTIVE, RANDOM, SAMPLING
from wilnet.tasks.common import reading
from wilnet.tasks.common.findings import Finding, Summary, caution, detail, summary_of
from wilnet.tasks.suggestion.result import Suggestion
from wilnet.uncertainty.settings import MIN_RANDOM_LABELS
from wilnet.wording import count_of

USEFUL_VALUES = 20  # beyond so many, suggested numbers did no better than random ones
ADVISED_RANDOM = 30  # fewer give an interval too wide to be of much use


@summary_of.register
def summarise(table: Suggestion, *, evaluate: bool) -> Summary:
    """Return the summary. No method was fitted, so `evaluate` changes nothing."""
    counts = {way: int((table[SAMPLING] == way).sum()) for way in (ACTIVE, RANDOM)}
    dataset = table.run.dataset
    sections = {
        "reading": reading.findings(dataset, with_labels=bool(dataset.target.is_known.any())),
        "answer": _answer(table, counts[ACTIVE], counts[RANDOM]),
    }
    return Summary(sections, counts)


def _answer(table: Suggestion, active: int, random: int) -> Iterator[Finding]:
    dataset = table.run.dataset
    how = "the most informative first" if active else "all at random"
    if active and random:
        how += f", and the last {random:,} at random"
    yield Finding(f"Chose {count_of(len(table), 'node')} to label, {how}.")
    has_values, earlier = isinstance(dataset.target, Numbers), dataset.target.is_known
    option, what = (Option("values"), "error") if has_values else (Option("labels"), "accuracy")
    beside = ", beside the earlier ones" if earlier.any() else ""
    yield detail(
        f"Fill in the column {table.columns[0]!r}, keep the others, and give the table as "
        f"{option}{beside}."
    )
    if dataset.graph.times is not None:
        yield detail("The nodes' times played no part in the choice.")
    usable = random + int(
        np.sum(earlier if dataset.is_active is None else earlier & ~dataset.is_active)
    )
    if has_values and active > random and earlier.sum() + active > USEFUL_VALUES:
        yield detail(
            f"For numbers, choosing has helped only with the first {USEFUL_VALUES} or so, and can "
            f"do harm beyond them. Have half drawn at random, with {Option('random')}."
        )
    if active and usable < MIN_RANDOM_LABELS:
        yield caution(
            f"Nodes that were chosen are no random sample, so they cannot measure the {what}. If "
            f"you need that figure, have about {ADVISED_RANDOM} drawn at random, with "
            f"{Option('random')}."
        )
    elif random and dataset.only is not None:
        yield detail(f"The random ones measure the {what} on the nodes of {Option('only')}.")
