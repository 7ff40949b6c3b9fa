"""The summary of a comparison of methods."""

from collections.abc import Iterator

from wilnet.data.dataset import Dataset
from wilnet.data.ordering import (
    in_id_order,
    is_listed,
    sorted_known,
    sorted_only,
)
from wilnet.tasks.common import reading
from wilnet.tasks.common.findings import Finding, Summary, caution, detail, summary_of
from wilnet.tasks.common.periods import time_features
from wilnet.tasks.common.shift import LEAKAGE, describe_groups
from wilnet.tasks.comparison.result import Comparison
from wilnet.uncertainty.covariate_shift import measure_shift
from wilnet.wording import quote_some


@summary_of.register
def summarise(table: Comparison, *, evaluate: bool) -> Summary:
    """Return the summary. The methods have been tested already, so `evaluate` changes nothing."""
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
        "reading": reading.findings(table.run.dataset),
        "method": map(caution, table.run.ignored),
        "shift": _shift(table.run.dataset, is_forward=table.run.is_forward),
        "performance": [Finding(text), detail(LEAKAGE)]
        if table.run.is_forward
        else [Finding(text)],
    }
    return Summary(sections, {"tested": table.run.tested})


def _shift(dataset: Dataset, *, is_forward: bool) -> Iterator[Finding]:
    """Say what the methods of a comparison went without, and what flatters them."""
    graph, known = in_id_order(dataset).graph, sorted_known(dataset)
    if is_forward and (names := time_features(dataset)):
        yield Finding(f"Features not used, as they run with time: {quote_some(names, 30)}.")
    is_open = is_listed(dataset)
    is_open[known.nodes] = False
    only = sorted_only(dataset)
    shift = measure_shift(graph, known.nodes, is_open, only=only, needs_path=False, rows=known.rows)
    if shift.groups:
        yield caution(describe_groups(shift.groups, dataset), is_detail=False)
