"""A statistic of a node, which a surrogate model can weigh and a sentence can state."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from wilnet.graph import Array
from wilnet.uncertainty.surrogates import MAX_TRAINING_ROWS, StepBasis
from wilnet.wording import amount

# What a statistic is computed from, which limits the evidence that it may account for.
STRUCTURE, ANSWERS, FEATURES = "structure", "answers", "features"


class Claims(NamedTuple):
    """What reasons are wanted for. Each field has a row for each node."""

    nodes: Array
    directions: Array  # x outputs: the weights that turn evidence into support for the claim
    subjects: Array  # the output that the claim is about, which for classes is a class
    rivals: Array  # the class that it is preferred to, or else the subject again

    def take(self, rows: Array | slice) -> "Claims":
        return Claims(*(each[rows] for each in self))

    def opposite(self) -> "Claims":
        return Claims(self.nodes, -self.directions, self.rivals, self.subjects)

    @property
    def signs(self) -> Array:
        """Whether the subject's score is claimed to be high (1) or low (-1)."""
        return np.asarray(self.directions[np.arange(self.nodes.size), self.subjects])


class Statistic(ABC):
    source: str
    family: str  # a node gets one reason of each, as they would overlap
    distance = 1  # the steps from a node to the answers that it counts
    is_of_own_edges = False  # if so, describing a node's only edge says all of it

    @abstractmethod
    def design(self, nodes: Array) -> Array:
        """Return the surrogate model's inputs, which are 0 for a typical node."""

    @abstractmethod
    def words(self, claims: Claims) -> list[str]:
        """Return the fact for each node, or "" where it would not read as support."""


class Measure(Statistic):
    """A number for each listed node, or NaN, which is stated beside its median."""

    def __init__(
        self,
        values: Array,
        say: Callable[[float], str],
        number: Callable[[float], str],
        *,
        source: str,
        family: str,
        is_of_own_edges: bool = False,
    ) -> None:
        self._values, self._say, self._number = values, say, number
        self.source, self.family, self.is_of_own_edges = source, family, is_of_own_edges
        given = values[~np.isnan(values)]
        given = given if given.size else np.zeros(1)
        self._typical = float(np.median(given))
        sample = given[:: given.size // MAX_TRAINING_ROWS + 1, None].astype(np.float64)
        self._basis = StepBasis(sample, np.array([self._typical]))

    def design(self, nodes: Array) -> Array:
        values = np.nan_to_num(self._values[nodes].astype(np.float64), nan=self._typical)
        return np.hstack(self._basis(values[:, None]))

    def words(self, claims: Claims) -> list[str]:
        typical = self._number(self._typical)

        def say(value: float) -> str:
            is_telling = value == value and self._number(value) != typical
            return f"{self._say(value)} (typical is {typical})" if is_telling else ""

        return worded(say, self._values[claims.nodes])


def worded(say: Callable[..., str], *columns: Any) -> list[str]:
    """Word each row, and each distinct one only once."""
    return list(map(cache(say), *(np.asarray(column).tolist() for column in columns)))


def quoted(name: object) -> str:
    return repr(str(name)[:60])


def given(value: float) -> str:
    """Write a number of the input, with the digits that single precision keeps."""
    return amount(value) if abs(value) >= 1e6 else f"{value + 0:,.6g}"


def mean(value: float) -> str:
    """Write a computed number, to three digits or to the unit."""
    text = amount(value + 0)
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text


def share(part: float) -> str:
    """Only an exact 0 or 1 is written as 0% or 100%."""
    if 0 < part < 0.005 or 0.995 <= part < 1:
        return "under 1%" if part < 0.5 else "over 99%"
    return f"{part:.0%}"


def some_of(part: int, whole: int, determiner: str, noun: str) -> tuple[str, bool]:
    """Return a subject, such as "4 of its 5 neighbours", and whether its verb is plural."""
    if whole == 1:
        return f"{determiner} only {noun}", False
    if whole == 2 and part != 1:
        return f"{'both' if part else 'neither'} of {determiner} {noun}", bool(part)
    if part == whole:
        return f"all {whole:,} of {determiner} {noun}", True
    return f"{f'{part:,}' if part else 'none'} of {determiner} {whole:,} {noun}", part > 1
