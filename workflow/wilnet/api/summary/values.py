"""Say in plain words what was estimated, and how far it can be trusted."""

from collections.abc import Iterator

import numpy as np

from wilnet.api import Estimation
from wilnet.api.results.classes import ranked_doubt
from wilnet.api.summary.answers import chosen_lines, nothing_line, rests_on, unreachable_line
from wilnet.api.summary.findings import Caution
from wilnet.api.summary.shift import advice, bias_line, group_lines
from wilnet.api.wording import amount
from wilnet.errors import count_of, quote_some
from wilnet.uncertainty import conformal


def estimation_lines(found: Estimation) -> list[str]:
    margins, lines = found.margins, []
    if margins.scale.is_logarithmic:
        lines.append(
            "The values are skewed, so they are learned on a logarithmic scale: an estimate is a "
            "typical value, and estimates add up to less than the total."
            if margins.scale.has_long_upper_tail
            else "The values are skewed, so they are learned on a logarithmic scale."
        )
    lines += chosen_lines(found.network)
    values = found.values[found.chosen & (found.status == "predicted")]
    if len(values):
        low, middle, high = values.quantile([0, 0.5, 1])
        digits = 3 + max(int(np.log10(abs(middle) / (high - low) + 1)), 0) if high > low else 6
        span = "{} to {}, median {}".format(*(amount(x, digits) for x in (low, high, middle)))
        lines.append(f"Estimated {count_of(len(values), 'node')}: {span}.")
        if margins.beats_baseline:
            lines.append(rests_on(found.params["recipes"]))
    else:
        lines.append(nothing_line(found, "estimate"))
    return [*lines, unreachable_line(found), *error_lines(found), *_doubts(found)]


def error_lines(found: Estimation) -> Iterator[str]:
    margins, expected, unit = found.margins, found.expected_error, found.network.value_unit
    shift = margins.shift
    if shift.is_biased:
        yield bias_line(shift, found.network, "known")
        yield from group_lines(shift, found.ids[shift.typical(np.ones((len(margins.known), 1)))])
    if expected is None:
        yield Caution(
            "  Too few known nodes are like the others to say how large the error is. "
            + advice(shift)
        )
    else:
        yield (
            f"Expected error: {amount(expected.estimate)}{f' {unit}'.rstrip()} on average (95% "
            f"interval {amount(expected.low)} to {amount(expected.high)}, from {margins.tested:,} "
            f"held-out values); always guessing the mean: {amount(margins.baseline_error)}."
        )
        on_scale = (
            f", or {margins.r2(on_scale=True):.2f} on that scale" * margins.scale.is_logarithmic
        )
        yield f"  R²: {found.r2:.2f}{on_scale}; always guessing the mean: 0."
        if margins.has_long_tail:
            yield Caution(
                "  The values have a long tail. A few huge ones among the other nodes can take the "
                "average error far above that interval."
            )
    if not margins.beats_baseline:
        what = "network adds" if margins.graph.features is None else "network and features add"
        yield Caution(f"  These values do not show that the {what} anything to guessing.")
    elif margins.graph.features is not None and not margins.network_helps:
        yield Caution("  These values do not show that the network adds anything to the features.")
    yield from _intervals(found)


def _intervals(found: Estimation) -> Iterator[str]:
    rows = found.intervals[found.chosen & (found.status == "predicted")]
    if not len(rows):
        return
    narrow, usual, wide = map(amount, (rows["high"] - rows["low"]).quantile([0.05, 0.5, 0.95]))
    yield (
        f"Intervals for {100 * found.coverage:g}% coverage: typically {usual} wide, and mostly "
        f"{narrow} to {wide}."
    )
    if found.margins.tested < (fewest := conformal.fewest_labels(found.coverage)):
        yield Caution(f"  Too few values to promise that, so it is a guess. It takes {fewest:,}.")
    if found.margins.shift.is_biased:
        yield Caution(
            "  The known nodes are not a random sample, so the intervals may cover less often."
        )


def _doubts(found: Estimation) -> Iterator[str]:
    margins = found.margins
    if (outliers := margins.held_out.nodes[margins.is_outlier]).size:
        yield Caution(
            "Far from all other values, with nothing to explain it: "
            f"{count_of(outliers.size, 'node')} ({quote_some(found.ids[outliers])}). The estimates "
            "and the expected error leave such values out."
        )
    doubt = ranked_doubt(*margins.doubt(everyone=False), found.ids, None)
    if len(doubtful := doubt.index[doubt > 0.5]):
        yield (
            f"The rest of the data contradicts {len(doubtful):,} of {len(doubt):,} values tested: "
            f"{quote_some(doubtful)}. They are kept as given. With --doubt, the table has "
            "each one's probability of being wrong."
        )
