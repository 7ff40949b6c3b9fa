"""Find an edge table's header, and its columns of sources, targets and weights."""

import re
from collections.abc import Callable, Sequence

from wilnet.errors import WilnetError, quote_some, warn
from wilnet.options import InputOptions, as_list
from wilnet.readers.columns.times import looks_like_time
from wilnet.readers.graphs.kinds import kind_column
from wilnet.readers.tables import names
from wilnet.readers.tables.table import Table

_DIGIT = re.compile(r"\d")
_MANY_IDS = 30
_NUMBERED = re.compile(r"(.*?)(\d+|[ab])")
_PARTIES = {"id", "account", "party", "user", "node", "person", "customer", "orig", "dest"}
_THINGS = {"item", "movie", "film", "product", "book", "song", "artist", "event", "tag"}
_RELATIONS = {"friend", "follower", "followed", "neighbor", "neighbour", "parent", "manager",
              "contact", "other", "partner", "referrer", "related", "counterparty"}  # fmt: skip


def has_edge_header(rows: list[list[str]]) -> bool:
    return any(names.end_columns(row) for row in rows[:12])


def header_test(row: list[str], options: InputOptions) -> int:
    plain = [names.plain(cell) for cell in row]
    wanted = [options.source_column, options.target_column]
    if all(name and not str(name).isdecimal() and names.plain(name) in plain for name in wanted):
        return 2
    ends = names.end_columns(row)
    # 'node1, node2' may be column names, or two nodes.
    return 0 if not ends else 1 if plain[ends[0][0]][-1] in "1a" else 2


def starts_with_header(table: Table, options: InputOptions) -> bool:
    row, used = table.sample[0], table.used_columns
    verdict = header_test(row, options)
    named = [options.source_column, options.target_column, options.weight_column]
    named.append(options.edge_type_column)
    if verdict == 2 or any(name in row and not str(name).isdecimal() for name in named):
        return True
    if len(used) < 2 or len(row) <= used[1]:
        return False
    if not row[used[0]]:
        return True  # above a column of row numbers
    ends = [row[column] for column in used[:2]]
    others = set(table.cells(used[0]) + table.cells(used[1]))
    is_default = names.is_default_header(row) and not set(ends) & others
    if (
        is_default
        and others
        and not any(names.is_number(o) or o[:-1] == ends[0][:-1] != "" for o in others)
    ):
        return True
    if set(ends) & others or all(map(names.is_number, ends)):
        return False
    if any(names.plain(cell) in names.WEIGHT_NAMES for cell in row[used[1] + 1 :]):
        return True
    stems = [_NUMBERED.fullmatch(names.plain(cell)) for cell in ends]
    stem = stems[0][1] if stems[0] and stems[1] and stems[0][1] == stems[1][1] else ""
    is_series = bool(stem) and any(names.plain(other).startswith(stem) for other in others)
    if verdict and not is_series:
        return True
    over_numbers = any(
        column < len(row)
        and not names.is_number(row[column])
        and (cells := [cell for cell in table.cells(column) if cell])
        and all(map(names.is_number, cells))
        for column in used
    )
    over_codes = len(others) >= _MANY_IDS and all(map(_DIGIT.search, others))
    is_header = over_numbers or (over_codes and not any(map(_DIGIT.search, ends)))
    if is_header:
        table.notes.append(f"Took the first row ({quote_some(row)}) as a header; see --no-header.")
    return is_header


def table_columns(
    table: Table, options: InputOptions, is_konect: bool
) -> tuple[int, int, int | None]:
    columns, kind = table.columns, kind_column(table.columns, options)
    used = [column for column in table.used_columns if column != kind]
    if len(used) < 2:
        raise WilnetError(
            f"An edge needs two columns, but lines look like {quote_some(table.sample[-1])}. "
            "Name the separator with --delimiter, or the format with --format."
        )
    if table.has_header:
        return choose_columns(columns, used, table.cells, options, table.notes)
    first, second = (
        default if wanted is None else names.find_column(columns, wanted, option)
        for default, wanted, option in (
            (used[0], options.source_column, "--source-column"),
            (used[1], options.target_column, "--target-column"),
        )
    )
    rest = [column for column in used if column not in (first, second)]
    if options.unweighted:
        return first, second, None
    if options.weight_column is not None or not rest:
        return first, second, names.weight_column(columns, options.weight_column)
    if options.target_column is not None and not names.is_number(table.cells(rest[0], 0)[0]):
        return first, second, None
    # Signed networks are published as source, target, rating and time.
    if len(rest) > 1 and not is_konect and not options.signed:
        raise WilnetError(
            f"It has {len(used)} columns and no header ({quote_some(table.sample[0])}). Number "
            "them with --source-column, --target-column, and --weight-column or --unweighted."
            + " Negative weights need --signed."
            * any(c[:1] == "-" for c in table.cells(rest[0]))
        )
    if not any(map(_DIGIT.search, table.cells(rest[0], 0))) and len(table.sample) > 1:
        raise WilnetError(
            f"Line {table.line(0)}: column {rest[0] + 1} holds no weights "
            f"({quote_some(table.sample[0])}). Give --unweighted to ignore it, --edge-type-column "
            "if it holds kinds of edge, or --target-column if it holds the targets."
        )
    table.notes.append(f"Took column {rest[0] + 1} as the weight; --unweighted ignores it.")
    return first, second, rest[0]


