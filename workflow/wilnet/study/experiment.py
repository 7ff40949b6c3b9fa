"""The one kind of experiment that a study runs."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from wilnet.study import grid
from wilnet.study.grid import Point, Setting
from wilnet.study.metrics import DEFAULT_METRIC, Metric, find_metric
from wilnet.study.sources import SOURCES

Entry = dict[str, Any]
_OF_SCORING = ("method", "command", "timeout", "params", "tune", "perturbations", "also_balanced")


@dataclass(frozen=True, kw_only=True, eq=False)
class Experiment:
    """Methods that are scored on one data set, at each point of a grid, in each replicate."""

    name: str
    title: str
    key: str  # where the config defines it

    # The data are a stored network, which is given by its name, or else they are generated.
    network: str | None
    generator: str | None
    about_data: Entry  # its `credit`, `part_of` and `published`, where it has them
    parameters: Setting
    split: Setting
    perturbations: Setting
    methods: dict[str, Entry]
    grid: Entry  # its `sweeps` and `cross`, where it has them
    metric: str
    further_metrics: dict[str, Entry | None]  # beyond the standard ones, with any definition
    measures_cost: bool
    breakdown: list[str]
    keeps_predictions: bool
    table_at: Setting
    replicates: int

    @cached_property
    def points(self) -> list[Point]:
        """The points of the grid, each with its whole setting."""
        return grid.points(self.parameters | self.split | self.perturbations, self.grid)

    @property
    def printed_point(self) -> Point:
        """The point that a table for print shows.

        Of those that `table_at` allows, it is the first that is nearest to the centre.
        """
        centre = self.parameters | self.split | self.perturbations
        asked = [point for point in self.points if self.table_at.items() <= point.setting.items()]

        def keys_that_differ(point: Point) -> int:
            return sum(point.setting.get(key) != centre.get(key) for key in centre | point.setting)

        return min(asked, key=keys_that_differ)

    @property
    def own_metric(self) -> Entry | None:
        """The definition of the metric, if it is the user's own."""
        return self.further_metrics.get(self.metric)

    @property
    def headline(self) -> Metric:
        """The metric that figures, tables and tests report."""
        return find_metric(self.metric, self.own_metric)

    @cached_property
    def megabytes(self) -> int:
        """The memory that a job first asks for. Only a built-in generator's sizes are known."""
        if self.generator not in SOURCES.names:
            return 2000
        sizes = [
            each.get("nodes", 0) * (each.get("mean_degree", 7) + 8) * (each.get("classes", 2) + 8)
            for each in (point.setting for point in self.points)
        ]
        return 1000 + int(max(sizes) * 8e-6)

    def definition(self, method: str) -> Entry:
        """Return the keys of a method's entry that its scores depend on."""
        entry = {
            key: self.methods[method][key] for key in _OF_SCORING if key in self.methods[method]
        }
        has_validation = any({"validation", "published"} & set(p.setting) for p in self.points)
        is_usual = self.metric == DEFAULT_METRIC or self.headline.is_cost
        if entry.get("tune") and has_validation and not is_usual:
            entry["tune_by"] = [self.metric, self.own_metric]
        return entry

    def replicates_of(self, method: str) -> range:
        """Return the replicates that a method runs on."""
        most = self.methods[method].get("max_replicates", self.replicates)
        return range(min(self.replicates, most))


@dataclass(frozen=True, kw_only=True, eq=False)
class Suite:
    """An entry of `experiments`: a target, with one experiment for each of its data sets."""

    name: str
    title: str
    key: str  # where the config defines it
    experiments: list[Experiment]
    plots: list[str]
    is_main: bool  # the study's leaderboard reports on it, so it has no table of its own
    family: str  # of tests, in the study's comparison
    on_request: bool  # the default run leaves it out

    @property
    def methods(self) -> dict[str, Entry]:
        """The methods that run in any of its experiments."""
        return {name: entry for each in self.experiments for name, entry in each.methods.items()}


def defined_at(definition: Entry, method: str, setting: Setting) -> Entry:
    """Return a method's definition with those of its parameters that a setting gives."""
    swept = grid.method_parameters_of(setting, method)
    return definition | {"params": definition.get("params", {}) | swept} if swept else definition
