"""JSON: node-link (networkx, D3, graphology), Cytoscape, neighbour lists, or a table of edges."""

from typing import Any

from wilnet.errors import WilnetError
from wilnet.notices import Notice
from wilnet.options import InputOptions
from wilnet.readers.graphs.edges import from_frame
from wilnet.readers.graphs.records import Attributes, Records, offer_names
from wilnet.readers.network import Network
from wilnet.readers.source import Source
from wilnet.readers.tables import names
from wilnet.readers.tables.typed import as_file_text, json_frame, load_json

_NESTED = ("data", "attributes", "metadata", "properties")
_ID_KEYS = ("id", "key", "name", "label")


def read_json(source: Source, options: InputOptions) -> Network:
    document = _unwrapped(load_json(source, options.encoding))
    if isinstance(document, dict) and {"nodes", "links", "edges"} & set(document):
        records = _node_link(document)
    elif _is_neighbour_lists(document, options):
        records = Records({node: {} for node in document})
        for node, neighbours in document.items():
            for other in neighbours:
                data = neighbours[other] if isinstance(neighbours, dict) else {}
                attributes = _flat(data) if isinstance(data, dict) else {"weight": data}
                records.add_edge(node, _id(other), attributes, f"Node {node!r}")
    else:
        return from_frame(json_frame(document), options, source.notes, as_text=True)
    return offer_names(records.network(options, source.notes), options, prefer=False)


def _unwrapped(document: Any) -> Any:
    for key in ("graph", "elements"):
        if isinstance(document, dict) and "nodes" not in document and key in document:
            document = document[key]
    if isinstance(document, list) and all(isinstance(e, dict) and "data" in e for e in document):
        edges = [each for each in document if "source" in each["data"]]
        return {"nodes": [e for e in document if "source" not in e["data"]], "edges": edges}
    return document


def _is_neighbour_lists(document: Any, options: InputOptions) -> bool:
    if not isinstance(document, dict) or options.source_column is not None:
        return False
    is_table = names.end_columns(list(document)) or {"columns", "schema"} & set(document)
    return not is_table and all(isinstance(value, list | dict) for value in document.values())


def _node_link(document: dict[str, Any]) -> Records:
    listed = document.get("nodes", [])
    if isinstance(listed, dict):
        listed = [{**attributes, "id": node} for node, attributes in listed.items()]
    nodes = [_flat(node) if isinstance(node, dict) else {"id": _id(node)} for node in listed]
    key = next((key for key in _ID_KEYS if all(key in node for node in nodes)), None)
    ids = [str(i) if key is None else _id(node.pop(key)) for i, node in enumerate(nodes)]
    records = Records(is_directed=document.get("directed"))
    for number, (node, attributes) in enumerate(zip(ids, nodes, strict=True), 1):
        records.add_node(node, attributes, f"Node number {number}")
    for node, item in zip(ids, listed, strict=True):
        if isinstance(item, dict) and isinstance(place := item.get("position"), dict):
            records.add_position(node, place.get("x"), place.get("y"))

    edges = [_edge(edge) for edge in document.get("links", document.get("edges", []))]
    for node, neighbours in zip(ids, document.get("adjacency", []), strict=False):
        edges += [(node, other["id"], _flat(other)) for other in neighbours]
    ends = [end for edge in edges for end in edge[:2]]
    # Older D3 files name the ends by their position among the nodes.
    by_position = all(type(end) is int and 0 <= end < len(ids) for end in ends) and not all(
        str(end) in records.nodes for end in ends
    )
    for number, (first, second, attributes) in enumerate(edges, 1):
        source, target = (ids[end] if by_position else _id(end) or "" for end in (first, second))
        records.add_edge(source, target, attributes, f"Edge number {number}")
    return records


def _edge(edge: Any) -> tuple[Any, Any, Attributes]:
    if isinstance(edge, list):
        return edge[0], edge[1], {"weight": edge[2]} if edge[2:] else {}
    fields = {**edge, **edge["data"]} if isinstance(edge.get("data"), dict) else edge
    keys = list(fields)
    if not (pairs := names.end_columns(keys)):
        raise WilnetError(Notice("files.json_edge_ends", keys=keys))
    ends = [fields[keys[position]] for position in pairs[0]]
    first, second = (end.get("id") if isinstance(end, dict) else end for end in ends)
    used = [keys[position] for position in pairs[0]]
    return first, second, {key: value for key, value in _flat(edge).items() if key not in used}


def _flat(item: dict[str, Any]) -> Attributes:
    fields = dict(item)
    for key in _NESTED:
        if isinstance(item.get(key), dict):
            fields |= item[key]
    plain = {k: v for k, v in fields.items() if v is not None and not isinstance(v, dict)}
    return {key: as_file_text(value) for key, value in plain.items()}


def _id(value: Any) -> str | None:
    text = as_file_text(value)
    return f"({', '.join(map(str, text))})" if isinstance(text, tuple) else text
