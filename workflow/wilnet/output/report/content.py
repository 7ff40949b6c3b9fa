"""What a report shows, whatever the task. Nodes are those of the sorted graph."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from wilnet.api import Summary
from wilnet.graph import Array
from wilnet.readers.network import Network

TO_CHECK = 10
_WIDTH, _HEIGHT, _LEFT, _TOP = 300, 220, 50, 10


@dataclass(frozen=True)
class Table:
    title: str
    note: str
    header: list[str]
    rows: list[list[str]]
    nodes: list[int] = field(default_factory=list)  # that the rows are about, if any
    heat: list[list[float]] = field(default_factory=list)  # from 0 to 1, but for the first column


@dataclass(frozen=True)
class Axis:
    title: str
    ticks: Sequence[float]  # the first and the last are its ends
    texts: Sequence[str]

    def shares(self, values: Any) -> Array:
        return np.asarray((np.array(values) - self.ticks[0]) / (np.ptp(self.ticks) or 1)).clip(0, 1)


def percent_axis(title: str) -> Axis:
    return Axis(title, [step / 4 for step in range(5)], [f"{25 * step}%" for step in range(5)])


@dataclass(frozen=True)
class Chart:
    """Each series is its style (line, guide or dots), and its x, y and perhaps the dots' radii."""

    title: str
    note: str
    x: Axis
    y: Axis
    series: list[tuple[Any, ...]]

    def across(self, values: Any) -> list[float]:
        return list((_LEFT + _WIDTH * self.x.shares(values)).round(1).tolist())

    def down(self, values: Any) -> list[float]:
        return list((_TOP + _HEIGHT * (1 - self.y.shares(values))).round(1).tolist())


@dataclass(frozen=True, eq=False, kw_only=True)
class Content:
    task: str
    title: str
    network: Network
    settings: dict[str, Any]
    summary: Summary
    # The drawing. All arrays are by listed node.
    caption: str
    legend: list[tuple[str, str, str]]  # colour, name and count; a group's number is its position
    groups: Array  # -1 for none
    is_known: Array
    paint: Callable[[Array], tuple[list[str], Array]]  # nodes' colours, and their strength
    codes: Array  # of each one's answer among `answers`; past their end, it is a rank
    answers: list[str]
    details: Callable[[Array], list[dict[str, Any]]]  # nodes' `lines`, and perhaps `bars`
    quality_note: str
    quality: list[Table | Chart]
    checks: list[Table]
    lead: str = ""  # a sentence after the summary's headline


def by_kept_share(order: Array, scores: Array) -> tuple[Array, Array]:
    """The mean score of the first nodes in this order, from ten nodes or a twentieth on."""
    first = max(min(10, order.size), order.size // 20)
    counts = np.unique(np.linspace(first, order.size, 60).astype(int))
    return counts / order.size, np.cumsum(scores[order])[counts - 1] / counts
