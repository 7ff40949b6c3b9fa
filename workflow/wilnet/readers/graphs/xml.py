"""GraphML and GEXF. networkx skips defaults, refuses common GEXF and expands entities."""

import re
from contextlib import suppress
from decimal import Decimal, InvalidOperation
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from wilnet.errors import WilnetError
from wilnet.notices import Notice
from wilnet.options import InputOptions
from wilnet.readers.graphs.records import Attributes, Records, offer_names
from wilnet.readers.network import Network
from wilnet.readers.source import Source


def read_xml(source: Source, options: InputOptions) -> Network:
    root = _parse(source, options)
    if root.tag not in ("graphml", "gexf"):
        kind = {"graph": "XGMML", "RDF": "RDF"}.get(root.tag, f"XML of the kind <{root.tag}>")
        raise WilnetError(Notice("files.other_xml", kind=kind))
    graphs = {graph.get("id") or str(i): graph for i, graph in enumerate(root.findall("graph"), 1)}
    graph = graphs[source.choose("graph", list(graphs))]
    if graph.find(".//hyperedge") is not None:
        raise WilnetError(Notice("files.hyperedges"))

    kind_of_edge = graph.get("edgedefault") or graph.get("defaultedgetype")
    records = Records(is_directed=None if kind_of_edge is None else kind_of_edge == "directed")
    describe = _graphml_attributes if root.tag == "graphml" else _gexf_attributes
    of_nodes, of_edges = (_declarations(root, graph, kind) for kind in ("node", "edge"))
    for node in graph.iter("node"):
        records.add_node(node.get("id"), describe(node, of_nodes), f"Line {node.get(_LINE)}")
        if (place := node.find("position")) is not None:  # GEXF
            records.add_position(node.get("id"), place.get("x"), place.get("y"), is_downwards=False)
        elif (place := node.find("data//Geometry")) is not None:  # yEd
            records.add_position(node.get("id"), place.get("x"), place.get("y"))
    for edge in graph.iter("edge"):
        if edge.get("directed") == "true" or edge.get("type") == "directed":
            records.is_directed = True
        ends = edge.get("source"), edge.get("target")
        records.add_edge(*ends, describe(edge, of_edges), f"Line {edge.get(_LINE)}")
    _apply_node_declarations(records, of_nodes, source.notes)
    return offer_names(records.network(options, source.notes), options, prefer=False)


_NUMBER_TYPES = ("int", "integer", "long", "short", "byte", "float", "double", "bigdecimal")
_LINE = " line"  # no XML attribute can have this name


def _parse(source: Source, options: InputOptions) -> Element:
    """Return the tree without namespaces, each element marked with its line."""

    def element(tag: str, attributes: dict[str, str]) -> Element:
        line = str(parser.parser.CurrentLineNumber)
        return Element(tag.rpartition("}")[2], attributes | {_LINE: line})

    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w-]+)", source.content)
    encoding = declared[1].decode() if declared else None
    if encoding and encoding.lower().startswith("utf"):
        encoding = None  # editors re-encode a file and leave its declaration
    parser = DefusedXMLParser(target=TreeBuilder(element_factory=element), encoding="utf-8")
    try:
        parser.feed(source.utf8(options.encoding or encoding).lstrip().decode())
        root: Element = parser.close()
    except DefusedXmlException:
        raise WilnetError(Notice("files.xml_entities")) from None
    except ParseError as error:
        raise WilnetError(Notice("files.xml_malformed", cause=error)) from None
    return root


class _Default(str):
    """A value that its node does not state."""


class _Declared(NamedTuple):
    names: dict[Any, str]  # by attribute id
    types: dict[str, str]  # by name, as are the defaults
    defaults: Attributes


def _declarations(root: Element, graph: Element, kind: str) -> _Declared:
    keys = [key for key in root.findall("key") if key.get("for", "all") in (kind, "all")]
    found = _Declared({}, {}, {})
    for key in keys + graph.findall(f"attributes[@class='{kind}']/attribute"):
        name = key.get("attr.name") or key.get("title") or key.get("id", "")
        found.names[key.get("id")] = name
        found.types[name] = key.get("attr.type") or key.get("type", "string")
        if default := key.findtext("default"):
            found.defaults[name] = _Default(default.strip())
    return found


def _apply_node_declarations(records: Records, declared: _Declared, notes: list[Notice]) -> None:
    """Give each typed value one spelling, and say where a default stood in."""
    for name, kind in declared.types.items():
        nodes = [attributes for attributes in records.nodes.values() if name in attributes]
        if count := sum(isinstance(attributes[name], _Default) for attributes in nodes):
            default = str(declared.defaults[name])
            notes.append(Notice("files.xml_default", name=name, default=default, count=count))
        spelling = _one_spelling({str(a[name]) for a in nodes if isinstance(a[name], str)}, kind)
        for attributes in nodes:
            attributes[name] = spelling.get(attributes[name], attributes[name])


def _one_spelling(texts: set[str], kind: str) -> dict[str, str | None]:
    """Map a value's spellings to its plainest number or its truth word, and NaN to None."""
    chosen: dict[object, str] = {}
    spellings: dict[str, str | None] = {}
    for text in sorted(texts, key=lambda text: (len(text), text), reverse=kind == "boolean"):
        value: object = text
        if kind == "boolean":
            value = {"1": "true", "0": "false"}.get(text, text.lower())
        elif kind in _NUMBER_TYPES:
            with suppress(InvalidOperation):
                value = None if text == "NA" or Decimal(text).is_nan() else Decimal(text)
        spellings[text] = None if value is None else chosen.setdefault(value, text)
    return spellings


def _graphml_attributes(element: Element, declared: _Declared) -> Attributes:
    attributes = dict(declared.defaults)
    for data in element.findall("data"):
        if not len(data):
            key = data.get("key")
            attributes[declared.names.get(key, key)] = (data.text or "").strip()
        elif label := data.findtext(".//NodeLabel"):  # yEd
            attributes.setdefault("label", label.strip())
    return attributes


def _gexf_attributes(element: Element, declared: _Declared) -> Attributes:
    values: dict[str, dict[str, None]] = {}
    for item in element.findall("attvalues/attvalue"):
        key = item.get("for", item.get("id", ""))
        values.setdefault(declared.names.get(key, key), {})[item.get("value", "").strip()] = None
    found = declared.defaults | {n: tuple(v) if len(v) > 1 else min(v) for n, v in values.items()}
    if element.tag == "edge" and (weight := element.get("weight")) is not None:
        return {k: v for k, v in found.items() if k.lower() != "weight"} | {"weight": weight}
    if element.tag == "node" and (label := element.get("label")) is not None:
        found["name" if "label" in declared.types else "label"] = label
    return found
