"""Say in plain words how the labelled nodes differ from the rest, and what to label next."""

from collections.abc import Iterator

import pandas as pd

from wilnet.errors import quote_some
from wilnet.output.caution import Caution
from wilnet.readers.network import Network
from wilnet.uncertainty import differences as traits
from wilnet.uncertainty.covariate_shift import Sampling
from wilnet.uncertainty.differences import Difference, differences


def bias_line(sampling: Sampling, network: Network, what: str = "labelled") -> str:
    found = [_finding(each, network) for each in differences(sampling)]
    how = "; ".join(found) or "some kinds of node are hardly among them"
    return Caution(f"The {what} nodes do not resemble the rest: {how}.")


def _finding(found: Difference, network: Network) -> str:
    ours, theirs = (
        f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
        for value in (found.ours, found.theirs)
    )
    if found.trait == traits.FEATURE:
        name = network.feature_names[found.column]
        if any(
            each["name"] == name.column and each["type"] == "time" for each in network.feature_facts
        ):
            return (
                f"their {str(name)[:60]!r} is {'later' if found.ours > found.theirs else 'earlier'}"
            )
        return f"their {str(name)[:60]!r} is typically {ours}, against {theirs}"
    return {
        traits.DEGREE: f"they typically have {ours} neighbours, against {theirs}",
        traits.COMPANY: f"their neighbours typically have {ours} neighbours, against {theirs}",
        traits.DIRECTION: f"{found.ours:.0%} of their edges point outwards, against "
        f"{found.theirs:.0%}",
        traits.PLACE: "they lie in only a part of the network",
        traits.FILLED: f"they typically have {ours} features that are not 0, against {theirs}",
    }[found.trait]


def advice(sampling: Sampling) -> str:
    """Which nodes to label, where no figure can be given."""
    largest = next(iter(differences(sampling)), None)
    if largest and largest.trait == traits.DEGREE:
        side = "fewer" if largest.ours > largest.theirs else "more"
        return f"Label some nodes with {largest.theirs:.0f} neighbours or {side}, at random."
    return "Label some of the predicted nodes, at random."


def group_lines(sampling: Sampling, typical: pd.Index, cause: str = "") -> Iterator[str]:
    if sampling.has_group:
        yield Caution(
            f"  About {sampling.uncovered:.0%} of the predicted nodes are unlike any known node, "
            f"which is more than chance would give.{cause}"
        )
        yield (
            f"  Typical ones, to label next: {quote_some(typical)}. With --novelty, the table "
            "says how unlike each node is."
        )
