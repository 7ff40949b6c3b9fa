"""The one kind of experiment that a study runs."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from wilnet.study import grid
from wilnet.study.grid import Point, Setting

Entry = dict[str, Any]


@dataclass(frozen=True, kw_only=True)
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
    replicates: int

    @cached_property
    def points(self) -> list[Point]:
        """The points of the grid, each with its whole setting."""
        return grid.points(self.parameters | self.split | self.perturbations, self.grid)

    @property
    def printed_point(self) -> Point:
        """The point that a table for print shows: the centre if it is on the grid, or the first."""
        centre = self.parameters | self.split | self.perturbations
        return next((point for point in self.points if point.setting == centre), self.points[0])

    @cached_property
    def megabytes(self) -> int:
        """The memory that a job first asks for. A real network's size is not known beforehand."""
        if not self.generator:
            return 2000
        sizes = [
            each.get("nodes", 0) * (each.get("mean_degree", 7) + 8) * (each.get("classes", 2) + 8)
            for each in (point.setting for point in self.points)
        ]
        return 1000 + int(max(sizes) * 8e-6)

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
