"""Find an edge table's header, and its columns of sources, targets and weights."""

import re
from collections.abc import Callable, Sequence

from wilnet.data.spellings import is_number
from wilnet.errors import WilnetError, warn
from wilnet.notices import Notice, Option
from wilnet.options import InputOptions, as_list
from wilnet.readers.columns.numbers import Marks, read_numbers
from wilnet.readers.columns.times import looks_like_time
from wilnet.readers.graphs.checks import check_repeated_headings
from wilnet.readers.graphs.edge_features import named_columns, wants_edge_features
from wilnet.readers.graphs.kinds import kind_column
from wilnet.readers.missing import BLANKS
from wilnet.readers.tables import names
from wilnet.readers.tables.table import Table
from wilnet.wording import quote_some

Sample = Callable[[int], list[str]]  # gives a column's first cells
Columns = tuple[int, int, int | None]  # of the sources, the targets and the weights
_DIGIT = re.compile(r"\d")
_MANY_IDS = 30
_NUMBERED = re.compile(r"(.*?)(\d+|[ab])")


def header_test(row: list[str], options: InputOptions) -> int:
    plain = [names.plain(cell) for cell in row]
    wanted = [options.source_column, options.target_column]
    if all(name and not str(name).isdecimal() and names.plain(name) in plain for name in wanted):
        return 2
    ends = names.end_columns(row)
    # 'node1, node2' may be column names, or two nodes.
    return 0 if not ends else 1 if plain[ends[0][0]][-1] in "1au" else 2


def starts_with_header(table: Table, options: InputOptions) -> bool:
    row, used = table.sample[0], table.used_columns
    verdict = header_test(row, options)
    named = options.source_column, options.target_column, options.weight_column
    more = options.edge_type_column, *as_list(options.edge_features)
    if verdict == 2 or any(n in row and not n.isdecimal() for n in (*named, *more)):
        return True
    if len(used) < 2 or len(row) <= used[1]:
        return False
    ends = [row[column] for column in used[:2]]
    others = set(table.cells(used[0]) + table.cells(used[1]))
    if not ends[0]:  # above a column of row numbers, unless it is an edge that lacks its source
        return names.is_default_header(row) or ends[1] not in others
    if set(ends) & others:
        return False
    stems = {found and found[1] for found in map(_NUMBERED.fullmatch, map(names.plain, ends))}
    stem = (stems.pop() or "") if len(stems) == 1 else ""
    is_series = bool(stem) and any(names.plain(other).startswith(stem) for other in others)
    if names.is_default_header(row) and others and not any(map(is_number, others)):
        return not is_series
    if all(map(is_number, ends)):
        return False
    has_weight = any(names.plain(cell) in names.WEIGHT_NAMES for cell in row[used[1] + 1 :])
    if has_weight or (verdict and not is_series):
        return True
    over_codes = len(others) >= _MANY_IDS and all(map(_DIGIT.search, others))
    is_header = table.has_word_over_numbers or (over_codes and not any(map(_DIGIT.search, ends)))
    if is_header:
        table.notes.append(Notice("graph.header_guessed", row=row))
    return is_header


def table_columns(table: Table, options: InputOptions, is_konect: bool) -> Columns:
    columns, kind = table.columns, kind_column(table.columns, options)
    used = [column for column in table.used_columns if column != kind]
    if len(used) < 2:
        raise WilnetError(Notice("graph.one_column", row=table.sample[-1]))
    if table.has_header:
        return choose_columns(columns, used, table.cells, options, table.notes)
    first, second = _ends(used[:2], columns, lambda column: table.cells(column, 0), options)
    rest = [column for column in used if column not in (first, second)]
    if options.unweighted:
        return first, second, None
    if options.weight_column is not None or not rest:
        return first, second, names.weight_column(columns, options.weight_column)
    if options.target_column is not None and not is_number(table.cells(rest[0], 0)[0]):
        return first, second, None
    # Where the weight would be in doubt, the other columns are the features that were asked for.
    is_described = wants_edge_features(options)
    if is_described and len(rest) > 1 and not is_konect and not options.signed:
        table.notes.append(Notice("graph.no_weight_taken"))
        return first, second, None
    # Signed networks are published as source, target, rating and time.
    if len(rest) > 1 and not is_konect and not options.signed:
        is_signed = any(cell.startswith("-") for cell in table.cells(rest[0]))
        hint = Notice("graph.may_be_signed") if is_signed else None
        raise WilnetError(
            Notice("graph.unnamed_columns", count=len(used), row=table.sample[0], hint=hint)
        )
    if table.sample[1:] and not read_numbers(table.cells(rest[0], 0), Marks()).is_numeral.any():
        if is_described:
            return first, second, None
        raise WilnetError(
            Notice("graph.not_weights", line=table.line(0), column=rest[0] + 1, row=table.sample[0])
        )
    table.notes.append(Notice("graph.weight_guessed", column=rest[0] + 1))
    return first, second, rest[0]


