"""The report of `predict`."""

import colorsys
from typing import Any

import numpy as np

from wilnet.api import Result
from wilnet.api.problem import in_id_order, sorted_ids
from wilnet.api.wording import percent
from wilnet.evaluation.metrics import calibration_bins, calibration_error
from wilnet.graph import Array
from wilnet.output.colours import CLASS_COLOURS, GREY
from wilnet.output.report import checks
from wilnet.output.report.content import (
    Chart,
    Content,
    Table,
    by_kept_share,
    percent_axis,
)
from wilnet.readers.network import Network
from wilnet.uncertainty.classes import ClassUncertainty

_MOST_CLASSES, _BARS = 60, 5


def content(result: Result, network: Network) -> Content:
    places = np.arange(len(network.listed))[in_id_order(network)[2]]
    rows, names = np.argsort(places), [str(name) for name in network.class_names]
    probabilities, statuses = (
        result.probabilities.to_numpy(),
        result.status.cat.codes.to_numpy()[rows],
    )
    uncertainty = result.uncertainty
    classes = (
        uncertainty.prediction.classes[: rows.size]
        if uncertainty
        else probabilities.argmax(axis=1)[rows]
    )
    confidence, method = probabilities[rows, classes], result.settings.get("method", "auto")
    is_counted = (statuses == 1) & result.chosen.to_numpy()[rows]
    sizes = np.bincount(classes[is_counted], minlength=len(names))
    ranked = np.argsort(-sizes, kind="stable")
    groups = np.where(statuses == 2, -1, np.argsort(ranked)[classes])
    colours = [*map(_colour, range(len(names))), GREY]

    # For each class, a known node and a predicted one at each percent; then an unreachable one.
    answers = [
        f"{name} ({percent(step / 100) if step <= 100 else 'known'})"
        for name in names
        for step in range(102)
    ] + ["unreachable"]
    steps = np.where(statuses == 0, 101, np.rint(100 * confidence).astype(int))
    codes = np.where(statuses == 2, len(answers) - 1, 102 * classes + steps)

    def paint(nodes: Array) -> tuple[list[str], Array]:
        chance = 1 / len(names) if uncertainty else 0
        return [colours[g] for g in groups[nodes]], (confidence[nodes] - chance) / (1 - chance)

    def details(nodes: Array) -> list[dict[str, Any]]:
        if result.explainer:
            lines = [each.lines for each in result.explainer.explain_all(nodes)]
        else:
            lines = [[f"The method {method} cannot be explained; auto can."]] * nodes.size
        found = []
        for node, own in zip(nodes, lines, strict=True):
            chances = probabilities[rows[node]]
            top = np.argsort(-chances, kind="stable")[: _BARS * (statuses[node] == 1)]
            bars = [
                (names[k], round(chances[k].item(), 3), colours[np.argmax(ranked == k)])
                for k in top
            ]
            found.append({"lines": own, "bars": bars})
        return found

    evaluated = uncertainty if uncertainty and uncertainty.can_be_evaluated else None
    to_check = [_doubtful(evaluated, network, names)] if evaluated else []
    return Content(
        task="predict",
        title="Predicted classes" if uncertainty else "Predicted labels",
        network=network,
        settings=result.settings,
        caption=(
            f"Colours are {'classes' if uncertainty else 'the likeliest labels'}, and paler nodes "
            "are less certain. Squares are known. The counts are of predicted nodes; choose a "
            "class to pick it out."
        ),
        legend=[
            (colours[g], names[k], f"{sizes[k]:,}") for g, k in enumerate(ranked[:_MOST_CLASSES])
        ],
        groups=groups,
        is_known=statuses == 0,
        paint=paint,
        codes=codes,
        answers=answers,
        details=details,
        quality_note=_quality_note(result, uncertainty),
        quality=_quality(evaluated, names) if evaluated else [],
        checks=to_check + checks.novel(result, places, lambda node: answers[codes[node]]),
        summary=result.summarise(),
    )


def _colour(number: int) -> str:
    """Past the palette, hues lie a golden angle apart."""
    if number < len(CLASS_COLOURS):
        return CLASS_COLOURS[number]
    levels = colorsys.hls_to_rgb(number * 0.382 % 1, (0.33, 0.48, 0.62)[number % 3], 0.65)
    return "#" + bytes(round(255 * level) for level in levels).hex()


