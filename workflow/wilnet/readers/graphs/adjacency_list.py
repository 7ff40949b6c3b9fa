"""Adjacency lists and SIF: on each line a node, then its neighbours."""

import re

from wilnet.errors import WilnetError
from wilnet.notices import Notice
from wilnet.options import Input, InputOptions
from wilnet.readers.graphs.records import Records
from wilnet.readers.network import Network
from wilnet.readers.source import Source
from wilnet.readers.tables.layout import named_delimiter
from wilnet.readers.tables.lines import MARKS, SPACES, split


def read_adjacency_list(source: Source, options: InputOptions) -> Network:
    lines = [*enumerate(source.utf8(options.encoding).decode().split("\n"), 1)]
    marks = () if options.comments is False else MARKS
    lines = [
        (number, line) for number, line in lines if line.strip() and not line.startswith(marks)
    ]
    if all(re.match(r"[^\s:]+:(\s|$)", line) for _, line in lines):  # as in "1: 2 3"
        lines = [(number, line.replace(":", "\0", 1)) for number, line in lines]
    found = (mark for mark in "\t;," if any(mark in line for _, line in lines))
    delimiter = named_delimiter(options.delimiter) or next(found, SPACES)
    records = Records()
    for number, line in lines:
        cells = [cell for cell in split(line.replace("\0", delimiter), delimiter) if cell]
        for node in cells:
            records.add_node(node, {}, f"Line {number}")
        for neighbour in cells[1:]:
            records.add_edge(cells[0], neighbour, {}, f"Line {number}")
    return records.network(options, source.notes).with_inputs(Input.TEXT)


def read_sif(source: Source, options: InputOptions) -> Network:
    """Read Cytoscape's format, which has a relation between the node and its neighbours."""
    text = source.utf8(options.encoding).decode()
    delimiter = "\t" if "\t" in text else None  # with tabs, names may hold spaces
    records = Records()
    relation = str(options.edge_type_column or "interaction")  # it has no name, so any will do
    for number, line in enumerate(text.split("\n"), 1):
        fields = [field.strip() for field in line.split(delimiter) if field.strip()]
        if not fields or line.startswith("#"):
            continue
        if len(fields) == 2:
            raise WilnetError(Notice("files.sif_lacks_target", line=number))
        for node in fields[:1] + fields[2:]:
            records.add_node(node, {}, f"Line {number}")
        for target in fields[2:]:
            records.add_edge(fields[0], target, {relation: fields[1]}, f"Line {number}")
    return records.network(options, source.notes)
