"""The summary of several predicted labels."""

from collections.abc import Iterator

import numpy as np

from wilnet.tasks.classes.summary import answer_sections
from wilnet.tasks.common.findings import Finding, Summary, summary_of
from wilnet.tasks.common.shift import describe_forecast, withheld_for_groups
from wilnet.tasks.multilabel.result import MultilabelResult


@summary_of.register
def summarise(result: MultilabelResult, *, evaluate: bool) -> Summary:
    """Return the summary. Without `evaluate`, it leaves out the shares and the precisions."""
    sections, figures = answer_sections(result, evaluate=evaluate)
    figures["micro_f1"] = score = result.params["held_out_micro_f1"]
    if not np.isnan(score):
        sections["performance"] = [Finding(f"Micro-F1 on held-out nodes: {score:.1%}.")]
    return Summary({**sections, "shift": _shift(result)}, figures)


def _shift(result: MultilabelResult) -> Iterator[Finding]:
    assert result.dataset is not None
    yield from describe_forecast(result.dataset)
    if result.held_out_sample and (groups := result.held_out_sample.shift.groups):
        figures = "the micro-F1, the shares and a shortlist's precision"
        yield from withheld_for_groups(groups, result.dataset, figures)
