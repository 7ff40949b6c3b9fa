"""Two modes: labels and features go to one side each, as if it were a network by itself."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from wilnet.data.dataset import Side
from wilnet.data.targets import Target
from wilnet.errors import WilnetError, recorded_notices, warn
from wilnet.graph import Array, Graph
from wilnet.notices import Notice, Option
from wilnet.options import Input, InputOptions
from wilnet.readers.graphs.matrices import ROW
from wilnet.readers.nodes.matching import NodeRegistry
from wilnet.readers.nodes.tables import headings_of
from wilnet.readers.tables import names
from wilnet.readers.targets.members import read_chosen

# It reads something for one side, and returns what it found and the share of ids that fit.
SideReader = Callable[[NodeRegistry, InputOptions], tuple[Any, float]]
_MIN_FITTING_SHARE = 0.5


class _Trial(NamedTuple):
    side: NodeRegistry
    found: Any
    fitting_share: float
    warnings: list[Notice]


class Sides:
    """The two sides of a network, each with a registry of its own nodes."""

    def __init__(self, whole: NodeRegistry) -> None:
        network = whole.network
        self._whole, self._names = whole, [side.name for side in network.sides]
        self.parts = []
        for _, ids in network.sides:
            part = replace(
                network, graph=Graph(sparse.csr_array((len(ids),) * 2)), nodes=ids, sides=()
            )
            self.parts.append(replace(NodeRegistry.of(part, whole.id_type), notes=whole.notes))

    def read(
        self, what: str, source: Any, options: InputOptions, read: SideReader
    ) -> tuple[int, Any]:
        """Read a source for the side that its id column names, or else the only one that it fits.

        Return the number of that side, and what was found.
        """
        key, part = "id_column", options.label_part
        if what == "features":
            key, part = "feature_id_column", options.feature_part
        headings = headings_of(source, part, self._whole.ids(), options)
        if (wanted := getattr(options, key)) is None:
            wanted = self._id_heading(headings)
        if (number := self._side_named(wanted)) is not None:
            is_column = names.plain(wanted) in map(names.plain, headings)
            changes: dict[str, Any] = {key: wanted if is_column else None}
            trial = self._try(number, replace(options, **changes), read)
            self._whole.inputs |= Input.FEATURE_TABLE if what == "features" else Input.LABEL_COLUMNS
        else:
            number, trial = self._by_evidence(what, Option(key), options, read)
        for warning in trial.warnings:
            warn(warning)
        self._whole.notes += trial.side.notes
        self._whole.notes.append(Notice("ids.side", what=what, side=self._names[number]))
        self.parts[number] = replace(trial.side, notes=self._whole.notes)
        return number, trial.found

    def meant(self, options: InputOptions) -> int:
        """Return the side that the id column names, or that heads `only`, or else the first."""
        self._whole.inputs |= Input.LABEL_COLUMNS
        wanted = options.id_column
        if wanted is not None and self._side_named(wanted) is None:
            raise WilnetError(
                Notice("ids.no_such_side", first=self._names[0], second=self._names[1])
            )
        return self._side_named(wanted or self._chosen_heading(options)) or 0

    def read_chosen(self, predicted: int, options: InputOptions, target: Target) -> Array | None:
        """Return a mask of the `predicted` side's nodes that `only` names."""
        heading = self._chosen_heading(options)
        if self._side_named(heading) not in (None, predicted):
            raise WilnetError(
                Notice("ids.chosen_of_other_side", heading=heading, side=self._names[predicted])
            )
        return read_chosen(self.parts[predicted], options, target, heading)

    def joined(self, predicted: int) -> tuple[NodeRegistry, list[int]]:
        """Return all nodes, with the `predicted` side first, and where each side starts."""
        whole, own, other = self._whole.network, self.parts[predicted], self.parts[1 - predicted]
        read = [len(side.ids) for side in whole.sides]
        count = len(own.nodes) + len(other.nodes)
        # Nodes that were added to a side have no edges, and come after all others for now.
        spare = np.split(np.arange(sum(read), count), [len(self.parts[0].nodes) - read[0]])
        places = [np.append(sum(read[:n]) + np.arange(read[n]), spare[n]) for n in range(2)]
        order = np.append(places[predicted], places[1 - predicted])
        first, second = self._names[predicted], self._names[1 - predicted]
        network = replace(
            whole.with_sides(Side(first, own.nodes), Side(second, other.nodes)),
            graph=whole.graph.padded(count).subgraph(order),
            edge_rows=whole.edge_rows and whole.edge_rows.renumbered(np.argsort(order)),
            in_id_order=False,
            notes=self._whole.notes,
            inputs=self._whole.inputs | own.inputs | other.inputs,
        )
        starts = [0 if number == predicted else len(own.nodes) for number in range(2)]
        return NodeRegistry.of(network, own.id_type), starts

    def _try(self, number: int, options: InputOptions, read: SideReader) -> _Trial:
        """Read for a copy of one side, so that nothing has changed if it is the wrong one."""
        side = replace(self.parts[number], notes=[])
        with recorded_notices(silent=True) as warnings:
            return _Trial(side, *read(side, options), warnings)

    def _by_evidence(
        self, what: str, option: Option, options: InputOptions, read: SideReader
    ) -> tuple[int, _Trial]:
        trials, errors = {}, []
        for number in range(2):
            try:
                trials[number] = self._try(number, options, read)
            except WilnetError as error:
                errors.append(error)
        if not trials:
            raise errors[0]
        fitting = [n for n, trial in trials.items() if trial.fitting_share > _MIN_FITTING_SHARE]
        fitting = fitting or list(trials)
        if len(fitting) > 1 and self._names[0] != ROW:  # of a matrix, by custom the rows
            first, second = self._names
            raise WilnetError(
                Notice("ids.ambiguous_side", what=what, first=first, second=second, option=option)
            )
        return fitting[0], trials[fitting[0]]

    def _side_named(self, heading: object) -> int | None:
        spaces = [names.id_space(name) or name for name in (heading, *self._names)]
        wanted, *stems = (names.plain(space).removesuffix("id") for space in spaces)
        return stems.index(wanted) if heading and wanted in stems else None

    def _chosen_heading(self, options: InputOptions) -> Any:
        return self._id_heading(headings_of(options.only, None, self._whole.ids(), options))

    def _id_heading(self, headings: list[Any]) -> Any:
        """Return the heading that names a side. A later one, as `target`, may hold the classes."""
        for heading in headings[:1] if names.end_columns(self._names) else headings:
            if self._side_named(heading) is not None:
                return heading
            if names.plain(heading) in names.ID_NAMES:
                break
        return None
