"""The scale on which numbers are learned: no unit, no long tail, and no wild value."""

from dataclasses import dataclass

import numpy as np

from wilnet.graph import Array

# Thresholds are odd numbers, so that whole-number values do not tie with them.
_TOLERATED_SKEW, _CHANCE_SKEW, _REMAINING_SKEW = 0.1507, 1.0, 0.1007
_SHORT_TAIL = 1.907  # a normal distribution's is 1.8
_BENDS = 10.0 ** np.arange(1, -4.1, -0.25)  # offsets of the logarithm, over the values' range
_FENCE = 1.207  # times the middle 80%, beyond it: 4.4 standard deviations of a normal distribution


@dataclass(frozen=True)
class Scale:
    """Standard scores of the values, or of the logarithm of their distance from `origin`."""

    middle: float
    spread: float
    origin: float = 0.0
    linear_width: float = 0.0  # the distance up to which it stays linear; 0 if it is so throughout
    low: float = -np.inf  # the fences, as scores
    high: float = np.inf
    floor: float = -np.inf  # values that crowd against an end, as counts do, stay within it
    ceiling: float = np.inf
    farthest: tuple[float, float] = (-np.inf, np.inf)  # that an estimate may go

    @classmethod
    def of(cls, values: Array) -> "Scale":
        if values.size < 2 or not np.ptp(values):
            return cls(float(values[0]) if values.size else 0.0, 1.0)
        bent = _bent(values[:: values.size // 20_000 + 1])
        scores = bent.transform(values)
        first, last = _bulk(scores)
        reach = _FENCE * (last - first)
        tame = scores[(scores >= first - reach) & (scores <= last + reach)]
        middle, spread = float(tame.mean()), float(tame.std())
        low, high = (float(end - middle) / spread for end in (first - reach, last + reach))
        ends, rises = (float(values.min()), float(values.max())), middle > 0
        floor, ceiling = (
            end
            if np.sum(values == end) > max(1, values.size / 100) or (bent.linear_width and is_short)
            else far
            for end, is_short, far in zip(ends, (rises, not rises), (-np.inf, np.inf), strict=True)
        )
        # On a logarithmic scale, a small step too far is a huge error.
        farthest = ends if bent.linear_width else (floor, ceiling)
        return cls(
            middle, spread, bent.origin, bent.linear_width, low, high, floor, ceiling, farthest
        )

    def transform(self, values: Array) -> Array:
        bent = (
            np.arcsinh((values - self.origin) / self.linear_width) if self.linear_width else values
        )
        return np.asarray((bent - self.middle) / self.spread)

    def inverse_transform(self, scores: Array) -> Array:
        bent = scores.astype(np.float64) * self.spread + self.middle
        return (
            self.origin + self.linear_width * np.sinh(bent.clip(-50, 50))
            if self.linear_width
            else bent
        )

    @property
    def has_long_upper_tail(self) -> bool:
        return self.linear_width > 0 and self.middle > 0

    def estimates(self, scores: Array) -> Array:
        return self.inverse_transform(scores).clip(*self.farthest)

    def is_extreme(self, scores: Array) -> Array:
        return np.asarray((scores < self.low) | (scores > self.high))

    def is_outlier(self, scores: Array, guesses: Array) -> Array:
        """Extreme values that held-out guesses do not put among the extremes too."""
        is_outlier = np.zeros(scores.size, dtype=bool)
        for sign, is_beyond in ((1, scores > self.high), (-1, scores < self.low)):
            if is_beyond.any():
                share = min(2 * is_beyond.mean(), 0.15)
                is_expected = sign * guesses > np.quantile(sign * guesses, 1 - share)
                # One among many may be there by chance.
                is_outlier |= is_beyond & ~(is_expected & (is_expected[is_beyond].mean() > 0.3))
        return is_outlier


def _bulk(scores: Array) -> Array:
    """Return the ends of the middle 80% of the scores.

    If most are one number, as spend and claims are mostly 0, the range runs from that number over
    the middle 80% of the others. Otherwise all of those would count as outliers.
    """
    median = np.median(scores)
    others = scores[scores != median]
    if 2 * others.size >= scores.size:
        return np.quantile(scores, [0.1, 0.9])
    first, last = np.quantile(others, [0.1, 0.9])
    return np.array([min(first, median), max(last, median)])


def _bent(values: Array) -> Scale:
    """No more than it takes to make the values roughly symmetric, or their long tail short."""
    straight, skew = Scale(0.0, 1.0), _skew(values)
    if abs(skew) <= _TOLERATED_SKEW + _CHANCE_SKEW / np.sqrt(values.size):
        return straight
    first, last = np.quantile(values, [0.05, 0.95])
    origin = float(np.quantile(values, 0.01 if skew > 0 else 0.99, method="nearest"))
    trials = [straight, *(Scale(0.0, 1.0, origin, float(b)) for b in _BENDS * (last - first))]
    scores = np.sign(skew) * np.array([each.transform(values) for each in trials])
    skews = np.array([_skew(each) for each in scores])
    middle, high, highest = np.quantile(scores, [0.5, 0.9, 0.99], axis=1)
    is_enough = skews <= max(skews.min() + 0.02, _REMAINING_SKEW)
    return trials[np.argmax(is_enough | (highest - middle < _SHORT_TAIL * (high - middle)))]


def _skew(values: Array) -> float:
    """From -1 to 1, by quantiles, so that a few wild values do not count."""
    low, middle, high = np.quantile(values, [0.05, 0.5, 0.95])
    return float((high + low - 2 * middle) / (high - low)) if high > low else 0.0
