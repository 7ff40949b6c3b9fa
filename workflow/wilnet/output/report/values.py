"""The report of `estimate`."""

from typing import Any

import numpy as np
from bokeh.palettes import Viridis256

from wilnet.api import Estimation
from wilnet.api.wording import amount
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
    explainer, uncertainty, scale = found.explainer, found.uncertainty, found.uncertainty.scale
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
        held_out = uncertainty.held_out
        return [explainer.answer(node), word(held_out.estimates[held_out.nodes == node][0])]

    return Content(
        task="estimate",
        title="Estimated values",
        network=found.network,
        settings=found.settings,
        caption=(
            "Colours are values. Squares are known. The counts are of estimated nodes; choose a "
            "range to pick it out."
        ),
        legend=[
            (Viridis256[int(255 * (step + 0.5) / _STEPS)], spans[step], f"{sizes[step]:,}")
            for step in range(_STEPS)
        ],
        groups=groups,
        is_known=statuses == 0,
        paint=paint,
        codes=codes,
        answers=answers,
        details=details,
        quality_note=(
            f"This is from {uncertainty.outcomes.truth.size:,} known nodes, each with its value "
            "hidden."
            + " They are no random sample, and these figures are not corrected for that."
            * uncertainty.shift.is_biased
        ),
        quality=_quality(found),
        checks=[
            checks.doubtful(found.ids, *uncertainty.doubt(everyone=False), said),
            *checks.novel(found, explainer.places, lambda node: answers[codes[node]]),
        ],
        summary=found.summarise(),
    )


def _quality(found: Estimation) -> list[Table | Chart]:
    uncertainty, scale = found.uncertainty, found.uncertainty.scale
    truth, guesses, _ = uncertainty.outcomes
    scores = [scale.transform(each) for each in (guesses, truth)]
    ticks = np.linspace(np.min(scores), np.max(scores), 4)
    texts = [found.explainer.amount(tick) for tick in scale.inverse_transform(ticks)]
    some = slice(None, None, truth.size // _MOST_DOTS + 1)
    kept, errors = by_kept_share(
        np.argsort(uncertainty.outcome_widths, kind="stable"), abs(truth - guesses)
    )
    top = np.linspace(0, 1.1 * max(errors.max(), uncertainty.baseline_error), 4)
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
            [("guide", [0, 1], [uncertainty.baseline_error] * 2), ("line", kept, errors)],
        ),
    ]
