"""Drift: how far the performance on later nodes may differ from that on the latest labels."""

from dataclasses import dataclass

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.representations import time_order
from wilnet.uncertainty import settings


@dataclass(frozen=True, eq=False, kw_only=True)
class Forecast:
    """The times of a task whose predicted nodes are later than its labels."""

    times: Array  # by node
    latest: Array  # the labelled nodes that forward validation holds out; none if it cannot
    start: float  # the last time before those
    end: float  # the last time of any label

    @classmethod
    def of(cls, graph: Graph, labelled: Array) -> "Forecast | None":
        if graph.times is None or not time_order.is_forecast(graph, labelled):
            return None
        times, latest = graph.times[labelled], time_order.latest_labels(graph, labelled)
        earlier = np.delete(times, latest)
        start = np.nanmax(earlier) if np.isfinite(earlier).any() else np.nanmin(times)
        return cls(times=graph.times, latest=labelled[latest], start=start, end=np.nanmax(times))

    def horizon(self, predicted: Array) -> float:
        """Return how far these nodes lie after the labels on average, in validation periods."""
        ahead = np.nan_to_num(self.times[predicted] - self.end).clip(0)
        return float(ahead.mean() / (self.end - self.start)) if self.end > self.start else np.inf

    def change(self, nodes: Array, scores: Array, predicted: Array) -> tuple[float, float]:
        """Return the change in the mean score to expect at the predicted nodes, and its std.

        `scores` belong to the held-out `nodes`, and have a standard deviation of about 1. Their
        trend over the validation period is fitted with a normal prior around 0. As a heuristic, it
        goes on like a random walk, with the square root of the distance, and may as well double or
        stop. The prior's variance is left in full, for changes that have not yet begun.
        """
        steps = (self.times[nodes] - self.start) / (self.end - self.start)
        centred = steps - steps.mean()
        trend = centred @ scores / (centred @ centred + settings.TREND_STD**-2)
        reach = np.sqrt(self.horizon(predicted) + 1 - steps.mean())
        change = float(settings.CONTINUED_TREND * trend * reach)
        return change, float(np.hypot(change, settings.DRIFT_STD * reach))
