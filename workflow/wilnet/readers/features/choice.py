"""Which columns are features, and the types that the user gave them."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from wilnet.data.targets import Target
from wilnet.errors import WilnetError, warn
from wilnet.notices import Notice, Option
from wilnet.options import COLUMN_TYPES, InputOptions, as_list
from wilnet.readers.nodes.matching import NodeRegistry
from wilnet.readers.tables import names
from wilnet.wording import suggest


def choose(
    tables: list[pd.DataFrame], target: Target, registry: NodeRegistry, options: InputOptions
) -> list[dict[int, str | None]]:
    """Return each table's chosen columns by position, with their types, but never the classes."""
    network = registry.network
    places = [(number, i) for number, table in enumerate(tables) for i in range(table.shape[1])]
    headings = [tables[number].columns[i] for number, i in places]
    wanted = names.each(options.feature_columns, headings)
    # The options for features also serve the edges' columns and the nodes' times.
    elsewhere = [*(network.edge_rows.columns if network.edge_rows else ())]
    elsewhere += as_list(options.time_column)
    if not tables:
        if wanted and wanted[0] not in network.matrices:
            raise WilnetError(Notice("features.matrix_has_no_names"))
        if elsewhere:
            _warn_of_strays(elsewhere, options)
        return []

    def is_class(name: object) -> bool:
        return names.plain(name) in set(map(names.plain, target.source.headings)) - {""}

    def find(name: object, option: Option) -> list[int]:
        """A record's name stands for all its fields."""
        is_elsewhere = (
            option.name != "feature_columns" and names.position_of(headings, name) is None
        )
        if is_elsewhere and names.position_of(elsewhere, name) is not None:
            return []
        fields = [i for i, heading in enumerate(headings) if str(heading).startswith(f"{name}.")]
        if fields and name not in headings:
            return fields
        return [names.find_column(headings, name, option)]

    for name in filter(is_class, wanted or headings):
        registry.notes.append(Notice("features.target_is_no_feature", name=name, noun=target.noun))
    kept = [
        i for name in wanted if not is_class(name) for i in find(name, Option("feature_columns"))
    ]
    dropped = [name for name in names.each(options.drop_features, headings) if not is_class(name)]
    unwanted = {i for name in dropped for i in find(name, Option("drop_features"))}
    given = given_types(options)
    types = {i: kind for name, kind in given for i in find(name, Option("feature_types"))}
    choices: list[dict[int, str | None]] = [{} for _ in tables]
    for i in kept if wanted else range(len(places)):
        if i not in unwanted and not is_class(headings[i]):
            choices[places[i][0]][places[i][1]] = types.get(i)
    # A table may have been given only for its times.
    if not any(choices) and names.position_of(headings, options.time_column) is None:
        raise WilnetError(Notice("features.none_left"))
    return choices


def _warn_of_strays(elsewhere: list[Any], options: InputOptions) -> None:
    """Without a table of features, the options can only mean the columns `elsewhere`."""
    typed = [name for name, _ in given_types(options)]
    for name in [*names.each(options.drop_features, elsewhere), *typed]:
        if names.position_of(elsewhere, name) is None:
            warn(
                Notice(
                    "features.no_such_column", name=name, hint=suggest(name, [*map(str, elsewhere)])
                )
            )


def given_types(options: InputOptions) -> list[tuple[Any, str]]:
    if isinstance(option := options.feature_types, Mapping):
        pairs = list(option.items())
    else:
        pairs = [str(word).rpartition("=")[::2] for word in as_list(option)]
    for name, kind in pairs:
        if name == "" or kind not in COLUMN_TYPES:
            raise WilnetError(
                Notice(
                    "options.bad_feature_type",
                    choices=", ".join(COLUMN_TYPES),
                    given=kind,
                    hint=suggest(kind, COLUMN_TYPES),
                )
            )
    return pairs
