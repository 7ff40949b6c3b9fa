"""The report of `predict`."""

import colorsys
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from wilnet.api import Result, Summary
from wilnet.data.dataset import Dataset
from wilnet.data.ordering import in_id_order, sorted_ids
from wilnet.data.targets import Classes, Multilabel
from wilnet.evaluation.metrics import calibration_bins, calibration_error
from wilnet.explain.classes import ClassExplainer
from wilnet.explain.reasons.choosing import IN_A_CELL
from wilnet.graph import Array
from wilnet.notices import Option
from wilnet.output.colours import CLASS_COLOURS, GREY, MORE_COLOURS
from wilnet.output.report import checks, opening
from wilnet.output.report.content import (
    Chart,
    Content,
    Table,
    accounts,
    by_kept_share,
    percent_axis,
)
from wilnet.tasks.multilabel.result import MultilabelResult
from wilnet.uncertainty.classes import ClassUncertainty
from wilnet.wording import percent, share_text

_MOST_CLASSES, _BARS, _IN_A_SENTENCE = 60, 5, 4
_NARROW = 24  # characters of class names that fit across a phone as the headings of columns


def content(result: Result, dataset: Dataset) -> Content:
    places = np.arange(len(dataset.listed))[in_id_order(dataset).places]
    rows, names = np.argsort(places), [str(name) for name in dataset.class_names]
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
    by_class = [colours[place] for place in np.argsort(ranked)]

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
        found: list[dict[str, Any]]
        found = [{"lines": [f"The method {method} cannot be explained; auto can."]} for _ in nodes]
        found = accounts(result.explainer, nodes) if result.explainer else found
        for node, own in zip(nodes, found, strict=True):
            chances = probabilities[rows[node]]
            top = np.argsort(-chances, kind="stable")[: _BARS if statuses[node] == 1 else 0]
            own["bars"] = [(names[k], round(chances[k].item(), 3), by_class[k]) for k in top]
        return found

    summary, target = result.summarise(), opening.target_of(dataset)
    evaluated = uncertainty if uncertainty and uncertainty.can_be_evaluated else None
    to_check = [_doubtful(evaluated, dataset, names)] if evaluated else []
    shares = _shares(result, summary, by_class)
    is_brief = not shares or len(names) <= _IN_A_SENTENCE
    return Content(
        task="predict",
        title=f"Predicted {target or ('classes' if uncertainty else 'labels')}",
        answer=[
            opening.said(
                summary,
                "answer",
                *(["shares"] if is_brief else []),
                details=False if shares else None,
            ),
            opening.said(summary, "performance"),
        ],
        shares=shares,
        shortlists=[_shortlist(result, top) for top in _lists(result) if len(top)],
        dataset=dataset,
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
        whom=[_whom(evaluated)] if evaluated else [],
        quality=_quality(evaluated, names) if evaluated else [],
        checks=to_check + checks.novel(result, places, lambda node: answers[codes[node]]),
        summary=summary,
    )


def _colour(number: int) -> str:
    """Past the palette, hues lie a golden angle apart."""
    if number < len(palette := CLASS_COLOURS + MORE_COLOURS):
        return palette[number]
    levels = colorsys.hls_to_rgb(number * 0.382 % 1, (0.33, 0.48, 0.62)[number % 3], 0.65)
    return "#" + bytes(round(255 * level) for level in levels).hex()


def _shares(result: Result, summary: Summary, colours: list[str]) -> list[Table]:
    shares, counts = result.class_shares.reset_index(drop=True).dropna(), summary.figures["counts"]
    if shares.empty or not summary.figures["predicted"]:
        return []
    shown = shares.sort_values("share", ascending=False, kind="stable").head(_MOST_CLASSES)
    names, longest = result.probabilities.columns, shown["high"].max() or 1
    rows = [(int(k), *own) for k, own in zip(shown.index, shown.to_numpy().tolist(), strict=True)]
    return [
        Table(
            "How many there are of each class",
            "A share estimates how many of the predicted nodes truly are of the class. It can "
            "differ from how many were given that class, as an uncertain node counts in part. "
            + opening.said(summary, "shares", details=True)
            + (f" Only the {len(shown)} largest are shown." if len(shown) < len(shares) else ""),
            ["Class", "Share", "95% interval", "Given the class"],
            [
                [
                    str(names[k]),
                    share_text(own),
                    f"{share_text(low)} to {share_text(high)}",
                    f"{counts.get(names[k], 0):,}",
                ]
                for k, own, low, high in rows
            ],
            bars=[(s / longest, a / longest, b / longest, colours[k]) for k, s, a, b in rows],
            style="shares",
        )
    ]


def _lists(result: Result) -> list[pd.DataFrame]:
    """Return the shortlists that were asked for, or else that of the rarer class.

    Of many classes, it is the rarest that is ever predicted.
    """
    if result.shortlists or result.dataset is None:
        return result.shortlists
    dataset, sizes = result.dataset, result.class_shares["share"].to_numpy()
    if np.isnan(sizes).any() and isinstance(dataset.target, Classes | Multilabel):
        sizes = dataset.target.counts
    labels = result.labels[result.is_counted]
    # pandas converts the values of `isin` one by one, so it is given each only once.
    used = (labels.explode() if result.is_multilabel else labels).unique()
    is_unused = ~dataset.class_names.isin(used)
    return [result.top(dataset.class_names[np.lexsort((sizes, is_unused & (sizes.size > 2)))[0]])]


