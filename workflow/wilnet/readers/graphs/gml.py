"""GML. networkx refuses repeated edges and nodes without labels, and turns 007 into 7."""

import html
import re
from collections.abc import Iterator
from typing import Any

from wilnet.errors import WilnetError
from wilnet.notices import Notice
from wilnet.options import InputOptions
from wilnet.readers.graphs.records import Attributes, Records, offer_names
from wilnet.readers.network import Network
from wilnet.readers.source import Source

_TOKEN = re.compile(r'"[^"]*"|#[^\n]*|[\[\]\n"]|[^\s\[\]"]+')
_INTEGER = re.compile(r"[+-]?[0-9]+")
_ENTITY = re.compile(r"&#?\w+;")

Block = list[tuple[str, Any, int]]  # key, text or nested block, line


def read_gml(source: Source, options: InputOptions) -> Network:
    top = _parse(source.utf8(options.encoding).decode())
    blocks = [value for key, value, _ in top if key.lower() == "graph" and isinstance(value, list)]
    graphs = {str(number): block for number, block in enumerate(blocks, 1)}
    graph = graphs[source.choose("graph", list(graphs))]
    declared_direction = {key.lower(): value == "1" for key, value, _ in graph}.get("directed")
    records = Records(is_directed=declared_direction)
    for block, place in _items(graph, "node"):
        attributes = _attributes(block)
        records.add_node(node := attributes.pop("id", None), attributes, place)
        for graphics, _ in _items(block, "graphics"):
            records.add_position(node, *map(_attributes(graphics).get, "xy"))
    by_number = {int(node): node for node in records.nodes if _INTEGER.fullmatch(str(node))}

    def declared(end: Any) -> Any:
        """GML's ids are integers, so `source 1` means `id 01`."""
        is_respelt = end not in records.nodes and _INTEGER.fullmatch(str(end))
        return by_number.get(int(end), end) if is_respelt else end

    for block, place in _items(graph, "edge"):
        attributes = _attributes(block)
        ends = declared(attributes.pop("source", None)), declared(attributes.pop("target", None))
        records.add_edge(*ends, attributes, place)
    return offer_names(records.network(options, source.notes), options, prefer=True)


def _items(graph: Block, kind: str) -> Iterator[tuple[Block, str]]:
    for key, block, line in graph:
        if key.lower() == kind and isinstance(block, list):
            yield block, f"Line {line}"


def _attributes(block: Block) -> Attributes:
    """A key that repeats gives a tuple, which is how networkx writes a list."""
    values: dict[str, list[str]] = {}
    for key, value, _ in block:
        if isinstance(value, str):
            values.setdefault(key, []).append(value)
    return {key: found[0] if len(found) == 1 else tuple(found) for key, found in values.items()}


def _tokens(text: str) -> Iterator[tuple[str, int]]:
    line = 1
    for token in _TOKEN.findall(text):
        if token == '"':
            raise WilnetError(Notice("files.gml_open_quote", line=line))
        if token[0] not in "#\n":
            yield token, line
        line += token.count("\n")


def _parse(text: str) -> Block:
    stack: list[Block] = [[]]
    tokens = _tokens(text)
    for key, line in tokens:
        if key == "]" and len(stack) > 1:
            stack.pop()
            continue
        value, _ = next(tokens, ("]", line))
        if not (key[0].isalpha() or key[0] == "_") or value == "]":
            raise WilnetError(Notice("files.gml_malformed", line=line, key=key[:40]))
        if value == "[":
            stack.append([])
            stack[-2].append((key, stack[-1], line))
        elif value.lower().lstrip("+-") != "nan":  # unquoted, it is a missing number
            unescaped = _ENTITY.sub(lambda entity: html.unescape(entity[0]), value.strip('"'))
            stack[-1].append((key, unescaped, line))
    if len(stack) > 1:
        raise WilnetError(Notice("files.gml_cut"))
    return stack[0]
