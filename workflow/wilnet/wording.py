"""Numbers, as a sentence gives them."""

import math


def amount(value: float, digits: int = 3) -> str:
    """With thousands marks, and no exponent unless it is extreme."""
    if not value or not 1e-4 <= abs(value) < 1e15:
        return f"{value:.{digits}g}"
    return f"{value:,.{max(digits - 1 - math.floor(math.log10(abs(value))), 0)}f}"


def percent(probability: float) -> str:
    """A prediction is never said to be certain."""
    if 0.005 <= probability <= 0.995:
        return f"{probability:.0%}"
    return "over 99%" if probability > 0.5 else "under 1%"


def share_text(share: float) -> str:
    """A rare class gets a further digit."""
    return f"{share:.1%}" if 0 < min(share, 1 - share) < 0.02 else f"{share:.0%}"