def choose_columns(
    columns: Sequence[object],
    used: Sequence[int],
    sample: Callable[[int], list[str]],
    options: InputOptions,
    notes: list[str],
) -> tuple[int, int, int | None]:
    """The source, target and weight among named columns. `sample` gives a column's first cells."""
    pairs = [pair for pair in names.end_columns(columns) if not _is_period(pair, columns, sample)]
    used = [column for column in used if column != kind_column(columns, options)]
    spare = [i for i in used if names.plain(columns[i]) not in names.WEIGHT_NAMES]
    if options.weight_column is not None:
        spare = [i for i in spare if i != names.weight_column(columns, options.weight_column)]
    if len(spare) > 2:
        spare = [i for i in spare if not (i == used[0] and names.is_row_names(columns[i]))]
    weight = None
    if len(spare) == 3 and names.is_default_header([columns[i] for i in spare]):
        weight = spare.pop()
    numbered = [i for i in spare if names.words(columns[i])[-1:] == ["id"]]
    if not pairs and len(spare) > 2 and options.two_mode:
        spare = numbered if len(numbered) == 2 else spare[:2]
    if not pairs and len(spare) == 2:
        pairs = [(spare[0], spare[1])]
    elif (
        len(pairs) > 1
        and len(main := [p for p in pairs if names.plain(columns[p[0]]) == "source"]) == 1
    ):
        pairs = main
    first, second = pairs[0] if len(pairs) == 1 else (None, None)
    if options.source_column is not None:
        first = names.find_column(columns, options.source_column, "--source-column")
    if options.target_column is not None:
        second = names.find_column(columns, options.target_column, "--target-column")
    if first is None or second is None or first == second:
        raise WilnetError(
            f"Cannot tell which of the columns {quote_some(columns, 40)} are the ends of an edge. "
            "Name them with --source-column and --target-column. A column of kinds of edge is "
            "named with --edge-type-column."
            + " A matrix of two kinds of thing needs --two-mode."
            * (len(used) > 3 and not options.two_mode)
        )
    if options.unweighted or weight in (first, second):
        weight = None
    elif weight is None:
        taken = [first, second, *as_list(kind_column(columns, options))]
        weight = names.weight_column(columns, options.weight_column, taken, options.signed)
    if not options.two_mode:
        _doubt_one_mode(columns[first], columns[second], sample(first), sample(second))
    role = "no weights" if weight is None else f"weights from {columns[weight]!r}"
    unused = [columns[i] for i in used if i not in (first, second, weight) and columns[i] != ""]
    ignored = f"; not used: {quote_some(unused)}" if unused else ""
    notes.append(f"Edges from {columns[first]!r} and {columns[second]!r}, {role}{ignored}.")
    return first, second, weight


def side_names(first: object, second: object) -> tuple[str, str]:
    """What the two modes are called, from the headings of their columns."""
    ours, theirs = str(first), str(second)
    is_named = ours and theirs and ours != theirs and not names.is_default_header([ours, theirs])
    return (ours, theirs) if is_named else ("source", "target")


def _is_period(
    pair: tuple[int, int], columns: Sequence[object], sample: Callable[[int], list[str]]
) -> bool:
    """`start` and `end`, or `from` and `to`, may say when an edge was there, and not where."""
    if len(columns) < 4 or names.plain(columns[pair[0]]) not in ("start", "from"):
        return False
    cells = [cell for side in pair for cell in sample(side)[:100] if cell]
    if cells and all(map(looks_like_time, cells)):
        return True
    others = [names.words(name) for i, name in enumerate(columns) if i not in pair]
    parties = sum(bool(_PARTIES.intersection(words)) for words in others)
    is_ordered = all(map(names.is_number, cells)) and all(
        float(start.replace(",", ".")) <= float(end.replace(",", "."))
        for start, end in zip(*(sample(side)[:100] for side in pair), strict=True)
        if start and end
    )
    return parties > 1 and is_ordered


def _doubt_one_mode(first: object, second: object, ours: list[str], theirs: list[str]) -> None:
    """Users and films are each numbered from 1, and would be taken for each other."""
    kinds = [[word for word in names.words(name) if word != "id"] for name in (first, second)]
    are_ids = all(names.words(name)[-1:] == ["id"] for name in (first, second))
    if not all(kinds) or set(kinds[0]) & set(kinds[1]) or names.end_columns([first, second]):
        return
    is_two_mode = any(_THINGS.intersection(kind) for kind in kinds)
    is_relation = any(_RELATIONS.intersection(kind) for kind in kinds)
    others = set(theirs)
    shared = [cell for cell in dict.fromkeys(ours) if cell.isdecimal() and cell in others]
    if shared and not is_relation and (are_ids or is_two_mode):
        warn(
            f"{first} {shared[0]} and {second} {shared[0]} became one node. If the two columns "
            "number different kinds of thing, give --two-mode."
        )
