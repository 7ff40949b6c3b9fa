"""The report of `estimate`."""

from typing import Any

import numpy as np
from bokeh.palettes import Viridis256

from wilnet.api import Estimation
from wilnet.api.summary import reading
from wilnet.api.summary.answers import nothing_line
from wilnet.api.summary.findings import cautions_in
from wilnet.api.summary.values import estimation_lines
from wilnet.api.wording import amount
from wilnet.errors import count_of
from wilnet.graph import Array
from wilnet.output.colours import GREY
from wilnet.output.report import checks
from wilnet.output.report.content import (
    Axis,
    Chart,
    Content,
    Table,
    by_kept_share,
    percent_axis,
)

_STEPS, _MOST_DOTS = 5, 800


def content(found: Estimation) -> Content:
    explainer, margins, scale = found.explainer, found.margins, found.margins.scale
    rows, word = np.argsort(explainer.places), explainer.amount
    values, intervals = found.values.to_numpy()[rows], found.intervals.to_numpy()[rows]
    statuses = found.status.cat.codes.to_numpy()[rows]
    ends = scale.transform(np.nanquantile(values, [0.01, 0.99]))
    shades = np.nan_to_num((scale.transform(values) - ends[0]) / (np.ptp(ends) or 1)).clip(0, 1)
    groups = np.where(statuses == 2, -1, np.minimum(shades * _STEPS, _STEPS - 1).astype(int))
    cuts = [
        word(cut) for cut in scale.inverse_transform(np.interp(range(1, _STEPS), [0, _STEPS], ends))
    ]
    spans = [f"under {cuts[0]}", *map("{} to {}".format, cuts, cuts[1:]), f"over {cuts[-1]}"]
    sizes = np.bincount(groups[(statuses == 1) & found.chosen.to_numpy()[rows]], minlength=_STEPS)

    nearby = explainer.rounded(values)  # which leaves few distinct texts
    distinct, codes = np.unique(np.where(statuses == 1, nearby, np.nan), return_inverse=True)
    answers = [word(value) if value == value else "unreachable" for value in distinct.tolist()]
    given, positions = np.unique(values[statuses == 0], return_inverse=True)
    codes[statuses == 0] = len(answers) + positions
    answers += [f"{value:,.12g} (known)" for value in given.tolist()]

    def paint(nodes: Array) -> tuple[list[str], Array]:
        colours = [GREY if groups[n] < 0 else Viridis256[int(255 * shades[n])] for n in nodes]
        return colours, np.ones(nodes.size)

    def details(nodes: Array) -> list[dict[str, Any]]:
        listed = [each.lines for each in explainer.explain_all(nodes)]
        for node, lines in zip(nodes, listed, strict=True):
            if statuses[node] == 1:
                low, high = map(word, intervals[node])
                lines.insert(1, f"Its {100 * found.coverage:g}% interval is {low} to {high}.")
        return [{"lines": lines} for lines in listed]

    def said(node: int) -> list[str]:
        held_out = margins.held_out
        return [explainer.answer(node), word(held_out.estimates[held_out.nodes == node][0])]

    lines = estimation_lines(found)
    return Content(
        "estimate",
        "Estimated values",
        found.network,
        {"coverage": found.coverage, "seed": found.seed},
        _sentences(found),
        cautions_in(lines),
        reading.reading_lines(found.network) + lines,
        "Colours are values. Squares are known. The counts are of estimated nodes; choose a range "
        "to pick it out.",
        [
            (Viridis256[int(255 * (step + 0.5) / _STEPS)], spans[step], f"{sizes[step]:,}")
            for step in range(_STEPS)
        ],
        groups,
        statuses == 0,
        paint,
        codes,
        answers,
        details,
        f"This is from {margins.outcomes.truth.size:,} known nodes, each with its value hidden."
        + " They are no random sample, and these figures are not corrected for that."
        * margins.shift.is_biased,
        _quality(found),
        [
            checks.doubtful(found.ids, *margins.doubt(everyone=False), said),
            *checks.novel(found, explainer.places, lambda node: answers[codes[node]]),
        ],
    )


def _sentences(found: Estimation) -> list[str]:
    values = found.values[found.chosen & (found.status == "predicted")]
    if not len(values):
        return [nothing_line(found, "estimate")]
    low, middle, high = map(found.explainer.amount, values.quantile([0.05, 0.5, 0.95]))
    first = (
        f"From {count_of(len(found.margins.known), 'known value')}, wilnet estimated "
        f"{count_of(len(values), 'node' if found.chosen.all() else 'chosen node')}: typically "
        f"{middle}{f' {found.network.value_unit}'.rstrip()}, and mostly {low} to {high}."
    )
    if (error := found.expected_error) is None:
        return [first, "These values cannot show how large the error is."]
    return [
        first,
        "Expect them to be off by {} on average (95% interval {} to {}).".format(
            *map(amount, error)
        ),
        f"Always guessing the mean would be off by {amount(found.margins.baseline_error)}.",
    ]


def _quality(found: Estimation) -> list[Table | Chart]:
    margins, scale = found.margins, found.margins.scale
    truth, guesses, _ = margins.outcomes
    scores = [scale.transform(each) for each in (guesses, truth)]
    ticks = np.linspace(np.min(scores), np.max(scores), 4)
    texts = [found.explainer.amount(tick) for tick in scale.inverse_transform(ticks)]
    some = slice(None, None, truth.size // _MOST_DOTS + 1)
    kept, errors = by_kept_share(
        np.argsort(margins.outcome_widths, kind="stable"), abs(truth - guesses)
    )
    top = np.linspace(0, 1.1 * max(errors.max(), margins.baseline_error), 4)
    half = np.abs(kept - 0.5).argmin()
    return [
        Chart(
            "Estimates against the truth",
            f"A perfect estimate lies on the diagonal. R² is {found.r2:.2f}."
            + " The scale is logarithmic." * scale.is_logarithmic,
            Axis("Estimate", list(ticks), texts),
            Axis("Known value", list(ticks), texts),
            [
                ("guide", ticks, ticks),
                ("dots", scores[0][some], scores[1][some], [2.2] * truth.size),
            ],
        ),
        Chart(
            "Keeping only the surest",
            f"The {kept[half]:.0%} with the narrowest intervals were off by "
            f"{amount(errors[half])}, against {amount(errors[-1])} for all. The dashed line is "
            "guessing.",
            percent_axis("Share of nodes kept"),
            Axis("Mean error", list(top), [amount(tick, 2) for tick in top]),
            [("guide", [0, 1], [margins.baseline_error] * 2), ("line", kept, errors)],
        ),
    ]
