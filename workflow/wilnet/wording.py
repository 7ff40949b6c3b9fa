"""Numbers, lists and hints, as a sentence gives them."""

import math
from collections.abc import Iterable
from difflib import get_close_matches
from itertools import islice
from typing import Any


def amount(value: float, digits: int = 3) -> str:
    """Write a number with thousands marks, and no exponent unless it is extreme."""
    if not value or not 1e-4 <= abs(value) < 1e15:
        return f"{value:.{digits}g}"
    return f"{value:,.{max(digits - 1 - math.floor(math.log10(abs(value))), 0)}f}"


def percent(probability: float) -> str:
    """Write a probability as a percentage, which is never said to be certain."""
    if 0.005 <= probability <= 0.995:
        return f"{probability:.0%}"
    return "over 99%" if probability > 0.5 else "under 1%"


def share_text(share: float) -> str:
    """Write a share as a percentage, with a further digit if it is near none or all."""
    return f"{share:.1%}" if 0 < min(share, 1 - share) < 0.02 else f"{share:.0%}"


def as_hint(near: dict[Any, str]) -> str:
    """Return ' Did you mean ...?' with the node that each of the first few ids may mean."""
    pairs = [f"{node!r} for {str(given)!r}" for given, node in list(near.items())[:5]]
    return f" Did you mean {', '.join(pairs)}?" if pairs else ""


def quote_some(values: Iterable[object], limit: int = 5) -> str:
    """List the first few values for a message."""
    first = list(islice(values, limit + 1))
    shown = [repr(str(value)[:60]) for value in first[:limit]]
    return ", ".join([*shown, "..."] if len(first) > limit else shown)


def suggest(word: object, choices: Iterable[object]) -> str:
    """Return ' Did you mean ...?' when a choice is close to the word."""
    close = get_close_matches(str(word), [str(choice) for choice in choices], n=1)
    return f" Did you mean {close[0]!r}?" if close else ""


def count_of(number: int, noun: str, plural: str | None = None) -> str:
    """Write a count with its noun: '1 edge', '1,200 edges'."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"
