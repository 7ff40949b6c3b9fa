"""Pajek. networkx merges vertices that share a name, and skips the list sections."""

import re

from wilnet.errors import WilnetError
from wilnet.options import InputOptions
from wilnet.readers.graphs.records import Records, offer_names
from wilnet.readers.network import Network
from wilnet.readers.source import Source
from wilnet.support import limits

_FIELD = re.compile(r'"([^"]*)"|(\S+)')
_EDGE_SECTIONS = ("edges", "arcs", "edgeslist", "arcslist", "matrix")
# What may follow an edge's ends in place of a weight.
_DRAWING_KEYS = {"c", "l", "w", "p", "s", "a", "ap", "lp", "lc", "lr", "la", "lphi", "fos"}


def read_pajek(source: Source, options: InputOptions) -> Network:
    records, section, matrix_row, first_mode = Records(), "", 0, 0
    partitions: dict[str, list[str]] = {}
    for number, line in enumerate(source.utf8(options.encoding).decode().split("\n"), 1):
        fields = [quoted or bare for quoted, bare in _FIELD.findall(line)]
        place = f"Line {number}"
        if not fields or fields[0].startswith(("%", "#")):
            continue
        if fields[0].startswith("*"):
            keyword = fields[0][1:].lower()
            if keyword != "vertices":
                section, matrix_row = keyword, 0
                if keyword == "partition":
                    partitions[" ".join(fields[1:]) or "partition"] = []
            elif section in ("", "network") or section in _EDGE_SECTIONS:
                section, first_mode = keyword, _declare_vertices(records, fields, place)
        elif section == "vertices":
            if len(fields) > 1:
                records.nodes[_vertex(records, fields[0], place)]["label"] = fields[1].strip()
        elif section == "partition":
            partitions[next(reversed(partitions))].append(fields[0])
        elif section == "matrix":
            matrix_row += 1
            for column, value in enumerate(fields, first_mode + 1):
                if value.strip("0."):
                    _add_edge(records, str(matrix_row), str(column), value, place)
        elif section in ("edgeslist", "arcslist"):
            for target in fields[1:]:
                _add_edge(records, fields[0], target, None, place)
        elif section in _EDGE_SECTIONS:
            weight = fields[2] if len(fields) > 2 and fields[2] not in _DRAWING_KEYS else None
            _add_edge(records, fields[0], fields[1] if len(fields) > 1 else "", weight, place)
    network = offer_names(records.network(options, source.notes), options, prefer=True)
    for name, classes in partitions.items():
        if len(classes) == len(network.nodes):
            network.attributes[name] = classes
    return network


def _declare_vertices(records: Records, fields: list[str], place: str) -> int:
    """Add the vertices; return the size of the first mode of a two-mode network, else 0."""
    if records.nodes:
        raise WilnetError(f"{place} starts a second network. Save the one you want by itself.")
    if len(fields) < 2 or not fields[1].isdecimal():
        raise WilnetError(f"{place}: *Vertices lacks the number of vertices. Add it.")
    limits.check_node_count(int(fields[1]))
    records.nodes.update((str(vertex), {}) for vertex in range(1, int(fields[1]) + 1))
    return int(fields[2]) if len(fields) > 2 and fields[2].isdecimal() else 0


def _vertex(records: Records, field: str, place: str) -> str:
    if field.lstrip("0") not in records.nodes:
        raise WilnetError(
            f"{place}: {field[:40]!r} is not a vertex number from 1 to {len(records.nodes)}. "
            "Correct it, or the count after *Vertices."
        )
    return field.lstrip("0")


def _add_edge(records: Records, source: str, target: str, weight: str | None, place: str) -> None:
    ends = _vertex(records, source, place), _vertex(records, target, place)
    records.add_edge(*ends, {} if weight is None else {"weight": weight}, place)
