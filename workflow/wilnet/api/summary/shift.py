"""Say in plain words how the labelled nodes differ from the rest, and what to label next."""

from collections.abc import Iterator

import pandas as pd

from wilnet.api.summary.findings import Caution
from wilnet.errors import quote_some
from wilnet.readers.network import Network
from wilnet.uncertainty import differences as traits
from wilnet.uncertainty.covariate_shift import CovariateShift
from wilnet.uncertainty.differences import Difference, differences


def bias_line(shift: CovariateShift, network: Network, what: str = "labelled") -> str:
    found = [_finding(each, network) for each in differences(shift)]
    how = "; ".join(found) or "some kinds of node are hardly among them"
    return Caution(f"The {what} nodes do not resemble the rest: {how}.")


def _finding(found: Difference, network: Network) -> str:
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


def advice(shift: CovariateShift) -> str:
    """Which nodes to label, where no figure can be given."""
    largest = next(iter(differences(shift)), None)
    if largest and largest.trait == traits.DEGREE:
        side = "fewer" if largest.source > largest.target else "more"
        return f"Label some nodes with {largest.target:.0f} neighbours or {side}, at random."
    return "Label some of the predicted nodes, at random."


def group_lines(shift: CovariateShift, typical: pd.Index, cause: str = "") -> Iterator[str]:
    if shift.has_uncovered_group:
        yield Caution(
            f"  About {shift.uncovered_share:.0%} of the predicted nodes are unlike any known "
            f"node, which is more than chance would give.{cause}"
        )
        yield (
            f"  Typical ones, to label next: {quote_some(typical)}. With --novelty, the table "
            "says how unlike each node is."
        )
