"""Read a network, and attach its labels, from whatever the user has."""

import os
from typing import Any

from wilnet.options import InputOptions
from wilnet.readers.graphs.formats import read_graph_file
from wilnet.readers.graphs.objects import from_object
from wilnet.readers.network import Network
from wilnet.readers.nodes.labels import attach_labels


def read_network(
    graph: Any, labels: Any = None, options: InputOptions | None = None, *, need_labels: bool = True
) -> Network:
    """Without `need_labels`, a graph whose attributes hold no evident class is read unlabelled."""
    options = options or InputOptions()
    is_path = isinstance(graph, str | os.PathLike)
    network = read_graph_file(graph, options) if is_path else from_object(graph, options)
    attach_labels(network, labels, options, need_labels)
    return network
