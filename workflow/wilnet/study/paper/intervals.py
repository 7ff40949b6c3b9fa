"""Place a claim's checks on shared scales, for the report to draw as intervals."""

import math
from typing import Any

from matplotlib.ticker import MaxNLocator

Row = dict[str, Any]


def scales(checks: list[Row]) -> list[Row]:
    """One for each unit and claimed range, with positions in percent of its width."""
    groups: dict[tuple[str, str], list[Row]] = {}
    for check in checks:
        if check["claimed"] and not math.isnan(check["low"]):
            groups.setdefault((check["unit"], check["claimed"]), []).append(check)
    return [
        _scale(rows) | {"unit": unit, "claimed": claimed}
        for (unit, claimed), rows in groups.items()
    ]


def _scale(checks: list[Row]) -> Row:
    ends = [check[key] for check in checks for key in ("low", "high", "above", "below")]
    least, most = (extreme(filter(math.isfinite, ends)) for extreme in (min, max))
    margin = 0.12 * (most - least) or 1
    least, most = least - margin, most + margin

    def place(value: float) -> float:
        return round(min(max(100 * (value - least) / (most - least), 0), 100), 1)

    ticks = MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(least, most)
    return {
        "range": (place(checks[0]["above"]), place(checks[0]["below"])),
        "ticks": [
            (place(tick), f"{round(tick, 9) + 0:g}") for tick in ticks if 2 < place(tick) < 98
        ],
        "checks": [
            check | {"at": [place(check[key]) for key in ("low", "estimate", "high")]}
            for check in checks
        ],
    }
