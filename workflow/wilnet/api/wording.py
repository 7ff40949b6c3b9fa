"""Numbers and features, as a sentence gives them."""

from typing import Any

import numpy as np

from wilnet.readers.columns.times import as_words
from wilnet.readers.network import FeatureName


def amount(value: float, digits: int = 3) -> str:
    """With thousands marks, and no exponent unless it is extreme."""
    if not value or not 1e-4 <= abs(value) < 1e15:
        return f"{value:.{digits}g}"
    return f"{value:,.{max(digits - 1 - int(np.floor(np.log10(abs(value)))), 0)}f}"


def percent(probability: float) -> str:
    """A prediction is never said to be certain."""
    if 0.005 <= probability <= 0.995:
        return f"{probability:.0%}"
    return "over 99%" if probability > 0.5 else "under 1%"


def feature_words(name: FeatureName, facts: dict[str, Any], value: float) -> str:
    title = repr(str(name)[:80])
    if name.part in ("its meaning", "time of day"):
        return title
    if facts.get("type") == "time" and not name.part:
        return f"{title} is {as_words(value, facts['unit'])}"
    if value in (0, 1) and (name.part or facts.get("type") == "category"):
        return title if value else f"not {title}"
    return f"{title} is {amount(value) if abs(value) >= 1e6 else f'{value:,.6g}'}"
