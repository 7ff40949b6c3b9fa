"""The usual names of columns, and how to find a column that the user named."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from wilnet.errors import WilnetError
from wilnet.notices import Notice, Option
from wilnet.options import as_list
from wilnet.wording import suggest

_ENDS = [("source", "target"), ("from", "to"), ("src", "dst"), ("src", "dest"), ("src", "tgt"),
         ("src", "trg"), ("origin", "destination"), ("source", "destination"), ("start", "end"),
         ("sender", "receiver"), ("sender", "recipient"), ("ego", "alter"), ("head", "tail"),
         ("citing", "cited"), ("follower", "followee"), ("parent", "child")]  # fmt: skip
_STEMS = ("node", "id", "vertex", "protein", "gene", "user", "person", "name", "interactor")
_SUFFIXES = ("", "id", "node", "nodeid", "name")
END_NAMES = [(first + suffix, second + suffix) for first, second in _ENDS for suffix in _SUFFIXES]
END_NAMES += [(stem + a, stem + b) for stem in _STEMS for a, b in ("12", "ab")] + [("u", "v")]
WEIGHT_NAMES = ("weight", "weights", "edgeweight", "combinedscore", "w", "wt")
LOOSE_WEIGHT_NAMES = ("score", "value", "count", "strength", "similarity", "frequency")
_SIGNED_NAMES = ("sign", "rating", "trust", "correlation", "corr", "cor", "r", "rho", "sentiment")
VALUE_NAMES = (*WEIGHT_NAMES, *LOOSE_WEIGHT_NAMES, "val", "amount")
ID_NAMES = ("id", "node", "nodeid", "vertex", "vertexid", "name", "nodename", "sharedname",
            "key", "user", "userid", "protein", "gene", "person")  # fmt: skip
ID_HEADINGS = (*ID_NAMES, "member", "seed", "symbol", "genesymbol")
CLASS_NAMES = ("class", "classes", "classlabel", "label", "labels", "nodelabel", "nodelabels",
               "category", "group", "community", "cluster", "modularityclass", "value", "gt",
               "y")  # fmt: skip
TOTALS = ("total", "totals", "sum", "grandtotal")
PARTIES = {"id", "account", "party", "user", "node", "person", "customer", "orig", "dest"}
THINGS = {"item", "movie", "film", "product", "book", "song", "artist", "event", "tag"}
RELATIONS = {"friend", "follower", "followed", "neighbor", "neighbour", "parent", "manager",
             "contact", "other", "partner", "referrer", "related", "counterparty"}  # fmt: skip
_ENTITIES = {*PARTIES, *THINGS, *ID_NAMES, "code", "shop", "merchant", "device", "author", "paper"}
_OF_EDGES = {*VALUE_NAMES, *_SIGNED_NAMES, "hour", "month", "week", "step", "kind", "price"}
_NO_END = re.compile(
    r"time|date|\b(at|ts|year|day|port|lat|lon|lng|x|y|type|class|label|amount|bytes|value)\b"
)
_ROW_NAMES = re.compile(
    r"(?i)|unnamed: \d+(\.\d+)?|index|level_0|(?-i:X(\.\d+)?)|\.\.\.\d+|#"
    r"|row[ ._]?(nr|number|names?|id)?|__index_level_0__"
)
_NEO4J = re.compile(
    r"(?P<name>[^:]*):((?P<role>id|start_id|end_id|label)(\((?P<space>.*)\))?"
    r"|int|long|short|byte|float|double|boolean|string)"
)


def plain(name: object) -> str:
    """Return a name without case, spaces, punctuation or a Neo4j type."""
    text = str(name).casefold()
    if typed := _NEO4J.fullmatch(text.strip()):
        text = typed["role"] or typed["name"]
    return re.sub(r"[\W_]+", "", text)


def id_space(name: object) -> str | None:
    """Return the kind of node that a Neo4j heading such as :START_ID(User) names."""
    return typed["space"] if (typed := _NEO4J.fullmatch(str(name).casefold().strip())) else None


def is_id_name(name: object) -> bool:
    return bool(_ENTITIES.intersection(words(name)[-1:]))


def is_id_heading(cell: str) -> bool:
    """Return whether a first cell, which could also be a node, is a usual heading of ids."""
    return plain(cell).removesuffix("s") in (*_ENTITIES, *ID_HEADINGS) or words(cell)[1:] == ["id"]


def is_vague(name: object) -> bool:
    """Return whether the heading leaves open what kind of thing its column names."""
    return plain(name).endswith(("value", "val", "attribute", "entity", "identifier", "object"))


def describes_edges(name: object) -> bool:
    found = words(name)
    is_measure = _OF_EDGES.intersection(found) or _NO_END.search(" ".join(found))
    return bool(is_measure) and not is_id_name(name)


def is_row_names(name: object) -> bool:
    """Return whether pandas, R or Polars would head their row numbers so."""
    return _ROW_NAMES.fullmatch(str(name)) is not None


def is_default_header(row: Sequence[object]) -> bool:
    """Return whether it is how pandas, R or Polars head unnamed columns: 0, 1 or V1, V2."""
    cells = [str(cell) for cell in row if str(cell)]
    styles = (("", 0), ("V", 1), ("X", 1), ("column_", 0), ("column_", 1))
    return bool(cells) and any(
        cells == [f"{stem}{first + i}" for i in range(len(cells))] for stem, first in styles
    )


def find_column(columns: Sequence[object], wanted: object, option: Option) -> int:
    """Find a column by its exact name, by its name in any case and spacing, or by its number."""
    names = [str(column) for column in columns]
    matches = [i for i, name in enumerate(names) if name == str(wanted)] or [
        i for i, name in enumerate(names) if plain(name) == plain(wanted) != ""
    ]
    if len(matches) > 1:
        raise WilnetError(
            Notice("tables.columns_share_name", count=len(matches), name=wanted, option=option)
        )
    if matches:
        return matches[0]
    if str(wanted).isdecimal() and 1 <= int(str(wanted)) <= len(names):
        return int(str(wanted)) - 1
    raise WilnetError(
        Notice(
            "tables.no_such_column",
            name=wanted,
            option=option,
            hint=suggest(wanted, names),
            columns=names,
        )
    )


def is_same(name: object, other: object) -> bool:
    return str(name) == str(other) or plain(name) == plain(other) != ""


def position_of(columns: Iterable[object], wanted: object) -> int | None:
    """Return where a column is that may also be in another table; an exact name comes first."""
    found = [
        (str(name) != str(wanted), i) for i, name in enumerate(columns) if is_same(name, wanted)
    ]
    return min(found)[1] if found and wanted is not None else None


def each(option: Any, headings: Sequence[object]) -> list[Any]:
    """Return the names in an option, which may also come in one word, separated by commas."""
    listed = as_list(option)
    return [part for n in listed for part in ([n] if n in headings else str(n).split(","))]


def end_columns(columns: Sequence[object]) -> list[tuple[int, int]]:
    """Return every pair of columns that are named as an edge's ends, the most usual first."""
    names = [plain(column) for column in columns]
    return [
        (i, j)
        for first, second in END_NAMES
        if first in names and second in names
        for i in range(len(names))
        for j in range(len(names))
        if (names[i], names[j]) == (first, second)
    ] or _qualified_ends(columns)


