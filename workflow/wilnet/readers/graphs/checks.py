"""Signs that a log was read wrongly as a list of edges. Each draws a question or a warning."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from wilnet.data.spellings import as_texts
from wilnet.errors import WilnetError, warn
from wilnet.graph import Array
from wilnet.notices import Notice, Option
from wilnet.options import InputOptions
from wilnet.readers.columns.checks import resembles_time, unix_unit
from wilnet.readers.columns.lists import SEPARATORS, inside_brackets, items_of, separator_of
from wilnet.readers.columns.numbers import parse_numbers
from wilnet.readers.tables import names

_SAMPLE_ROWS, _SAMPLE_CELLS, _SAMPLE_COLUMNS = 20_000, 200, 6
_MIN_ROWS = 10  # in fewer, columns share their values by chance
_MIN_OVERLAP = 0.4  # of two columns that name the same nodes
_MAX_LOOP_SHARE = 0.1  # two ratings on one scale are equal more often than the ends of an edge
_MAX_SHARE_OF_ONES = 0.2  # counts are often 1, whereas few edges end at the node 1
_MAX_ZERO_SHARE = 0.1


def check_unnamed_ends(frame: pd.DataFrame, ends: Sequence[int], options: InputOptions) -> None:
    """Ask if the columns that were taken for the ends, only for coming first, seem not to be."""
    is_chosen = options.source_column is not None or options.target_column is not None
    if is_chosen or frame.shape[1] < 3:
        return
    named = [str(options.weight_column), str(options.edge_type_column)]
    candidates = [i for i, name in enumerate(frame.columns) if i in ends or str(name) not in named]
    cells = {i: _cells(frame, i) for i in sorted({*ends, *candidates[:_SAMPLE_COLUMNS]})}
    taken = [cells[end] for end in ends]
    if timed := [end for end in ends if _holds_times(cells[end], taken)]:
        cause = Notice("graph.end_holds_times", column=timed[0] + 1)
    elif not options.two_mode and (pair := _likelier_ends(cells, *taken)):
        cause = Notice("graph.likelier_ends", first=pair[0] + 1, second=pair[1] + 1)
    else:
        return
    row = [_cells(frame.iloc[:1], i)[0] for i in range(frame.shape[1])]
    raise WilnetError(
        Notice("graph.doubtful_ends", cause=cause, source=ends[0] + 1, target=ends[1] + 1, row=row)
    )


def _cells(frame: pd.DataFrame, column: int) -> pd.Series:
    return pd.Series(as_texts(frame.iloc[:_SAMPLE_ROWS, column]).to_pylist(), dtype=object)


def _holds_times(cells: pd.Series, both_ends: list[pd.Series]) -> bool:
    """Return whether a column has dates, or Unix times in order where the other end has none."""
    if np.mean([*map(resembles_time, cells[:_SAMPLE_CELLS])]) > 0.5:
        return True
    numbers = pd.Series(parse_numbers(cells))
    if not unix_unit(numbers.to_numpy()) or _overlap(*both_ends) or numbers.nunique() < 2:
        return False
    is_ordered = numbers.is_monotonic_increasing or numbers.is_monotonic_decreasing
    return is_ordered and not all(unix_unit(parse_numbers(end)) for end in both_ends)


def _likelier_ends(
    cells: dict[int, pd.Series], sources: pd.Series, targets: pd.Series
) -> tuple[int, int] | None:
    """Return two columns that share far more of their values than those that were taken."""
    if len(sources) < _MIN_ROWS or min(sources.nunique(), targets.nunique()) < 3:
        return None
    needed = max(_MIN_OVERLAP, 2 * _overlap(sources, targets))
    if needed >= 1:
        return None
    for (i, first), (j, second) in combinations(cells.items(), 2):
        has_few_loops = (first == second).mean() <= _MAX_LOOP_SHARE
        may_be_counts = second.isin(["0", "1"]).mean() > _MAX_SHARE_OF_ONES
        if has_few_loops and not may_be_counts and _overlap(first, second) > needed:
            return i, j
    return None


def _overlap(ours: pd.Series, theirs: pd.Series) -> float:
    """Return the smaller of the columns' shares of distinct values that the other has too."""
    distinct = set(ours), set(theirs)
    return len(distinct[0] & distinct[1]) / max(map(len, distinct))


def check_repeated_headings(columns: Sequence[object], ends: Sequence[int]) -> None:
    """Ask about `From Bank, Account, To Bank, Account`, where the accounts may be the nodes."""
    if max(ends) + 1 >= len(columns) or abs(ends[0] - ends[1]) < 2:
        return
    first, second = (str(columns[end + 1]) for end in ends)
    # pandas, R, Polars and DuckDB each add something to a heading that they have met before.
    if not first or second.removeprefix(first) not in ("", ".1", "_duplicated_0", "_1"):
        return
    is_plain_end = len(names.words(columns[ends[0]])) == 1 or names.is_id_name(columns[ends[0]])
    is_party = not names.PARTIES.isdisjoint(names.words(first))
    if not names.describes_edges(first) and (is_party or not is_plain_end):
        raise WilnetError(
            Notice(
                "graph.repeated_headings",
                source=columns[ends[0]],
                target=columns[ends[1]],
                name=first,
                source_number=ends[0] + 1,
                target_number=ends[1] + 1,
                option=Option("source_column", ends[0] + 2),
                other_option=Option("target_column", ends[1] + 2),
            )
        )


def warn_of_lists(ids: pa.Array) -> None:
    """Warn of ids that are lists of other nodes or of addresses, as a mail's recipients are."""
    has_parts = pc.match_substring_regex(ids, rf"[{SEPARATORS}]|@\S+\s.*@|^\[['\"]")
    if not (suspects := ids.filter(has_parts).to_pylist()):
        return
    sample = suspects[:: len(suspects) // _SAMPLE_ROWS + 1]
    items = {text: items_of(text, separator_of([text])) or [] for text in sample}
    parts = pa.array([item for each in items.values() for item in each], ids.type)
    nodes = set(ids.filter(pc.is_in(ids, parts)).to_pylist())

    def is_list(text: str) -> bool:
        is_printed = text.startswith(("['", '["')) and inside_brackets(text) is not None
        return is_printed or text.count("@") > 1 or len(nodes.intersection(items[text])) > 1

    if lists := list(filter(is_list, sample)):
        warn(Notice("graph.ids_like_lists", ids=lists))


def warn_of_zero_weights(weights: Array, heading: object, options: InputOptions) -> None:
    """Warn if many edges go for a 0 in a column that nobody called the weight."""
    if options.weight_column is not None or names.plain(heading) in names.WEIGHT_NAMES:
        return
    if (zeros := int(np.sum(weights == 0))) > max(1, _MAX_ZERO_SHARE * weights.size):
        warn(
            Notice(
                "graph.zero_weights",
                heading=str(heading),
                zeros=zeros,
                count=weights.size,
                option=Option("weight_column", heading),
            )
        )
