"""The labels as a sample of the predicted nodes, in one form for classes and for numbers.

Shares, means and the precision of a shortlist are all estimated from it.
"""

from dataclasses import dataclass

import numpy as np

from wilnet.graph import Array
from wilnet.known import Known, Memberships, Values
from wilnet.uncertainty.classes import ClassUncertainty
from wilnet.uncertainty.covariate_shift import CovariateShift
from wilnet.uncertainty.values import ValueUncertainty

MIN_HELD_OUT = 2  # a variance needs so many


@dataclass(frozen=True, eq=False, kw_only=True)
class LabelledSample:
    """Each array of rows has a column for each class, or one column for a number."""

    nodes: Array  # the labelled nodes that were held out
    truth: Array  # their labels
    held_out: Array  # their out-of-fold predictions
    other_truth: Array  # the labels that were not held out, as happens where there are very many
    predictions: Array  # the final ones, for every node of the graph
    targets: Array  # the predicted nodes that estimates speak of
    shift: CovariateShift
    is_calibrated: bool = True


def labelled_sample(
    known: Known | Memberships | Values,
    nodes: Array,
    held_out: Array,
    *,
    predictions: Array,
    is_predicted: Array,
    only: Array | None,
    shift: CovariateShift,
    is_calibrated: bool = True,
) -> LabelledSample | None:
    """Keep the labels that could have been predicted nodes. Return `None` if too few are left.

    `nodes` have the predictions `held_out`, and the mask `only` restricts the predicted nodes.
    Earlier labels are no sample of later nodes, so in a forecast none is kept.
    """
    is_kept = np.zeros(known.node_count, dtype=bool)
    is_kept[shift.comparable] = shift.forecast is None
    nodes, held_out, rows = nodes[is_kept[nodes]], held_out[is_kept[nodes]], known.rows
    is_kept[nodes] = False
    targets = np.flatnonzero(is_predicted if only is None else is_predicted & only)
    if nodes.size < MIN_HELD_OUT or not targets.size:
        return None
    return LabelledSample(
        nodes=nodes,
        truth=rows[np.searchsorted(known.nodes, nodes)],
        held_out=held_out.astype(np.float64),
        other_truth=rows[is_kept[known.nodes]],
        predictions=predictions,
        targets=targets,
        shift=shift,
        is_calibrated=is_calibrated,
    )


def sample_of_classes(found: ClassUncertainty) -> LabelledSample | None:
    """Return the sample, or `None` where the accuracy is withheld or rests on chosen labels."""
    if found.expected_accuracy is None or found.rests_on_active:
        return None
    prediction = found.prediction
    return labelled_sample(
        found.known,
        found.held_out.nodes,
        found.held_out.probabilities,
        predictions=prediction.unadjusted,
        is_predicted=prediction.predicted(found.known),
        only=found.only,
        shift=found.shift,
        is_calibrated=found.is_calibrated,
    )


def sample_of_values(found: ValueUncertainty) -> LabelledSample | None:
    """Return the sample, or `None` where the error is withheld or rests on chosen labels.

    Outliers stay in it, because a total that left them out would be too low.
    """
    if found.expected_error is None or found.rests_on_active:
        return None
    return labelled_sample(
        found.known,
        found.held_out.nodes,
        found.held_out.estimates[:, None],
        predictions=found.estimates[:, None],
        is_predicted=found.is_predicted,
        only=found.only,
        shift=found.shift,
    )
