"""Drift: how far the performance on later nodes may differ from that on the latest labels."""

from dataclasses import dataclass

import numpy as np

from wilnet.graph import Array, Graph
from wilnet.representations import time_order
from wilnet.representations.structural import structural_features
from wilnet.uncertainty import settings


@dataclass(frozen=True, eq=False, kw_only=True)
class Forecast:
    """The times of a task whose predicted nodes are later than its labels."""

    graph: Graph
    times: Array  # by node
    latest: Array  # the labelled nodes that forward validation holds out; none if it cannot
    start: float  # the last time before those
    end: float  # where those end, but for a few that may lie far ahead

    @classmethod
    def of(cls, graph: Graph, labelled: Array) -> "Forecast | None":
        if graph.times is None or not time_order.is_forecast(graph, labelled):
            return None
        times, latest = graph.times[labelled], time_order.latest_labels(graph, labelled)
        earlier = np.delete(times, latest)
        start = np.nanmax(earlier) if np.isfinite(earlier).any() else np.nanmin(times)
        end = np.nanmax(times)
        if latest.size:
            end = min(end, start + 2 * (np.median(times[latest]) - start))
        return cls(graph=graph, times=graph.times, latest=labelled[latest], start=start, end=end)

    def horizon(self, predicted: Array) -> float:
        """Return how far these nodes lie after the labels on average, in validation periods."""
        ahead = np.nan_to_num(self.times[predicted] - self.end).clip(0)
        return float(ahead.mean() / (self.end - self.start)) if self.end > self.start else np.inf

    def soonest(self, predicted: Array) -> Array:
        """Return those that follow the labels as closely as the latest labels follow the others."""
        times = np.nan_to_num(self.times[predicted], nan=np.inf)
        fewest = np.sort(times)[: settings.MIN_SOONEST].max(initial=-np.inf)
        return predicted[times <= max(2 * self.end - self.start, fewest)]

    def drift(self, nodes: Array, scores: Array, predicted: Array) -> float:
        """Return the standard deviation of the change in the mean score, at the predicted nodes.

        `scores` belong to the held-out `nodes`, and have a standard deviation of about 1. As a
        heuristic, three parts add in quadrature. The first is their trend over the validation
        period, shrunk by a normal prior. The second is a change that has not yet begun. Both grow
        with the square root of the distance in time, as a random walk does. The third is in
        proportion to how far the two groups of nodes differ in structure.
        """
        steps = ((self.times[nodes] - self.start) / (self.end - self.start)).clip(max=1)
        centred = steps - steps.mean()
        trend = centred @ scores / (centred @ centred + settings.TREND_STD**-2)
        rate = np.hypot(settings.CONTINUED_TREND * trend, settings.DRIFT_STD)
        reach = np.sqrt(self.horizon(predicted) + 1 - steps.mean())
        columns = structural_features(self.graph)
        gaps = columns[nodes].mean(axis=0) - columns[predicted].mean(axis=0)
        distance = np.sqrt(max(np.mean(gaps**2 - columns[nodes].var(axis=0) / nodes.size), 0))
        return float(np.hypot(rate * reach, settings.STRUCTURAL_DRIFT * distance))
