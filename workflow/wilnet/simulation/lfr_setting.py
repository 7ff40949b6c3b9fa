"""The parameters of the LFR benchmark. It needs no NumPy, so that planning a study stays quick."""

import math
from dataclasses import dataclass

from wilnet.errors import WilnetError


@dataclass(frozen=True)
class LfrSetting:
    """One point of a grid of LFR graphs. The schema says what each parameter means."""

    nodes: int = 1000
    mean_degree: float = 15
    max_degree: int = 50
    mixing: float = 0.3
    degree_exponent: float = 2
    size_exponent: float = 1
    min_community: int = 50
    max_community: int = 200
    features: int = 0
    feature_signal: float = 1.5

    def __post_init__(self) -> None:
        least = power_law_mean(1, self.max_degree, self.degree_exponent)
        if not least <= self.mean_degree < self.max_degree < self.nodes:
            raise WilnetError(
                f"`mean_degree` must be from {least:.3g} to under `max_degree`, which is "
                f"{self.max_degree} and must be under `nodes`. Change one of them."
            )
        fewest = max(math.ceil(self.nodes / self.max_community), 2)
        if fewest * self.min_community > self.nodes:
            raise WilnetError(
                f"{self.nodes} nodes do not make two or more communities of {self.min_community} "
                f"to {self.max_community}. Change `min_community` or `max_community`."
            )


def power_law_mean(low: float, high: float, exponent: float) -> float:
    """Return the mean of a density in proportion to x ** -exponent, between two bounds."""

    def integral(power: float) -> float:
        return (high**power - low**power) / power if power else math.log(high / low)

    return integral(2 - exponent) / integral(1 - exponent) if low < high else high
