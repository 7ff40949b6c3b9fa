"""Say in plain words how far a prediction can be trusted."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from wilnet.api.results.classes import Assessment, Result
from wilnet.api.summary.findings import Caution
from wilnet.api.summary.shift import advice, bias_line, group_lines
from wilnet.errors import count_of, quote_some
from wilnet.evaluation.decision import BALANCED
from wilnet.readers.network import Network
from wilnet.uncertainty import conformal
from wilnet.uncertainty.classes import ClassUncertainty

_UNBALANCED, _NEARLY_NEVER = 3, 0.25
_MOST_LISTED = 8


def trust_lines(result: Result) -> list[str]:
    if result.assessment is None or result.network is None:
        return [f"Micro-F1 on held-out nodes: {result.params['held_out_micro_f1']:.1%}."]
    trust, names = result.assessment.trust, result.probabilities.columns
    if not trust.can_be_evaluated:
        untested = "No estimate of accuracy: too few known nodes can be tested on each other."
        return [Caution(untested), *set_lines(result)]
    return [
        *_bias(result.assessment, result.network),
        *_accuracy(trust),
        *_balance(trust, names),
        *_doubts(result.assessment),
        *set_lines(result),
    ]


def _accuracy(trust: ClassUncertainty) -> Iterator[str]:
    expected, shift, trial = trust.expected_accuracy, trust.shift, trust.outcomes
    held_out = f"{trial.is_correct.mean():.1%}"
    if not shift.predicted.size:
        yield f"Cross-validated accuracy: {held_out}, on {trial.nodes.size:,} labels."
    if expected is None:
        return
    is_plain = not trust.is_calibrated and not (shift.is_biased or shift.is_per_class)
    title = "Cross-validated accuracy" if is_plain else "Expected accuracy on the predicted nodes"
    if trust.only is not None:
        title = "Expected accuracy on the chosen nodes"
    guessing = trust.baseline_accuracy
    yield (
        f"{title}: {expected.estimate:.1%} (95% interval {expected.low:.0%} to "
        f"{expected.high:.0%}, from {trial.nodes.size:,} held-out labels); always guessing the "
        f"commonest class: {guessing:.1%}."
    )
    if shift.is_per_class:
        yield Caution(
            "  The labels seem to be chosen per class. The figure assumes that they are a random "
            "sample within each class, and takes the classes' sizes from the predictions."
        )
    if expected.low <= guessing and trust.objective != BALANCED:
        yield Caution("  These labels do not show that the network beats guessing.")


def _bias(assessment: Assessment, network: Network) -> Iterator[str]:
    trust = assessment.trust
    if not (shift := trust.shift).is_biased:
        return
    yield bias_line(shift, network)
    yield from group_lines(shift, assessment.typical, " They may be of a class with no label.")
    if trust.expected_accuracy is None:
        yield Caution(
            "  Too few labels are like the predicted nodes to say how accurate those are. "
            + advice(shift)
        )
    else:
        what = "figure below and the confidences are" if trust.is_calibrated else "figure below is"
        own = f"{trust.outcomes.is_correct.mean():.1%}"
        yield f"  On the labels themselves, accuracy is {own}; the {what} corrected for this."


def _balance(trust: ClassUncertainty, names: pd.Index) -> Iterator[str]:
    known, prediction = trust.known, trust.prediction
    if known.counts.max() < _UNBALANCED * known.counts.min() and trust.objective != BALANCED:
        return
    recalls = trust.recalls
    worst = [k for k in np.argsort(recalls, kind="stable") if not np.isnan(recalls[k])]
    parts = [f"{str(names[k])[:40]!r} {recalls[k]:.0%}" for k in worst[:_MOST_LISTED]]
    more = f", and {len(worst) - _MOST_LISTED} higher" * (len(worst) > _MOST_LISTED)
    yield f"Recall by class, on held-out labels: {', '.join(parts)}{more}."
    predicted = prediction.classes[prediction.predicted(known)]  # of all: a few may lack a class
    expected = _NEARLY_NEVER * known.shares * predicted.size
    is_neglected = np.bincount(predicted, minlength=known.class_count) < expected
    if trust.objective != BALANCED and is_neglected.any():
        yield Caution(
            f"  Nearly never predicted: {quote_some(names[is_neglected])}. "
            "--objective balanced makes each class count alike."
        )


def _doubts(assessment: Assessment) -> Iterator[str]:
    doubt = assessment.doubt(everyone=False)
    if len(doubtful := doubt.index[doubt > 0.5]):
        yield (
            f"The rest of the data contradicts {len(doubtful):,} of {len(doubt):,} labels tested: "
            f"{quote_some(doubtful)}. They are kept as given. With --doubt, the table has "
            "each one's probability of being wrong."
        )


def set_lines(result: Result) -> list[str]:
    if result.sets is None or result.assessment is None or not result.assessment.coverage:
        return []
    trust, coverage = result.assessment.trust, result.assessment.coverage
    sizes = result.sets[result.chosen & (result.status == "predicted")].sum(axis=1)
    each = " in each class" * (trust.objective == BALANCED)
    if not len(sizes):
        return []
    mean = f": {sizes.mean():.1f} classes on average"
    lines = [f"Sets for {100 * coverage:g}% coverage{each}{mean}."]
    fewest, counts = conformal.fewest_labels(coverage), trust.known.counts
    if each and counts.min() < fewest:
        rare = quote_some(result.sets.columns[counts < fewest])
        lines.append(
            Caution(
                f"  Too few labels to promise that for {rare}, so every set holds them. "
                f"It takes {count_of(fewest, 'label')} of each class."
            )
        )
    elif trust.held_out.nodes.size < fewest:
        lines.append(
            Caution(
                "  Too few labels to promise that, so every set holds all classes. "
                f"It takes {fewest:,} that can be reached from other labels."
            )
        )
    if trust.shift.is_biased:
        if (
            len(lines) == 1
            and (full := int(np.sum(sizes == result.sets.shape[1]))) > len(sizes) / 10
        ):
            lines.append(
                Caution(
                    f"  The sets of {count_of(full, 'node')} hold all classes. That happens "
                    "however confident a node is, if too few labels are like it."
                )
            )
        lines.append(
            Caution("  The labels are not a random sample, so the sets may cover less often.")
        )
    return lines
