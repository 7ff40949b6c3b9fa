"""The target transform for regression: standard scores, after an arcsinh if values are skewed.

The arcsinh is linear near its origin and logarithmic far from it. Outliers are found by fences
on the transformed values, which are like Tukey's but start from the 10% and 90% quantiles.
"""

from dataclasses import dataclass, replace

import numpy as np

from wilnet.graph import Array

# These are heuristics, which `python -m tests.benchmarks values` measures. The thresholds have odd
# digits so that whole-number values do not tie with them.
# Values stay linear if their quantile skewness is within tolerated + chance / sqrt(count).
_TOLERATED_SKEW, _CHANCE_SKEW = 0.1507, 1.0
# The widths of the arcsinh's linear part that are tried in turn, as multiples of the values' range.
_LINEAR_WIDTHS = 10.0 ** np.arange(1, -4.1, -0.25)
# The first is taken whose skewness is this small or this close to the least, or whose tail is
# this short: (99th percentile - median) / (90th percentile - median), which is 1.8 if normal.
_REMAINING_SKEW, _SKEW_SLACK, _SHORT_TAIL = 0.1007, 0.02, 1.907
# The fences lie this many times the middle 80% beyond it: 4.4 standard deviations if normal.
_FENCE = 1.207
# Extreme values are kept if more than this share of them is among the most extreme predictions,
# which are twice as many, but at most the second share of all.
_MIN_CONFIRMED, _MAX_EXPECTED = 0.3, 0.15


@dataclass(frozen=True, kw_only=True)
class Scale:
    mean: float = 0.0
    std: float = 1.0
    origin: float = 0.0
    linear_width: float = 0.0  # the distance up to which the arcsinh is linear; 0 for no arcsinh
    low: float = -np.inf  # the fences, as standard scores
    high: float = np.inf
    # Where values crowd against an end, as counts do at 0, intervals stay within it.
    bounds: tuple[float, float] = (-np.inf, np.inf)
    estimate_bounds: tuple[float, float] = (-np.inf, np.inf)

    @classmethod
    def of(cls, values: Array) -> "Scale":
        """Fit the transform to these values."""
        if values.size < 2 or not np.ptp(values):
            return cls(mean=float(values[0]) if values.size else 0.0)
        shape = _least_skewed(values[:: values.size // 20_000 + 1])
        scores = shape.transform(values)
        first, last = _bulk(scores)
        low, high = first - _FENCE * (last - first), last + _FENCE * (last - first)
        inliers = scores[(scores >= low) & (scores <= high)]
        mean, std = float(inliers.mean()), float(inliers.std())

        def is_bound(end: float, is_short_tail: bool) -> bool:
            is_crowded = np.sum(values == end) > max(1, values.size / 100)
            return bool(is_crowded) or (shape.is_logarithmic and is_short_tail)

        least, most = float(values.min()), float(values.max())
        floor = least if is_bound(least, mean > 0) else -np.inf
        bounds = floor, most if is_bound(most, mean <= 0) else np.inf
        # On a logarithmic scale, a small step beyond the known values is a huge error.
        limits = (least, most) if shape.is_logarithmic else bounds
        fitted = replace(shape, mean=mean, std=std, bounds=bounds, estimate_bounds=limits)
        return replace(fitted, low=float(low - mean) / std, high=float(high - mean) / std)

    @property
    def is_logarithmic(self) -> bool:
        return self.linear_width > 0

    @property
    def has_long_upper_tail(self) -> bool:
        return self.is_logarithmic and self.mean > 0

    def transform(self, values: Array) -> Array:
        if self.is_logarithmic:
            values = np.arcsinh((values - self.origin) / self.linear_width)
        return (values - self.mean) / self.std

    def inverse_transform(self, scores: Array) -> Array:
        values, width = scores.astype(np.float64) * self.std + self.mean, self.linear_width
        return self.origin + width * np.sinh(values.clip(-50, 50)) if width else values

    def estimates(self, scores: Array) -> Array:
        """Transform predictions back, and keep them within their bounds."""
        return self.inverse_transform(scores).clip(*self.estimate_bounds)

    def is_extreme(self, scores: Array) -> Array:
        return (scores < self.low) | (scores > self.high)

    def is_outlier(self, scores: Array, predictions: Array) -> Array:
        """Find the extreme values that held-out predictions do not put among the extremes too."""
        is_outlier = np.zeros(scores.size, dtype=bool)
        for sign, is_beyond in ((1, scores > self.high), (-1, scores < self.low)):
            if is_beyond.any():
                share = min(2 * is_beyond.mean(), _MAX_EXPECTED)
                is_expected = sign * predictions > np.quantile(sign * predictions, 1 - share)
                is_confirmed = is_expected & (is_expected[is_beyond].mean() > _MIN_CONFIRMED)
                is_outlier |= is_beyond & ~is_confirmed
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


def _least_skewed(values: Array) -> Scale:
    """Return the mildest arcsinh that makes the values roughly symmetric, or their tail short."""
    if abs(skew := _skew(values)) <= _TOLERATED_SKEW + _CHANCE_SKEW / np.sqrt(values.size):
        return Scale()
    first, last = np.quantile(values, [0.05, 0.95])
    origin = float(np.quantile(values, 0.01 if skew > 0 else 0.99, method="nearest"))
    widths = (_LINEAR_WIDTHS * (last - first)).tolist()
    candidates = [Scale(), *(Scale(origin=origin, linear_width=width) for width in widths)]
    scores = np.sign(skew) * np.array([each.transform(values) for each in candidates])
    skews = np.array([_skew(each) for each in scores])
    median, high, highest = np.quantile(scores, [0.5, 0.9, 0.99], axis=1)
    is_symmetric = skews <= max(skews.min() + _SKEW_SLACK, _REMAINING_SKEW)
    return candidates[np.argmax(is_symmetric | (highest - median < _SHORT_TAIL * (high - median)))]


def _skew(values: Array) -> float:
    """Return a skewness from -1 to 1. It is based on quantiles, so a few outliers do not count."""
    low, median, high = np.quantile(values, [0.05, 0.5, 0.95])
    return float((high + low - 2 * median) / (high - low)) if high > low else 0.0
