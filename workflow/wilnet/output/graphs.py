"""The user's graph with the predictions as node attributes, for Gephi or Cytoscape."""

import io
import re
from itertools import count
from typing import Any

import networkx
import pandas as pd
from scipy import sparse

from wilnet.data.dataset import Dataset
from wilnet.data.spellings import is_missing
from wilnet.errors import WilnetError
from wilnet.notices import Notice

_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
# networkx interprets these.
_GEXF_KEYS = ("id", "key", "pid", "parents", "spells", "start", "end", "viz")


def to_xml(table: pd.DataFrame, classes: pd.Index | None, dataset: Dataset, kind: str) -> bytes:
    """Write the graph as `kind`, graphml or gexf. A table of values has no `classes`."""
    ids = [_text(node) for node in dataset.nodes.tolist()]
    if len(set(ids)) < len(ids):
        raise WilnetError(Notice("output.ids_collide", kind=kind))
    columns = _columns(table, classes, dataset, reserved=_GEXF_KEYS if kind == "gexf" else ())
    arcs = dataset.graph.arcs
    kinds = dataset.graph.kinds
    if arcs is None:
        graph = networkx.MultiGraph() if kinds else networkx.Graph()
    else:
        graph = networkx.MultiDiGraph() if kinds else networkx.DiGraph()
    for node, *values in zip(ids, *columns.values(), strict=True):
        pairs = zip(columns, values, strict=True)
        graph.add_node(node)
        graph.nodes[node].update((name, value) for name, value in pairs if value is not None)
    is_weighted = dataset.graph.is_weighted or dataset.graph.is_signed
    keys = count()  # a multigraph's become the edges' ids
    for name, matrix in (kinds or {"": dataset.graph.adjacency if arcs is None else arcs}).items():
        edges = sparse.triu(matrix, format="coo") if arcs is None else matrix.tocoo()
        for row, column, weight in zip(edges.row, edges.col, edges.data.tolist(), strict=True):
            data: dict[str, Any] = {"weight": weight} if is_weighted else {}
            data |= {"key": next(keys), "kind": _text(name)} if kinds else {}
            graph.add_edge(ids[row], ids[column], **data)
    write = networkx.write_gexf if kind == "gexf" else networkx.write_graphml_xml
    write(graph, content := io.BytesIO())
    return content.getvalue()


def _columns(
    table: pd.DataFrame, classes: pd.Index | None, dataset: Dataset, reserved: tuple[str, ...]
) -> dict[str, list[Any]]:
    """`label` is a node's caption in these programs, hence `predicted_label`."""
    headings = list(table.columns[1:])
    if classes is not None:
        headings[0] = "predicted_label"
        headings[3 : 3 + len(classes)] = (f"probability_{_text(name)}" for name in classes)
    columns = {}
    for heading, (_, values) in zip(headings, table.iloc[:, 1:].items(), strict=True):
        convert = float if values.dtype.kind == "f" and heading != "predicted_label" else _text
        columns[heading] = [None if is_missing(v) else convert(v) for v in values.tolist()]
        columns[heading] += [None] * (len(dataset.nodes) - len(table))
    if dataset.sides:
        columns["mode"] = [_text(name) for name, ids in dataset.sides for _ in ids]
    for name, values in dataset.attributes.items():
        heading = _text(name)
        while heading in columns or heading in reserved:
            heading = f"original_{heading}"
        columns[heading] = _one_type(values)
    return columns


def _one_type(values: pd.Series) -> list[Any]:
    """Return numbers if all are numbers and would be written the same again, or else text."""
    texts = [None if is_missing(value) else _text(value) for value in values.tolist()]
    for kind in (int, float):
        try:
            numbers = [text and kind(text) for text in texts]
        except ValueError:
            continue
        pairs = zip(texts, numbers, strict=True)
        # The schemas' numbers have 64 bits, and networkx spells infinity as they do not.
        if all(abs(number or 0) < 2**63 for number in numbers) and all(
            text is None or (text and str(number) in (text, f"{text}.0")) for text, number in pairs
        ):
            return numbers
    return texts


def _text(value: object) -> str:
    if _NOT_IN_XML.search(text := str(value)):
        raise WilnetError(Notice("output.control_character", text=text[:60]))
    return text
