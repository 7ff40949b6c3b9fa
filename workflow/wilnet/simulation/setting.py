"""The parameters of the partially labelled degree-corrected block model (pDCBM)."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from wilnet.checks import check_count, check_number
from wilnet.errors import WilnetError

LOW_POPULARITY = 0.2


@dataclass(frozen=True)
class Setting:
    """One point of a simulation grid. It needs no NumPy, so that planning a study stays quick.

    Attributes
    ----------
    nodes, classes : the paper's n and K.
    mean_degree : lambda.
    out_in_ratio : beta, the probability of an edge between classes over that within one.
    imbalance : Delta. Class shares rise evenly from (1 - 2 Delta) / K to (1 + 2 Delta) / K.
    unpopular_share : gamma, the probability that a node's popularity is 0.2 and not 1.
    label_reliability : nu, the probability that a shown label is right.
    unknown_rate : the share of nodes whose label is hidden.
    """

    nodes: int = 2000
    classes: int = 2
    mean_degree: float = 7.0
    out_in_ratio: float = 0.2
    imbalance: float = 0.0
    unpopular_share: float = 0.0
    label_reliability: float = 1.0
    unknown_rate: float = 0.95

    def __post_init__(self) -> None:
        check_count("nodes", self.nodes, 2)
        check_count("classes", self.classes, 2)
        check_number("imbalance", self.imbalance, -0.5, 0.5, strict=True)
        check_number("unpopular_share", self.unpopular_share, 0, 1)
        check_number("label_reliability", self.label_reliability, 0, 1)
        check_number("unknown_rate", self.unknown_rate, 0, 1, strict=True)

    @property
    def class_shares(self) -> list[float]:
        steps = [2 * k / (self.classes - 1) - 1 for k in range(self.classes)]
        return [(1 + 2 * self.imbalance * step) / self.classes for step in steps]

    @property
    def mean_popularity(self) -> float:
        return 1 - self.unpopular_share * (1 - LOW_POPULARITY)

    def edge_probabilities(self) -> tuple[float, float]:
        return edge_probabilities(
            self.nodes,
            self.class_shares,
            self.mean_degree,
            self.out_in_ratio,
            self.mean_popularity,
            LOW_POPULARITY if self.unpopular_share == 1 else 1.0,
        )


def model_parameters(given: Mapping[str, Any]) -> dict[str, Any]:
    """Return all parameters of the model's edges and labels, from a config's, and check them.

    A `size_ratio`, the paper's s, stands for the imbalance that leads to it.
    """
    fields = {name: value for name, value in given.items() if not name.startswith("feature")}
    if (ratio := fields.pop("size_ratio", None)) is not None:
        fields["imbalance"] = round((1 - ratio) / (1 + ratio) / 2, 12)
    setting = Setting(**fields)
    setting.edge_probabilities()
    # 7 and 7.0 must be one setting, with one seed.
    return {
        name: value if name in ("nodes", "classes") else float(value)
        for name, value in asdict(setting).items()
        if name != "unknown_rate"
    }


def edge_probabilities(
    nodes: int,
    class_shares: Sequence[float],
    mean_degree: float,
    out_in_ratio: float,
    mean_popularity: float,
    top_popularity: float,
) -> tuple[float, float]:
    """The diagonal and the off-diagonal entry of the paper's B."""
    check_number("mean_degree", mean_degree, strict=True)
    check_number("out_in_ratio", out_in_ratio)
    same_class = sum(share**2 for share in class_shares)
    density = same_class + out_in_ratio * (1 - same_class)
    within = mean_degree / ((nodes - 1) * density * mean_popularity**2)
    between = within * out_in_ratio
    highest = max(within, between) * top_popularity**2
    if highest > 1 + 1e-12:
        raise WilnetError(
            f"mean_degree {mean_degree:g} on {nodes} nodes needs an edge probability of "
            f"{highest:.3g}, which is above 1. Lower mean_degree to "
            f"{mean_degree / highest:.3g} or less, or add nodes."
        )
    return within, between