def _shortlist(result: Result, top: pd.DataFrame) -> list[Table | Chart]:
    name, nodes, facts = top.attrs["class"], result.ids.get_indexer(top.index), None
    if isinstance(explainer := result.explainer, ClassExplainer):
        facts = explainer.facts_of_class(nodes, explainer.columns.tolist().index(name), IN_A_CELL)
    columns = {"Probability": [percent(each) for each in top["probability"]]}
    table, *charts = opening.shortlist(top, result.recall_curve(name), nodes, columns, facts)
    if not result.shortlists:
        why = f"By default the rarest predicted class is listed; {Option('top')} chooses another."
        table = replace(table, note=f"{table.note} {why}")
    return [table, *charts]


def _held_out_baseline(uncertainty: ClassUncertainty) -> float:
    """Return the accuracy of guessing on the held-out nodes, which no weights correct."""
    classes = uncertainty.classes_of(uncertainty.outcomes.nodes)
    return float(np.bincount(classes).max() / classes.size)


def _whom(uncertainty: ClassUncertainty) -> Table:
    outcomes, expected = uncertainty.outcomes, uncertainty.expected_accuracy
    rows = [
        [
            f"{outcomes.nodes.size:,} known nodes, each tested with its label hidden",
            f"{outcomes.is_correct.mean():.1%}",
            f"{_held_out_baseline(uncertainty):.1%}",
        ]
    ]
    if count := uncertainty.shift.predicted.size:
        cells = ["not known", "–"]
        if expected is not None:
            interval = f"({expected.low:.0%} to {expected.high:.0%})"
            cells = [f"{expected.estimate:.1%} {interval}", f"{uncertainty.baseline_accuracy:.1%}"]
        rows.insert(0, [f"The {count:,} predicted nodes: what to expect", *cells])
    return Table("", "", ["Nodes", "Right", "By guessing"], rows, style="whom")


def _quality_note(result: Result, uncertainty: ClassUncertainty | None) -> str:
    if uncertainty is None:
        sample = result.held_out_sample if isinstance(result, MultilabelResult) else None
        if sample and sample.shift.groups:
            return "The labels come in groups, so no figure is given."
        return "With several labels for a node, the micro-F1 above is the only figure."
    if not uncertainty.can_be_evaluated:
        return "Too few known nodes can be tested on each other."
    assert result.dataset is not None
    note = checks.whom_note(uncertainty.shift, result.dataset)
    if uncertainty.is_calibrated:
        return note
    return f"{note} This method's confidences are not calibrated."


def _quality(uncertainty: ClassUncertainty, names: list[str]) -> list[Table | Chart]:
    outcomes, count = uncertainty.outcomes, len(names)
    pairs = uncertainty.classes_of(outcomes.nodes) * count + uncertainty.held_out_classes
    confusion = np.bincount(pairs, minlength=count**2).reshape(count, count)
    actual, claimed, hits = confusion.sum(axis=1), confusion.sum(axis=0), confusion.diagonal()
    shown = np.argsort(-actual, kind="stable")[:_MOST_CLASSES]
    cut = f" Only the {shown.size} largest classes are shown." if shown.size < count else ""
    is_numbered = sum(len(names[k]) + 3 for k in shown) > _NARROW
    titles = [f"{i}. {names[k]}" if is_numbered else names[k] for i, k in enumerate(shown, 1)]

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
            "Confusion among the known nodes",
            "A row is the true class, and a column what was predicted"
            + f"{', by its number' if is_numbered else ''}.{cut}",
            ["", *(map(str, range(1, shown.size + 1)) if is_numbered else titles)],
            [
                [t, *(f"{n:,}" if n else "" for n in confusion[k, shown])]
                for t, k in zip(titles, shown, strict=True)
            ],
            heat=(confusion[shown][:, shown] / actual[shown, None].clip(1)).round(2).tolist(),
            style="heat numbered" if is_numbered else "heat",
        ),
        Table(
            "Precision and recall on the known nodes",
            "Precision is how often a prediction of the class was right, and recall how much of "
            f"the class was found.{cut}",
            ["Class", "Tested", "Precision", "Recall"],
            [
                [names[k], f"{actual[k]:,}", share(hits[k], claimed[k]), share(hits[k], actual[k])]
                for k in shown
            ],
            style="figures",
        ),
        Chart(
            "Reliability on the known nodes",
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
            "Keeping only the most confident known nodes",
            f"The most confident {kept[half]:.0%} were {accuracy[half]:.0%} right, against "
            f"{accuracy[-1]:.0%} of all.",
            percent_axis("Share of nodes kept"),
            percent_axis("Right"),
            [("guide", [0, 1], [_held_out_baseline(uncertainty)] * 2), ("line", kept, accuracy)],
            {"line": "The method", "guide": "Guessing, on all known nodes"},
        ),
    ]


def _doubtful(uncertainty: ClassUncertainty, dataset: Dataset, names: list[str]) -> Table:
    found = uncertainty.predict_held_out(False)

    def said(node: int) -> list[str]:
        chances = found.probabilities[np.argmax(found.nodes == node)]
        best = f"{names[chances.argmax()]} ({percent(chances.max())})"
        return [names[uncertainty.classes_of(np.array([node]))[0]], best]

    return checks.doubtful(sorted_ids(dataset), *uncertainty.doubt(everyone=False), said)
