"""Round numbers for axes and legends."""

from collections.abc import Sequence

import numpy as np
from matplotlib.ticker import MaxNLocator

from wilnet.solvers.scale import Scale

_MOST_STEPS = 5
_LEAST_GAP = 0.16  # of an axis' length, which leaves room for a label


def _evenly(low: float, high: float, steps: int, *, is_whole: bool = False) -> list[float]:
    locator = MaxNLocator(steps, steps=[1, 2, 5, 10], integer=is_whole)
    return [float(f"{tick:.12g}") + 0 for tick in locator.tick_values(low, high)]


def covering(low: float, high: float, *, is_whole: bool = False) -> list[float]:
    """Return evenly spaced round numbers, from at most `low` to at least `high`."""
    return _evenly(low, high, _MOST_STEPS, is_whole=is_whole)


def within(low: float, high: float, scale: Scale) -> list[float]:
    """Return round numbers between `low` and `high` that lie well apart on the scale."""
    start, end = scale.transform(np.array([low, high]))

    def spaced(ticks: Sequence[float]) -> list[float]:
        kept: list[float] = []
        for tick in ticks:
            gaps = np.abs(scale.transform(np.array(kept)) - scale.transform(np.array(tick)))
            if low <= tick <= high and (gaps >= _LEAST_GAP * (end - start)).all():
                kept = sorted([*kept, float(tick)])
        return kept

    even, finer = (_evenly(low, high, steps) for steps in (_MOST_STEPS, 2 * _MOST_STEPS))
    if not scale.is_logarithmic:
        return found if len(found := spaced(even)) > 2 else spaced(finer)
    if low > high / 5 > 0 or high < low / 5 < 0:
        return spaced([*even, *finer])
    # The roundest numbers come first: 0, the powers of ten, and then their multiples.
    powers = np.floor(np.log10(max(abs(low), abs(high)))).astype(int) - np.arange(12)
    ticks = [float(f"{s}{m}e{p}") for m in (1, 5, 2, 3) for p in powers for s in "+-"]
    return spaced([0, *ticks])


def text(tick: float) -> str:
    return f"{tick:,.12g}"


def short_texts(ticks: Sequence[float]) -> list[str]:
    """Write ticks as `text` does, but in millions or billions if those fit an axis better."""
    for size, word in ((1e9, " bn"), (1e6, " m")):
        if ticks and max(map(abs, ticks)) >= size:
            return [text(t / size) + word if abs(t) >= size / 10 else text(t) for t in ticks]
    return list(map(text, ticks))
