"""Say in plain words how the labelled nodes differ from the rest, and what to label next."""

from collections.abc import Iterator

import numpy as np

from wilnet.data.ordering import classification, in_id_order, is_listed, sorted_ids, sorted_only
from wilnet.errors import count_of, quote_some
from wilnet.graph import Array
from wilnet.readers.network import Network
from wilnet.tasks.common.findings import Finding, caution, detail
from wilnet.tasks.common.periods import periods, time_features, unused_features
from wilnet.uncertainty import differences as traits
from wilnet.uncertainty import relations
from wilnet.uncertainty.covariate_shift import CovariateShift, measure_shift
from wilnet.uncertainty.differences import Difference, differences
from wilnet.uncertainty.drift import Forecast
from wilnet.uncertainty.groups import Groups

LEAKAGE = "Edges and features that were recorded after a node's label would flatter that test."
_PEERS = {
    relations.EDGE: "are linked",
    relations.NEIGHBOUR: "share a neighbour",
    relations.NEIGHBOURHOOD: "have much the same neighbours",
    relations.CATEGORY: "share their {}",
    relations.NUMBER: "are closest in their {}",
    relations.FEATURES: "have much the same features",
}


def describe_groups(groups: Groups, network: Network) -> str:
    """Say what ties the labels together, and why that flatters a test on them."""
    what = "labels" if network.values is None else "known values"
    name = "" if groups.column is None else network.feature_names[groups.column].column
    return (
        f"The {what} come in groups: nodes that {_PEERS[groups.kind].format(quote_some([name]))} "
        "tend to be known together, and to agree. A held-out node is helped by its group, which "
        "most predicted nodes are not, so a test on the known nodes flatters."
    )


def withheld_for_groups(groups: Groups, network: Network, figures: str) -> Iterator[Finding]:
    """Say why these `figures` are not given, and what to do about it."""
    yield caution(describe_groups(groups, network), is_detail=False)
    yield caution(
        f"So {figures} are not estimated. To have them, keep one known node of each group, or "
        "label nodes at random."
    )


def describe_comparison(network: Network, *, is_forward: bool) -> Iterator[Finding]:
    """Say what the methods of a comparison went without, and what flatters them."""
    graph, known, _ = classification(network)
    if is_forward and (names := time_features(network)):
        yield Finding(f"Features not used, as they run with time: {quote_some(names, 30)}.")
    is_open = is_listed(network)
    is_open[known.nodes] = False
    only = sorted_only(network)
    shift = measure_shift(graph, known.nodes, is_open, only=only, needs_path=False, rows=known.rows)
    if shift.groups:
        yield caution(describe_groups(shift.groups, network), is_detail=False)


def describe_shift(shift: CovariateShift, network: Network, rows: Array) -> Iterator[Finding]:
    """`rows` are the known labels, with a column for each class."""
    what = "labelled" if network.values is None else "known"
    how = "; ".join(_difference(each, network) for each in differences(shift))
    how = how or "some kinds of node are hardly among them"
    yield caution(f"The {what} nodes do not resemble the rest: {how}.", is_detail=False)
    if shift.has_uncovered_group:
        yield caution(
            f"About {shift.uncovered_share:.0%} of the predicted nodes are unlike any known node, "
            "which is more than chance would give."
            + " They may be of a class with no label."
            * (network.values is None)
        )
        yield detail(
            f"Typical ones, to label next: {quote_some(sorted_ids(network)[shift.typical(rows)])}. "
            "With --novelty, the table says how unlike each node is."
        )


def describe_suspected_gap(shift: CovariateShift) -> Iterator[Finding]:
    """Say why the interval of the accuracy or of the error is wider than the labels make it."""
    if shift.has_suspected_gap:
        yield detail(
            "That interval is widened, because an unusually large part of the predicted nodes has "
            "few known nodes nearby. This may be chance."
        )


def describe_forecast(network: Network) -> Iterator[Finding]:
    """Say what the times mean for the validation, if there are any."""
    if network.graph.times is None:
        return
    (graph, order, _), what = in_id_order(network), "labels"
    labelled = np.flatnonzero(network.classes[order] >= 0)
    unknown = "shares and a shortlist's precision"
    if network.values is not None:
        what, unknown = "known values", "the total and a shortlist's precision"
    within, later = (int(mask.sum()) for mask in periods(network))
    if (forecast := Forecast.of(graph, labelled)) is None:
        yield Finding(f"The {what} are not clearly earlier than the rest, so the folds are random.")
        if later:
            yield detail(f"A fit for a forecast answers the {count_of(later, 'node')} after them.")
    else:
        yield from _forward_validation(forecast, what)
        yield detail(f"Earlier nodes are no sample of later ones, so {unknown} are not estimated.")
        if within:
            yield detail(f"The usual fit answers the {count_of(within, 'node')} not after them.")
    yield from map(detail, unused_features(network))


def _forward_validation(forecast: Forecast, what: str) -> Iterator[Finding]:
    opening = f"The predicted nodes are later than the {what}"
    if count := forecast.latest.size:
        yield Finding(f"{opening}, so the latest {count:,} were predicted from the earlier ones.")
        yield detail(LEAKAGE)
    else:
        yield Finding(f"{opening}, whose times are too alike to test the later on the earlier.")


def _difference(found: Difference, network: Network) -> str:
    source, target = (
        f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
        for value in (found.source, found.target)
    )
    if found.trait == traits.FEATURE:
        name = network.feature_names[found.column]
        if any(
            each["name"] == name.column and each["type"] == "time" for each in network.feature_facts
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