def _qualified_ends(columns: Sequence[object]) -> list[tuple[int, int]]:
    """Return pairs such as from_address and to_address, unless they are times or amounts."""
    worded = {tuple(words(column)): i for i, column in enumerate(columns)}
    return [
        (i, worded[other])
        for name, i in worded.items()
        if len(name) > 1 and not _NO_END.search(" ".join(name))
        for first, second in _ENDS
        if first in name and (other := tuple(second if w == first else w for w in name)) in worded
    ]


def words(name: object) -> list[str]:
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(name)).casefold())


def weight_column(
    columns: Sequence[object],
    wanted: str | int | None,
    skip: Sequence[int] = (),
    signed: bool = False,
) -> int | None:
    if wanted is not None:
        return find_column(columns, wanted, Option("weight_column"))
    for names in (WEIGHT_NAMES, (_SIGNED_NAMES if signed else ()), LOOSE_WEIGHT_NAMES):
        found = [i for i, column in enumerate(columns) if plain(column) in names and i not in skip]
        if len(found) > 1:
            raise WilnetError(Notice("graph.ambiguous_weight", columns=(columns[i] for i in found)))
        if found:
            return found[0]
    return None


def has_edge_header(rows: list[list[str]]) -> bool:
    """Return whether any of a table's first rows names the ends of an edge."""
    return any(end_columns(row) for row in rows[:12])
