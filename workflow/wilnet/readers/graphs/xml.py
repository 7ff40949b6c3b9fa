"""GraphML and GEXF. networkx skips defaults, refuses common GEXF and expands entities."""

import re
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal, InvalidOperation
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from wilnet.errors import WilnetError, count_of
from wilnet.options import InputOptions
from wilnet.readers.graphs.records import Attributes, Records, offer_names
from wilnet.readers.network import Network
from wilnet.readers.source import Source


def read_xml(source: Source, options: InputOptions) -> Network:
    root = _parse(source, options)
    if root.tag not in ("graphml", "gexf"):
        kind = {"graph": "XGMML", "RDF": "RDF"}.get(root.tag, f"XML of the kind <{root.tag}>")
        raise WilnetError(f"It is {kind}. Export GraphML, GEXF or CSV.")
    graphs = {graph.get("id") or str(i): graph for i, graph in enumerate(root.findall("graph"), 1)}
    graph = graphs[source.choose("graph", list(graphs))]
    if graph.find(".//hyperedge") is not None:
        raise WilnetError("It has hyperedges, which are not supported. Export pairwise edges.")

    kind_of_edge = graph.get("edgedefault") or graph.get("defaultedgetype")
    records = Records(is_directed=None if kind_of_edge is None else kind_of_edge == "directed")
    describe = _graphml_attributes if root.tag == "graphml" else _gexf_attributes
    for node, attributes in describe(root, graph, "node"):
        records.add_node(node.get("id"), attributes, f"Line {node.get(_LINE)}")
    for edge, attributes in describe(root, graph, "edge"):
        if edge.get("directed") == "true" or edge.get("type") == "directed":
            records.is_directed = True
        records.add_edge(
            edge.get("source"), edge.get("target"), attributes, f"Line {edge.get(_LINE)}"
        )
    _apply_node_declarations(records, root, graph, source.notes)
    return offer_names(records.network(options, source.notes), options, prefer=False)


_NUMBER_TYPES = ("int", "integer", "long", "short", "byte", "float", "double", "bigdecimal")
_LINE = " line"  # no XML attribute can have this name


def _parse(source: Source, options: InputOptions) -> Element:
    """The tree without namespaces, each element marked with its line."""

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
        raise WilnetError(
            "It declares XML entities, which are never resolved. Remove its <!DOCTYPE> block."
        ) from None
    except ParseError as error:
        raise WilnetError(f"It is not well-formed XML ({error}). Export it again.") from None
    return root


def _apply_node_declarations(
    records: Records, root: Element, graph: Element, notes: list[str]
) -> None:
    """Give each typed value one spelling, and say where a default stood in."""
    if root.tag == "graphml":
        prefix, keys = (
            "attr.",
            [k for k in root.findall("key") if k.get("for", "all") in ("node", "all")],
        )
    else:
        prefix, keys = "", graph.findall("attributes[@class='node']/attribute")
    for key in keys:
        name = key.get("attr.name" if prefix else "title") or key.get("id")
        nodes = [attributes for attributes in records.nodes.values() if name in attributes]
        if count := sum(isinstance(attributes[name], _Default) for attributes in nodes):
            notes.append(
                f"The file's default for {name!r}, {key.findtext('default', '').strip()!r}, "
                f"applies to {count_of(count, 'node')}."
            )
        texts = {str(a[name]) for a in nodes if isinstance(a[name], str)}
        spelling = _one_spelling(texts, key.get(f"{prefix}type", "string"))
        for attributes in nodes:
            attributes[name] = spelling.get(attributes[name], attributes[name])


class _Default(str):
    """A value that its node does not state."""


def _one_spelling(texts: set[str], kind: str) -> dict[str, str | None]:
    """Of those for one value, the plainest number, or a truth value's word. NaN is missing."""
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


def _declared(declarations: list[Element], title: str) -> tuple[dict[str | None, str], Attributes]:
    """The name of each attribute id, and the defaults by name."""
    names = {item.get("id"): item.get(title) or item.get("id", "") for item in declarations}
    defaults = {
        names[item.get("id")]: _Default(default.strip())
        for item in declarations
        if (default := item.findtext("default"))
    }
    return names, defaults


def _graphml_attributes(
    root: Element, graph: Element, kind: str
) -> Iterator[tuple[Element, Attributes]]:
    keys = [key for key in root.findall("key") if key.get("for", "all") in (kind, "all")]
    names, defaults = _declared(keys, "attr.name")
    for element in graph.iter(kind):
        attributes = dict(defaults)
        for data in element.findall("data"):
            if not len(data):
                attributes[names.get(data.get("key"), data.get("key"))] = (data.text or "").strip()
            elif label := data.findtext(".//NodeLabel"):  # yEd
                attributes.setdefault("label", label.strip())
        yield element, attributes


def _gexf_attributes(
    root: Element, graph: Element, kind: str
) -> Iterator[tuple[Element, Attributes]]:
    names, defaults = _declared(graph.findall(f"attributes[@class='{kind}']/attribute"), "title")
    for element in graph.iter(kind):
        values: dict[str, dict[str, None]] = {}
        for item in element.findall("attvalues/attvalue"):
            key = item.get("for", item.get("id", ""))
            values.setdefault(names.get(key, key), {})[item.get("value", "").strip()] = None
        attributes = defaults | {
            name: next(iter(found)) if len(found) == 1 else tuple(found)
            for name, found in values.items()
        }
        if (own := element.get("weight" if kind == "edge" else "label")) is not None:
            if kind == "edge":
                attributes = {k: v for k, v in attributes.items() if k.lower() != "weight"}
                attributes["weight"] = own
            else:
                attributes["name" if "label" in names.values() else "label"] = own
        yield element, attributes
