"""Two modes: labels and features go to one side each, as if it were a network by itself."""

from collections.abc import Callable
from copy import copy
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from wilnet.errors import WilnetError, recorded_warnings, warn
from wilnet.graph import Graph
from wilnet.options import InputOptions
from wilnet.readers.graphs.matrices import ROW
from wilnet.readers.network import Network, Side
from wilnet.readers.tables import names
from wilnet.readers.targets.label_table import headings_of
from wilnet.readers.targets.members import attach_chosen
from wilnet.readers.unused import changed

# It attaches something to one side, and returns what it found and the share of ids that fit.
Work = Callable[[Network, InputOptions], tuple[Any, float]]
_FITTING = 0.5
_OPTIONS = {"features": ("feature_id_column", "feature_part")}


class _Trial(NamedTuple):
    side: Network
    found: Any
    fit: float
    warned: list[str]


class Sides:
    def __init__(self, whole: Network) -> None:
        self._whole, self._names = whole, [side.name for side in whole.sides]
        self.parts = []
        for _, ids in whole.sides:
            graph, unknown = Graph(sparse.csr_array((len(ids),) * 2)), np.full(len(ids), -1)
            self.parts.append(replace(whole, graph=graph, nodes=ids, sides=(), classes=unknown))

    def attach(self, what: str, source: Any, options: InputOptions, work: Work) -> tuple[int, Any]:
        """To the side that the id column names, or else the only one that the ids fit."""
        key, part = _OPTIONS.get(what, ("id_column", "label_part"))
        headings = headings_of(source, getattr(options, part), self._whole, options)
        if (wanted := getattr(options, key)) is None:
            wanted = self._id_heading(headings)
        if (number := self._side_named(wanted)) is not None:
            is_column = names.plain(wanted) in map(names.plain, headings)
            options = changed(options, **{key: wanted if is_column else None})
            trial = self._try(number, options, work)
        else:
            number, trial = self._by_evidence(what, key.replace("_", "-"), options, work)
        for warned in trial.warned:
            warn(warned)
        self.parts[number] = trial.side
        trial.side.notes.append(f"The {what} are of the side {self._names[number]!r}.")
        self._whole.notes += trial.side.notes
        trial.side.notes = self._whole.notes
        return number, trial.found

    def meant(self, options: InputOptions) -> int:
        """Without labels: the side that the id column names, or that heads `only`, or the first."""
        wanted = options.id_column
        if wanted is not None and self._side_named(wanted) is None:
            raise WilnetError(f"--id-column is {' or '.join(map(repr, self._names))} here.")
        wanted = wanted or self._id_heading(headings_of(options.only, None, self._whole, options))
        return self._side_named(wanted) or 0

    def attach_chosen(self, predicted: int, options: InputOptions) -> None:
        heading = self._id_heading(headings_of(options.only, None, self._whole, options))
        if self._side_named(heading) not in (None, predicted):
            raise WilnetError(
                f"--only names nodes of the side {heading!r}, but the result is of the side "
                f"{self._names[predicted]!r}. List ids of that side."
            )
        attach_chosen(self.parts[predicted], options, heading)

    def _try(self, number: int, options: InputOptions, work: Work) -> _Trial:
        part = self.parts[number]
        side = replace(part, notes=[], feature_facts=[], memberships=copy(part.memberships))
        with recorded_warnings(silent=True) as warned:
            return _Trial(side, *work(side, options), warned)

    def _by_evidence(
        self, what: str, flag: str, options: InputOptions, work: Work
    ) -> tuple[int, _Trial]:
        trials, errors = {}, []
        for number in range(2):
            try:
                trials[number] = self._try(number, options, work)
            except WilnetError as error:
                errors.append(error)
        if not trials:
            raise errors[0]
        fitting = [n for n, trial in trials.items() if trial.fit > _FITTING] or list(trials)
        if len(fitting) > 1 and self._names[0] != ROW:  # of a matrix, by custom the rows
            first, second = self._names
            raise WilnetError(
                f"The ids of the {what} fit both {first!r} and {second!r}. Head their column with "
                f"one of these names, or give it as --{flag}."
            )
        return fitting[0], trials[fitting[0]]

    def _side_named(self, heading: object) -> int | None:
        stems = [names.id_space(name) or name for name in (heading, *self._names)]
        stems = [names.plain(stem).removesuffix("id") for stem in stems]
        return stems.index(stems[0], 1) - 1 if heading and stems[0] in stems[1:] else None

    def _id_heading(self, headings: list[Any]) -> Any:
        """A later column may be named as a side, and hold the classes, as `target` often does."""
        for heading in headings[:1] if names.end_columns(self._names) else headings:
            if self._side_named(heading) is not None:
                return heading
            if names.plain(heading) in names.ID_NAMES:
                break
        return None

    def joined(self, predicted: int) -> tuple[Network, list[int]]:
        """The whole network, with the `predicted` side first; and where each side starts."""
        whole, own, other = self._whole, self.parts[predicted], self.parts[1 - predicted]
        read = [len(side.ids) for side in whole.sides]
        count = len(own.nodes) + len(other.nodes)
        # Nodes that were added to a side have no edges, and come after all others for now.
        spare = np.split(np.arange(sum(read), count), [len(self.parts[0].nodes) - read[0]])
        places = [np.append(sum(read[:n]) + np.arange(read[n]), spare[n]) for n in range(2)]
        order = np.append(places[predicted], places[1 - predicted])
        graph = whole.graph.padded(count).subgraph(order)
        network = replace(own, graph=graph, notes=whole.notes, in_id_order=False, ordered_count=0)
        network.edge_rows = whole.edge_rows and whole.edge_rows.renumbered(np.argsort(order))
        first, second = self._names[predicted], self._names[1 - predicted]
        network.set_sides(Side(first, own.nodes), Side(second, other.nodes))
        network.pad_labels()
        return network, [len(own.nodes) * (number != predicted) for number in range(2)]