def _quality_note(result: Result, uncertainty: ClassUncertainty | None) -> str:
    if uncertainty is None:
        return "With several labels for a node, the micro-F1 above is the only figure."
    if not uncertainty.can_be_evaluated:
        return "Too few known nodes can be tested on each other."
    note = (
        f"This is from {uncertainty.outcomes.nodes.size:,} known nodes, each with its label hidden."
    )
    if uncertainty.shift.is_biased or uncertainty.shift.is_per_class:
        note += " They are no random sample, and these figures are not corrected for that."
    return note + " This method's confidences are not calibrated." * (not uncertainty.is_calibrated)


def _quality(uncertainty: ClassUncertainty, names: list[str]) -> list[Table | Chart]:
    outcomes, count = uncertainty.outcomes, len(names)
    pairs = uncertainty.classes_of(outcomes.nodes) * count + uncertainty.held_out_classes
    confusion = np.bincount(pairs, minlength=count**2).reshape(count, count)
    actual, claimed, hits = confusion.sum(axis=1), confusion.sum(axis=0), confusion.diagonal()
    shown = np.argsort(-actual, kind="stable")[:_MOST_CLASSES]
    cut = f" Only the {shown.size} largest classes are shown." * (shown.size < count)
    is_wide = sum(len(names[k]) + 3 for k in shown) > 60
    titles = [f"{i}. {names[k]}" if is_wide else names[k] for i, k in enumerate(shown, 1)]

    def share(part: int, whole: int) -> str:
        return f"{part / whole:.0%}" if whole else "–"

    bins = calibration_bins(outcomes.confidence, outcomes.is_correct)
    sizes, stated, right = bins[:, bins[0] > 0]
    kept, accuracy = by_kept_share(
        np.argsort(-outcomes.confidence, kind="stable"), outcomes.is_correct
    )
    half = np.abs(kept - 0.5).argmin()
    return [
        Table(
            "Confusion",
            f"A row is the true class, and a column what was predicted.{cut}",
            ["", *(map(str, range(1, shown.size + 1)) if is_wide else titles)],
            [
                [t, *(f"{n:,}" if n else "" for n in confusion[k, shown])]
                for t, k in zip(titles, shown, strict=True)
            ],
            heat=(confusion[shown][:, shown] / actual[shown, None].clip(1)).round(2).tolist(),
        ),
        Table(
            "Precision and recall",
            "Precision is how often a prediction of the class was right, and recall how much of "
            f"the class was found.{cut}",
            ["Class", "Tested", "Precision", "Recall"],
            [
                [names[k], f"{actual[k]:,}", share(hits[k], claimed[k]), share(hits[k], actual[k])]
                for k in shown
            ],
        ),
        Chart(
            "Reliability",
            "Honest confidence lies on the diagonal. Larger dots stand for more nodes. The mean "
            f"gap is {100 * calibration_error(bins):.1f} points.",
            percent_axis("Stated confidence"),
            percent_axis("Right"),
            [
                ("guide", [0, 1], [0, 1]),
                ("dots", stated / sizes, right / sizes, 2 + 7 * np.sqrt(sizes / sizes.max())),
            ],
        ),
        Chart(
            "Keeping only the most confident",
            f"The most confident {kept[half]:.0%} were {accuracy[half]:.0%} right, against "
            f"{accuracy[-1]:.0%} of all. The dashed line is guessing.",
            percent_axis("Share of nodes kept"),
            percent_axis("Right"),
            [("guide", [0, 1], [uncertainty.baseline_accuracy] * 2), ("line", kept, accuracy)],
        ),
    ]


def _doubtful(uncertainty: ClassUncertainty, network: Network, names: list[str]) -> Table:
    found = uncertainty.predict_held_out(False)

    def said(node: int) -> list[str]:
        chances = found.probabilities[np.argmax(found.nodes == node)]
        best = f"{names[chances.argmax()]} ({percent(chances.max())})"
        return [names[uncertainty.classes_of(np.array([node]))[0]], best]

    return checks.doubtful(sorted_ids(network), *uncertainty.doubt(everyone=False), said)
