"""Pajek. networkx merges vertices that share a name, and skips the list sections."""

import re
from dataclasses import replace

from wilnet.errors import WilnetError
from wilnet.notices import Notice
from wilnet.options import InputOptions
from wilnet.readers.graphs.records import Records, offer_names
from wilnet.readers.network import Network
from wilnet.readers.source import Source
from wilnet.system import limits
from wilnet.wording import suggest

Row = tuple[str, list[str]]  # its place, and its fields

_FIELD = re.compile(r'"([^"]*)"|(\S+)')
_EDGE_SECTIONS = ("edges", "arcs", "edgeslist", "arcslist", "matrix")
# What may follow an edge's ends in place of a weight.
_DRAWING_KEYS = {"c", "l", "w", "p", "s", "a", "ap", "lp", "lc", "lr", "la", "lphi", "fos", "font",
                 "h1", "h2", "a1", "a2", "k1", "k2", "ic", "bc", "bw"}  # fmt: skip
_RELATION = re.compile(r"^\s*\d+\s*:")
_TIMES = re.compile(r'("[^"]*")|\[[\d\s,*-]+\]')


def read_pajek(source: Source, options: InputOptions) -> Network:
    records, first_mode = Records(), 0
    partitions: dict[str, list[str]] = {}
    previous = ""
    for keyword, heading, rows in _sections(source.utf8(options.encoding).decode()):
        if keyword == "vertices" and previous == "partition":
            partitions[next(reversed(partitions))] += [fields[0] for _, fields in rows]
        elif keyword == "vertices" and (previous in ("", "network") or previous in _EDGE_SECTIONS):
            first_mode = _declare_vertices(records, heading[1], heading[0])
            for place, fields in rows:
                if len(fields) > 1:
                    records.nodes[_vertex(records, fields[0], place)]["label"] = fields[1].strip()
                if len(fields) > 3:
                    records.add_position(_vertex(records, fields[0], place), *fields[2:4])
        elif keyword == "partition":
            partitions[" ".join(heading[1][1:]) or "partition"] = [fields[0] for _, fields in rows]
        elif keyword == "matrix":
            _add_matrix(records, heading[0], rows, first_mode)
        elif keyword in ("edgeslist", "arcslist"):
            for place, fields in rows:
                for target in fields[1:]:
                    _add_edge(records, fields[0], target, None, place)
        elif keyword in _EDGE_SECTIONS:
            for place, fields in rows:
                has_weight = len(fields) > 2 and fields[2].lower() not in _DRAWING_KEYS
                target = fields[1] if len(fields) > 1 else ""
                _add_edge(records, fields[0], target, fields[2] if has_weight else None, place)
        elif rows and keyword != "vertices":
            source.notes.append(
                Notice(
                    "files.skipped_pajek_section",
                    count=len(rows),
                    section=heading[1][0],
                    hint=suggest(keyword, _EDGE_SECTIONS),
                )
            )
        if keyword in _EDGE_SECTIONS and rows and not records.is_directed:
            records.is_directed = None if keyword == "matrix" else keyword.startswith("arcs")
        previous = keyword
    network = offer_names(records.network(options, source.notes), options, prefer=True)
    for name, classes in partitions.items():
        if len(classes) != len(network.nodes):
            network = network.with_notes(Notice("files.pajek_partition_left_out", name=name))
        else:
            network = replace(network, attributes=network.attributes.assign(**{name: classes}))
    return network


def _sections(text: str) -> list[tuple[str, Row, list[Row]]]:
    """Return each section's keyword, heading and rows, without relation numbers and times."""
    sections: list[tuple[str, Row, list[Row]]] = []
    for number, line in enumerate(text.split("\n"), 1):
        line = _TIMES.sub(r"\1", _RELATION.sub("", line))
        fields = [quoted or bare for quoted, bare in _FIELD.findall(line)]
        if not fields or fields[0].startswith(("%", "#")):
            continue
        if fields[0].startswith("*"):
            keyword = fields[0][1:].lower().partition(":")[0]
            sections.append((keyword, (f"Line {number}", fields), []))
        elif sections:
            sections[-1][2].append((f"Line {number}", fields))
    return sections


def _add_matrix(records: Records, heading: str, rows: list[Row], first_mode: int) -> None:
    """A row may run over several lines, so only the count of values shows a cut."""
    height, width = first_mode or len(records.nodes), len(records.nodes) - first_mode
    values = [(place, value) for place, fields in rows for value in fields]
    if len(values) != height * width:
        raise WilnetError(
            Notice(
                "files.pajek_matrix_cut",
                place=heading,
                count=len(values),
                height=height,
                width=width,
            )
        )
    for position, (place, value) in enumerate(values):
        if value.strip("0."):
            row, column = divmod(position, width)
            _add_edge(records, str(row + 1), str(first_mode + column + 1), value, place)


def _declare_vertices(records: Records, fields: list[str], place: str) -> int:
    """Add the vertices; return the size of the first mode of a two-mode network, else 0."""
    if records.nodes:
        raise WilnetError(Notice("files.pajek_second_network", place=place))
    if len(fields) < 2 or not fields[1].isdecimal():
        raise WilnetError(Notice("files.pajek_no_count", place=place))
    limits.check_node_count(int(fields[1]))
    records.nodes.update((str(vertex), {}) for vertex in range(1, int(fields[1]) + 1))
    return int(fields[2]) if len(fields) > 2 and fields[2].isdecimal() else 0


def _vertex(records: Records, field: str, place: str) -> str:
    if field.lstrip("0") not in records.nodes:
        raise WilnetError(
            Notice(
                "files.pajek_bad_vertex", place=place, field=field[:40], count=len(records.nodes)
            )
        )
    return field.lstrip("0")


def _add_edge(records: Records, source: str, target: str, weight: str | None, place: str) -> None:
    ends = _vertex(records, source, place), _vertex(records, target, place)
    records.add_edge(*ends, {} if weight is None else {"weight": weight}, place)
