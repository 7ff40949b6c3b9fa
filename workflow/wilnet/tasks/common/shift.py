"""Say in plain words how the labelled nodes differ from the rest, and what to label next."""

from collections.abc import Iterator

import numpy as np

from wilnet.data.dataset import Dataset
from wilnet.data.ordering import in_id_order, sorted_ids
from wilnet.data.targets import Numbers
from wilnet.graph import Array
from wilnet.notices import Option
from wilnet.tasks.common.findings import Finding, caution, detail
from wilnet.tasks.common.periods import periods, unused_features
from wilnet.uncertainty import differences as traits
from wilnet.uncertainty import relations
from wilnet.uncertainty.covariate_shift import CovariateShift
from wilnet.uncertainty.differences import Difference, differences
from wilnet.uncertainty.drift import Forecast
from wilnet.uncertainty.groups import Groups
from wilnet.wording import count_of, quote_some

LEAKAGE = "Edges and features that were recorded after a node's label would flatter that test."
_PEERS = {
    relations.EDGE: "are linked",
    relations.NEIGHBOUR: "share a neighbour",
    relations.NEIGHBOURHOOD: "have much the same neighbours",
    relations.CATEGORY: "share their {}",
    relations.NUMBER: "are closest in their {}",
    relations.FEATURES: "have much the same features",
}


def describe_groups(groups: Groups, dataset: Dataset) -> str:
    """Say what ties the labels together, and why that flatters a test on them."""
    what = "known values" if isinstance(dataset.target, Numbers) else "labels"
    name = "" if groups.column is None else dataset.feature_names[groups.column].column
    return (
        f"The {what} come in groups: nodes that {_PEERS[groups.kind].format(quote_some([name]))} "
        "tend to be known together, and to agree. A held-out node is helped by its group, which "
        "most predicted nodes are not, so a test on the known nodes flatters."
    )


def withheld_for_groups(groups: Groups, dataset: Dataset, figures: str) -> Iterator[Finding]:
    """Say why these `figures` are not given, and what to do about it."""
    yield caution(describe_groups(groups, dataset), is_detail=False)
    yield caution(
        f"So {figures} are not estimated. To have them, keep one known node of each group, or "
        "label nodes at random."
    )


def describe_shift(shift: CovariateShift, dataset: Dataset, rows: Array) -> Iterator[Finding]:
    """Say how the known nodes differ. `rows` are their labels, with a column for each class."""
    has_values = isinstance(dataset.target, Numbers)
    what = "known" if has_values else "labelled"
    how = "; ".join(_difference(each, dataset) for each in differences(shift))
    how = how or "some kinds of node are hardly among them"
    yield caution(f"The {what} nodes do not resemble the rest: {how}.", is_detail=False)
    if shift.has_uncovered_group:
        yield caution(
            f"About {shift.uncovered_share:.0%} of the predicted nodes are unlike any known node, "
            "which is more than chance would give."
            + ("" if has_values else " They may be of a class with no label.")
        )
        yield detail(
            f"Typical ones, to label next: {quote_some(sorted_ids(dataset)[shift.typical(rows)])}. "
            f"With {Option('novelty')}, the table says how unlike each node is."
        )


def describe_suspected_gap(shift: CovariateShift) -> Iterator[Finding]:
    """Say why the interval of the accuracy or of the error is wider than the labels make it."""
    if shift.has_suspected_gap:
        yield detail(
            "That interval is widened, because an unusually large part of the predicted nodes has "
            "few known nodes nearby. This may be chance."
        )


def describe_forecast(dataset: Dataset) -> Iterator[Finding]:
    """Say what the times mean for the validation, if there are any."""
    if dataset.graph.times is None:
        return
    (graph, order, _), what = in_id_order(dataset), "labels"
    labelled = np.flatnonzero(dataset.target.is_known[order])
    unknown = "shares and a shortlist's precision"
    if isinstance(dataset.target, Numbers):
        what, unknown = "known values", "the total and a shortlist's precision"
    within, later = (int(mask.sum()) for mask in periods(dataset))
    if (forecast := Forecast.of(graph, labelled)) is None:
        yield Finding(f"The {what} are not clearly earlier than the rest, so the folds are random.")
        if later:
            yield detail(f"A fit for a forecast answers the {count_of(later, 'node')} after them.")
    else:
        yield from _forward_validation(forecast, what)
        yield detail(f"Earlier nodes are no sample of later ones, so {unknown} are not estimated.")
        if within:
            yield detail(f"The usual fit answers the {count_of(within, 'node')} not after them.")
    yield from map(detail, unused_features(dataset))


def _forward_validation(forecast: Forecast, what: str) -> Iterator[Finding]:
    opening = f"The predicted nodes are later than the {what}"
    if count := forecast.latest.size:
        yield Finding(f"{opening}, so the latest {count:,} were predicted from the earlier ones.")
        yield detail(LEAKAGE)
    else:
        yield Finding(f"{opening}, whose times are too alike to test the later on the earlier.")


def _difference(found: Difference, dataset: Dataset) -> str:
    source, target = (
        f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
        for value in (found.source, found.target)
    )
    if found.trait == traits.FEATURE:
        name = dataset.feature_names[found.column]
        if any(
            each["name"] == name.column and each["type"] == "time" for each in dataset.feature_facts
        ):
            when = "later" if found.source > found.target else "earlier"
            return f"their {str(name)[:60]!r} is {when}"
        return f"their {str(name)[:60]!r} is typically {source}, against {target}"
    return {
        traits.DEGREE: f"they typically have {source} neighbours, against {target}",
        traits.NEIGHBOUR_DEGREE: f"their neighbours typically have {source} neighbours, "
        f"against {target}",
        traits.DIRECTION: f"{found.source:.0%} of their edges point outwards, against "
        f"{found.target:.0%}",
        traits.REGION: "they lie in only a part of the network",
        traits.NONZERO_COUNT: f"they typically have {source} features that are not 0, "
        f"against {target}",
    }[found.trait]


def withheld(reason: str, shift: CovariateShift) -> Finding:
    """Return why no figure can be given, and which nodes to label."""
    if shift.forecast:
        advice = "Label some of the later nodes, at random."
        return caution(f"The past cannot tell how good these predictions are. {advice}")
    largest, which = next(iter(differences(shift)), None), "of the predicted nodes"
    if largest and largest.trait == traits.DEGREE:
        side = "fewer" if largest.source > largest.target else "more"
        which = f"nodes with {largest.target:.0f} neighbours or {side}"
    return caution(f"{reason} Label some {which}, at random.")