def choose_columns(
    columns: Sequence[object],
    used: Sequence[int],
    sample: Sample,
    options: InputOptions,
    notes: list[Notice],
) -> Columns:
    """Return the source, the target and the weight among named columns."""
    pairs = [pair for pair in names.end_columns(columns) if not _is_period(pair, columns, sample)]
    kind, weight = kind_column(columns, options), None
    used = [column for column in used if column != kind]
    spare = [i for i in used if names.plain(columns[i]) not in names.WEIGHT_NAMES]
    if options.weight_column is not None:
        spare = [i for i in spare if i != names.weight_column(columns, options.weight_column)]
    described = named_columns(columns, options) if len(used) > 2 else []
    if len(rest := [i for i in spare if i not in described]) > 1:
        spare = rest
    if len(spare) > 2 and spare[0] == used[0] and names.is_row_names(columns[spare[0]]):
        spare = spare[1:]
    if len(spare) == 3 and names.is_default_header([columns[i] for i in spare]):
        weight = spare.pop()
    if len(spare) > 2 and options.two_mode and not pairs:
        spare = _two_modes(spare, columns, sample)
    main = [pair for pair in pairs if names.plain(columns[pair[0]]) == "source"] or pairs
    likely = spare if not main else main[0] if len(main) == 1 else ()
    first, second = _ends(likely, columns, sample, options)
    if options.source_column is None and options.target_column is None:
        check_repeated_headings(columns, (first, second))
    if options.unweighted or weight in (first, second):
        weight = None
    elif weight is None:
        taken = [first, second, *as_list(kind)]
        weight = names.weight_column(columns, options.weight_column, taken, options.signed)
    if not options.two_mode:
        _warn_of_merged_modes(columns[first], columns[second], sample(first), sample(second))
    role = "no weights" if weight is None else f"weights from {columns[weight]!r}"
    unused = [columns[i] for i in used if i not in (first, second, weight) and columns[i] != ""]
    if wants_edge_features(options):
        unused = [name for name in unused if described and columns.index(name) not in described]
    ignored = f"; not used: {quote_some(unused)}" if unused else ""
    notes.append(
        Notice(
            "graph.columns_used",
            source=columns[first],
            target=columns[second],
            weights=role,
            unused=ignored,
        )
    )
    return first, second, weight


def _ends(
    likely: Sequence[int], columns: Sequence[object], sample: Sample, options: InputOptions
) -> list[int]:
    """Return the ends that the options name, or else the `likely` two if they can be ids."""
    wanted = {
        Option("source_column"): options.source_column,
        Option("target_column"): options.target_column,
    }
    ends = [*likely] if len(likely) == 2 else [-1, -1]
    for side, (option, name) in enumerate(wanted.items()):
        ends[side] = ends[side] if name is None else names.find_column(columns, name, option)
    if min(ends) < 0 or ends[0] == ends[1]:
        may_be_matrix = len(columns) > 3 and not options.two_mode
        hint = Notice("graph.may_be_two_modes") if may_be_matrix else None
        raise WilnetError(Notice("graph.ambiguous_ends", columns=columns, hint=hint))
    for end, other, name in zip(ends, ends[::-1], wanted.values(), strict=True):
        ours, theirs = sample(end), sample(other)
        if name is None and ours[1:] and _are_fractions(ours) and {*ours}.isdisjoint(theirs):
            message = Notice("graph.fractions_as_ends", column=str(columns[end]), examples=ours)
            if not names.is_id_name(columns[end]) and not names.end_columns(columns):
                raise WilnetError(message)
            warn(message)
    return ends


def _are_fractions(cells: list[str]) -> bool:
    return 2 * sum(bool(re.fullmatch(r"-?\d+[.,]0*[1-9]\d*", cell)) for cell in cells) > len(cells)


def _two_modes(spare: list[int], columns: Sequence[object], sample: Sample) -> list[int]:
    """Return the two that end in `id`, or the first two if the others only describe the edges."""
    if len(numbered := [i for i in spare if names.words(columns[i])[-1:] == ["id"]]) > 1:
        return numbered
    cells = {i: [cell for cell in sample(i) if cell.lower() not in BLANKS] for i in spare}
    has_key = len(set(cells[spare[0]])) == len(cells[spare[0]])  # as a number for each row would

    def may_be_end(i: int) -> bool:
        is_time = any(map(looks_like_time, cells[i][:5]))
        if is_time or names.describes_edges(columns[i]) or _are_fractions(cells[i]):
            return False
        is_varied = len(set(cells[i])) > min(_MANY_IDS, len(cells[i]) / 2)
        is_text, is_second_text = (not all(map(is_number, cells[j])) for j in (i, spare[1]))
        is_rival = (is_varied and is_text) or (has_key and (is_text or not is_second_text))
        return i in spare[:2] or is_rival or names.is_id_name(columns[i])

    return spare[:2] if [*filter(may_be_end, spare)] == spare[:2] else spare


def _is_period(pair: tuple[int, int], columns: Sequence[object], sample: Sample) -> bool:
    """`start` and `end`, or `from` and `to`, may say when an edge was there, and not where."""
    if len(columns) < 4 or names.plain(columns[pair[0]]) not in ("start", "from"):
        return False
    cells = [cell for side in pair for cell in sample(side)[:100] if cell]
    if cells and all(map(looks_like_time, cells)):
        return True
    others = [names.words(name) for i, name in enumerate(columns) if i not in pair]
    parties = sum(bool(names.PARTIES.intersection(words)) for words in others)
    is_ordered = all(map(is_number, cells)) and all(
        float(start.replace(",", ".")) <= float(end.replace(",", "."))
        for start, end in zip(*(sample(side)[:100] for side in pair), strict=True)
        if start and end
    )
    return parties > 1 and is_ordered


def _warn_of_merged_modes(
    first: object, second: object, ours: list[str], theirs: list[str]
) -> None:
    """Users and films are each numbered from 1, and would be taken for each other."""
    words = [set(names.words(name)) for name in (first, second)]
    spaces = {names.id_space(first), names.id_space(second)}
    common, either = words[0] & words[1], words[0] | words[1]
    are_things = common == {"id"} or (either & names.THINGS and not common)
    is_relation = either & names.RELATIONS or {"id"} in words or names.end_columns([first, second])
    is_two_mode = len(spaces - {None}) == 2 or (are_things and not is_relation)
    shared = sorted(cell for cell in {*ours} & {*theirs} if cell.isdecimal())
    if shared and is_two_mode:
        warn(Notice("graph.modes_merged", first=first, id=shared[0], second=second))
