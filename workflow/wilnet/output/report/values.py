"""The report of `estimate`."""

from typing import Any

import numpy as np
import pandas as pd
from bokeh.palettes import Viridis256

from wilnet.api import Estimation
from wilnet.explain.reasons.choosing import IN_A_CELL
from wilnet.graph import Array
from wilnet.output import ticks
from wilnet.output.colours import GREY
from wilnet.output.report import checks, opening
from wilnet.output.report.content import (
    Axis,
    Chart,
    Content,
    Table,
    accounts,
    by_kept_share,
    percent_axis,
    round_axis,
)
from wilnet.wording import amount

_MOST_DOTS = 800


def content(found: Estimation) -> Content:
    explainer, uncertainty, scale = found.explainer, found.uncertainty, found.uncertainty.scale
    rows, word = np.argsort(explainer.places), explainer.amount
    values, intervals = found.values.to_numpy()[rows], found.intervals.to_numpy()[rows]
    statuses = found.status.cat.codes.to_numpy()[rows]
    low, high = np.nanquantile(values, [0.01, 0.99])
    ends = scale.transform(np.array([low, high]))

    def shade(values: Array) -> Array:
        shares = np.nan_to_num((scale.transform(values) - ends[0]) / (np.ptp(ends) or 1))
        return np.asarray(255 * shares.clip(0, 1)).astype(int)

    cuts = [cut for cut in ticks.within(low, high, scale) if cut > low] or [float(high)]
    shades, groups = shade(values), np.where(statuses == 2, -1, np.digitize(values, cuts))
    texts, bounds = list(map(ticks.text, cuts)), shade(np.array([low, *cuts, high]))
    spans = [f"under {texts[0]}", *map("{} to {}".format, texts, texts[1:]), f"{texts[-1]} or more"]
    is_counted = (statuses == 1) & found.chosen.to_numpy()[rows]
    sizes = np.bincount(groups[is_counted], minlength=len(spans))

    nearby = explainer.rounded(values)  # which leaves few distinct texts
    distinct, codes = np.unique(np.where(statuses == 1, nearby, np.nan), return_inverse=True)
    answers = [word(value) if value == value else "unreachable" for value in distinct.tolist()]
    given, positions = np.unique(values[statuses == 0], return_inverse=True)
    codes[statuses == 0] = len(answers) + positions
    answers += [f"{value:,.12g} (known)" for value in given.tolist()]

    def paint(nodes: Array) -> tuple[list[str], Array]:
        colours = [GREY if groups[n] < 0 else Viridis256[shades[n]] for n in nodes]
        return colours, np.ones(nodes.size)

    def details(nodes: Array) -> list[dict[str, Any]]:
        listed = accounts(explainer, nodes)
        for node, own in zip(nodes, listed, strict=True):
            if statuses[node] == 1:
                span = " to ".join(map(word, intervals[node]))
                own["lines"].append(f"Its {100 * found.coverage:g}% interval is {span}.")
        return listed

    def said(node: int) -> list[str]:
        held_out = uncertainty.held_out
        return [explainer.answer(node), word(held_out.estimates[held_out.nodes == node][0])]

    summary = found.summarise()
    return Content(
        task="estimate",
        title=f"Estimated {opening.target_of(found.dataset) or 'values'}",
        answer=[
            f"{opening.said(summary, 'answer', details=False)} {opening.said(summary, 'shares')}",
            opening.said(summary, "performance", details=False),
        ],
        shortlists=[_shortlist(found, t) for t in found.shortlists or [found.top()] if len(t)],
        dataset=found.dataset,
        settings=found.settings,
        caption=(
            "Colours are values. Squares are known. The counts are of estimated nodes; choose a "
            "range to pick it out."
        ),
        legend=[
            (Viridis256[(bounds[step] + bounds[step + 1]) // 2], span, f"{sizes[step]:,}")
            for step, span in enumerate(spans)
        ],
        groups=groups,
        is_known=statuses == 0,
        paint=paint,
        codes=codes,
        answers=answers,
        details=details,
        quality_note=checks.whom_note(uncertainty.shift, found.dataset),
        whom=[_whom(found)],
        quality=_quality(found),
        checks=[
            checks.doubtful(found.ids, *uncertainty.doubt(everyone=False), said),
            *checks.novel(found, explainer.places, lambda node: answers[codes[node]]),
        ],
        summary=summary,
    )


def _shortlist(found: Estimation, top: pd.DataFrame) -> list[Table | Chart]:
    nodes, word = found.ids.get_indexer(top.index), found.explainer.amount
    spans = [f"{word(low)} to {word(high)}" for low, high in top[["low", "high"]].to_numpy()]
    columns = {"Estimate": [*map(word, top["value"])], f"{100 * found.coverage:g}% interval": spans}
    facts = found.explainer.facts(nodes, IN_A_CELL)
    return opening.shortlist(top, found.recall_curve(len(top)), nodes, columns, facts)


def _whom(found: Estimation) -> Table:
    uncertainty, expected = found.uncertainty, found.expected_error
    truth, estimates, _ = uncertainty.outcomes
    rows = [
        [
            f"{truth.size:,} known nodes, each tested with its value hidden",
            *map(amount, (np.abs(truth - estimates).mean(), _uncorrected(found)[0])),
        ]
    ]
    if count := int(found.is_counted.sum()):
        cells = ["not known", "–"]
        if expected is not None:
            own = "{} ({} to {})".format(*map(amount, expected))
            cells = [own, amount(uncertainty.baseline_error)]
        rows.insert(0, [f"The {count:,} estimated nodes: what to expect", *cells])
    return Table("", "", ["Nodes", "Mean error", "By guessing"], rows, style="whom")


def _quality(found: Estimation) -> list[Table | Chart]:
    uncertainty, scale = found.uncertainty, found.uncertainty.scale
    truth, guesses, _ = uncertainty.outcomes
    scores = [scale.transform(each) for each in (guesses, truth)]
    ends = float(np.min(scores)), float(np.max(scores))
    marks = ticks.within(min(truth.min(), guesses.min()), max(truth.max(), guesses.max()), scale)
    places, texts = scale.transform(np.array(marks)).tolist(), ticks.short_texts(marks)
    some = slice(None, None, truth.size // _MOST_DOTS + 1)
    kept, errors = by_kept_share(
        np.argsort(uncertainty.outcome_widths, kind="stable"), abs(truth - guesses)
    )
    half, (baseline, r2) = np.abs(kept - 0.5).argmin(), _uncorrected(found)
    return [
        Chart(
            "Estimates against the known values",
            f"A perfect estimate lies on the diagonal. R² is {r2:.2f}."
            + (" The scale is logarithmic." if scale.is_logarithmic else ""),
            Axis("Estimate", places, texts, ends),
            Axis("Known value", places, texts, ends),
            [
                ("guide", ends, ends),
                ("dots", scores[0][some], scores[1][some], [2.2] * truth.size),
            ],
        ),
        Chart(
            "Keeping only the surest known nodes",
            f"The {kept[half]:.0%} with the narrowest intervals were off by "
            f"{amount(errors[half])}, against {amount(errors[-1])} for all.",
            percent_axis("Share of nodes kept"),
            round_axis("Mean error", 0, max(errors.max(), baseline)),
            [("guide", [0, 1], [baseline] * 2), ("line", kept, errors)],
            {"line": "The method", "guide": "Guessing, on all known nodes"},
        ),
    ]


def _uncorrected(found: Estimation) -> tuple[float, float]:
    """Return the error of guessing and R² on the held-out nodes, without weights for a shift."""
    truth, estimates, _ = found.uncertainty.outcomes
    guessing = (truth - truth.mean()) * truth.size / max(truth.size - 1, 1)  # the others' mean
    r2 = 1 - np.sum((truth - estimates) ** 2) / np.sum(guessing**2) if guessing.any() else 0.0
    return float(np.abs(guessing).mean()), float(r2)
