"""Cytoscape's simple interaction format: a node, a relation, then any number of targets."""

from wilnet.errors import WilnetError
from wilnet.options import InputOptions
from wilnet.readers.graphs.records import Records
from wilnet.readers.network import Network
from wilnet.readers.source import Source


def read_sif(source: Source, options: InputOptions) -> Network:
    text = source.utf8(options.encoding).decode()
    delimiter = "\t" if "\t" in text else None  # with tabs, names may hold spaces
    records = Records()
    relation = str(options.edge_type_column or "interaction")  # it has no name, so any will do
    for number, line in enumerate(text.split("\n"), 1):
        fields = [field.strip() for field in line.split(delimiter) if field.strip()]
        if not fields or line.startswith("#"):
            continue
        if len(fields) == 2:
            raise WilnetError(
                f"Line {number} has a relation but no target. Complete it, or if the file is "
                "a plain edge list, give --format table."
            )
        for node in fields[:1] + fields[2:]:
            records.add_node(node, {}, f"Line {number}")
        for target in fields[2:]:
            records.add_edge(fields[0], target, {relation: fields[1]}, f"Line {number}")
    return records.network(options, source.notes)
