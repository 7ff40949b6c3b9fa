"""Shortlists: the likeliest members of a class, or the nodes with the highest values."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from wilnet.checks import check_count
from wilnet.errors import WilnetError
from wilnet.graph import Array
from wilnet.notices import Notice
from wilnet.uncertainty.performance import Estimate
from wilnet.uncertainty.precision import Curve
from wilnet.wording import suggest

Top = Mapping[Any, int] | int  # a length for each class, or one for numbers
DEFAULT_LENGTH = 20
_CURVE_POINTS = 60


@dataclass(frozen=True, eq=False, kw_only=True)
class Candidates:
    """The predicted nodes in the order in which to inspect them."""

    name: Any  # of the class; it is None for numbers
    table: pd.DataFrame  # by node, in that order
    # From numbers of nodes inspected to what can be expected of them, or None if that is withheld.
    expect: Callable[[Array], Curve | None]

    def first(self, count: int, *, evaluate: bool = True) -> pd.DataFrame:
        """Return the shortlist. Without `evaluate`, it does not say what to expect."""
        table = self.table.head(count).copy()
        table.insert(0, "rank", np.arange(len(table)) + 1)
        curve = self.expect(np.array([len(table)])) if evaluate and len(table) else None
        recall, *precision = (float(each[0]) for each in curve) if curve else (None,)
        table.attrs = {
            "class": self.name,
            "expected_precision": Estimate._make(precision) if precision else None,
            "expected_recall": recall,
        }
        return table

    def curve(self) -> pd.DataFrame | None:
        """Return the recall and the precision at round numbers of nodes, up to all of them."""
        if not (total := len(self.table)):
            return None
        spaced = np.append(
            np.geomspace(1, total, _CURVE_POINTS), np.linspace(1, total, _CURVE_POINTS // 2)
        )
        usual = np.outer(10 ** np.arange(9), [1, 2, 5]).ravel()
        counts = np.append([int(float(f"{each:.2g}")) for each in spaced], [*usual, total])
        counts = np.unique(counts.clip(max=total))
        curve = self.expect(counts)
        return curve and pd.DataFrame(curve._asdict(), pd.Index(counts, name="inspected"))


def class_column(names: pd.Index, name: Any) -> int:
    """Return the position of a class. Its name may be given as text, as a command gives it."""
    for found in (names.tolist(), [str(each) for each in names]):
        for wanted in (name, str(name)):
            if wanted in found:
                return found.index(wanted)
    raise WilnetError(
        Notice("tasks.no_such_class", name=str(name)[:60], hint=suggest(name, names), classes=names)
    )


def lengths_of(top: Top | None, names: pd.Index | None) -> dict[Any, int]:
    """Check a request for shortlists of these classes. For numbers, names and key are `None`."""
    if top is None:
        return {}
    if names is None and isinstance(top, Mapping):
        raise WilnetError(Notice("tasks.shortlist_takes_count"))
    if names is not None and not isinstance(top, Mapping):
        raise WilnetError(Notice("tasks.shortlist_needs_class", classes=names))
    pairs = top.items() if isinstance(top, Mapping) else [(None, top)]
    for _, count in pairs:
        check_length(count)
    return {n if names is None else names[class_column(names, n)]: count for n, count in pairs}


def check_length(count: object) -> None:
    check_count("The length of a shortlist", count)
