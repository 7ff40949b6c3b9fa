"""The summary of predicted classes."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from wilnet.evaluation.decision import BALANCED
from wilnet.methods.bp import LIKE, UNCLEAR, UNLIKE
from wilnet.notices import Option
from wilnet.tasks.classes.result import Result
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
from wilnet.uncertainty import conformal
from wilnet.uncertainty.classes import ClassUncertainty
from wilnet.uncertainty.performance import Estimate
from wilnet.wording import count_of, quote_some, share_text

# Recalls are listed where one class has this many times the labels of another.
_UNBALANCED_RATIO = 3
_NEARLY_NEVER = 0.25  # a class is predicted less often than this, times its share of the labels
_MOST_LISTED = 8
_JOINS = {
    LIKE: "Edges that mostly join nodes of one class",
    UNLIKE: "Edges that mostly join different classes",
    UNCLEAR: "Edges without a clear pattern",
}


def answer_sections(
    result: Result, *, evaluate: bool
) -> tuple[dict[str, Iterable[Finding]], dict[str, Any]]:
    """Return the sections and the figures up to the answer, which several labels have too."""
    labels, found = result.labels[result.is_counted], result.uncertainty
    counts = (labels.explode() if result.is_multilabel else labels).value_counts()
    has_figures = evaluate or (found is not None and found.is_evaluated)
    shares = result.class_shares.dropna() if has_figures else None
    sections: dict[str, Iterable[Finding]] = {
        "reading": reading.findings(result.dataset) if result.dataset else (),
        "method": _method(result),
        "answer": answers.answer(result, "predict", None),
        "shares": _shares(result, shares, counts) if len(labels) else (),
        "shortlist": _shortlists(result, evaluate=has_figures),
        "reach": [answers.unreachable(result)],
    }
    figures: dict[str, Any] = {"predicted": len(labels), "counts": counts.to_dict()}
    if shares is not None:
        figures["class_shares"] = {name: Estimate(*row) for name, *row in shares.itertuples()}
    return sections, figures


@summary_of.register
def summarise(result: Result, *, evaluate: bool) -> Summary:
    """Return the summary. Without `evaluate`, the method is not run again for it."""
    sections, figures = answer_sections(result, evaluate=evaluate)
    if (found := result.uncertainty) is None:
        return Summary(sections, figures)
    if evaluate or found.is_shift_measured:
        sections["shift"] = _shift(result, found)
        figures["is_biased"] = bool(found.shift.is_biased)
    if (evaluate or found.is_evaluated) and found.can_be_evaluated:
        sections["performance"], sections["baseline"] = _accuracy(found), _baseline(found)
        sections["recall"] = _recall(found, result.probabilities.columns)
        doubt = ranked_doubt(*found.doubt(everyone=False), result.ids)
        sections["label noise"] = answers.label_noise(doubt, "labels")
        figures["expected_accuracy"] = found.expected_accuracy
        figures["baseline_accuracy"] = found.baseline_accuracy
    elif evaluate:
        text = "No estimate of accuracy: too few known nodes can be tested on each other."
        sections["performance"] = [caution(text, is_detail=False)]
    return Summary({**sections, "coverage": _sets(result, found)}, figures)


def _shares(result: Result, shares: pd.DataFrame | None, counts: pd.Series) -> Iterator[Finding]:
    """Yield the `shares`, or if they are not worked out or withheld, count the predicted labels."""
    if shares is None or shares.empty:
        parts = [f"{str(name)[:40]!r} {count:,}" for name, count in counts.items()]
        yield Finding(f"Their labels, which need not show the classes' sizes: {_some(parts)}.")
        if shares is not None:
            yield detail(
                "The known labels are too few, or too unlike these nodes, to tell the sizes."
            )
        return
    parts = [
        f"{str(name)[:40]!r} {share_text(share)} ({share_text(low)} to {share_text(high)})"
        for name, share, low, high in shares.sort_values(
            "share", ascending=False, kind="stable"
        ).itertuples()
    ]
    yield Finding(f"Their estimated shares, with 95% intervals: {_some(parts)}.")
    if result.uncertainty and result.uncertainty.shift.is_biased:
        yield detail("The labels are no random sample, so these are corrected, and less certain.")


def _some(parts: list[str]) -> str:
    more = [f"and {len(parts) - _MOST_LISTED} more"] if len(parts) > _MOST_LISTED else []
    return ", ".join(parts[:_MOST_LISTED] + more) or "none"


def _shortlists(result: Result, *, evaluate: bool) -> Iterator[Finding]:
    for table in result.listed(evaluate=evaluate):
        yield from answers.shortlist(table)
        yield from answers.budget(result.recall_curve(table.attrs["class"]) if evaluate else None)


def _method(result: Result) -> Iterator[Finding]:
    """Yield what the prediction rests on, and what the method was given but left aside."""
    params, name = result.params, result.settings.get("method", "your own")
    yield Finding(f"Method: {name}{'' if 'chosen' in params else _choices(params)}.")
    if params.get("chosen") == "bp":
        is_alike = params["classes"] == "assortative"
        basis = "communities" if is_alike else "classes that avoid each other"
        basis = "the kinds of edge" if "kinds" in params else basis
        yield detail(f"It rests on {basis}, which a block model explains well.")
    elif params.get("chosen") == "blend" and len(params["weights"]) > 1:
        yield answers.rests_on(params["recipes"])
    kinds = params.get("kinds", {}) if result.dataset and result.dataset.graph.kinds else {}
    groups = {title: [n for n in kinds if kinds[n] == joins] for joins, title in _JOINS.items()}
    if parts := [f"{title}: {quote_some(names)}." for title, names in groups.items() if names]:
        yield detail(" ".join(parts))
    if result.uncertainty and result.uncertainty.prediction.ratios is not None:
        yield detail(
            "The labels seem to be chosen per class, so the probabilities are adjusted to the "
            "classes' sizes among all the unlabelled nodes."
        )
    yield from map(caution, result.ignored)


def _choices(params: Mapping[str, Any]) -> str:
    parts = [
        f"{key} {value:.3g}" if isinstance(value, float) else f"{key} {value}"
        for key, value in params.items()
        if value is not None and key != "kinds"
    ]
    return f" ({', '.join(parts)})" if parts else ""


def _shift(result: Result, found: ClassUncertainty) -> Iterator[Finding]:
    if not result.dataset:
        return
    yield from describe_forecast(result.dataset)
    yield from answers.active_labels(found, "labels")
    if not ((found.shift.is_biased or found.shift.forecast) and found.can_be_evaluated):
        return
    if found.shift.groups:
        figures = "the accuracy, the shares and a shortlist's precision"
        yield from withheld_for_groups(found.shift.groups, result.dataset, figures)
        yield caution("The confidences may be too high as well.")
    if found.shift.is_shifted:
        yield from describe_shift(found.shift, result.dataset, found.known.rows)
    if found.shift.groups:
        return
    if found.expected_accuracy is None:
        text = "Too few labels are like the predicted nodes to say how accurate those are."
        yield withheld(text, found.shift)
    elif found.shift.is_biased:
        what = "figure below and the confidences are" if found.is_flattened else "figure below is"
        own = found.outcomes.is_correct.mean()
        yield detail(
            f"On the labels themselves, accuracy is {own:.1%}; the {what} corrected for this."
        )


def _accuracy(found: ClassUncertainty) -> Iterator[Finding]:
    expected, shift, count = found.expected_accuracy, found.shift, found.outcomes.nodes.size
    if not shift.predicted.size:
        own = found.outcomes.is_correct.mean()
        yield Finding(f"Cross-validated accuracy: {own:.1%}, on {count:,} labels.")
    if expected is None:
        return
    is_plain = not found.is_calibrated and not (shift.is_biased or shift.is_per_class)
    title = "Cross-validated accuracy" if is_plain else "Expected accuracy on the predicted nodes"
    if found.only is not None:
        title = "Expected accuracy on the chosen nodes"
    yield Finding(
        f"{title}: {expected.estimate:.1%} (95% interval {expected.low:.0%} to "
        f"{expected.high:.0%}, from {count:,} held-out labels); always guessing the commonest "
        f"class: {found.baseline_accuracy:.1%}."
    )
    yield from describe_suspected_gap(shift)
    if shift.is_per_class:
        yield caution(
            "The labels seem to be chosen per class. The figure assumes that they are a random "
            "sample within each class, and takes the classes' sizes from the predictions."
        )


def _baseline(found: ClassUncertainty) -> Iterator[Finding]:
    expected = found.expected_accuracy
    if not expected or expected.low > found.baseline_accuracy or found.objective == BALANCED:
        return
    if (
        found.known.counts.max() >= _UNBALANCED_RATIO * found.known.counts.min()
        and found.ranks_a_class
    ):
        yield detail(
            "With classes so unequal, guessing may be as accurate. But the probabilities tell the "
            f"classes apart far better than chance, so use them, or "
            f"{Option('objective', BALANCED)}."
        )
    else:
        yield caution("These labels do not show that the network beats guessing.")


def _recall(found: ClassUncertainty, names: pd.Index) -> Iterator[Finding]:
    if found.shift.groups:
        return
    known, prediction, recalls = found.known, found.prediction, found.recalls
    if known.counts.max() < _UNBALANCED_RATIO * known.counts.min() and found.objective != BALANCED:
        return
    worst = [k for k in np.argsort(recalls, kind="stable") if not np.isnan(recalls[k])]
    parts = [f"{str(names[k])[:40]!r} {recalls[k]:.0%}" for k in worst[:_MOST_LISTED]]
    more = f", and {len(worst) - _MOST_LISTED} higher" if len(worst) > _MOST_LISTED else ""
    yield Finding(f"Recall by class, on held-out labels: {', '.join(parts)}{more}.")
    predicted = prediction.classes[prediction.predicted(known)]  # of all: a few may lack a class
    expected = _NEARLY_NEVER * known.shares * predicted.size
    is_neglected = np.bincount(predicted, minlength=known.class_count) < expected
    if found.objective != BALANCED and is_neglected.any():
        yield caution(
            f"Nearly never predicted: {quote_some(names[is_neglected])}. "
            f"{Option('objective', BALANCED)} makes each class count alike."
        )


def _sets(result: Result, found: ClassUncertainty) -> Iterator[Finding]:
    if result.sets is None or not len(sizes := result.sets[result.is_counted].sum(axis=1)):
        return
    coverage = result.settings["coverage"]
    each = " in each class" if found.objective == BALANCED else ""
    yield Finding(
        f"Sets for {100 * coverage:g}% coverage{each}: {sizes.mean():.1f} classes on average."
    )
    fewest, counts = conformal.fewest_labels(coverage), found.known.counts
    full = int(np.sum(sizes == result.sets.shape[1]))
    if each and counts.min() < fewest:
        yield caution(
            f"Too few labels to promise that for {quote_some(result.sets.columns[counts < fewest])}"
            f", so every set holds them. It takes {count_of(fewest, 'label')} of each class."
        )
    elif found.held_out.nodes.size < fewest:
        yield caution(
            "Too few labels to promise that, so every set holds all classes. "
            f"It takes {fewest:,} that can be reached from other labels."
        )
    elif found.shift.is_biased and not found.shift.needs_plain_sets and full > len(sizes) / 10:
        yield caution(
            f"The sets of {count_of(full, 'node')} hold all classes. That happens however "
            "confident a node is, if too few labels are like it."
        )
    if found.shift.needs_plain_sets:
        yield caution("The labels come in groups, so each set holds the commonest classes.")
    elif found.shift.is_biased:
        yield caution("The labels are not a random sample, so the sets may cover less often.")
    elif found.shift.forecast:
        yield caution("If the classes have drifted since the labels, the sets cover less often.")
