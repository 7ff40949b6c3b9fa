"""The summary of estimated numbers."""

from collections.abc import Iterator

import numpy as np

from wilnet.data.targets import Numbers
from wilnet.tasks.common import answers, reading
from wilnet.tasks.common.findings import Finding, Summary, caution, detail, summary_of
from wilnet.tasks.common.result import ranked_doubt
from wilnet.tasks.common.shift import (
    describe_forecast,
    describe_shift,
    describe_suspected_gap,
    withheld,
    withheld_for_groups,
)
from wilnet.tasks.values.result import Estimation
from wilnet.uncertainty import conformal
from wilnet.uncertainty.means import has_long_tail
from wilnet.uncertainty.values import ValueUncertainty
from wilnet.wording import amount, count_of, quote_some


@summary_of.register
def summarise(result: Estimation, *, evaluate: bool) -> Summary:
    """Return the summary. The fit has held values out already, so `evaluate` changes nothing."""
    found = result.uncertainty
    sections = {
        "reading": reading.findings(result.dataset),
        "method": _scale(result),
        "answer": _answer(result),
        "shares": _total(result),
        "shortlist": _shortlists(result),
        "reach": [answers.unreachable(result)],
        "shift": _shift(result),
        "performance": _error(found, result.dataset.target.narrowed(Numbers).unit),
        "baseline": _baseline(found),
        "coverage": _intervals(result),
        "label noise": _label_noise(result),
    }
    figures = {
        "predicted": int(result.is_counted.sum()),
        "is_biased": bool(found.shift.is_biased),
        "expected_error": found.expected_error,
        "baseline_error": found.baseline_error,
        "mean": result.mean,
        "total": result.total,
        "r2": result.r2,
    }
    return Summary(sections, figures)


def _scale(result: Estimation) -> Iterator[Finding]:
    if not (scale := result.uncertainty.scale).is_logarithmic:
        return
    effect = ""
    if result.params.get("offset"):
        effect = ", and then adjusted so that an estimate is a mean"
    elif scale.has_long_upper_tail:
        effect = ": an estimate is a typical value, and estimates add up to less than the total"
    yield Finding(f"The values are skewed, so they are learned on a logarithmic scale{effect}.")


def _answer(result: Estimation) -> Iterator[Finding]:
    values, span = result.values[result.is_counted], None
    if len(values):
        low, middle, high = values.quantile([0, 0.5, 1])
        digits = 3 + max(int(np.log10(abs(middle) / (high - low) + 1)), 0) if high > low else 6
        span = "{} to {}, median {}".format(*(amount(x, digits) for x in (low, high, middle)))
    yield from answers.answer(result, "estimate", span)
    if len(values) and result.uncertainty.beats_baseline:
        yield answers.rests_on(result.params["recipes"])


def _total(result: Estimation) -> Iterator[Finding]:
    if result.mean is None or result.total is None:
        if result.is_counted.any():
            yield detail("The known values cannot tell their mean or their total.")
        return
    unit, (middle, low, high) = (
        f" {result.dataset.target.narrowed(Numbers).unit}".rstrip(),
        result.mean,
    )
    digits = 3 + int(np.log10(abs(middle) / ((high - low) or np.inf) + 1))
    mean, total = ([amount(x, digits) for x in each] for each in (result.mean, result.total))
    yield Finding(
        f"Their estimated mean: {mean[0]}{unit} (95% interval {mean[1]} to {mean[2]}); "
        f"their total: {total[0]}{unit} ({total[1]} to {total[2]})."
    )
    if result.uncertainty.shift.is_biased:
        yield detail("The values are no random sample, so these are corrected, and less certain.")
    if result.sample and has_long_tail(result.sample):
        yield detail(
            "A few extreme values make up much of it, and most samples miss them. So the interval "
            "is long on their side, and can still fall short."
        )


def _shortlists(result: Estimation) -> Iterator[Finding]:
    for table in result.shortlists:
        yield from answers.shortlist(table)
        yield from answers.budget(result.recall_curve(len(table)) if len(table) else None)


def _shift(result: Estimation) -> Iterator[Finding]:
    found = result.uncertainty
    yield from describe_forecast(result.dataset)
    yield from answers.active_labels(found, "known values")
    if found.shift.groups:
        figures = "the error, the total and a shortlist's precision"
        yield from withheld_for_groups(found.shift.groups, result.dataset, figures)
    if found.shift.is_shifted:
        yield from describe_shift(found.shift, result.dataset, np.ones((len(found.known), 1)))
    if found.expected_error is None and not found.shift.groups:
        text = "Too few known nodes are like the others to say how large the error is."
        yield withheld(text, found.shift)


def _error(found: ValueUncertainty, unit: str) -> Iterator[Finding]:
    if (expected := found.expected_error) is None:
        return
    yield Finding(
        f"Expected error: {amount(expected.estimate)}{f' {unit}'.rstrip()} on average (95% "
        f"interval {amount(expected.low)} to {amount(expected.high)}, from {found.tested:,} "
        f"held-out values); always guessing the mean: {amount(found.baseline_error)}."
    )
    yield from describe_suspected_gap(found.shift)
    on_scale = (
        f", or {found.r2(on_scale=True):.2f} on that scale" if found.scale.is_logarithmic else ""
    )
    yield detail(f"R²: {found.r2():.2f}{on_scale}; always guessing the mean: 0.")
    if found.has_long_tail:
        yield caution(
            "The values have a long tail. A few huge ones among the other nodes can take the "
            "average error far above that interval."
        )


def _baseline(found: ValueUncertainty) -> Iterator[Finding]:
    if not found.beats_baseline:
        what = "network adds" if found.graph.features is None else "network and features add"
        yield caution(f"These values do not show that the {what} anything to guessing.")
    elif found.graph.features is not None and not found.network_helps:
        yield caution("These values do not show that the network adds anything to the features.")


def _intervals(result: Estimation) -> Iterator[Finding]:
    rows, found = result.intervals[result.is_counted], result.uncertainty
    if not len(rows):
        return
    narrow, usual, wide = map(amount, (rows["high"] - rows["low"]).quantile([0.05, 0.5, 0.95]))
    yield Finding(
        f"Intervals for {100 * result.coverage:g}% coverage: typically {usual} wide, and mostly "
        f"{narrow} to {wide}."
    )
    if found.tested < (fewest := conformal.fewest_labels(result.coverage)):
        yield caution(f"Too few values to promise that, so it is a guess. It takes {fewest:,}.")
    if found.shift.needs_plain_sets:
        yield caution("The values come in groups, so each interval spans most known values.")
    elif found.shift.is_biased:
        yield caution(
            "The known nodes are not a random sample, so the intervals may cover less often."
        )
    elif found.shift.forecast:
        yield caution("If the values have drifted since the known ones, the intervals cover less.")


def _label_noise(result: Estimation) -> Iterator[Finding]:
    found = result.uncertainty
    if len(outliers := result.ids[found.held_out.nodes[found.is_outlier]]):
        yield caution(
            "Far from the usual values, with nothing to explain it: "
            f"{count_of(len(outliers), 'node')} ({quote_some(outliers)}). The estimates and the "
            "expected error leave such values out, but the mean and the total count them.",
            is_detail=False,
        )
    yield from answers.label_noise(ranked_doubt(*found.doubt(everyone=False), result.ids), "values")
