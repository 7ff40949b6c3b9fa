"""What a report shows, whatever the task. Nodes are those of the sorted graph."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from wilnet.api import Summary
from wilnet.data.dataset import Dataset
from wilnet.explain.explainer import Explainer
from wilnet.graph import Array
from wilnet.output import ticks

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
    # For each row a share, its interval and a colour, to draw in a last column.
    bars: list[tuple[float, float, float, str]] = field(default_factory=list)
    style: str = ""  # the table's class in the page


@dataclass(frozen=True)
class Axis:
    title: str
    ticks: Sequence[float]
    texts: Sequence[str]
    ends: Sequence[float] = ()  # by default, the first and the last tick

    def shares(self, values: Any) -> Array:
        low, *_, high = self.ends or self.ticks
        return np.asarray((np.array(values) - low) / ((high - low) or 1)).clip(0, 1)


def round_axis(title: str, low: float, high: float, *, is_whole: bool = False) -> Axis:
    found = ticks.covering(low, high, is_whole=is_whole)
    return Axis(title, found, ticks.short_texts(found))


def percent_axis(title: str) -> Axis:
    return Axis(title, [step / 4 for step in range(5)], [f"{25 * step}%" for step in range(5)])


@dataclass(frozen=True)
class Chart:
    """Each series is its style (line, rival, guide or dots), its x, y and perhaps radii."""

    title: str
    note: str
    x: Axis
    y: Axis
    series: list[tuple[Any, ...]]
    key: dict[str, str] = field(default_factory=dict)  # what the line of each style is

    def across(self, values: Any) -> list[float]:
        return list((_LEFT + _WIDTH * self.x.shares(values)).round(1).tolist())

    def down(self, values: Any) -> list[float]:
        return list((_TOP + _HEIGHT * (1 - self.y.shares(values))).round(1).tolist())


@dataclass(frozen=True, eq=False, kw_only=True)
class Content:
    task: str
    title: str
    dataset: Dataset
    settings: dict[str, Any]
    summary: Summary
    answer: list[str]  # the opening paragraphs
    shares: list[Table] = field(default_factory=list)
    shortlists: list[list[Table | Chart]]
    # The drawing. All arrays are by listed node.
    caption: str
    legend: list[tuple[str, str, str]]  # colour, name and count; a group's number is its position
    groups: Array  # -1 for none
    is_known: Array
    paint: Callable[[Array], tuple[list[str], Array]]  # nodes' colours, and their strength
    codes: Array  # of each one's answer among `answers`; past their end, it is a rank
    answers: list[str]
    details: Callable[[Array], list[dict[str, Any]]]  # of nodes, as `accounts` gives them
    quality_note: str
    whom: list[Table] = field(default_factory=list)  # which figure is of which nodes
    quality: list[Table | Chart]
    checks: list[Table]


def accounts(explainer: Explainer, nodes: Array) -> list[dict[str, Any]]:
    """Return each node's `lines`, and for a predicted one its `facts`, `notes` and `evidence`."""
    found = explainer.accounts(nodes)
    return [
        {"lines": [explainer.given(node)]}
        if (own := found.get(node)) is None
        else {
            "lines": [own.headline],
            "facts": own.facts,
            "notes": own.notes,
            "evidence": explainer.weighed(node, own.supports),
        }
        for node in nodes.tolist()
    ]


def by_kept_share(order: Array, scores: Array) -> tuple[Array, Array]:
    """Return the mean score of the first nodes in this order, from ten or a twentieth on."""
    first = max(min(10, order.size), order.size // 20)
    counts = np.unique(np.linspace(first, order.size, 60).astype(int))
    return counts / order.size, np.cumsum(scores[order])[counts - 1] / counts
